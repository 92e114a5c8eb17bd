// Qⱼ = ½ Σ weightₖ (cₖᵀyⱼ - targetⱼₖ)², of which each sensor may count only one side.

#include <algorithm>

#include "optimize/problem/cost.hpp"

namespace tutti::optimize {
namespace {

class SensorCost final : public Cost {
 public:
  SensorCost(parallel::Communicator space, std::vector<fem::DiscreteSensor> sensors)
      : space_(std::move(space)),
        samples_(sensors.front().targets.size()),
        sensors_(std::move(sensors)) {
    for (fem::DiscreteSensor& sensor : sensors_) vectors_.push_back(sensor.reading);
  }

  SampleValues values(const Field<double>& state) const override {
    const std::vector<SampleValues> misfits = misfits_at(state);
    SampleValues total(samples_, 0);
    for_each([&](Index k, Index j) { total[j] += value(k, misfits[k][j]); });
    return total;
  }

  void expand(const Field<double>& state, Expansion& sum) const override {
    const std::vector<SampleValues> misfits = misfits_at(state);
    std::vector weights(sensors_.size(), SampleValues(samples_, 0));
    for_each([&](Index k, Index j) { weights[k][j] = weight(k, misfits[k][j]); });
    for (Index k = 0; k < count(sensors_); ++k)
      sum.readings.push_back({vectors_[k], weights[k], misfits[k]});
  }

  std::function<CostOnLine(double)> along(const Field<double>& from,
                                          const Field<double>& to) const override {
    return [this, first = misfits_at(from), last = misfits_at(to)](double s) {
      const SampleValues zero(samples_, 0);
      CostOnLine at{zero, zero, zero};
      for_each([&](Index k, Index j) {
        const double step = last[k][j] - first[k][j];
        const double misfit = first[k][j] + s * step;
        at.change[j] += value(k, misfit) - value(k, first[k][j]);
        at.slope[j] += weight(k, misfit) * misfit * step;
        at.curvature[j] += weight(k, misfit) * step * step;
      });
      return at;
    };
  }

  bool is_quadratic() const override {
    return std::ranges::all_of(sensors_,
                               [](const auto& sensor) { return sensor.side == fem::Side::both; });
  }

  Pull pull() const override {
    Pull sum{0, SampleValues(samples_, 0)};
    for (const fem::DiscreteSensor& sensor : sensors_) sum.stiffness += sensor.weight;
    for (const fem::DiscreteSensor& sensor : sensors_) {
      if (sensor.weight > 0) sum.levels += sensor.weight / sum.stiffness * sensor.targets;
    }
    return sum;
  }

  Pointer select(std::span<const Index> samples) const override {
    std::vector<fem::DiscreteSensor> part = sensors_;
    for (fem::DiscreteSensor& sensor : part) sensor.targets = sensor.targets.select(samples);
    return std::make_shared<SensorCost>(space_, std::move(part));
  }

 private:
  template <class Action>
  void for_each(const Action& action) const {
    for (Index k = 0; k < count(sensors_); ++k) {
      for (Index j = 0; j < samples_; ++j) action(k, j);
    }
  }
  std::vector<SampleValues> misfits_at(const Field<double>& state) const {
    std::vector<SampleValues> misfits = ensemble::products(space_, vectors_, state, samples_);
    for (Index k = 0; k < count(misfits); ++k) misfits[k] -= sensors_[k].targets;
    return misfits;
  }
  double weight(Index k, double misfit) const {
    return fem::counts(sensors_[k].side, misfit) ? sensors_[k].weight : 0;
  }
  double value(Index k, double misfit) const { return weight(k, misfit) * misfit * misfit / 2; }

  parallel::Communicator space_;
  Index samples_;
  std::vector<fem::DiscreteSensor> sensors_;
  std::vector<ensemble::SparseVector> vectors_;
};

}  // namespace

Cost::Pointer sensor_cost(fem::DiscreteProblem& discrete) {
  if (discrete.sensors.empty()) return nullptr;
  return std::make_shared<SensorCost>(discrete.nodes->grid().space, discrete.sensors);
}

}  // namespace tutti::optimize
