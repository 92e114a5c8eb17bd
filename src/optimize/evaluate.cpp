#include "optimize/evaluate.hpp"

#include "optimize/problem/actuator_control.hpp"
#include "optimize/problem/field_control.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {

Responder::Responder(NodalVector control, const Options& options)
    : control_(std::move(control)), options_(options), solver_(options, 1) {}

Equation Responder::driven(const SampledProblem& problem, fem::DiscreteProblem& batch) {
  if (!options_.actuators.empty()) {
    const ActuatorCost cost(options_);
    appraisal_ = {cost(control_), ActuatorCost::norm(control_), cost.breaks_bounds(control_)};
    return drive(problem.equation, batch.actuators, control_);
  }
  const FieldControl field(batch, problem.equation, options_.control);
  control_ = ensemble::with_ghosts(problem.nodes(), std::move(control_));
  bool leaves_region = false;
  for (Index i = 0; i < count(control_); ++i)
    leaves_region |= field.measure()[i] == 0 && control_[i] != 0;
  appraisal_ = {field.cost(control_), field.norm(control_), field.breaks_bounds(control_),
                problem.grid().space.any(leaves_region)};
  return field.drive(problem.equation, control_);
}

Response Responder::respond(fem::DiscreteProblem batch) {
  const SampledProblem problem(batch);
  solver_.prepare(problem, std::move(batch.prolongators));
  Unknowns x = problem.guess();
  const std::string fault =
      solver_.solve_states(problem, driven(problem, batch), options_.tolerance, x);
  if (!fault.empty()) throw InputError(fault);

  Response response{{}, problem.costs(x.state()).to_vector(), {}};
  for (const SampleValues& values : ensemble::products(problem.grid().space, readings_of(batch),
                                                       x.state(), problem.weights.size())) {
    response.readings.push_back(values.to_vector());
  }
  response.state = std::move(x.state());
  return response;
}

}  // namespace tutti::optimize
