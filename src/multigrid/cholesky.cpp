// The multifrontal method. A value is a double, or a register that holds a few samples.

#include "multigrid/cholesky.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>

#include "ensemble/loops.hpp"

namespace tutti::multigrid {
namespace {

using ensemble::Lanes;
using ensemble::Pattern;
using ensemble::widened;
using Front = CholeskyPlan::Front;

constexpr int samples_per_register = Lanes<double>::width;
using Register = ensemble::Register<double, samples_per_register>;

/// Twelve sums, and the four factors that feed them, fill the registers of AVX2.
constexpr Index tile_rows = 3;
constexpr Index tile_columns = 4;

/// A pivot that rounding has wiped out is replaced by the size of that rounding.
double inverse_root(double pivot, double diagonal) {
  return 1 / std::sqrt(std::max(pivot, 1e-15 * diagonal));
}
Register inverse_root(Register pivot, Register diagonal) {
  for (int k = 0; k < samples_per_register; ++k) pivot[k] = inverse_root(pivot[k], diagonal[k]);
  return pivot;
}

/// The lower triangle of a front, with a margin so that tiles may reach past its edges.
template <class Value>
class DenseFront {
 public:
  static std::size_t side(Index size) { return (size + tile_columns) | 1; }
  explicit DenseFront(Index largest)
      : memory_(ensemble::allocate_zeroed(side(largest) * side(largest) * sizeof(Value))) {}

  void clear(Index size) {
    size_ = size;
    for (Index i = 0; i < size; ++i) std::fill_n((*this)[i], i + tile_columns, Value{});
  }
  Value* operator[](Index row) const {
    return reinterpret_cast<Value*>(memory_.get()) + row * side(size_);
  }

  /// Leaves the pivots' columns of the factor, with inverses on the diagonal, and the remainder.
  void eliminate(std::span<const Value> diagonals) {
    const Index pivots = count(diagonals);
    for (Index first = 0; first < pivots; first += tile_columns) {
      const Index end = std::min(first + tile_columns, pivots);
      subtract_products(first, end, first);
      for (Index i = first; i < size_; ++i) {
        Value* row = (*this)[i];
        for (Index j = first; j < std::min(end, i + 1); ++j) {
          Value value = row[j];
          for (Index k = first; k < j; ++k) value -= row[k] * (*this)[j][k];
          row[j] = j < i ? value * (*this)[j][j] : inverse_root(value, diagonals[j]);
        }
      }
    }
    for (Index first = pivots; first < size_; first += tile_columns) {
      subtract_products(first, first + tile_columns, pivots);
    }
  }

 private:
  /// From the columns [first, end) of the rows from `first` on, those of the first `depth` columns.
  void subtract_products(Index first, Index end, Index depth) {
    const std::size_t stride = side(size_);
    const Value* top = (*this)[first];
    for (Index i = first; depth > 0 && i < size_; i += tile_rows) {
      Value* rows = (*this)[i];
      Value sums[tile_rows][tile_columns] = {};  // NOLINT(modernize-avoid-c-arrays)
      for (Index k = 0; k < depth; ++k) {
#pragma GCC unroll 12
        for (Index t = 0; t < tile_rows * tile_columns; ++t) {
          sums[t % tile_rows][t / tile_rows] +=
              rows[t % tile_rows * stride + k] * top[t / tile_rows * stride + k];
        }
      }
#pragma GCC unroll 12
      for (Index t = 0; t < tile_rows * tile_columns; ++t) {
        const Index j = first + t / tile_rows;
        if (j < end) rows[t % tile_rows * stride + j] -= sums[t % tile_rows][t / tile_rows];
      }
    }
  }

  ensemble::Buffer memory_;
  Index size_ = 0;
};

/// Reads the matrix through `value(slot)`, and hands each entry of the factor to `keep`.
template <class Value, class Read, class Keep>
void factorise(const CholeskyPlan& plan, const Pattern& pattern, const Read& value,
               const Keep& keep) {
  DenseFront<Value> dense(plan.largest_front);
  const ensemble::Buffer stack = ensemble::allocate_zeroed(plan.most_waiting * sizeof(Value));
  auto* top = reinterpret_cast<Value*>(stack.get());
  std::vector<const Front*> waiting;
  std::vector<Index> place(pattern.rows(), -1);
  std::vector<Value> diagonals;
  for (const Front& front : plan.fronts) {
    const std::span<const Index> nodes = plan.nodes_of(front);
    dense.clear(front.size);
    diagonals.clear();
    for (Index k = 0; k < front.size; ++k) place[nodes[k]] = k;
    for (Index j = 0; j < front.pivots; ++j) {
      for (Index e = pattern.starts[nodes[j]]; e < pattern.starts[nodes[j] + 1]; ++e) {
        const Index i = place[pattern.columns[e]];
        if (i >= j) dense[i][j] = value(pattern.slots[e]);
      }
      diagonals.push_back(dense[j][j]);
    }
    for (Index child = 0; child < front.children; ++child) {
      const auto rest = plan.nodes_of(*waiting.back()).subspan(waiting.back()->pivots);
      waiting.pop_back();
      const Value* remainder = top -= rest.size() * (rest.size() + 1) / 2;
      for (Index i = 0; i < count(rest); ++i) {
        Value* row = dense[place[rest[i]]];
        for (Index j = 0; j <= i; ++j) row[place[rest[j]]] += *remainder++;
      }
    }
    for (const Index node : nodes) place[node] = -1;

    dense.eliminate(diagonals);
    std::size_t entry = front.first_entry;
    for (Index i = 0; i < front.size; ++i) {
      const Value* row = dense[i];
      for (Index j = 0; j < std::min(i + 1, front.pivots); ++j) keep(entry++, row[j]);
      for (Index j = front.pivots; j <= i; ++j) *top++ = row[j];
    }
    if (front.size > front.pivots) waiting.push_back(&front);
  }
}

[[gnu::always_inline]] inline const Lanes<double>& widened(const Lanes<double>& lanes) {
  return lanes;
}

template <class Kept, class Value>
void substitute(const CholeskyPlan& plan, const Kept* factor, Value* x) {
  constexpr int ahead = 64;  // The factor streams from memory, forwards and then backwards.
  for (const Front& front : plan.fronts) {
    const Index* nodes = plan.nodes_of(front).data();
    for (Index i = 0; i < front.size; ++i) {
      Value value = x[nodes[i]];
      for (Index j = 0; j < std::min(i, front.pivots); ++j) {
        __builtin_prefetch(factor + ahead);
        value -= widened(*factor++) * x[nodes[j]];
      }
      x[nodes[i]] = i < front.pivots ? value * widened(*factor++) : value;
    }
  }
  for (auto front = plan.fronts.rbegin(); front != plan.fronts.rend(); ++front) {
    const Index* nodes = plan.nodes_of(*front).data();
    for (Index i = front->size - 1; i >= 0; --i) {
      if (i < front->pivots) x[nodes[i]] *= widened(*--factor);
      const Value value = x[nodes[i]];
      for (Index j = std::min(i, front->pivots) - 1; j >= 0; --j) {
        __builtin_prefetch(factor - ahead);
        x[nodes[j]] -= widened(*--factor) * value;
      }
    }
  }
}

}  // namespace

template <class Real>
EnsembleCholesky<Real>::EnsembleCholesky(const CholeskyPlan& plan,
                                         const ensemble::EnsembleMatrix<double>& matrix)
    : plan_(plan), factors_(matrix.values.blocks(), static_cast<Index>(plan.entries)) {
  // A register at a time keeps the fronts in cache, and gives threads work even in one block.
  constexpr int parts = Lanes<double>::registers;
  using Narrow = ensemble::Register<Real, samples_per_register>;
  ensemble::for_each_task(GlobalIndex{factors_.blocks()} * parts, factors_.rows(), [&](auto task) {
    const Lanes<double>* a = matrix.values[static_cast<Index>(task / parts)];
    Lanes<Real>* factor = factors_[static_cast<Index>(task / parts)];
    const auto part = static_cast<Index>(task % parts);
    factorise<Register>(
        plan, *matrix.pattern, [&](Index slot) { return a[slot].part[part]; },
        [&](std::size_t entry, const Register& value) {
          const Narrow narrow = __builtin_convertvector(value, Narrow);
          std::memcpy(&factor[entry][part * samples_per_register], &narrow, sizeof narrow);
        });
  });
}

template <class Real>
void EnsembleCholesky<Real>::solve(Index block, Lanes<double>* x) const {
  substitute(plan_, factors_[block], x);
}

template <class Real>
Footprint EnsembleCholesky<Real>::bytes(const CholeskyPlan& plan, Index blocks) {
  const std::size_t side = DenseFront<Register>::side(plan.largest_front);
  const int threads = std::min(omp_get_max_threads(), blocks * Lanes<double>::registers);
  return {field_bytes<Real>(blocks, static_cast<double>(plan.entries)),
          static_cast<double>(threads * (side * side + plan.most_waiting) * sizeof(Register))};
}

template class EnsembleCholesky<float>;
template class EnsembleCholesky<double>;

Cholesky::Cholesky(const CholeskyPlan& plan, const Pattern& pattern, std::span<const double> values)
    : plan_(plan), factor_(plan.entries) {
  factorise<double>(
      plan, pattern, [&](Index slot) { return values[slot]; },
      [&](std::size_t entry, double value) { factor_[entry] = static_cast<float>(value); });
}

void Cholesky::solve(double* x) const { substitute(plan_, factor_.data(), x); }

}  // namespace tutti::multigrid
