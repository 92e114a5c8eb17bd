#pragma once

#include <functional>

#include "multigrid/system.hpp"

namespace tutti::multigrid {

/// Solves S q = h for one S and many h, by minimal residuals. A direction holds no samples, so all
/// of them are kept, and later solves find most of their answer among the earlier ones'.
/// Every rank holds the whole vectors, and does the same.
class ControlIteration {
 public:
  using Map = std::function<NodalVector(const NodalVector&)>;
  static double bytes_per_direction(Index nodes) { return 2.0 * sizeof(double) * nodes; }

  /// `weights` are those of the norm; S must not read q where they are zero.
  ControlIteration(parallel::Communicator ranks, Index most_directions, const NodalVector& weights,
                   Map system, Map preconditioner);

  struct Correction {
    NodalVector change;
    bool is_solved = false;  ///< As far as rounding allows.
  };
  /// What to add to `start`, given its residual. Both functions are collective.
  Correction correction(const NodalVector& residual, const NodalVector& start);
  bool is_small(const NodalVector& residual, const NodalVector& q) const {
    return is_small_when_packed(packed(residual), packed(q));
  }
  /// How many it has found, those that had to make room included.
  Index directions() const { return found_; }

 private:
  struct Direction {
    NodalVector step;
    NodalVector image;  ///< S times the step. These are orthonormal.
  };
  struct Acting {
    Index node;
    double scale;
  };

  /// Within, vectors hold only the nodes that have a weight, times its root.
  NodalVector packed(const NodalVector& whole) const;
  NodalVector unpacked(const NodalVector& values) const;
  bool is_small_when_packed(const NodalVector& residual, const NodalVector& q) const;
  void add_direction(const NodalVector& residual);

  parallel::Communicator ranks_;
  Index most_directions_;
  Index nodes_;
  std::vector<Acting> acting_;
  Map system_;
  Map preconditioner_;
  std::vector<Direction> directions_;
  Index found_ = 0;
};

}  // namespace tutti::multigrid
