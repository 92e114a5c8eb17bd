#include "expression/state_function.hpp"

#include <algorithm>

#include "expression/derivative.hpp"

namespace tutti::expression {

StateFunction::StateFunction(const std::string& text, std::string label)
    : label_(std::move(label)), state_(body_.add_name("state")) {
  const Formula whole = parse(text, label_);
  // For each step of the whole, the body's; -1 while it is free of the state and not yet needed.
  std::vector<Index> in_body(whole.steps.size(), -1);
  std::vector<bool> has_state(whole.steps.size());
  const auto step_for = [&](Index s) {
    if (in_body[s] >= 0) return in_body[s];
    if (whole.steps[s].kind == Step::Kind::number) return body_.add(whole.steps[s]);
    Formula part{text, {}, {}};
    part.add_from(whole, s, [](Index) { return -1; });
    parameters.emplace_back(std::move(part), label_);
    return in_body[s] = parameter_steps_.emplace_back(body_.add_name(std::to_string(s)));
  };
  for (Index s = 0; s < count(whole.steps); ++s) {
    Step step = whole.steps[s];
    const bool is_state = step.kind == Step::Kind::name && whole.names[step.index] == "state";
    has_state[s] =
        is_state || std::ranges::any_of(step.operands, [&](Index k) { return has_state[k]; });
    if (!has_state[s]) continue;
    for (Index& operand : step.operands) operand = step_for(operand);
    in_body[s] = is_state ? state_
                 : step.kernel == find_kernel("^")
                     ? add_power(body_, step.operands[0], step.operands[1])
                     : body_.add(step);
  }
  results_[0] = step_for(count(whole.steps) - 1);
  results_[1] = add_derivative(body_, results_[0], state_);
  results_[2] = add_derivative(body_, results_[1], state_);
}

StateFunction::Evaluator::Evaluator(const StateFunction& function) : function_(function) {
  for (const Step& step : function.body_.steps) {
    buffers_.insert(buffers_.end(), most_points, step.number);
  }
}

void StateFunction::Evaluator::run(Index points, int derivatives) {
  const Index last = std::ranges::max(std::span(function_.results_).first(derivatives + 1));
  for (Index s = 0; s <= last; ++s) {
    const Step& step = function_.body_.steps[s];
    if (step.kind != Step::Kind::operation) continue;
    Operands operands;
    for (Index k = 0; k < count(step.operands); ++k) operands[k] = {buffer(step.operands[k]), 1};
    step.kernel(operands, {buffer(s), static_cast<std::size_t>(points)});
  }
}

}  // namespace tutti::expression
