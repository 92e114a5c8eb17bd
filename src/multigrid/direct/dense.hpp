#pragma once

// Eigen's products and factorisations, which are slow to compile, behind plain functions.

#include <Eigen/Core>
#include <optional>

namespace tutti::multigrid::dense {

using Matrix = Eigen::MatrixXd;

/// A B.
Matrix product(const Matrix& a, const Matrix& b);
/// Aᵀ B.
Matrix transposed_product(const Matrix& a, const Matrix& b);

/// A⁻¹ B, if A is positive definite. Only its lower triangle is read.
std::optional<Matrix> solve_positive(const Matrix& a, const Matrix& b);

Matrix inverse(const Matrix& a);
/// A matrix G for which G b solves A x = b whenever that has a solution.
Matrix generalised_inverse(const Matrix& a);

}  // namespace tutti::multigrid::dense
