// All constraints are linear and the start satisfies them, so the barrier function itself can judge
// each step. The risk's bend narrows with μ. A term μ/2 (u / scale)² keeps an actuator that nothing
// holds near zero, and lets one that gains without end show itself by growing as 1/μ.

#include "optimize/actuators/interior_point.hpp"

#include "optimize/actuators/outer_sum.hpp"
#include "optimize/root.hpp"

namespace tutti::optimize {
namespace {

/// Solves a symmetric system, with as little added to its diagonal as makes it positive definite.
VectorXd descent_direction(const MatrixXd& matrix, const VectorXd& right) {
  const VectorXd scales = matrix.diagonal().cwiseAbs().cwiseMax(1e-300).cwiseSqrt().cwiseInverse();
  const MatrixXd balanced = scales.asDiagonal() * matrix * scales.asDiagonal();
  const MatrixXd identity = MatrixXd::Identity(right.size(), right.size());
  for (double shift = 0; shift < 1e20; shift = std::max(4 * shift, 1e-15)) {
    if (shift > 0 && !multigrid::dense::solve_positive(balanced + shift / 2 * identity, right))
      continue;
    if (const auto step = multigrid::dense::solve_positive(balanced + shift * identity,
                                                           scales.cwiseProduct(right))) {
      return scales.cwiseProduct(step->col(0));
    }
  }
  return VectorXd::Constant(right.size(), std::nan(""));
}

class InteriorPoint {
 public:
  InteriorPoint(const Programme& programme, double penalty)
      : programme_(programme),
        objective_(programme.objective),
        groups_(objective_.groups()),
        has_objective_(std::isfinite(penalty)),
        n_(count(programme.scales)),
        u_(objective_.responses().origin),
        mu_(programme.cost_scale * (has_objective_ && !programme.bounds.empty() ? penalty : 1) /
            10),
        size_(n_),
        risk_(objective_.risk_at(u_)) {
    std::vector<double> prices(n_, 0);
    for (Index k = 0; k < n_; ++k) start_actuator(k, prices);
    for (const Bound& bound : programme.bounds) {
      limits_.emplace_back(groups_, objective_.responses(), bound, u_, size_, mu_);
      size_ += LimitBarrier::unknowns;
      prices.insert(prices.end(),
                    {0, (has_objective_ ? penalty : 1) * programme.cost_scale / bound.scale});
    }
    prices_ = Eigen::Map<VectorXd>(prices.data(), size_);
    barriers_ = std::max(1.0, total([](const Inequality& c) { return c.weight; }));
  }

  Optimum solve() {
    constexpr double lowering = 8;
    constexpr double rounding_gap = 1e-7;
    Optimum result{u_, risk_};
    for (VectorXd before = u_;; mu_ /= lowering) {
      if (const Risk risk = objective_.risk_at(u_); result.gap > 1e-6 || result.steps == 0)
        risk_ = risk;
      const double value =
          has_objective_ ? std::abs(objective_.value(risk_, u_)) : programme_.cost_scale;
      result.gap = mu_ * barriers_ / std::max(value, 1e-4 * programme_.cost_scale);
      // An objective that falls without end must not pass for one that is known to many digits.
      const bool is_last =
          result.gap <= programme_.tolerance / 10 && mu_ < 1e-7 * programme_.cost_scale;
      const bool is_centred = centre(
          is_last ? risk_ : risk_.with_width(std::max(risk_.width(), mu_)), is_last, result.steps);
      if (is_last || !is_centred) {
        result.runaways = runaways(before);
        result.has_converged = is_centred || result.gap < rounding_gap;
        break;
      }
      before = u_;
    }
    report(result);
    return result;
  }

 private:
  /// sign × u + a ≥ a constant, where a is the unknown that stands for |u|, if there is one.
  struct Row {
    Index actuator;
    double sign;
    Index size_position;  ///< Of a, or -1.
    Inequality inequality;
  };

  bool is_pinned(Index k) const { return programme_.lower[k] == programme_.upper[k]; }

  void start_actuator(Index k, std::vector<double>& prices) {
    const double lower = programme_.lower[k];
    const double upper = programme_.upper[k];
    const double margin = std::min((upper - lower) / 4, programme_.scales[k] / 4);
    u_[k] = std::clamp(u_[k], lower + margin, upper - margin);
    if (is_pinned(k)) return;
    if (std::isfinite(lower)) rows_.push_back({k, 1, -1, {u_[k] - lower, mu_}});
    if (std::isfinite(upper)) rows_.push_back({k, -1, -1, {upper - u_[k], mu_}});
    if (programme_.l1 == 0 || !has_objective_) return;
    const double a = std::abs(u_[k]) + mu_ / programme_.l1;
    for (const double sign : {1, -1}) rows_.push_back({k, sign, size_, {a + sign * u_[k], mu_}});
    prices.push_back(programme_.l1);
    ++size_;
  }

  template <class Action>
  void for_each_inequality(const Action& action) {
    for (Row& row : rows_) action(row.inequality, false);
    for (LimitBarrier& limit : limits_) {
      for (Inequality& c : limit.shared()) action(c, false);
      for (Inequality& c : limit.own()) action(c, true);
    }
  }
  /// Over the inequalities of all groups.
  template <class Term>
  double total(const Term& term) {
    std::array<double, 2> sums{};
    for_each_inequality([&](const Inequality& c, bool is_own) { sums[is_own ? 1 : 0] += term(c); });
    return sums[0] + groups_.sum(sums[1]);
  }

  /// Takes steps until the point is near the central path. Returns whether it got there.
  bool centre(const Risk& risk, bool closely, int& steps) {
    constexpr int most_steps = 400;
    for (int k = 0; k < most_steps; ++k) {
      ++steps;
      const auto [decrement, length] = step(risk);
      if (decrement <= mu_ * (closely ? 1e-2 : barriers_ / 4) && length > 0.5) return true;
      if (!(length > 1e-12)) return decrement <= mu_ * barriers_;
    }
    return false;
  }

  VectorXd direction(const Risk& risk) {
    MatrixXd matrix = MatrixXd::Zero(size_, size_);
    VectorXd right = -prices_;
    if (has_objective_) {
      const SampledObjective::Derivatives f = objective_.derivatives(risk, u_);
      matrix.topLeftCorner(n_, n_) = f.hessian;
      right.head(n_) -= f.gradient;
    }
    const VectorXd springs = mu_ * programme_.scales.cwiseAbs2().cwiseInverse();
    matrix.diagonal().head(n_) += springs;
    right.head(n_) -= springs.cwiseProduct(u_);
    for (const auto& [k, sign, a, c] : rows_) {
      matrix(k, k) += c.stiffness();
      right[k] += sign * c.push(mu_);
      if (a < 0) continue;
      matrix(a, a) += c.stiffness();
      matrix(a, k) = matrix(k, a) += sign * c.stiffness();
      right[a] += c.push(mu_);
    }
    for (LimitBarrier& limit : limits_) limit.add_to(mu_, matrix, right);
    for (Index k = 0; k < n_; ++k) {
      if (!is_pinned(k)) continue;
      matrix.row(k) = matrix.col(k) = VectorXd::Unit(size_, k);
      right[k] = 0;
    }
    VectorXd change = descent_direction(matrix, right);
    for (auto& [k, sign, a, c] : rows_) c.change = sign * change[k] + (a < 0 ? 0 : change[a]);
    for (LimitBarrier& limit : limits_) limit.follow(mu_, change);
    return change;
  }

  /// Returns what the barrier function was expected to fall by, and the length of the step.
  std::pair<double, double> step(const Risk& risk) {
    constexpr double nearest_approach = 0.995;
    const VectorXd change = direction(risk);
    const VectorXd du = change.head(n_);
    double primal = 1;
    double dual = 1;
    for_each_inequality([&](const Inequality& c, bool) {
      const double fall = -c.multiplier_change(mu_);
      if (c.change < 0) primal = std::min(primal, -nearest_approach * c.slack / c.change);
      if (fall > 0) dual = std::min(dual, nearest_approach * c.multiplier / fall);
    });
    primal = groups_.min(primal);
    dual = groups_.min(dual);

    const std::function<double(double)> smooth =
        has_objective_ ? objective_.along(risk, u_, du) : nullptr;
    const VectorXd pull = mu_ * du.cwiseQuotient(programme_.scales.cwiseAbs2());
    const auto slope = [&](double length) {
      return (smooth ? smooth(length) : 0) + prices_.dot(change) + pull.dot(u_ + length * du) -
             mu_ * total([&](const Inequality& c) {
               return c.weight * c.change / (c.slack + length * c.change);
             });
    };
    const double decrement = -slope(0);
    const bool is_slight = std::abs(decrement) <= 1e-4 * mu_;
    if (!is_slight && !(slope(primal) <= decrement / 4 && slope(primal / 2) <= 0)) {
      primal = increasing_root(slope, 0, primal, 6);
    }
    if (std::isnan(primal)) return {primal, primal};
    u_ += primal * du;
    for_each_inequality([&](Inequality& c, bool) {
      c.multiplier += dual * c.multiplier_change(mu_);
      c.slack += primal * c.change;
    });
    return {std::abs(decrement), std::min(primal, is_slight ? 1 : 10 * dual)};
  }

  std::vector<Index> runaways(const VectorXd& before) const {
    std::vector<Index> growing;
    for (Index k = 0; k < n_; ++k) {
      const double size = std::abs(u_[k]);
      if (size > 1e3 * programme_.scales[k] && size > 2 * std::abs(before[k])) growing.push_back(k);
    }
    return growing;
  }

  void report(Optimum& result) {
    // The last barrier keeps an actuator a hair's breadth from where it belongs.
    constexpr double hair = 1e-7;
    for (const auto& [k, sign, a, c] : rows_) {
      const double scale = programme_.scales[k];
      if (a >= 0 && std::abs(u_[k]) < hair * scale && programme_.lower[k] <= 0 &&
          programme_.upper[k] >= 0)
        u_[k] = 0;
      if (a < 0 && c.slack < hair * scale)
        u_[k] = sign > 0 ? programme_.lower[k] : programme_.upper[k];
    }
    result.u = u_.cwiseMax(programme_.lower).cwiseMin(programme_.upper);
    result.risk = risk_;
    result.multipliers = objective_.multipliers(risk_, u_);
    for (Index b = 0; b < count(limits_); ++b) {
      const LimitBarrier& limit = limits_[b];
      const Bound& bound = programme_.bounds[b];
      const bool is_active = limit.bound().slack / bound.scale <
                             limit.bound().multiplier * bound.scale / programme_.cost_scale;
      result.excesses.push_back(limit.excess().slack > hair * bound.scale ? limit.excess().slack
                                                                          : 0);
      result.prices.push_back(is_active && bound.is_movable ? limit.bound().multiplier : 0);
      for (Index j = 0; j < result.multipliers.costs.size(); ++j) {
        result.multipliers.readings(j, bound.reading(objective_.responses())) +=
            limit.multiplier(j);
      }
    }
  }

  const Programme& programme_;
  const SampledObjective& objective_;
  const parallel::Communicator& groups_;
  bool has_objective_;
  Index n_;
  VectorXd u_;
  double mu_;
  Index size_;  ///< Of the Newton system.
  Risk risk_;
  VectorXd prices_;  ///< Of the unknowns beyond the actuators.
  std::vector<Row> rows_;
  std::vector<LimitBarrier> limits_;
  double barriers_ = 1;  ///< The sum of their weights.
};

}  // namespace

Optimum minimise(const Programme& programme, double penalty) {
  return InteriorPoint(programme, penalty).solve();
}

}  // namespace tutti::optimize
