#include "multigrid/direct/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>

namespace tutti::multigrid::dense {

Matrix product(const Matrix& a, const Matrix& b) { return a * b; }

Matrix transposed_product(const Matrix& a, const Matrix& b) {
  if (b.cols() == 1) return a.transpose() * b.col(0);
  return product(a.transpose(), b);
}

std::optional<Matrix> solve_positive(const Matrix& a, const Matrix& b) {
  const Eigen::LLT<Matrix> factors(a);
  if (factors.info() != Eigen::Success) return {};
  return Matrix(factors.solve(b));
}

Matrix inverse(const Matrix& a) {
  const Matrix identity = Matrix::Identity(a.rows(), a.cols());
  return a.partialPivLu().solve(identity);
}

Matrix generalised_inverse(const Matrix& a) {
  const Matrix identity = Matrix::Identity(a.rows(), a.cols());
  Eigen::FullPivLU<Matrix> factors(a);
  return factors.setThreshold(1e-14).solve(identity);
}

}  // namespace tutti::multigrid::dense
