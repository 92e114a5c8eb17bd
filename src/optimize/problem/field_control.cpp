#include "optimize/problem/field_control.hpp"

namespace tutti::optimize {

SharedMatrix scaled_free_rows(SharedMatrix matrix, double unit, const std::vector<bool>& fixed) {
  const ensemble::Pattern& pattern = *matrix.pattern;
  for (Index i = 0; i < pattern.rows(); ++i) {
    const double factor = fixed[i] ? 0 : 1 / unit;
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) matrix.values[e] *= factor;
  }
  return matrix;
}

FieldControl::FieldControl(fem::DiscreteProblem& discrete, const Equation& equation,
                           const ControlCost& cost)
    : nodes_(discrete.nodes),
      cost_(cost),
      mass_(std::make_shared<SharedMatrix>(std::move(discrete.actuation))),
      actuation_(std::make_shared<SharedMatrix>(
          scaled_free_rows(*mass_, equation.unit(), equation.fixed()))),
      measure_(std::move(discrete.control_measure)),
      lower_(std::move(discrete.lower)),
      upper_(std::move(discrete.upper)) {}

bool FieldControl::is_smooth() const { return cost_.is_smooth() && !lower_ && !upper_; }

NodalVector FieldControl::for_adjoint(NodalVector q) const {
  for (Index i = 0; i < count(q); ++i) q[i] = measure_[i] > 0 ? prox(i, 1)(q[i]) : 0;
  return q;
}

double FieldControl::product(const NodalVector& u, const NodalVector& v) const {
  return ensemble::dot(*nodes_, u, ensemble::multiply(*mass_, v));
}

double FieldControl::cost(const NodalVector& u) const {
  NodalVector sizes = u;
  for (double& value : sizes) value = std::abs(value);
  return cost_.l2 / 2 * product(u, u) + cost_.l1 * ensemble::dot(*nodes_, measure_, sizes);
}

ControlShares FieldControl::shares(const NodalVector& u) const {
  // A fixed node's control has no say, whatever its value.
  const NodalVector free = ensemble::row_sums(actuation());
  std::vector<double> sums(4);
  for (Index i = 0; i < count(free); ++i) {
    const Prox bounds = prox(i, 1);
    const std::array values{0.0, bounds.lower, bounds.upper, u[i]};
    for (Index k = 0; k < count(sums); ++k) sums[k] += u[i] == values[k] ? free[i] : 0;
  }
  nodes_->grid().space.sum_each(sums);
  if (!(sums[3] > 0)) return {};
  return {sums[0] / sums[3], sums[1] / sums[3], sums[2] / sums[3]};
}

bool FieldControl::breaks_bounds(const NodalVector& u) const {
  bool breaks = false;
  for (Index i = 0; i < nodes_->owned(); ++i) {
    breaks |= measure_[i] > 0 && (u[i] < prox(i, 1).lower || u[i] > prox(i, 1).upper);
  }
  return nodes_->grid().space.any(breaks);
}

bool FieldControl::leaves_region(const NodalVector& u) const {
  bool leaves = false;
  for (Index i = 0; i < nodes_->owned(); ++i) leaves |= measure_[i] == 0 && u[i] != 0;
  return nodes_->grid().space.any(leaves);
}

FieldControl FieldControl::with_cost(const ControlCost& cost) const {
  FieldControl other = *this;
  other.cost_ = cost;
  return other;
}

FieldControl FieldControl::strengthened(double gain) const {
  FieldControl other = *this;
  other.cost_ = {cost_.l2 / (gain * gain), cost_.l1 / gain, cost_.lower * gain, cost_.upper * gain};
  for (auto* bound : {&other.lower_, &other.upper_}) {
    for (Index i = 0; *bound && i < nodes_->size(); ++i) (**bound)[i] *= gain;
  }
  return other;
}

FieldControl FieldControl::coarsened(const multigrid::Galerkin& galerkin,
                                     double equation_unit) const {
  const multigrid::Transfer& transfer = galerkin.transfer();
  FieldControl coarse = *this;
  coarse.nodes_ = transfer.coarse;
  NodalVector sums = transfer.restricted(measure_);
  SharedMatrix mass{galerkin.graph(), std::vector<double>(galerkin.graph()->entries())};
  for (Index i = 0; i < count(sums); ++i) {
    // Algebraic weights can be negative; a mass cannot.
    mass.values[mass.pattern->starts[i]] = sums[i] = std::max(sums[i], 0.0);
  }
  coarse.actuation_ = std::make_shared<SharedMatrix>(
      scaled_free_rows(mass, equation_unit, std::vector<bool>(sums.size())));
  coarse.mass_ = std::make_shared<SharedMatrix>(std::move(mass));
  coarse.measure_ = ensemble::with_ghosts(*coarse.nodes_, sums);
  const auto local_means = [&](NodalVector bound, double elsewhere) {
    for (Index i = 0; i < count(bound); ++i)
      bound[i] = measure_[i] > 0 ? measure_[i] * bound[i] : 0;
    bound = transfer.restricted(bound);
    for (Index i = 0; i < count(bound); ++i)
      bound[i] = sums[i] > 0 ? bound[i] / sums[i] : elsewhere;
    return ensemble::with_ghosts(*coarse.nodes_, std::move(bound));
  };
  if (lower_) coarse.lower_ = local_means(*lower_, cost_.lower);
  if (upper_) coarse.upper_ = local_means(*upper_, cost_.upper);
  for (Index i = 0; lower_ && upper_ && i < coarse.nodes_->size(); ++i) {
    (*coarse.upper_)[i] = std::max((*coarse.upper_)[i], (*coarse.lower_)[i]);
  }
  return coarse;
}

}  // namespace tutti::optimize
