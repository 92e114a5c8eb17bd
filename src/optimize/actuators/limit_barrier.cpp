#include "optimize/actuators/limit_barrier.hpp"

#include "optimize/actuators/outer_sum.hpp"

namespace tutti::optimize {

LimitBarrier::LimitBarrier(const parallel::Communicator& groups, const Responses& responses,
                           const Bound& bound, const VectorXd& u, Index first, double mu)
    : groups_(groups),
      responses_(responses),
      bound_(bound),
      first_(first),
      row_(VectorXd::Zero(first + unknowns)) {
  const Index reading = bound.reading(responses);
  const VectorXd step = u - responses.origin;
  std::vector<double> values;
  double mean = 0;
  double highest = -std::numeric_limits<double>::infinity();
  VectorXd mean_slopes = VectorXd::Zero(u.size());
  for (Index j = 0; j < responses.samples(); ++j) {
    values.push_back(bound.sign *
                     (responses.value(j, reading) + responses.slopes(j, reading).dot(step)));
    highest = std::max(highest, values[j]);
    mean += responses.weight(j) * values[j];
    mean_slopes += responses.weight(j) * responses.slopes(j, reading);
  }
  const double t = groups.max(highest) + bound.scale;
  const double z = has_tail() ? (1 - bound.level) * bound.scale : 0;
  const double left = bound.level == 0 ? groups.sum(mean) : t + (has_tail() ? bound.scale : 0);
  const double e = std::max(left - bound.value, 0.0) + bound.scale;
  shared_ = {Inequality(bound.value - left + e, mu), Inequality(e, mu)};
  const double even_weight = 1.0 / groups.sum(responses.samples());
  for (Index j = 0; j < samples(); ++j)
    own_.emplace_back(z + t - values[j], mu, has_tail() ? responses.weight(j) : even_weight);
  for (Index j = 0; has_tail() && j < samples(); ++j) own_.emplace_back(z, mu, responses.weight(j));
  row_[first + 1] = 1;
  if (bound.level > 0) {
    row_[first] = -1;
  } else {
    row_.head(u.size()) = -bound.sign * summed(groups, mean_slopes);
  }
}

VectorXd LimitBarrier::gradient_of_gap(Index j) const {
  VectorXd h(responses_.actuators() + 1);
  h << -bound_.sign * responses_.slopes(j, bound_.reading(responses_)), 1;
  return h;
}

void LimitBarrier::add_to(double mu, MatrixXd& matrix, VectorXd& right) {
  const Index n = responses_.actuators();
  OuterSum outer(n + 1);
  MatrixXd sums = MatrixXd::Zero(n + 1, 2);  // For the right-hand side, and for the row.
  Eigen::Vector2d scalars(0, 0);             // For the gain, and for the offset.
  for (Index j = 0; j < samples(); ++j) {
    const VectorXd h = gradient_of_gap(j);
    const double stiffness = gap(j).stiffness();
    if (!has_tail()) {
      outer.add(stiffness, h);
      sums.col(0) += gap(j).push(mu) * h;
      continue;
    }
    const double both = stiffness + surplus(j).stiffness();
    const double w = tail_weight(j);
    outer.add(stiffness * surplus(j).stiffness() / both, h);
    sums.col(0) +=
        (gap(j).push(mu) * surplus(j).stiffness() - surplus(j).push(mu) * stiffness) / both * h;
    sums.col(1) += stiffness * w / both * h;
    scalars += Eigen::Vector2d(w * w, w * (gap(j).push(mu) + surplus(j).push(mu))) / both;
  }
  const MatrixXd block = summed(groups_, outer.total());
  sums = summed(groups_, sums);
  scalars = summed(groups_, scalars);
  eliminated_row_ = row_;
  const auto position = [&](Index k) { return k < n ? k : first_; };
  for (Index k = 0; k <= n; ++k) {
    right[position(k)] += sums(k, 0);
    eliminated_row_[position(k)] += sums(k, 1);
    for (Index l = 0; l <= n; ++l) matrix(position(k), position(l)) += block(k, l);
  }
  gain_ = 1 / (1 / bound().stiffness() + scalars[0]);
  offset_ = bound().push(mu) / bound().stiffness() + scalars[1];
  const Index size = count(row_);
  matrix.topLeftCorner(size, size) +=
      gain_ * eliminated_row_.lazyProduct(eliminated_row_.transpose());
  right.head(size) += gain_ * offset_ * eliminated_row_;
  matrix(first_ + 1, first_ + 1) += excess().stiffness();
  right[first_ + 1] += excess().push(mu);
  if (bound_.level == 0) matrix(first_, first_) = 1;
}

void LimitBarrier::follow(double mu, const VectorXd& step) {
  const Index reading = bound_.reading(responses_);
  const double price = gain_ * (offset_ - eliminated_row_.dot(step.head(row_.size())));
  double tail_change = 0;
  for (Index j = 0; j < samples(); ++j) {
    gap(j).change =
        step[first_] -
        bound_.sign * responses_.slopes(j, reading).dot(step.head(responses_.actuators()));
    if (!has_tail()) continue;
    const double without_z = gap(j).change;
    const double both = gap(j).stiffness() + surplus(j).stiffness();
    const double force = gap(j).push(mu) + surplus(j).push(mu) - tail_weight(j) * price;
    surplus(j).change = (force - gap(j).stiffness() * without_z) / both;
    gap(j).change = (force + surplus(j).stiffness() * without_z) / both;
    tail_change += tail_weight(j) * surplus(j).change;
  }
  shared_[0].change = row_.dot(step.head(row_.size())) - groups_.sum(tail_change);
  shared_[1].change = step[first_ + 1];
}

double LimitBarrier::multiplier(Index sample) const {
  return bound_.sign * (bound_.level > 0 ? own_[sample].multiplier
                                         : responses_.weight(sample) * bound().multiplier);
}

}  // namespace tutti::optimize
