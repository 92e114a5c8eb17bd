#include "expression/coefficient.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "expression/evaluators.hpp"
#include "expression/habits.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::expression {
namespace {

bool lists(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

Coefficient::Coefficient(double value, std::string label)
    : label_(std::move(label)),
      formula_(std::make_shared<Formula>(Formula{{}, {}, {Step{.number = value}}})) {}

Coefficient::Coefficient(const std::string& text, std::string label)
    : Coefficient(parse(text, label), label) {}

Coefficient::Coefficient(Formula formula, std::string label)
    : label_(std::move(label)), formula_(std::make_shared<Formula>(std::move(formula))) {
  random_ = !formula_->names.empty();
}

Coefficient::Coefficient(PointFunction function, std::string label)
    : label_(std::move(label)), of_point_(std::move(function)) {}

Coefficient::Coefficient(RandomFunction function, std::string label)
    : label_(std::move(label)), random_(true), of_sample_(std::move(function)) {}

void Coefficient::bind(std::shared_ptr<const Scope> scope) {
  scope_ = std::move(scope);
  if (!formula_) return;
  if (may_use("e") && !lists(scope_->names(), "e")) {
    Formula with_constant = *formula_;
    with_constant.substitute("e", std::numbers::e);
    formula_ = std::make_shared<Formula>(std::move(with_constant));
  }
  check_names(*scope_);
  random_ = std::any_of(formula_->names.begin(), formula_->names.end(), [&](const auto& name) {
    const Quantity* quantity = scope_->find(name);
    return quantity == nullptr || quantity->is_random();
  });
}

bool Coefficient::jumps_between_cells() const {
  return std::any_of(scope_->quantities.begin(), scope_->quantities.end(), [&](const auto& entry) {
    return entry.second->jumps_between_cells() && may_use(entry.first);
  });
}

std::optional<double> Coefficient::constant() const {
  const auto is_coordinate = [](const Step& step) { return step.kind == Step::Kind::coordinate; };
  if (!formula_ || !formula_->names.empty() ||
      std::any_of(formula_->steps.begin(), formula_->steps.end(), is_coordinate)) {
    return std::nullopt;
  }
  double value = 0;
  evaluator({})->evaluate(std::span(&value, 1));
  return value;
}

std::vector<std::string> Coefficient::names() const {
  std::vector<std::string> sorted = formula_ ? formula_->names : std::vector<std::string>{};
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

bool Coefficient::may_use(const std::string& name) const {
  return formula_ ? lists(formula_->names, name) : random_;
}

void Coefficient::check_names(const Scope& scope) const {
  std::vector<std::string> known = scope.names();
  known.insert(known.begin(), {"x", "y", "z", "pi"});
  for (const std::string& name : names()) {
    if (lists(known, name)) continue;
    const std::string nearest = text::did_you_mean(name, known);
    const std::string advice = advice_on_word(name);
    throw InputError(fmt::format(
        "{}: unknown name '{}' in \"{}\". The names are {}; a new one needs a [random] or [data] "
        "entry, or a column in the scenario file.{}{}",
        label_, name, formula_->text, fmt::join(known, ", "), nearest, advice));
  }
}

std::unique_ptr<Evaluator> Coefficient::evaluator(const Batch& batch) const {
  if (of_point_) return make_evaluator(of_point_);
  if (of_sample_) return make_evaluator(of_sample_, *scope_, batch);
  check_names({batch.names(), scope_->quantities});
  return make_evaluator(*formula_, *scope_, batch);
}

}  // namespace tutti::expression
