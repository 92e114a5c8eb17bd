#include <gtest/gtest.h>

#include <cmath>

#include "expression/functions.hpp"
#include "expression/state_function.hpp"

namespace tutti::expression {
namespace {

/// The value and two derivatives, of an expression whose other parts are constants.
std::array<double, 3> derivatives_at(const std::string& text, double state) {
  const StateFunction function(text, "nonlinear");
  StateFunction::Evaluator evaluator(function);
  *evaluator.state() = state;
  for (Index k = 0; k < count(function.parameters); ++k)
    *evaluator.parameter(k) = function.parameters[k].constant().value();
  evaluator.run(1, 2);
  return {evaluator.derivative(0)[0][0], evaluator.derivative(1)[0][0],
          evaluator.derivative(2)[0][0]};
}

TEST(StateFunction, HasTheDerivativesOfEveryFunction) {
  constexpr double h = 1e-6;
  std::vector<std::string> texts{"state^3",
                                 "2^state",
                                 "state^state",
                                 "state^(4/3)",
                                 "-state / (0.1 + state)",
                                 "state > 1 ? state : state^2",
                                 "state",
                                 "3"};
  for (const std::string& name : builtin_names()) {
    const int arguments = find_builtin(name)->arguments;
    const std::string first = name == "acosh" ? "1 + state^2" : "0.1 + state^2";
    texts.push_back(name + "(" + first +
                    (arguments == 1   ? ")"
                     : arguments == 3 ? ", sin(state), 1)"
                                      : ", sin(state))"));
  }
  for (const std::string& text : texts) {
    for (const double state : {0.3, 0.9}) {
      const std::array below = derivatives_at(text, state - h);
      const std::array above = derivatives_at(text, state + h);
      for (const int order : {1, 2}) {
        const double expected = (above.at(order - 1) - below.at(order - 1)) / (2 * h);
        EXPECT_NEAR(derivatives_at(text, state).at(order), expected,
                    1e-7 * (1 + std::abs(expected)))
            << text;
      }
    }
  }
}

TEST(StateFunction, KeepsApartWhatDoesNotDependOnTheState) {
  const StateFunction function("(0.7 + xi) * exp(g) * (state^4 - T^4)", "nonlinear");
  ASSERT_EQ(function.parameters.size(), 2);
  EXPECT_EQ(function.parameters[0].names(), std::vector<std::string>{"T"});
  EXPECT_EQ(function.parameters[1].names(), (std::vector<std::string>{"g", "xi"}));
  EXPECT_NEAR(derivatives_at("2 * 3 * (state^4 - 2^4)", 3)[0], 390, 1e-12);
}

TEST(StateFunction, IsFlatWhereItsArgumentIs) {
  EXPECT_EQ(derivatives_at("sqrt(max(state, 0))", -1), (std::array{0.0, 0.0, 0.0}));
}

}  // namespace
}  // namespace tutti::expression
