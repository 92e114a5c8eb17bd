#include "optimize/evaluate.hpp"

#include "optimize/control_kind.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {

Responder::Responder(NodalVector control, const Options& options)
    : control_(std::move(control)), options_(options), solver_(options, 1) {}

Equation Responder::driven(const SampledProblem& problem, fem::DiscreteProblem& batch) {
  const auto control = stated_kind(options_).control(batch, problem.equation, options_);
  const NodalVector u = control->with_ghosts(control_);
  appraisal_ = {control->cost(u), control->norm(u), control->breaks_bounds(u),
                control->leaves_region(u)};
  return control->drive(problem.equation, u);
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
