#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numbers>
#include <random>

#include "expression/coefficient.hpp"
#include "support/input_error.hpp"
#include "support/sanitizer.hpp"

namespace tutti::expression {
namespace {

/// At x = 0.5, with a value for each variable.
double value_of(const std::string& text, const std::map<std::string, double>& variables = {}) {
  Batch batch{{0}, {count(variables), {}, {1.0}}, {}, {}};
  for (const auto& [name, value] : variables) {
    batch.slots.push_back({name, false, count(batch.slots), 1});
    batch.table.values.push_back(value);
  }
  Coefficient coefficient(text, "test");
  coefficient.bind(std::make_shared<Scope>(Scope{batch.names()}));
  const auto evaluator = coefficient.evaluator(batch);
  const mesh::Point point{0.5, 0, 0};
  evaluator->move_to({{&point, 1}});
  ensemble::Lanes<double> values{};
  evaluator->evaluate(0, {&values, 1});
  return values[0];
}

TEST(Syntax, AChainHoldsIfEachOfItsLinksDoes) {
  const std::vector<std::pair<const char*, std::function<bool(double, double)>>> relations{
      {"<", std::less<>()},           {"<=", std::less_equal<>()}, {">", std::greater<>()},
      {">=", std::greater_equal<>()}, {"==", std::equal_to<>()},   {"!=", std::not_equal_to<>()}};
  std::mt19937 engine(2);
  int held = 0;
  for (int trial = 0; trial < 500; ++trial) {
    double left = 0.5;
    std::string text = "x";
    bool holds = true;
    for (int link = 0; link <= trial % 4; ++link) {
      const auto& [sign, relation] = relations[engine() % relations.size()];
      const auto factor = static_cast<double>(engine() % 3);
      text += fmt::format(" {} {}*x", sign, factor);
      holds = holds && relation(left, factor / 2);
      left = factor / 2;
    }
    EXPECT_EQ(value_of(text), holds ? 1 : 0) << text;
    held += holds && trial % 4 > 0 ? 1 : 0;
  }
  EXPECT_GT(held, 30);
}

TEST(Syntax, BracketsAndLooserOperatorsEndAChain) {
  EXPECT_EQ(value_of("0.2 < x < 0.8"), 1);
  EXPECT_EQ(value_of("(0.2 < x) < 0.8"), 0);
  EXPECT_EQ(value_of("0.6 < x < 0.8 or 0.1 < x < 0.6 and 1 > x > 0"), 1);
  EXPECT_EQ(value_of("0.6 < x < 0.8 ? 3 : 4"), 4);
  EXPECT_EQ(value_of("x > 0.2 == 1"), 1);
  EXPECT_EQ(value_of("x > 0.7 != 1"), 1);
}

TEST(Syntax, TakesTheSpellingsOfOtherLanguages) {
  EXPECT_DOUBLE_EQ(value_of("pow(x, 3) + 2**-x**2*3"), 0.125 + 3 * std::pow(2, -0.25));
  EXPECT_EQ(value_of("-x**2"), -0.25);
  EXPECT_DOUBLE_EQ(value_of("erf(x) + 2*erfc(x)"), std::erf(0.5) + 2 * std::erfc(0.5));
  EXPECT_EQ(value_of("floor(-x) + 10*ceil(x)"), 9);
  EXPECT_EQ(value_of("if(x > 1, log(-1), if (x > 0, 2, 3))"), 2);
  EXPECT_EQ(value_of("(x > 1)or(x > 0)and(x < 0)"), 0);
  EXPECT_DOUBLE_EQ(value_of("a*e^x + b + 1e1*e", {{"a", 2}, {"b", 3}}),
                   2 * std::exp(0.5) + 3 + 10 * std::numbers::e);
  EXPECT_EQ(value_of("1.+.5+1.e1+2E-1*5"), 12.5);
}

TEST(Syntax, EulersNumberIsNotRandom) {
  Coefficient coefficient("2*e", "test");
  coefficient.bind(std::make_shared<Scope>());
  EXPECT_FALSE(coefficient.is_random());
  EXPECT_EQ(coefficient.constant(), 2 * std::numbers::e);
}

TEST(Syntax, AVariableMayHaveAnyOfTheNewNames) {
  for (const char* name : {"e", "pow", "erf", "erfc", "floor", "ceil", "if", "and", "or", "not"}) {
    EXPECT_EQ(
        value_of(fmt::format("{0} + 2*({0}) - ({0} > 1 && {0} < 9 ? {0} : 0)", name), {{name, 7}}),
        14);
  }
  EXPECT_EQ(value_of("pow(pow, 2) * (and and or)", {{"pow", 3}, {"and", 1}, {"or", 1}}), 9);
}

TEST(Syntax, NamesTheSpellingForOtherHabits) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"sin(x[0])", "x, y and z"},
      {"x1 + 1", "x, y and z"},
      {"1.d0*x", "1.0e0"},
      {"2.5D-3", "1.0e0"},
      {"1.0f", "no suffix"},
      {"np.sin(x)", "prefix 'np'"},
      {"std::exp(x)", "prefix 'std'"},
      {"x.^2", "without a point"},
      {"x > 0 .and. y < 1", "without points"},
      {"x.lt.1", "Compare with"},
      {"x ~= 1", "Compare with"},
      {"x > 0 & y > 0", "'and' and 'or'"},
      {"x > 0 AND y > 0", "lower case"},
      {"!(x > 0)", "== 0"},
      {"not x > 0", "== 0"},
      {"1 if x > 0 else 2", "if(condition, a, b)"},
      {"conditional(x > 0, 1, 2)", "if(condition, a, b)"},
      {"x % 2", "floor(a/b)"},
      {"Sin[x]", "round"},
      {"Exp(x)", "Did you mean 'exp'?"},
      {"fabs(x)", "Write abs"},
      {"near(x, 1)", "abs(a - b)"},
      {"M_PI*x", "Write pi"},
      {"2pi", "needs its *"},
      {"2(x + 1)", "needs its *"},
      {"x²", "x^2"},
      {"2π", "Write pi"},
      {"1 − x", "hyphen"}};
  for (const auto& bad : cases) expect_input_error([&] { value_of(bad.first); }, {bad.second});
}

TEST(Syntax, DeepNestingIsRefusedBeforeTheStackEnds) {
  if (test::is_sanitized) GTEST_SKIP() << "the sanitizer enlarges each frame of the stack";
  EXPECT_EQ(value_of(std::string(1000, '(') + "x" + std::string(1000, ')')), 0.5);
  expect_input_error([] { value_of(std::string(100'000, '(')); }, {"nested too deeply"});
}

}  // namespace
}  // namespace tutti::expression
