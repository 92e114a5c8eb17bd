#include <fmt/core.h>
#include <gtest/gtest.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "expression/coefficient.hpp"
#include "expression/evaluator.hpp"
#include "mesh/build.hpp"
#include "tutti/problem.hpp"

namespace tutti::expression {
namespace {

using ensemble::lane_count;

/// Random expressions in x, y, z, the variables a and b, and the field g.
class Generator {
 public:
  std::string expression(int depth) {
    if (depth == 0) return pick({"x", "y", "z", "a", "b", "g", "pi", "2", "0.37", "3", "_e"});
    const auto part = [&] { return expression(static_cast<int>(engine_() % depth)); };
    const std::string first = expression(depth - 1);
    switch (engine_() % 8) {
      case 0:
        return pick({"exp",  "log",   "ln",    "sin",   "cos",   "sqrt", "abs",
                     "log2", "log10", "tan",   "asin",  "acos",  "atan", "sinh",
                     "cosh", "tanh",  "asinh", "acosh", "atanh", "rint"}) +
               "(" + first + ")";
      case 1:
        return pick({"sum", "avg"}) + "(" + first + ", " + part() + ", " + part() + ")";
      case 2:
        return "(" + pick({"-", "+"}) + first + ")";
      case 3:
        return "(" + pick({"x", "a", "g"}) + pick({"<", ">", "<=", ">=", "==", "!="}) +
               pick({"x", "y", "b"}) + pick({"", " && z > 0.5", " || a < 0"}) + " ? " + first +
               " : " + part() + ")";
      case 4:
        return "(" + part() + pick({"+", "-", "*", "/"}) + first + ")";
      case 5:
        return "(" + first + ")^" + pick({"2", "3", "a", "y"});
      case 6:
        return "atan2(" + first + ", " + pick({"x", "b", "g"}) + ")";
      default:
        return first + pick({"+", "-", "*", "/"}) + part();
    }
  }

 private:
  std::string pick(const std::vector<std::string>& words) {
    return words[engine_() % words.size()];
  }

  std::mt19937 engine_{7};
};

class Values : public testing::Test {
 protected:
  static constexpr int terms = 3;

  Values() {
    std::mt19937 engine(1);
    std::uniform_real_distribution<double> unit;
    points.resize(37);  // More than a chunk, and no multiple of the lanes.
    for (mesh::Point& point : points) point = {unit(engine), unit(engine), unit(engine)};
    batch.indices = Interval{100, 119}.list();
    batch.slots = {{"a", false, 0, 1}, {"g", true, 1, terms}, {"b", false, 1 + terms, 1}};
    batch.table.width = 2 + terms;
    batch.table.weights.assign(19, 1.0 / 19);
    for (int k = 0; k < 19 * (2 + terms); ++k) batch.table.values.push_back(3 * unit(engine) - 1);
  }

  void add_field() {
    const parallel::Communicator self(MPI_COMM_SELF);
    const mesh::MeshSource source({.shape = mesh::Shape::cube, .cells = 2, .file = {}}, self);
    const random::KarhunenLoeve field({.terms = terms}, source, self);
    batch.fields.emplace("g", field);
    modes.resize(points.size() * terms);
    field.modes(points, modes);
  }

  /// Calls `check(value, point's index, sample's row)` for every lane.
  template <class Check>
  void for_each_value(const Coefficient& coefficient, const Check& check) const {
    const auto evaluator = coefficient.evaluator(batch);
    evaluator->move_to({std::span(points).last(3)});
    evaluator->move_to({points});
    std::vector<ensemble::Lanes<double>> values(points.size());
    for (Index block = 0; block < batch.blocks(); ++block) {
      evaluator->evaluate(block, values);
      for (Index i = 0; i < count(points); ++i) {
        for (Index lane = 0; lane < lane_count; ++lane) {
          check(values[i][lane], i, std::min(block * lane_count + lane, batch.size() - 1));
        }
      }
    }
  }

  std::vector<mesh::Point> points;
  Batch batch;
  std::vector<double> modes;
};

TEST_F(Values, AgreeWithMuParserOnRandomExpressions) {
  add_field();
  std::array<double, 6> variables{};
  mu::Parser parser;
  parser.EnableOptimizer(false);
  parser.DefineConst("pi", std::numbers::pi);
  for (int k = 0; k < 6; ++k) parser.DefineVar(std::string(1, "xyzabg"[k]), &variables[k]);

  Generator generator;
  int compared = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const std::string text = generator.expression(1 + trial % 5);
    parser.SetExpr(text);
    int wrong = 0;
    for_each_value(Coefficient(text, "test"), [&](double value, Index i, Index row) {
      const auto sample = batch.table[row];
      variables = {points[i][0], points[i][1], points[i][2], sample[0], sample[1 + terms], 0};
      for (int k = 0; k < terms; ++k) variables[5] += modes[i * terms + k] * sample[1 + k];
      const double expected = parser.Eval();
      // Cancellation magnifies the last digits, in which two libraries may differ.
      const bool agree = std::isfinite(expected)
                             ? std::abs(value - expected) <= 1e-9 * (1 + std::abs(expected))
                             : !std::isfinite(value);
      wrong += agree ? 0 : 1;
      compared += std::isfinite(expected) ? 1 : 0;
    });
    EXPECT_EQ(wrong, 0) << text;
  }
  EXPECT_GT(compared, 300'000);
}

TEST_F(Values, VectorFunctionsHaveFullAccuracy) {
  using Function = double (*)(double);
  const std::vector<std::pair<std::string, Function>> cases{
      {"exp(300*x*a)", [](double v) { return std::exp(v); }},
      {"log(abs(300*x*a))", [](double v) { return std::log(std::abs(v)); }},
      {"sin(300*x*a)", [](double v) { return std::sin(v); }},
      {"cos(300*x*a)", [](double v) { return std::cos(v); }},
      {"(300*x*a)^7", [](double v) { return std::pow(v, 7); }},
      {"max(-5, min(300*x*a, 50, 70))", [](double v) { return std::clamp(v, -5.0, 50.0); }},
      {"sign(300*x*a)", [](double v) { return v < 0 ? -1.0 : 1.0; }}};
  for (const auto& c : cases) {
    for_each_value(Coefficient(c.first, "test"), [&](double value, Index i, Index row) {
      EXPECT_DOUBLE_EQ(value, c.second(300 * points[i][0] * batch.table[row][0])) << c.first;
    });
  }
}

TEST_F(Values, CallablesSeeThePointAndTheSample) {
  add_field();
  const auto function = [](const mesh::Point& p, const Sample& sample) {
    return p[1] + static_cast<double>(sample.index()) * sample["a"] + sample["g"];
  };
  const Coefficient random(function, "test");
  EXPECT_TRUE(random.is_random());
  for_each_value(random, [&](double value, Index i, Index row) {
    double expected = points[i][1] + (100 + row) * batch.table[row][0];
    for (int k = 0; k < terms; ++k) expected += modes[i * terms + k] * batch.table[row][1 + k];
    EXPECT_NEAR(value, expected, 1e-12);
  });
  const Coefficient shared([](const mesh::Point& p) { return p[2]; }, "test");
  EXPECT_FALSE(shared.is_random());
  EXPECT_FALSE(shared.constant());
  for_each_value(shared, [&](double value, Index i, Index) { EXPECT_EQ(value, points[i][2]); });
}

double constant_value(const std::string& text) {
  return Coefficient(text, "test").constant().value();
}

TEST(Constants, FollowTheUsualConventions) {
  EXPECT_EQ(constant_value("-2^2"), -4);
  EXPECT_DOUBLE_EQ(constant_value("2^3^2"), 512);
  EXPECT_DOUBLE_EQ(constant_value("2^-1"), 0.5);
  EXPECT_DOUBLE_EQ(constant_value("log (_e)"), 1);
  EXPECT_EQ(constant_value("pi"), std::numbers::pi);
  EXPECT_EQ(constant_value("_pi"), std::numbers::pi);
  EXPECT_EQ(constant_value("1 +\n 2.5e-1"), 1.25);
  EXPECT_EQ(constant_value("0 ? log(-1) : 0 ? 2 : 3"), 3);
  EXPECT_TRUE(Coefficient("1 - 1", "test").is_zero());
  EXPECT_FALSE(Coefficient("x", "test").constant());
}

TEST(Constants, ExpReachesBothEndsOfTheRange) {
  for (const double x : {-1e300, -746.0, -745.0, -720.0, -708.0, 0.0, 1e-20, 709.7}) {
    EXPECT_DOUBLE_EQ(constant_value(fmt::format("exp({})", x)), std::exp(x)) << x;
  }
  EXPECT_EQ(constant_value("exp(-1/0)"), 0);
}

TEST(Constants, KeepNanAndInfinity) {
  for (const char* text : {"log(-1)", "exp(0/0)", "sin(1/0)", "(-2)^0.5", "max(1, 0/0)",
                           "min(0/0, 1)", "sign(0/0)", "abs(sqrt(-1))"}) {
    EXPECT_TRUE(std::isnan(constant_value(text))) << text;
  }
  for (const char* text : {"exp(709.8)", "exp(1/0)", "log(0)", "1/0", "10^400"}) {
    EXPECT_TRUE(std::isinf(constant_value(text))) << text;
  }
}

}  // namespace
}  // namespace tutti::expression
