#include "optimize/field/risk_weights.hpp"

namespace tutti::optimize {

RiskWeights::RiskWeights(const Risk& risk, const ensemble::SampleValues& costs, double threshold)
    : RiskWeights(costs.size()) {
  for (Index j = 0; j < costs.size(); ++j) {
    excesses[j] = costs[j] - threshold;
    const Risk::Derivatives g = risk(excesses[j]);
    slopes[j] = g.slope;
    curvatures[j] = g.curvature;
  }
}

void RiskWeights::narrow(double factor) {
  for (Index j = 0; j < slopes.size(); ++j) {
    curvatures[j] *= factor;
    shifts[j] = excesses[j] * (1 - 1 / factor);
  }
}

RiskWeights RiskWeights::select(std::span<const Index> samples) const {
  RiskWeights chosen = *this;
  for (auto* values : {&chosen.slopes, &chosen.curvatures, &chosen.shifts, &chosen.excesses}) {
    *values = values->select(samples);
  }
  return chosen;
}

}  // namespace tutti::optimize
