#pragma once

#include "multigrid/direct/dense.hpp"
#include "parallel/communicator.hpp"

namespace tutti::optimize {

/// Σ weight v vᵀ, which gathers its terms so as to add many by one product of matrices.
class OuterSum {
 public:
  explicit OuterSum(Eigen::Index size)
      : sum_(Eigen::MatrixXd::Zero(size, size)), vectors_(size, 256), weights_(vectors_.cols()) {}

  template <class Vector>
  void add(double weight, const Vector& v) {
    if (weight == 0) return;
    vectors_.col(waiting_) = v;
    weights_[waiting_] = weight;
    if (++waiting_ == vectors_.cols()) total();
  }

  const Eigen::MatrixXd& total() {
    const auto terms = vectors_.leftCols(waiting_);
    sum_ +=
        multigrid::dense::product(terms * weights_.head(waiting_).asDiagonal(), terms.transpose());
    waiting_ = 0;
    return sum_;
  }

 private:
  Eigen::MatrixXd sum_;
  Eigen::MatrixXd vectors_;
  Eigen::VectorXd weights_;
  Eigen::Index waiting_ = 0;
};

/// Adds up a matrix or a vector over the ranks. Collective.
template <class Matrix>
Matrix summed(const parallel::Communicator& ranks, Matrix values) {
  ranks.reduce(std::span<double>(values.data(), values.size()), MPI_SUM);
  return values;
}

}  // namespace tutti::optimize
