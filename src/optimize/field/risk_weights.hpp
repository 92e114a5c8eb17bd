#pragma once

#include "ensemble/samples.hpp"
#include "optimize/risk.hpp"

namespace tutti::optimize {

/// A linear model of each local sample's weight in the risk: if its Qⱼ - t changes by δⱼ, then
/// g'ⱼ = slopeⱼ + curvatureⱼ (δⱼ + shiftⱼ).
struct RiskWeights {
  /// g' and g'' at Qⱼ - t, without a shift.
  RiskWeights(const Risk& risk, const ensemble::SampleValues& costs, double threshold);
  /// Those of the mean.
  explicit RiskWeights(Index samples)
      : slopes(samples, 1), curvatures(samples, 0), shifts(samples, 0), excesses(samples, 0) {}

  /// Models a bend that is `factor` times narrower. Samples keep their weights if they move that
  /// much closer to t. Expanding the narrow bend where they are would lose sight of most of them.
  void narrow(double factor);

  RiskWeights select(std::span<const Index> samples) const;

  ensemble::SampleValues slopes;
  ensemble::SampleValues curvatures;
  ensemble::SampleValues shifts;
  ensemble::SampleValues excesses;  ///< Qⱼ - t.
};

}  // namespace tutti::optimize
