#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include "multigrid/levels/hierarchy.hpp"
#include "multigrid/pace.hpp"

namespace tutti::multigrid {

/// What a solver has found that its systems need.
struct Needs {
  Precision precision = Precision::automatic;
  int basis_length = 0;
  Levels levels = {};
  std::shared_ptr<AdaptedHierarchy> adapted = {};  ///< Null while the plain levels serve.
  /// The plain levels as they were last used. None once a finer coarsest one is of no avail.
  std::span<const Level> plain = {};
  bool has_first_levels = true;
  /// Whether these levels are quick on the state rows alone, once that has been tried.
  std::optional<bool> suit_the_medium = {};
};

/// Chooses a solver's levels, precision and basis, starting with the cheapest, and keeps them
/// within its memory. All functions that are not const are collective.
class Strategy {
 public:
  /// The first two arguments must outlive the strategy. It starts from the `known` needs of a
  /// similar system on this hierarchy, if there are any.
  Strategy(const Hierarchy& hierarchy, const Stiffness<double>& stiffness, Index samples,
           const SolverOptions& options, const Needs* known);

  const Needs& needs() const { return needs_; }
  /// That of the needs, or less if there is no memory for it.
  int basis_length() const { return std::min(needs_.basis_length, longest_basis_); }
  /// Whether the cycle has always been so quick that an early restart loses nothing.
  bool is_quick() const;
  /// Whether slow cycles should be put down to the medium before anything else.
  bool suspects_medium() const;
  /// A fresh judge of the present levels.
  Pace pace() const;
  bool may_strengthen() const { return may_strengthen_; }
  /// Whether it has gone without levels or a precision that it wanted.
  bool has_lacked_memory() const { return has_lacked_memory_; }

  /// Takes the gain of a cycle on the state rows alone, as `Pace` counts it.
  void judge_medium(double gain);
  void lengthen_basis();
  // The rest return whether they could.
  /// Turns to adapted levels, or to a finer coarsest one. The present coarsest level has needed so
  /// many directions for the control.
  bool strengthen(Index control_directions);
  bool use_double_precision();

 private:
  void end_at_cheap_factor();
  bool adapt_levels();
  bool refine_coarsest(std::span<const Level> list, const std::shared_ptr<AdaptedHierarchy>& owner);
  /// The `owner` of plain levels is null.
  bool change_levels(Levels levels, const std::shared_ptr<AdaptedHierarchy>& owner);
  /// Takes the needs if their memory leaves room for a step of GMRES.
  bool take(Needs needs);

  /// The most that a factor could have, were there nothing else in memory.
  double room_for_entries() const;
  double vector_bytes(const Needs& needs) const;
  /// What their cycle leaves of the budget, in steps of GMRES on the poorest rank.
  double steps_that_fit(const Needs& needs) const;

  const Hierarchy& hierarchy_;
  const Stiffness<double>& stiffness_;
  SolverOptions options_;
  Index blocks_;           ///< The most that any group has.
  Index coarsest_blocks_;  ///< The most that a rank has of the coarsest level.
  /// The finest nodes whose work equals that of a node of the coarsest level, on the busiest rank.
  double nodes_;
  double budget_;
  bool may_strengthen_;
  Needs needs_;
  int longest_basis_;
  bool has_lacked_memory_ = false;
};

}  // namespace tutti::multigrid
