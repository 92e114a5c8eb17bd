#include "optimize/actuators/programme.hpp"

#include "optimize/actuators/outer_sum.hpp"

namespace tutti::optimize {
namespace {

/// The root mean squares over the samples of a reading's distance from `level`, and of its slopes.
VectorXd typical_row(const SampledObjective& objective, Index reading,
                     const std::function<double(Index)>& level) {
  const Responses& responses = objective.responses();
  VectorXd squares = VectorXd::Zero(responses.actuators() + 1);
  for (Index j = 0; j < responses.samples(); ++j) {
    squares[0] += responses.weight(j) * (std::pow(responses.value(j, reading) - level(j), 2) +
                                         1e-6 * std::pow(level(j), 2));
    squares.tail(responses.actuators()) +=
        responses.weight(j) * responses.slopes(j, reading).cwiseAbs2();
  }
  return summed(objective.groups(), squares).cwiseSqrt();
}

/// The same for the root of twice the cost, with both sides of the sensors counted.
VectorXd typical_cost(const SampledObjective& objective) {
  const Responses& responses = objective.responses();
  VectorXd squares = VectorXd::Zero(responses.actuators() + 1);
  for (Index j = 0; responses.has_field_cost && j < responses.samples(); ++j) {
    for (Index k = 0; k < squares.size(); ++k) {
      squares[k] += responses.weight(j) * responses.row(j)[responses.quadratic_at() + packed(k, k)];
    }
  }
  squares = summed(objective.groups(), squares);
  for (Index s = 0; s < count(responses.sensors); ++s) {
    const auto target = [&](Index j) { return responses.row(j)[Responses::target_at(s)]; };
    squares += responses.sensors[s].weight * typical_row(objective, s, target).cwiseAbs2();
  }
  return squares.cwiseMax(0).cwiseSqrt();
}

/// The least change of an actuator that takes a reading or the cost where it is wanted.
double scale_of(Index k, const std::vector<VectorXd>& rows, const Options& options) {
  const ActuatorOptions& actuator = options.actuators[k];
  const auto is_usable = [](double scale) { return scale > 0 && std::isfinite(scale); };
  double least = std::numeric_limits<double>::infinity();
  for (const VectorXd& row : rows) {
    if (is_usable(row[0] / row[k + 1])) least = std::min(least, row[0] / row[k + 1]);
  }
  least = std::min(least, std::max(std::abs(actuator.lower), std::abs(actuator.upper)));
  for (const double scale : {least, std::abs(actuator.price) / options.control.l2,
                             std::abs(actuator.lower), std::abs(actuator.upper)}) {
    if (is_usable(scale))
      return std::max(scale, std::abs(std::clamp(0.0, actuator.lower, actuator.upper)));
  }
  return 1;
}

bool breaks_limits(const Optimum& optimum) {
  return std::ranges::any_of(optimum.excesses, [](double excess) { return excess > 0; });
}

}  // namespace

Programme make_programme(const SampledObjective& objective, const Options& options) {
  const Index n = count(options.actuators);
  Programme programme{objective, options.control.l1, VectorXd(n), VectorXd(n),
                      {},        VectorXd(n),        0,           options.tolerance};
  std::vector<VectorXd> rows{typical_cost(objective)};
  for (Index l = 0; l < count(options.limits); ++l) {
    const LimitOptions& limit = options.limits[l];
    for (const Bound bound :
         {Bound{l, 1, limit.upper, limit.level}, Bound{l, -1, -limit.lower, limit.level}}) {
      if (std::isinf(bound.value)) continue;
      programme.bounds.push_back(bound);
      rows.push_back(typical_row(objective, bound.reading(objective.responses()),
                                 [&](Index) { return bound.sign * bound.value; }));
    }
  }
  programme.cost_scale = rows[0][0] * rows[0][0] / 2;
  for (Index k = 0; k < n; ++k) {
    const double scale = programme.scales[k] = scale_of(k, rows, options);
    programme.lower[k] = options.actuators[k].lower;
    programme.upper[k] = options.actuators[k].upper;
    programme.cost_scale +=
        (std::abs(options.actuators[k].price) + programme.l1 + options.control.l2 * scale) * scale;
  }
  if (programme.cost_scale == 0) programme.cost_scale = 1;
  for (Index b = 0; b < count(programme.bounds); ++b) {
    const VectorXd& row = rows[b + 1];
    const double reach = row.tail(n).dot(programme.scales);
    programme.bounds[b].is_movable = reach > 0;
    programme.bounds[b].scale = row[0] > 0 ? row[0] : reach > 0 ? reach : 1;
  }
  return programme;
}

// A penalty above the shadow prices is exact. Those are not known, so it is raised until it is.
Optimum solve_programme(const Programme& programme) {
  constexpr double first_penalty = 1e2;
  constexpr double last_penalty = 1e10;
  Optimum optimum = minimise(programme, first_penalty);
  if (!breaks_limits(optimum)) return optimum;
  Optimum nearest = minimise(programme, std::numeric_limits<double>::infinity());
  if (breaks_limits(nearest)) return nearest;
  for (double penalty = 100 * first_penalty; breaks_limits(optimum) && penalty <= last_penalty;
       penalty *= 100) {
    optimum = minimise(programme, penalty);
  }
  return optimum;
}

std::vector<double> excesses_at_origin(const SampledObjective& objective,
                                       std::span<const Bound> bounds) {
  const Responses& responses = objective.responses();
  std::vector<double> excesses;
  for (const Bound& bound : bounds) {
    std::vector<double> values(responses.samples());
    for (Index j = 0; j < count(values); ++j)
      values[j] = bound.sign * responses.value(j, bound.reading(responses));
    const double reached =
        tail_mean(objective.groups().all_gather(values), objective.all_weights(), bound.level);
    excesses.push_back(std::max(reached - bound.value, 0.0));
  }
  return excesses;
}

}  // namespace tutti::optimize
