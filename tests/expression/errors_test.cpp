#include <gtest/gtest.h>

#include "expression/coefficient.hpp"
#include "support/input_error.hpp"

namespace tutti::expression {
namespace {

TEST(ExpressionErrors, NameTheKeyAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "it is empty"},
      {"  ", "it is empty"},
      {"1 +", "ends too soon"},
      {"exp(x", "')' is missing"},
      {"x + 1)", "unexpected ')' at character 6"},
      {"2 x", "unexpected 'x' at character 3"},
      {"x $ 2", "unexpected '$' at character 3"},
      {"x * / 2", "unexpected '/' at character 5"},
      {"1 + sqr(x)", "'sqr' at character 5 is not a function. Did you mean 'sqrt'?"},
      {"x(1 - x)", "'x' at character 1 is not a function"},
      {"sin(x, y)", "'sin' has too many arguments"},
      {"atan2(x)", "'atan2' has too few arguments"},
      {"min()", "'min' has too few arguments"},
      {"x > 0 ? 1", "'?' has no ':'"},
      {"x = 1", "compare with '=='"},
      {"1,5", "decimals take a point"},
      {"(1,5)*x", "decimals take a point"},
      {"1e999", "not a number in range"},
  };
  for (const auto& bad : cases) {
    expect_input_error([&] { Coefficient(bad.first, "p.toml: pde.source"); },
                       {"p.toml: pde.source: ", bad.second});
  }
}

TEST(ExpressionErrors, UnknownNameSuggestsTheNearest) {
  Coefficient coefficient("porosty * x + g * pi * g", "p.toml: pde.diffusion");
  EXPECT_EQ(coefficient.names(), (std::vector<std::string>{"g", "porosty"}));
  EXPECT_NO_THROW(coefficient.bind(std::make_shared<Scope>(Scope{{"porosty", "g", "unused"}})));
  expect_input_error(
      [&] {
        coefficient.bind(std::make_shared<Scope>(Scope{{"g", "porosity"}}));
      },
      {"pde.diffusion", "unknown name 'porosty'", "Did you mean 'porosity'?"});
}

}  // namespace
}  // namespace tutti::expression
