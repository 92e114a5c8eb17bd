#include "random/eigenpairs.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "parallel/thread_errors.hpp"
#include "random/hash.hpp"

namespace tutti::random {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using MatrixView = Eigen::Map<const MatrixXd>;

/// Lanczos finds no more copies of an eigenvalue than its block has vectors. A cube has six.
constexpr Index block = 8;
constexpr double tolerance = 1e-8;
/// The noise in every eigenvalue, as a share of the largest.
constexpr double rounding = 1e-14;

MatrixXd product(const MatrixView& a, const MatrixView& b) { return a * b; }
MatrixXd inner_products(const MatrixView& a, const MatrixView& b) { return a.transpose() * b; }
MatrixView columns(const MatrixXd& matrix, Eigen::Index first, Eigen::Index number) {
  return {matrix.data() + first * matrix.rows(), matrix.rows(), number};
}
MatrixView view(const MatrixXd& matrix) { return columns(matrix, 0, matrix.cols()); }

/// The product of a large symmetric matrix and one block. A general product would spend more on
/// repacking the matrix than on the arithmetic; this one streams through it once.
MatrixXd apply(const MatrixView& matrix, const MatrixView& vectors) {
  const Eigen::Index size = matrix.rows();
  const Eigen::Matrix<double, block, Eigen::Dynamic> rows = vectors.transpose();
  MatrixXd result(size, block);
#pragma omp parallel for schedule(dynamic, 8)
  for (Eigen::Index first = 0; first < size; first += block) {
    const Eigen::Index start = std::min(first, size - block);
    Eigen::Matrix<double, block, block> sums = Eigen::Matrix<double, block, block>::Zero();
    for (Eigen::Index j = 0; j < size; ++j) {
#pragma GCC unroll 8
      for (Index i = 0; i < block; ++i) sums.col(i) += matrix(j, start + i) * rows.col(j);
    }
    for (Eigen::Index i = first; i < start + block; ++i) result.row(i) = sums.col(i - start);
  }
  return result;
}

void fill_randomly(Eigen::Ref<VectorXd> vector, std::uint64_t stream) {
  const std::uint64_t key = stream_key(0, stream);
  for (Eigen::Index i = 0; i < vector.size(); ++i)
    vector[i] = to_fraction(random_word(key, i)) - 0.5;
}

/// Gram-Schmidt. A column that depends on the earlier ones gives way to a random one.
void orthonormalise(MatrixXd& vectors, Eigen::Index stream) {
  for (Eigen::Index j = 0; j < vectors.cols(); ++j) {
    auto vector = vectors.col(j);
    for (int pass = 0; pass < 2; ++pass) {
      if (vector.norm() == 0) fill_randomly(vector, stream + j);
      for (Eigen::Index i = 0; i < j; ++i) vector -= vectors.col(i).dot(vector) * vectors.col(i);
      vector.normalize();
    }
  }
}

struct RitzPairs {
  VectorXd values;
  MatrixXd vectors;
};

/// A block Krylov space with an orthonormal basis, and the matrix projected onto it.
class KrylovSpace {
 public:
  explicit KrylovSpace(const MatrixView& matrix)
      : matrix_(matrix),
        basis_(matrix.rows(), 0),
        remainder_(MatrixXd::Zero(matrix.rows(), block)) {}

  /// Grows until that many pairs have converged, and returns a few more if they have too. `scale`
  /// is about the largest eigenvalue of a whole matrix of which this is a block.
  RitzPairs converge(Index wanted, double scale) {
    const auto whole_blocks = [](Eigen::Index n) { return static_cast<Index>(n - n % block); };
    const Index largest = whole_blocks(matrix_.rows());
    Index dimension = std::max(2 * wanted + 4 * block, static_cast<Index>(basis_.cols()));
    for (;; dimension += dimension / 3) {
      dimension = std::min(whole_blocks(dimension), largest);
      grow(dimension);
      const RitzPairs pairs = leading(std::min(wanted + wanted / 4, dimension));
      const Index found =
          dimension == largest ? static_cast<Index>(pairs.values.size()) : converged(pairs, scale);
      if (found >= wanted || dimension == largest) {
        return {pairs.values.head(found), product(view(basis_), columns(pairs.vectors, 0, found))};
      }
    }
  }

 private:
  /// To a multiple of `block`.
  void grow(Index dimension) {
    Eigen::Index size = basis_.cols();
    basis_.conservativeResize(Eigen::NoChange, dimension);
    projected_.conservativeResizeLike(MatrixXd::Zero(dimension, dimension));
    for (; size < dimension; size += block) {
      // Where the spectrum falls steeply the remainder is mostly rounding error, so project again.
      orthonormalise(remainder_, size);
      project_out(size);
      orthonormalise(remainder_, size);
      basis_.middleCols(size, block) = remainder_;
      remainder_ = apply(matrix_, columns(basis_, size, block));
      projected_.block(size, 0, block, size + block) = project_out(size + block).transpose();
    }
  }

  /// With their vectors in this space's basis.
  RitzPairs leading(Index number) const {
    const Eigen::SelfAdjointEigenSolver<MatrixXd> small(projected_);
    return {small.eigenvalues().tail(number).reverse(),
            small.eigenvectors().rightCols(number).rowwise().reverse()};
  }

  /// How many of those have converged, from the first on.
  Index converged(const RitzPairs& pairs, double scale) const {
    const MatrixXd last_block = pairs.vectors.bottomRows(block);
    const MatrixXd residuals = product(view(remainder_), view(last_block));
    const double largest = std::max(scale, pairs.values[0]);
    Index k = 0;
    for (; k < pairs.values.size(); ++k) {
      // A mode is the matrix times its vector, over the root of its eigenvalue.
      const double allowed = tolerance * std::sqrt(largest * std::abs(pairs.values[k]));
      if (residuals.col(k).norm() > allowed + rounding * largest) break;
    }
    return k;
  }

  /// Removes from the remainder its parts along the first basis vectors, and returns them.
  MatrixXd project_out(Eigen::Index vectors) {
    MatrixXd parts = inner_products(columns(basis_, 0, vectors), view(remainder_));
    remainder_ -= product(columns(basis_, 0, vectors), view(parts));
    return parts;
  }

  MatrixView matrix_;
  MatrixXd basis_;
  MatrixXd projected_;  ///< Its lower triangle.
  MatrixXd remainder_;  ///< What the matrix makes of the last block, outside the space.
};

/// A thread for each, since most of the work is in small matrices that threads cannot share.
std::vector<RitzPairs> converge_each(std::vector<KrylovSpace>& spaces, Index wanted, double scale) {
  std::vector<RitzPairs> found(spaces.size());
  parallel::ThreadErrors errors;
#pragma omp parallel for schedule(dynamic) if (spaces.size() > 1)
  for (Index b = 0; b < count(spaces); ++b) {
    errors.guard(b, [&] { found[b] = spaces[b].converge(wanted, scale); });
  }
  errors.rethrow();
  return found;
}

/// The `wanted` largest of all the blocks' pairs.
std::vector<Eigenpair> merge(const std::vector<RitzPairs>& found, Index wanted) {
  const double noise = rounding * found[0].values[0];
  std::vector<Eigenpair> pairs;
  for (int b = 0; b < count(found); ++b) {
    for (Eigen::Index k = 0; k < found[b].values.size(); ++k) {
      const double value = found[b].values[k];
      const auto vector = found[b].vectors.col(k);
      pairs.push_back(
          {value > noise ? value : 0, b, {vector.data(), vector.data() + vector.size()}});
    }
  }
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](const Eigenpair& a, const Eigenpair& b) { return a.value > b.value; });
  pairs.resize(wanted);
  return pairs;
}

}  // namespace

std::vector<Eigenpair> leading_eigenpairs(const std::vector<std::vector<double>>& blocks,
                                          Index size, Index wanted) {
  // The blocks of a symmetric domain have nearly equal shares.
  const Index share = wanted / count(blocks);
  const Index first_try = std::min(wanted, share + 3);
  std::vector<KrylovSpace> spaces;
  spaces.reserve(blocks.size());
  for (const std::vector<double>& matrix : blocks)
    spaces.emplace_back(MatrixView(matrix.data(), size, size));
  // The leading vector is even and nearly constant, so this is nearly the largest eigenvalue.
  const double scale = MatrixView(blocks[0].data(), size, size).sum() / size;
  std::vector<RitzPairs> found = converge_each(spaces, first_try, scale);
  while (true) {
    std::vector<Eigenpair> pairs = merge(found, wanted);
    const double least = std::max(pairs.back().value, rounding * pairs.front().value);
    // A block may have more above the cut, unless it has shown one that is not.
    const auto open = std::find_if(found.begin(), found.end(), [&](const RitzPairs& of_block) {
      return of_block.values.minCoeff() > least && of_block.values.size() + block <= size;
    });
    if (open == found.end()) return pairs;
    const auto more = static_cast<Index>(open->values.size() * 9 / 8 + 1);
    *open = spaces[open - found.begin()].converge(more, pairs.front().value);
  }
}

}  // namespace tutti::random
