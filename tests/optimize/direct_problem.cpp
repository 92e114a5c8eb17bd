#include "optimize/direct_problem.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/grids.hpp"

namespace tutti::optimize {
namespace {

/// g and g', as the manual writes them.
std::pair<double, double> disutility(const RiskOptions& risk, double x) {
  if (risk.kind == RiskKind::mean) return {x, 1};
  if (risk.kind == RiskKind::entropic) {
    return {(std::exp(risk.aversion * x) - 1) / risk.aversion, std::exp(risk.aversion * x)};
  }
  const double e = risk.smoothing;
  const double s = std::max(0.0, x + e / 2);
  const double ramp = s >= e ? x : std::pow(s, 3) / (e * e) - std::pow(s, 4) / (2 * e * e * e);
  const double step = s >= e ? 1 : 3 * s * s / (e * e) - 2 * std::pow(s / e, 3);
  return {(1 - risk.mix) * x + risk.mix * ramp / (1 - risk.level),
          1 - risk.mix + risk.mix * step / (1 - risk.level)};
}

}  // namespace

Example::Example() {
  mesh.shape = mesh::Shape::square;
  mesh.cells = 10;
  model.diffusion = {"exp(0.5*a + 0.4*cos(pi*x)*b)", "diffusion"};
  model.target = {"exp(y^2)*sin(2*pi*x)*sin(2*pi*y)", "target"};
  model.boundaries.emplace_back().dirichlet = fem::Coefficient(0.0);
}

fem::DiscreteProblem Example::assemble(const parallel::Grid& grid,
                                       const std::optional<std::vector<GlobalIndex>>& some) const {
  const mesh::MeshSource source(mesh, grid.all);
  random::Sampling sampling;
  sampling.method = random::Method::monte_carlo;
  sampling.count = samples;
  const random::Inputs inputs =
      random::make_inputs({{"a", random::Normal{}}, {"b", random::Normal{}}}, sampling,
                          model.random_names(), source, grid.all);
  const mesh::LocalMesh part = source.distribute(grid.space);
  return fem::Assembler(part, model, grid)
      .assemble(expression::draw_batch(inputs, some.value_or(grid.sample_share(samples).list())));
}

Example awkward_example() {
  Example example;
  example.model.source = {"5*b*x*y", "source"};
  example.model.target = {"1 + 0.5*sin(2*pi*y) + 0.05*a", "target"};
  example.model.observed.where = {"x > 0.3", "observed"};
  example.model.boundaries[0].facets.on = {"left"};
  example.model.boundaries[0].dirichlet = {"0.3*y + 0.1*a", "dirichlet"};
  fem::Boundary& right = example.model.boundaries.emplace_back();
  right.facets.on = {"right"};
  right.robin = fem::Coefficient(4.0);
  return example;
}

std::vector<Example> every_kind_of_control() {
  std::vector<Example> examples{Example(), Example(), awkward_example(), awkward_example()};
  examples[1].model.control.mass = fem::Control::Mass::consistent;
  examples[2].model.control.where.where = {"x > 0.2 && x < 0.7 && y > 0.3", "control"};
  examples[3].model.control.kind = fem::Control::Kind::boundary;
  examples[3].model.control.where.on = {"bottom"};
  return examples;
}

DirectProblem::DirectProblem(const Example& example) {
  const fem::DiscreteProblem problem = example.assemble({parallel::Communicator(MPI_COMM_SELF), 1});
  const Index n = problem.nodes->size();
  const auto ids = problem.nodes->ids();
  const auto matrix = [&](const ensemble::Pattern& pattern, const auto& value) {
    std::vector<Eigen::Triplet<double, GlobalIndex>> entries;
    for (Index i = 0; i < n; ++i) {
      for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
        entries.emplace_back(ids[i], ids[pattern.columns[e]], value(pattern.slots[e]));
      }
    }
    Matrix sparse(n, n);
    sparse.setFromTriplets(entries.begin(), entries.end());
    return sparse;
  };
  const auto vector = [&](const auto& value) {
    Eigen::VectorXd dense(n);
    for (Index i = 0; i < n; ++i) dense[ids[i]] = value(i);
    return dense;
  };
  const ensemble::Pattern& graph = *problem.observation.pattern;
  observation_ = matrix(graph, [&](Index e) { return problem.observation.values[e]; });
  actuation = matrix(graph, [&](Index e) { return problem.actuation.values[e]; });
  is_free_ = vector([&](Index i) { return problem.fixed[i] ? 0 : 1; });
  weights_ = problem.weights.to_vector();
  for (Index j = 0; j < count(weights_); ++j) {
    const Index block = j / ensemble::lane_count;
    const Index lane = j % ensemble::lane_count;
    Matrix a = matrix(*problem.stiffness.pattern,
                      [&](Index slot) { return problem.stiffness.values.at(slot, j); });
    for (Index i = 0; i < n; ++i) {
      if (is_free_[i] == 0) a.coeffRef(i, i) = 1;
    }
    a.makeCompressed();
    factors_.emplace_back(a);
    loads_.push_back(vector([&](Index i) { return problem.load(block, i)[lane]; }));
    targets_.push_back(vector([&](Index i) { return problem.target(block, i)[lane]; }));
  }
}

Eigen::VectorXd DirectProblem::control_of(const Solution& solution,
                                          const parallel::NodeMap& nodes) const {
  std::vector<double> control(is_free_.size());
  for (Index i = 0; i < nodes.owned(); ++i) control[nodes.ids()[i]] = solution.iterate.control[i];
  nodes.grid().space.sum_each(control);
  return Eigen::Map<Eigen::VectorXd>(control.data(), is_free_.size());
}

DirectProblem::Costs DirectProblem::costs(const RiskOptions& risk,
                                          const Eigen::VectorXd& control) const {
  Costs result{};
  std::vector<double> values;
  const Eigen::VectorXd forcing = is_free_.cwiseProduct(actuation * control);
  for (Index j = 0; j < count(weights_); ++j) {
    const Eigen::VectorXd misfit = factors_[j].solve(loads_[j] + forcing) - targets_[j];
    values.push_back(misfit.dot(observation_ * misfit) / 2);
    result.misfits.push_back(misfit);
  }
  double low = std::ranges::min(values) - risk.smoothing;
  double high = std::ranges::max(values) + risk.smoothing;
  for (int bisection = 0; bisection < 100; ++bisection) {
    const double t = (low + high) / 2;
    double mean_slope = 0;
    result.risk = t;
    result.slopes.clear();
    for (Index j = 0; j < count(values); ++j) {
      const auto [value, slope] = disutility(risk, values[j] - t);
      result.risk += weights_[j] * value;
      result.slopes.push_back(slope);
      mean_slope += weights_[j] * slope;
    }
    (mean_slope > 1 ? low : high) = t;
  }
  return result;
}

double DirectProblem::objective(const Options& options, const Eigen::VectorXd& control) const {
  return costs(options.risk, control).risk +
         options.control.l2 / 2 * control.dot(actuation * control) +
         options.control.l1 * (actuation * control.cwiseAbs()).sum();
}

Eigen::VectorXd DirectProblem::mean_adjoint(const Options& options,
                                            const Eigen::VectorXd& control) const {
  const Costs at = costs(options.risk, control);
  Eigen::VectorXd mean = Eigen::VectorXd::Zero(control.size());
  for (Index j = 0; j < count(weights_); ++j) {
    const Eigen::VectorXd source = is_free_.cwiseProduct(observation_ * at.misfits[j]);
    mean -= weights_[j] * at.slopes[j] * Eigen::VectorXd(factors_[j].transpose().solve(source));
  }
  return is_free_.cwiseProduct(mean);
}

double DirectProblem::optimality_defect(const Options& options,
                                        const Eigen::VectorXd& control) const {
  const ControlCost& cost = options.control;
  Eigen::VectorXd defect = mean_adjoint(options, control);
  for (Eigen::Index i = 0; i < control.size(); ++i) {
    const double shrunk = std::copysign(std::max(std::abs(defect[i]) - cost.l1, 0.0), defect[i]);
    const double optimal = std::min(std::max(shrunk / cost.l2, cost.lower), cost.upper);
    defect[i] = control[i] - (actuation.coeff(i, i) > 0 ? optimal : 0);
  }
  return defect.norm() / (control.norm() > 0 ? control.norm() : 1);
}

Solution expect_optimal(const Example& example, const DirectProblem& direct,
                        const Options& options) {
  const std::vector<parallel::Grid> grids = testing::all_grids();
  fem::DiscreteProblem problem = example.assemble(grids[grids.size() / 2]);
  const auto nodes = problem.nodes;
  Solution solution = solve(std::move(problem), options);
  const Eigen::VectorXd control = direct.control_of(solution, *nodes);
  EXPECT_EQ(solution.status, Status::converged) << solution.reason;
  EXPECT_LE(solution.residual, options.tolerance);
  EXPECT_LT(direct.optimality_defect(options, control), 1e-4);
  EXPECT_NEAR(solution.objective / direct.objective(options, control), 1, 1e-7);
  return solution;
}

}  // namespace tutti::optimize
