#pragma once

#include "optimize/actuators/responses.hpp"
#include "optimize/risk.hpp"
#include "parallel/communicator.hpp"

namespace tutti::optimize {

/// The samples whose responses are worth finding, under a CVaR: its tail, and a margin below. The
/// others count as costing nothing. That relaxes the problem, so its optimum is the true one if
/// none of them reaches the tail there. All functions but `apply` are collective.
class Shortlist {
 public:
  /// Whether the tail alone matters, and is small enough among so many samples.
  static bool repays(const Options& options, GlobalIndex samples);

  /// A first list, which is an even spread. `weights` are those of this group's samples.
  Shortlist(const parallel::Communicator& groups, std::vector<double> weights, double level);

  /// Takes the list that `apply` has left in stored responses.
  void recover(const Responses& responses);
  /// Lists the samples with the largest costs, and no others.
  void choose(const std::vector<double>& costs);
  /// If a sample of the tail is not listed, adds it and the largest others, and returns true.
  bool extend(const std::vector<double>& costs, const Risk& risk);

  /// Gives the others no cost, and leaves the listed ones unknown unless they have their slopes.
  void apply(Responses& responses) const;

 private:
  void add_largest(const std::vector<double>& costs, double margin);

  const parallel::Communicator& groups_;
  std::vector<double> weights_;
  std::vector<double> all_weights_;
  GlobalIndex first_;  ///< Of this group, among all samples.
  double tail_;
  std::vector<bool> is_listed_;
};

}  // namespace tutti::optimize
