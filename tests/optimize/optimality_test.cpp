#include <gtest/gtest.h>

#include "optimize/direct_problem.hpp"
#include "optimize/evaluate.hpp"
#include "support/grids.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
const RiskOptions cvar{.kind = RiskKind::cvar, .level = 0.8, .smoothing = 1e-3};
const RiskOptions mixed{.kind = RiskKind::cvar, .level = 0.9, .smoothing = 1e-2, .mix = 0.5};
const RiskOptions entropic{.kind = RiskKind::entropic, .aversion = 200};

Options with(ControlCost cost, RiskOptions risk = {}, Preset preset = Preset::fast) {
  Options options;
  options.use_preset(preset);
  options.control = cost;
  options.risk = risk;
  options.linear.hierarchy.coarsest_nodes = 30;
  return options;
}

TEST(Optimality, HoldsForEveryRiskPenaltyAndControl) {
  int number = 0;
  for (const Example& example : every_kind_of_control()) {
    const DirectProblem direct(example);
    for (const RiskOptions& risk : {RiskOptions{}, cvar, mixed, entropic}) {
      for (const ControlCost& cost : {ControlCost{1e-4}, ControlCost{1e-4, 1e-3, -8, 20}}) {
        SCOPED_TRACE(::testing::Message() << "combination " << number++);
        expect_optimal(example, direct, with(cost, risk));
      }
    }
  }
}

TEST(Optimality, HoldsForOneSidedBoundsAndIntervalsWithoutZero) {
  Example example;
  example.model.control.mass = fem::Control::Mass::consistent;
  const DirectProblem direct(example);
  for (const ControlCost& cost :
       {ControlCost{1e-5, 0, 0, infinity}, ControlCost{1e-5, 1e-3, -infinity, 10},
        ControlCost{1e-5, 1e-3, 5, 30}, ControlCost{1e-5, 0, -9, -2}, ControlCost{1e-5, 0, 3, 3}}) {
    SCOPED_TRACE(::testing::Message() << cost.lower << " to " << cost.upper);
    expect_optimal(example, direct, with(cost));
    expect_optimal(example, direct, with(cost, {}, Preset::paper));
    expect_optimal(example, direct, with(cost, cvar));
  }
}

TEST(Optimality, HoldsForThePapersAlgorithms) {
  const std::vector<Example> examples = every_kind_of_control();
  for (const Example& example : {examples[1], examples[2], examples[3]}) {
    const DirectProblem direct(example);
    expect_optimal(example, direct, with({1e-4}, {}, Preset::paper));
    for (const bool continuation : {false, true}) {
      Options sparse = with({1e-4, 1e-3, -8, 20}, {}, Preset::paper);
      Options averse = with({1e-4}, continuation ? cvar : mixed, Preset::paper);
      sparse.continuation = averse.continuation = continuation;
      expect_optimal(example, direct, sparse);
      expect_optimal(example, direct, averse);
    }
  }
  expect_optimal(examples[0], DirectProblem(examples[0]), with({1e-4}, entropic, Preset::paper));
  EXPECT_THROW(
      solve(Example().assemble(testing::all_grids()[0]), with({1e-4, 1e-3}, cvar, Preset::paper)),
      InputError);
}

TEST(Optimality, ALargeL1PenaltySwitchesTheControlOff) {
  const Example example;
  const DirectProblem direct(example);
  for (const RiskOptions& risk : {RiskOptions{}, cvar}) {
    const Solution solution = expect_optimal(example, direct, with({1e-4, 1}, risk));
    EXPECT_EQ(solution.control_norm, 0);
    EXPECT_NEAR(solution.shares.zero, 1, 1e-12);
  }
}

TEST(Optimality, CvarAtALevelNearZeroIsTheMean) {
  const Example example;
  const DirectProblem direct(example);
  const double mean = expect_optimal(example, direct, with({1e-4})).objective;
  for (const double level : {0.0, 1e-8}) {
    const RiskOptions risk{.kind = RiskKind::cvar, .level = level, .smoothing = 1e-2};
    EXPECT_NEAR(expect_optimal(example, direct, with({1e-4}, risk)).objective / mean, 1, 1e-7);
  }
}

TEST(Optimality, TheMeanAdjointGivesTheDerivativeOfTheObjective) {
  const Example example = awkward_example();
  const DirectProblem direct(example);
  for (const RiskOptions& risk : {RiskOptions{}, mixed, entropic}) {
    // Bounds that meet hold the control away from its optimum, where the derivative would vanish.
    const Options options = with({1e-3, 0, 2, 2}, risk);
    fem::DiscreteProblem problem = example.assemble(testing::all_grids().front());
    const auto nodes = problem.nodes;
    Solution solution = solve(std::move(problem), options);
    const Eigen::VectorXd u = direct.control_of(solution, *nodes);
    solution.iterate.control = solution.adjoint_mean;
    const Eigen::VectorXd gradient =
        direct.actuation * (options.control.l2 * u - direct.control_of(solution, *nodes));
    const Eigen::VectorXd step = 1e-5 * Eigen::VectorXd::LinSpaced(u.size(), -1, 2);
    const double difference =
        direct.objective(options, u + step) - direct.objective(options, u - step);
    EXPECT_NEAR(difference / 2 / gradient.dot(step), 1, 1e-6);
  }
}

TEST(Respond, GivesTheCostsOfAGivenControl) {
  const Example example = awkward_example();
  const DirectProblem direct(example);
  const Options options = with({1e-3, 1e-2});
  for (const parallel::Grid& grid : testing::all_grids()) {
    fem::DiscreteProblem problem = example.assemble(grid);
    const Eigen::VectorXd control = Eigen::VectorXd::LinSpaced(problem.nodes->total(), -3, 9);
    ensemble::NodalVector owned;
    for (Index i = 0; i < problem.nodes->owned(); ++i) {
      owned.push_back(control[problem.nodes->ids()[i]]);
    }
    Responder responder(owned, options);
    const Response response = responder.respond(std::move(problem));
    double total = 0;
    for (const double cost : response.costs) total += cost / static_cast<double>(example.samples);
    EXPECT_TRUE(responder.solver().tally().has_converged);
    EXPECT_NEAR(grid.samples.sum(total) + responder.appraisal().cost,
                direct.objective(options, control), 1e-8);
  }
}

}  // namespace
}  // namespace tutti::optimize
