#pragma once

#include <Eigen/SparseLU>
#include <deque>

#include "fem/assembler.hpp"
#include "mesh/build.hpp"
#include "optimize/solve.hpp"

namespace tutti::optimize {

/// A small problem with a log-normal diffusion and, unless changed, fixed sides at zero.
struct Example {
  Example();
  /// For a range of the samples, or else for this group's share.
  fem::DiscreteProblem assemble(const parallel::Grid& grid,
                                const std::optional<std::vector<GlobalIndex>>& some = {}) const;

  mesh::MeshOptions mesh;
  fem::Model model;
  GlobalIndex samples = 19;
};

/// With Robin and nonzero Dirichlet data, a random source and target, and partial observation.
Example awkward_example();
/// Distributed with either mass, local, and on the boundary.
std::vector<Example> every_kind_of_control();

/// The same problem on one rank, with direct solves. Nodes are in the order of their ids.
class DirectProblem {
 public:
  using Matrix = Eigen::SparseMatrix<double>;

  explicit DirectProblem(const Example& example);

  /// A solution's control, collected from all ranks.
  Eigen::VectorXd control_of(const Solution& solution, const parallel::NodeMap& nodes) const;

  /// By their definitions, with t found by bisection.
  double objective(const Options& options, const Eigen::VectorXd& control) const;
  Eigen::VectorXd mean_adjoint(const Options& options, const Eigen::VectorXd& control) const;
  /// ‖u - prox(E[p])‖ over the control's nodes, relative to ‖u‖ if that is not zero.
  double optimality_defect(const Options& options, const Eigen::VectorXd& control) const;

  Matrix actuation;

 private:
  struct Costs {
    std::vector<Eigen::VectorXd> misfits;
    std::vector<double> slopes;
    double risk;
  };
  Costs costs(const RiskOptions& risk, const Eigen::VectorXd& control) const;

  std::vector<double> weights_;
  mutable std::deque<Eigen::SparseLU<Matrix>> factors_;  ///< Eigen transposes no constant ones.
  std::vector<Eigen::VectorXd> loads_;
  std::vector<Eigen::VectorXd> targets_;
  Matrix observation_;
  Eigen::VectorXd is_free_;
};

/// Solves on this run's squarest grid of ranks, and checks the answer with direct solves.
Solution expect_optimal(const Example& example, const DirectProblem& direct,
                        const Options& options);

}  // namespace tutti::optimize
