#include "data/tabulated.hpp"

#include <fmt/core.h>

#include <cmath>

#include "mesh/position.hpp"
#include "text/labels.hpp"
#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

ensemble::Field<double> read_rows(const ReadRealisations& read, const expression::Batch& batch) {
  const std::vector<GlobalIndex>& samples = batch.indices;
  if (samples.empty()) return read({});
  if (samples.back() - samples.front() < count(samples))
    return read({samples.front(), samples.back() + 1});
  ensemble::Field<double> values;
  for (Index j = 0; j < batch.blocks() * ensemble::lane_count; ++j) {
    const GlobalIndex sample = batch.index(0, j);
    const ensemble::Field<double> row = read({sample, sample + 1});
    if (j == 0) values = {batch.blocks(), row.rows()};
    for (Index i = 0; i < row.rows(); ++i) values.at(i, j) = row.at(i, 0);
  }
  return values;
}

struct Tabulated final : expression::Quantity {
  bool is_random() const override { return read != nullptr; }
  bool jumps_between_cells() const override { return interpolation->jumps_between_cells(); }

  void supply(expression::Batch& batch) const override {
    if (!is_random()) return;
    batch.realisations[label] = labelling_errors(label, [&] { return read_rows(read, batch); });
  }
  std::unique_ptr<expression::Evaluator> evaluator(const expression::Batch& batch) const override;

  std::string label;
  std::shared_ptr<const Interpolation> interpolation;
  // One of the two.
  std::vector<double> shared;
  ReadRealisations read;
};

class TabulatedEvaluator final : public expression::Evaluator {
 public:
  TabulatedEvaluator(const Tabulated& table, const expression::Batch& batch)
      : table_(table), batch_(batch) {}

  void move_to(const expression::Sites& sites) override {
    points_ = sites.points;
    weights_.clear();
    ends_.clear();
    labelling_errors(table_.label, [&] {
      for (Index s = 0; s < sites.size(); ++s) {
        table_.interpolation->weigh(sites.points[s], sites.anchors[s], weights_);
        ends_.push_back(count(weights_));
      }
    });
  }

  void evaluate(Index block, std::span<ensemble::Lanes<double>> values) override {
    combine(batch_.realisations.at(table_.label)[block], values);
  }

  void evaluate(std::span<double> values) override {
    combine(table_.shared.data(), values);
    for (Index s = 0; s < count(values); ++s) {
      if (!std::isnan(values[s])) continue;
      throw InputError(fmt::format("{}: it has no value at {}, or NaN", table_.label,
                                   mesh::position(points_[s])));
    }
  }

 private:
  template <class Value>
  void combine(const Value* given, std::span<Value> values) const {
    for (Index s = 0, w = 0; s < count(values); ++s) {
      Value sum{};
      for (; w < ends_[s]; ++w) sum += weights_[w].factor * given[weights_[w].value];
      values[s] = sum;
    }
  }

  const Tabulated& table_;
  const expression::Batch& batch_;
  std::span<const mesh::Point> points_;
  std::vector<Interpolation::Weight> weights_;
  std::vector<Index> ends_;  ///< Of each site's weights.
};

std::unique_ptr<expression::Evaluator> Tabulated::evaluator(const expression::Batch& batch) const {
  return std::make_unique<TabulatedEvaluator>(*this, batch);
}

std::shared_ptr<Tabulated> tabulate(std::string label,
                                    std::shared_ptr<const Interpolation> interpolation) {
  auto table = std::make_shared<Tabulated>();
  table->label = std::move(label);
  table->interpolation = std::move(interpolation);
  return table;
}

}  // namespace

QuantityPointer shared_quantity(std::string label,
                                std::shared_ptr<const Interpolation> interpolation,
                                std::vector<double> values) {
  const auto table = tabulate(std::move(label), std::move(interpolation));
  table->shared = std::move(values);
  return table;
}

QuantityPointer realised_quantity(std::string label,
                                  std::shared_ptr<const Interpolation> interpolation,
                                  ReadRealisations read) {
  const auto table = tabulate(std::move(label), std::move(interpolation));
  table->read = std::move(read);
  return table;
}

}  // namespace tutti::data
