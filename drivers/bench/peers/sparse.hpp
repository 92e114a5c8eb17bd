#pragma once

#include <vector>

#include "parallel/index.hpp"

namespace tutti::bench {

using Vector = std::vector<double>;

/// A matrix in compressed rows, with ascending columns.
struct SparseMatrix {
  std::vector<Index> starts{0};
  std::vector<Index> columns;
  Vector values;

  Index rows() const { return count(starts) - 1; }
};

Vector operator*(const SparseMatrix& a, const Vector& x);
/// The product with the matrix that has this pattern and those values.
Vector multiply(const SparseMatrix& pattern, const Vector& values, const Vector& x);
SparseMatrix transposed(const SparseMatrix& a, Index columns);

/// Here and in `add`, an empty x counts as zero.
double dot(const Vector& x, const Vector& y);
double norm(const Vector& x);
/// y += factor x.
void add(double factor, const Vector& x, Vector& y);
/// y = x + factor y.
void scale_and_add(const Vector& x, double factor, Vector& y);
bool is_zero(const Vector& x);

}  // namespace tutti::bench
