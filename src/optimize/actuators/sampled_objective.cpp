#include "optimize/actuators/sampled_objective.hpp"

#include "optimize/actuators/outer_sum.hpp"
#include "optimize/problem/actuator_control.hpp"

namespace tutti::optimize {
namespace {

VectorXd with_first(double first, const VectorXd& rest) {
  VectorXd z(rest.size() + 1);
  z << first, rest;
  return z;
}

}  // namespace

SampledObjective::SampledObjective(const parallel::Communicator& groups, const Responses& responses,
                                   const Options& options)
    : groups_(groups), responses_(responses), options_(options), c_(responses.actuators()) {
  for (Index j = 0; j < responses.samples(); ++j) {
    all_weights_.push_back(responses.weight(j));
    is_flat_.push_back(responses.is_flat(j));
  }
  all_weights_ = groups.all_gather(all_weights_);
  h_ = options.control.l2 * MatrixXd::Identity(c_.size(), c_.size());
  for (Index k = 0; k < c_.size(); ++k) c_[k] = options.actuators[k].price;
  if (responses.curvature.size() == 0) return;
  h_ += responses.curvature;
  c_ -= responses.curvature.lazyProduct(responses.origin);
}

VectorXd SampledObjective::times_quadratic(Index sample, const VectorXd& z) const {
  VectorXd product = VectorXd::Zero(z.size());
  const Index rows = !responses_.has_field_cost ? 0 : is_flat_[sample] ? 1 : count(z);
  for (Index k = 0; k < rows; ++k) {
    const Eigen::Map<const VectorXd> row(
        responses_.row(sample) + responses_.quadratic_at() + packed(k, 0), k + 1);
    product[k] += row.dot(z.head(k + 1));
    product.head(k) += z[k] * row.head(k);
  }
  return product;
}

auto SampledObjective::costs_at(const VectorXd& u) const -> Costs {
  const Index samples = responses_.samples();
  const VectorXd step = u - responses_.origin;
  const VectorXd z = with_first(1, step);
  Costs costs{std::vector<double>(samples), MatrixXd(u.size(), samples),
              MatrixXd(count(responses_.sensors), samples)};
  for (Index j = 0; j < samples; ++j) {
    const VectorXd product = times_quadratic(j, z);
    costs.values[j] = z.dot(product) / 2;
    costs.field_gradients.col(j) = product.tail(u.size());
    for (Index s = 0; s < costs.misfits.rows(); ++s) {
      const double misfit = costs.misfits(s, j) = responses_.value(j, s) -
                                                  responses_.row(j)[Responses::target_at(s)] +
                                                  responses_.slopes(j, s).dot(step);
      costs.values[j] += sensor_weight(s, misfit) * misfit * misfit / 2;
    }
  }
  return costs;
}

std::vector<Risk::Derivatives> SampledObjective::disutilities(
    const Risk& risk, const std::vector<double>& costs) const {
  const double threshold =
      risk.is_neutral() ? 0 : risk.threshold(groups_.all_gather(costs), all_weights_);
  std::vector<Risk::Derivatives> weighted;
  for (Index j = 0; j < count(costs); ++j) {
    const Risk::Derivatives g = risk(costs[j] - threshold);
    weighted.push_back({0, responses_.weight(j) * g.slope, responses_.weight(j) * g.curvature});
  }
  return weighted;
}

Risk SampledObjective::risk_at(const VectorXd& u) const {
  const Risk risk(options_.risk);
  if (!risk.lacks_width()) return risk;
  return risk.completed(groups_.all_gather(costs_at(u).values), all_weights_,
                        actuator_cost(options_, {u.data(), u.data() + u.size()}));
}

double SampledObjective::value(const Risk& risk, const VectorXd& u) const {
  const VectorXd step = u - responses_.origin;
  const MatrixXd& curvature = responses_.curvature;
  return risk.value(groups_.all_gather(costs_at(u).values), all_weights_) +
         actuator_cost(options_, {u.data(), u.data() + u.size()}) +
         (curvature.size() > 0 ? step.dot(curvature.lazyProduct(step)) / 2 : 0);
}

auto SampledObjective::derivatives(const Risk& risk, const VectorXd& u) const -> Derivatives {
  const Index n = count(u);
  const Costs costs = costs_at(u);
  const std::vector<Risk::Derivatives> g = disutilities(risk, costs.values);
  MatrixXd gradients = costs.field_gradients;
  VectorXd gradient = VectorXd::Zero(n);
  VectorXd bend = VectorXd::Zero(n + 1);  // Σ ζ g'' (1, ∇Q).
  VectorXd triangle = VectorXd::Zero(packed(n + 1, 0));
  OuterSum outer(n);
  for (Index j = 0; j < count(g); ++j) {
    if (g[j].slope == 0 && g[j].curvature == 0) continue;
    for (Index s = 0; s < costs.misfits.rows(); ++s) {
      const double weight = sensor_weight(s, costs.misfits(s, j));
      gradients.col(j) += weight * costs.misfits(s, j) * responses_.slopes(j, s);
      outer.add(g[j].slope * weight, responses_.slopes(j, s));
    }
    gradient += g[j].slope * gradients.col(j);
    bend += g[j].curvature * with_first(1, gradients.col(j));
    if (!responses_.has_field_cost) continue;
    triangle += g[j].slope * Eigen::Map<const VectorXd>(
                                 responses_.row(j) + responses_.quadratic_at(), triangle.size());
  }
  // The optimal t follows the costs of the samples where g bends.
  bend = summed(groups_, bend);
  for (Index j = 0; bend[0] > 0 && j < count(g); ++j)
    outer.add(g[j].curvature, gradients.col(j) - bend.tail(n) / bend[0]);
  MatrixXd hessian = outer.total();
  for (Index k = 0; k < n; ++k) {
    for (Index l = 0; l < n; ++l)
      hessian(k, l) += triangle[packed(std::max(k, l) + 1, std::min(k, l) + 1)];
  }
  return {summed(groups_, gradient) + h_.lazyProduct(u) + c_, summed(groups_, hessian) + h_};
}

std::function<double(double)> SampledObjective::along(const Risk& risk, const VectorXd& u,
                                                      const VectorXd& step) const {
  Costs costs = costs_at(u);
  const VectorXd z = with_first(0, step);
  MatrixXd parabolas(2, responses_.samples());
  MatrixXd moves(costs.misfits.rows(), costs.misfits.cols());
  for (Index j = 0; j < responses_.samples(); ++j) {
    parabolas.col(j) << costs.field_gradients.col(j).dot(step), z.dot(times_quadratic(j, z));
    for (Index s = 0; s < moves.rows(); ++s) moves(s, j) = responses_.slopes(j, s).dot(step);
  }
  const double slope = step.dot(h_.lazyProduct(u) + c_);
  const double bend = step.dot(h_.lazyProduct(step));
  return [=, this, costs = std::move(costs)](double length) {
    std::vector<double> values = costs.values;
    std::vector<double> slopes(values.size());
    for (Index j = 0; j < count(values); ++j) {
      values[j] += length * (parabolas(0, j) + length * parabolas(1, j) / 2);
      slopes[j] = parabolas(0, j) + length * parabolas(1, j);
      for (Index s = 0; s < moves.rows(); ++s) {
        const double before = costs.misfits(s, j);
        const double misfit = before + length * moves(s, j);
        values[j] += (sensor_weight(s, misfit) * misfit * misfit -
                      sensor_weight(s, before) * before * before) /
                     2;
        slopes[j] += sensor_weight(s, misfit) * misfit * moves(s, j);
      }
    }
    const std::vector<Risk::Derivatives> g = disutilities(risk, values);
    double total = 0;
    for (Index j = 0; j < count(values); ++j) total += g[j].slope * slopes[j];
    return groups_.sum(total) + slope + length * bend;
  };
}

Multipliers SampledObjective::multipliers(const Risk& risk, const VectorXd& u) const {
  const Costs costs = costs_at(u);
  const std::vector<Risk::Derivatives> g = disutilities(risk, costs.values);
  Multipliers result{VectorXd(count(g)), MatrixXd::Zero(count(g), responses_.readings())};
  for (Index j = 0; j < count(g); ++j) {
    result.costs[j] = g[j].slope;
    for (Index s = 0; s < costs.misfits.rows(); ++s) {
      result.readings(j, s) =
          g[j].slope * sensor_weight(s, costs.misfits(s, j)) * costs.misfits(s, j);
    }
  }
  return result;
}

}  // namespace tutti::optimize
