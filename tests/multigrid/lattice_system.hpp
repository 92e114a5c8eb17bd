#pragma once

#include <Eigen/Core>
#include <functional>

#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

struct LatticeOptions {
  int side = 7;  ///< One less than a power of two.
  int samples = 3;
  /// Nonsymmetric Aⱼ, blocks that vary with the sample, and a control of its own.
  bool general = false;
  bool rank_one = false;
  double coupling = 0.3;  ///< The size of Cⱼ and Eⱼ.
};

/// A saddle-point system on a square lattice, with entries given by formulas. It is built once in
/// the distributed form and once, explicitly, as a dense matrix. Only the left part of the lattice
/// has a control, and with three or more space ranks the second owns nothing.
class LatticeSystem {
 public:
  LatticeSystem(const parallel::Grid& grid, const LatticeOptions& options);

  /// Unknowns are ordered y₁ … y_N, p₁ … p_N, u, and the rows likewise.
  int size() const { return (2 * options_.samples + 1) * n_; }
  Eigen::MatrixXd dense() const;
  /// The interpolation from the next lattice, for one field.
  Eigen::MatrixXd dense_prolongator() const;
  /// Zero where the system has no control row.
  Eigen::VectorXd some_right_hand_side() const;

  Hierarchy hierarchy(const HierarchyOptions& options) const;
  Index local_samples() const { return weights_.size(); }
  Vector<double> distribute(const Eigen::VectorXd& whole) const;
  /// The distance from `whole` in the states and adjoints, relative to their size.
  double distance(const Vector<double>& x, const Eigen::VectorXd& whole) const;
  RightHandSide as_right_hand_side(const Vector<double>& b) const;

  std::shared_ptr<const parallel::NodeMap> nodes;
  Stiffness<double> stiffness;
  Coupling coupling;

 private:
  using Formula = std::function<double(int sample, int row, int column)>;
  Formula formula(char block) const;
  double weight(int sample) const;
  double rank_one_vector(int sample, int node) const;
  SharedMatrix shared(const Formula& entry) const;
  EnsembleMatrix<double> varying(const Formula& entry) const;

  LatticeOptions options_;
  int n_;
  int first_sample_;
  SampleValues weights_;
  std::shared_ptr<const ensemble::Pattern> graph_;
};

}  // namespace tutti::multigrid
