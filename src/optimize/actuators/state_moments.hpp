#pragma once

#include <span>
#include <vector>

#include "ensemble/field.hpp"
#include "ensemble/samples.hpp"
#include "parallel/communicator.hpp"

namespace tutti::optimize {

/// The mean and the covariance, at each owned node, of the fields Yₖ that make a state Σ zₖ Yₖ.
/// They give the state's own moments for any z, so the samples need not pass again.
class StateMoments {
 public:
  /// Beyond this, the pairs of fields cost more than a second pass.
  static constexpr Index most_fields = 25;
  static double bytes_per_node(double fields) { return sizeof(double) * fields * (fields + 5) / 2; }

  StateMoments(Index nodes, Index fields);

  /// Some of this group's samples.
  void add(std::span<const ensemble::Field<double>> fields, const ensemble::SampleValues& weights);
  /// The mean and the standard deviation, if the weights of all groups sum to one. Collective.
  std::array<ensemble::NodalVector, 2> at(std::span<const double> z,
                                          const parallel::Communicator& groups) const;

 private:
  Index nodes_;
  Index fields_;
  double weight_ = 0;
  // For each node. The sums are of differences from the first sample, which keeps their digits.
  std::vector<double> origins_;
  std::vector<double> sums_;
  std::vector<double> products_;  ///< A lower triangle.
};

}  // namespace tutti::optimize
