#include "random/sampler.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "random/copula.hpp"
#include "random/scenarios.hpp"
#include "text/file.hpp"
#include "tutti/errors.hpp"

namespace tutti::random {
namespace {

class TableRule final : public Rule {
 public:
  explicit TableRule(SampleTable table)
      : Rule(table.size(), table.width), table_(std::move(table)) {}

  double sample(GlobalIndex j, std::span<double> values) const override {
    const auto row = table_[static_cast<Index>(j)];
    std::copy(row.begin(), row.end(), values.begin());
    return table_.weights[j];
  }

 private:
  SampleTable table_;
};

class WindowRule final : public Rule {
 public:
  WindowRule(std::shared_ptr<const Rule> whole, Interval range, bool has_equal_weights)
      : Rule(range.size(), whole->width()), whole_(std::move(whole)), first_(range.begin) {
    std::vector<double> values(width());
    const GlobalIndex read = has_equal_weights ? 1 : size();
    for (GlobalIndex j = 0; j < read; ++j) total_ += whole_->sample(first_ + j, values);
    total_ *= static_cast<double>(size()) / static_cast<double>(read);
  }

  double sample(GlobalIndex j, std::span<double> values) const override {
    return whole_->sample(first_ + j, values) / total_;
  }

 private:
  std::shared_ptr<const Rule> whole_;
  GlobalIndex first_;
  double total_ = 0;
};

std::unique_ptr<Rule> generated_rule(const std::vector<Marginal>& columns,
                                     const Sampling& sampling) {
  if (columns.empty() && !sampling.has_realisations) {
    return std::make_unique<TableRule>(SampleTable{0, {}, {1.0}});
  }
  if (sampling.method == Method::gauss) return gauss_rule(columns, sampling);
  if (sampling.method == Method::sobol && !columns.empty()) return sobol_rule(columns, sampling);
  return monte_carlo_rule(columns, sampling);
}

Scenarios read_scenarios(const Sampling& sampling, const std::vector<Slot>& declared,
                         const std::vector<std::string>& used_names) {
  try {
    const std::string contents =
        sampling.contents.empty() ? text::read_text(sampling.file) : sampling.contents;
    return parse_scenarios(contents, sampling.file.string(), declared, used_names);
  } catch (const InputError& error) {
    throw InputError(fmt::format("samples.file: {}", error.what()));
  }
}

}  // namespace

Sampler::Sampler(std::vector<Variable> variables, const Sampling& sampling,
                 const std::vector<std::string>& used_names)
    : variables_(variables), method_(sampling.method) {
  std::sort(variables.begin(), variables.end(),
            [](const Variable& a, const Variable& b) { return a.name < b.name; });
  std::vector<Marginal> columns;
  for (const Variable& variable : variables) {
    check(variable);
    const auto* field = std::get_if<Field>(&variable.law);
    const int width = field != nullptr ? field->terms : 1;
    slots_.push_back({variable.name, field != nullptr, count(columns), width});
    columns.insert(columns.end(), width, Marginal::of(variable));
  }
  if (sampling.method == Method::file) {
    Scenarios scenarios = read_scenarios(sampling, slots_, used_names);
    slots_ = std::move(scenarios.slots);
    notices_ = std::move(scenarios.notices);
    rule_ = std::make_shared<TableRule>(std::move(scenarios.samples));
  } else {
    rule_ = correlated_rule(variables, slots_, std::move(columns), [&](const auto& independent) {
      return generated_rule(independent, sampling);
    });
  }
}

Sampler Sampler::with(const Sampling& sampling) const {
  return method_ == Method::file ? *this : Sampler(variables_, sampling);
}

Sampler Sampler::window(Interval range) const {
  Sampler part = *this;
  const bool has_equal_weights = method_ == Method::monte_carlo || method_ == Method::sobol;
  part.rule_ = std::make_shared<WindowRule>(rule_, range, has_equal_weights);
  part.origin_ += range.begin;
  return part;
}

GlobalIndex Sampler::size() const { return rule_->size(); }

int Sampler::width() const { return rule_->width(); }

SampleTable Sampler::draw(std::span<const GlobalIndex> indices) const {
  const GlobalIndex rows = std::ssize(indices);
  SampleTable table{width(), std::vector<double>(rows * width()), std::vector<double>(rows)};
#pragma omp parallel for if (rows * width() > 2000)
  for (GlobalIndex row = 0; row < rows; ++row) {
    const auto values = std::span(table.values).subspan(row * table.width, table.width);
    table.weights[row] = rule_->sample(indices[row], values);
  }
  return table;
}

}  // namespace tutti::random
