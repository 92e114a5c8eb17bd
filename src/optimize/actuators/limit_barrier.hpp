#pragma once

#include "optimize/actuators/inequality.hpp"
#include "optimize/actuators/responses.hpp"

namespace tutti::optimize {

/// One bound of a limit:  tail mean of (sign × reading) ≤ sign × bound.
struct Bound {
  Index limit;
  double sign;
  double value;  ///< With its sign.
  double level;
  double scale = 1;        ///< A change of the reading that would matter.
  bool is_movable = true;  ///< Whether any actuator changes the reading.

  Index reading(const Responses& responses) const { return count(responses.sensors) + limit; }
};

/// A bound as linear inequalities, with r = sign × reading and an excess e that has a price:
///
///   t + E[z] / (1 - level) ≤ value + e,     zⱼ ≥ rⱼ - t,     zⱼ ≥ 0,     e ≥ 0.
///
/// Level 1 has no z, and level 0 only the first with E[r] on its left. The Newton system gets the
/// unknowns t and e, after the actuators; z is eliminated. Functions that sum are collective.
class LimitBarrier {
 public:
  static constexpr Index unknowns = 2;

  /// Starts well inside, at `u`. `first` is the position of t. The first two must outlive it.
  LimitBarrier(const parallel::Communicator& groups, const Responses& responses, const Bound& bound,
               const VectorXd& u, Index first, double mu);

  /// Adds its barrier's terms to the Newton system.
  void add_to(double mu, MatrixXd& matrix, VectorXd& right);
  /// Sets the changes of the slacks, for the solution of that system.
  void follow(double mu, const VectorXd& step);

  /// The two inequalities that all groups share, and those of this group's samples.
  std::span<Inequality> shared() { return shared_; }
  std::span<Inequality> own() { return own_; }
  const Inequality& bound() const { return shared_[0]; }
  const Inequality& excess() const { return shared_[1]; }
  Index excess_position() const { return first_ + 1; }
  /// The derivative of the Lagrangian by a sample's reading.
  double multiplier(Index sample) const;

 private:
  bool has_tail() const { return bound_.level > 0 && bound_.level < 1; }
  Index samples() const { return bound_.level > 0 ? responses_.samples() : 0; }
  Inequality& gap(Index j) { return own_[j]; }
  Inequality& surplus(Index j) { return own_[samples() + j]; }
  double tail_weight(Index j) const { return responses_.weight(j) / (1 - bound_.level); }
  /// Of zⱼ - rⱼ + t by u and t.
  VectorXd gradient_of_gap(Index j) const;

  const parallel::Communicator& groups_;
  const Responses& responses_;
  Bound bound_;
  Index first_;
  std::array<Inequality, 2> shared_;
  std::vector<Inequality> own_;
  VectorXd row_;  ///< The first inequality's gradient without z.
  // After z is eliminated, its new multiplier is  gain (offset - eliminated_row · step).
  VectorXd eliminated_row_;
  double gain_ = 0;
  double offset_ = 0;
};

}  // namespace tutti::optimize
