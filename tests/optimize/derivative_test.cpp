// Every kind of cost, equation and control against finite differences.

#include <gtest/gtest.h>

#include <set>

#include "ensemble/loops.hpp"
#include "optimize/control_kind.hpp"
#include "optimize/direct_problem.hpp"
#include "optimize/evaluate.hpp"
#include "optimize/risk.hpp"
#include "support/grids.hpp"

namespace tutti::optimize {
namespace {

/// Together they must hold every kind of cost.
std::vector<Example> every_kind_of_cost() {
  std::vector<Example> examples(3, awkward_example());
  examples[1].model.side = fem::Side::below;
  examples[1].model.weight = fem::Coefficient("1 + y", "weight");
  examples[2].model.has_target = false;
  fem::Place half;
  half.selector.where = {"x < 0.5", "where"};
  examples[2].model.sensors = {{{"point", {{0.62, 0.33}, {}}}, {"0.8 + 0.1*b", "target"}, 2},
                               {{"half", half}, {"0.6 + 0.3*a", "target"}, 3, fem::Side::below}};
  return examples;
}

/// A state that is above its target in some places, plus `shift` times a direction.
Field<double> wavy_state(const parallel::NodeMap& nodes, Index samples, double shift) {
  Field<double> state(ensemble::blocks_for(samples), nodes.size());
  for (Index i = 0; i < nodes.size(); ++i) {
    const auto id = static_cast<double>(nodes.ids()[i]);
    for (Index j = 0; j < samples; ++j)
      state.at(i, j) = 0.7 + 0.6 * std::sin(id + j) + shift * std::cos(0.1 * id - j);
  }
  return state;
}

TEST(Derivatives, OfEveryKindOfCostMatchFiniteDifferences) {
  constexpr double h = 1e-6;
  std::set<std::string> kinds;
  for (const Example& example : every_kind_of_cost()) {
    const parallel::Grid grid = testing::all_grids().front();
    for (const CostKind& kind : cost_kinds()) {
      fem::DiscreteProblem discrete = example.assemble(grid);
      if (kind.make(discrete)) kinds.insert(kind.name);
    }
    fem::DiscreteProblem discrete = example.assemble(grid);
    const parallel::NodeMap& nodes = *discrete.nodes;
    const Index samples = discrete.weights.size();
    const Costs costs(discrete);
    const auto state_at = [&](double s) { return wavy_state(nodes, samples, s); };
    const auto values_at = [&](double s) {
      Field<double> state = state_at(s);
      return costs(state);
    };
    Field<double> from = state_at(0);
    Field<double> to = state_at(1);
    const auto along_step = [&](const auto& term) {
      return ensemble::sum_over_nodes(grid.space, samples, nodes.owned(), [&](Index b, Index i) {
        return (to[b][i] - from[b][i]) * term(b, i);
      });
    };
    const Expansion expansion = costs.expansion(from);
    const Field<double> gradient = expansion.gradient(from);
    const SampleValues slopes = along_step([&](Index b, Index i) { return gradient[b][i]; });
    SampleValues curvatures = along_step([&](Index b, Index i) {
      return expansion.times(b, i, [&](Index k) { return to[b][k] - from[b][k]; });
    });
    for (const Expansion::Reading& reading : expansion.readings) {
      const NodalVector c = reading.vector.dense(nodes.owned());
      const SampleValues moves = along_step([&](Index, Index i) { return c[i]; });
      curvatures += reading.weights * moves * moves;
    }
    const auto line = costs.along(from, to);
    const std::array values{values_at(-h), values_at(0), values_at(h), values_at(0.4)};
    const std::array on_line{line(-h), line(0), line(h), line(0.4)};
    for (Index j = 0; j < samples; ++j) {
      const double slope = (values[2][j] - values[0][j]) / (2 * h);
      const double curvature = (on_line[2].slope[j] - on_line[0].slope[j]) / (2 * h);
      EXPECT_NEAR(slopes[j], slope, 1e-8);
      EXPECT_NEAR(on_line[1].slope[j], slope, 1e-8);
      EXPECT_NEAR(curvatures[j], curvature, 1e-8);
      EXPECT_NEAR(on_line[1].curvature[j], curvature, 1e-8);
      EXPECT_NEAR(on_line[3].change[j], values[3][j] - values[1][j], 1e-12);
    }
  }
  EXPECT_EQ(count(kinds), count(cost_kinds()));
}

/// With state solves alone, which use no derivative of a cost.
double objective_of(const Example& example, const Options& options, const parallel::Grid& grid,
                    const NodalVector& control) {
  Responder responder(control, options);
  const std::vector<double> costs =
      grid.samples.all_gather(responder.respond(example.assemble(grid)).costs);
  const std::vector weights(costs.size(), 1.0 / static_cast<double>(costs.size()));
  return Risk(options.risk).value(costs, weights) + responder.appraisal().cost;
}

NodalVector optimal_control(const Example& example, const Options& options,
                            const parallel::Grid& grid) {
  const auto assemble = [&](std::span<const GlobalIndex> some) {
    return example.assemble(grid, std::vector(some.begin(), some.end()));
  };
  const Interval share = grid.sample_share(example.samples);
  const auto weights = [&] { return std::vector(share.size(), 1.0 / example.samples); };
  const Solution solution =
      stated_kind(options).solver()->solve({grid, share, weights, 16, assemble}, options, {}, {});
  EXPECT_EQ(solution.status, Status::converged) << solution.reason;
  return options.actuators.empty() ? solution.iterate.control : solution.actuators;
}

TEST(Derivatives, VanishAtTheOptimumOfEveryEquationCostAndControl) {
  const std::vector<parallel::Grid> grids = testing::all_grids();
  const parallel::Grid& grid = grids[grids.size() / 2];
  const std::array risks{RiskOptions{}, RiskOptions{RiskKind::cvar, 0.7, 1e-2},
                         RiskOptions{.kind = RiskKind::mean_variance, .aversion = 5}};
  int number = 0;
  std::set<std::string> kinds;
  for (Example example : every_kind_of_cost()) {
    for (const int variant : {0, 1, 2, 3}) {
      SCOPED_TRACE(::testing::Message() << "combination " << number);
      Options options;
      options.control.l2 = 1e-3;
      options.risk = risks.at(number++ % risks.size());
      options.tolerance = 1e-11;
      if (variant == 1) {
        for (const char* profile : {"x", "exp(-9*(y - 0.4 - 0.1*a)^2)"}) {
          example.model.actuators.push_back({profile, {}, {profile, "profile"}});
        }
      } else if (variant == 2) {
        example.model.velocity = {{{"4 + b", "velocity"}, {"-3*x", "velocity"}}, false, "velocity"};
        example.model.nonlinear = {"(3 + 0.1*a) * state^3", "nonlinear"};
      } else if (variant == 3) {
        example.model.actuators.clear();
      }
      options.actuators.resize(example.model.actuators.size());
      kinds.insert(stated_kind(options).name);
      const NodalVector best = optimal_control(example, options, grid);
      const auto at = [&](double factor) {
        NodalVector control = best;
        for (double& value : control) value += factor * (1 + std::sin(value));
        return objective_of(example, options, grid, control);
      };
      constexpr double h = 1e-3;
      const double rise = at(h) + at(-h) - 2 * at(0);
      EXPECT_GT(rise, 0);
      EXPECT_LT(std::abs(at(h) - at(-h)), 0.02 * rise);
    }
  }
  EXPECT_EQ(count(kinds), count(control_kinds()));
}

}  // namespace
}  // namespace tutti::optimize
