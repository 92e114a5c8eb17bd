#include "bench/peers/sparse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tutti::bench {

Vector operator*(const SparseMatrix& a, const Vector& x) { return multiply(a, a.values, x); }

Vector multiply(const SparseMatrix& pattern, const Vector& values, const Vector& x) {
  Vector product(pattern.rows());
  for (Index i = 0; i < pattern.rows(); ++i) {
    double total = 0;
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      total += values[e] * x[pattern.columns[e]];
    }
    product[i] = total;
  }
  return product;
}

SparseMatrix transposed(const SparseMatrix& a, Index columns) {
  SparseMatrix result{std::vector<Index>(columns + 1), a.columns, a.values};
  for (const Index column : a.columns) ++result.starts[column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<Index> next = result.starts;
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index e = a.starts[i]; e < a.starts[i + 1]; ++e) {
      const Index entry = next[a.columns[e]]++;
      result.columns[entry] = i;
      result.values[entry] = a.values[e];
    }
  }
  return result;
}

double dot(const Vector& x, const Vector& y) {
  const Index size = count(x);
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (Index i = 0; i < size; ++i) total += x[i] * y[i];
  return total;
}

double norm(const Vector& x) { return std::sqrt(dot(x, x)); }

void add(double factor, const Vector& x, Vector& y) {
  const Index size = count(x);
#pragma omp simd
  for (Index i = 0; i < size; ++i) y[i] += factor * x[i];
}

void scale_and_add(const Vector& x, double factor, Vector& y) {
  const Index size = count(x);
#pragma omp simd
  for (Index i = 0; i < size; ++i) y[i] = x[i] + factor * y[i];
}

bool is_zero(const Vector& x) {
  return std::all_of(x.begin(), x.end(), [](double value) { return value == 0; });
}

}  // namespace tutti::bench
