#pragma once

#include "ensemble/prefetch.hpp"
#include "multigrid/levels/transfer.hpp"

namespace tutti::multigrid {

/// What a pass over a tile fetches of the next tile, so that memory works while the core does.
enum class Fetch { nothing, matrix, vectors };

/// The stages of the tiled smoother, for one block of samples; without `Coupled`, for the states
/// alone, and with `Own`, by the samples' own weights. Only with `General` may Aⱼ be nonsymmetric,
/// or the coupling have readings or a diagonal. Each stage is a function of its own, working on a
/// copy of the pointers that it needs, because the loops are short of registers.
template <class Real, bool Coupled, bool Own, bool General>
struct TileKernel {
  using Rows = std::span<const Index>;
  using Values = Lanes<Real>;
  using Link = ensemble::Link;

  /// A damped Jacobi step from zero.
  [[gnu::noinline]] void start(Rows rows) const {
    constexpr auto damping = static_cast<Real>(0.8);
    const TileKernel k = *this;
    for (const Index i : rows) {
      const Link own = k.links[k.starts[i]];
      const Values step = damping / k.pivot(i, at(k.a, own.slot));
      at(k.y, own.column) = step * at(k.f, own.column);
      if constexpr (Coupled) at(k.p, own.column) = step * at(k.g, own.column);
    }
  }

  [[gnu::noinline]] void prolong(Rows rows, const SparseRows& prolongation, const Values* coarse_y,
                                 const Values* coarse_p) const {
    for (const Index i : rows) {
      Values state = y[i];
      Values adjoint = Coupled ? p[i] : Values{};
      for (Index entry = prolongation.starts[i]; entry < prolongation.starts[i + 1]; ++entry) {
        const auto weight = weight_of(prolongation.weights.data(), entry);
        state += weight * coarse_y[prolongation.columns[entry]];
        if constexpr (Coupled) adjoint += weight * coarse_p[prolongation.columns[entry]];
      }
      y[i] = state;
      if constexpr (Coupled) p[i] = adjoint;
    }
  }

  /// A sweep of successive over-relaxation. The next tile begins at row `next`.
  template <Fetch Ahead>
  [[gnu::noinline]] void relax(Rows rows, Index next) const {
    const TileKernel k = *this;
    // Downwind, over-relaxation would pile up.
    const auto over_relaxation = static_cast<Real>(General && k.pivots != nullptr ? 1 : 1.2);
    std::ptrdiff_t ahead =
        Ahead == Fetch::matrix ? links[starts[next]].slot / ensemble::lane_count : next;
    for (const Index i : rows) {
      if constexpr (Ahead != Fetch::nothing) k.template fetch<Ahead>(ahead);
      const Row row = k.residual(i);
      const Values step = over_relaxation / k.pivot(i, row.diagonal);
      const Values state = at(k.y, row.node) += step * row.state;
      if constexpr (Coupled) at(k.p, row.node) += step * (row.adjoint - k.observation(i) * state);
    }
  }

  [[gnu::noinline]] void restrict(Rows rows, const SparseRows& prolongation, Values* coarse_f,
                                  Values* coarse_g) const {
    const TileKernel k = *this;
    const Index* parent_starts = prolongation.starts.data();
    const Index* parents = prolongation.columns.data();
    const double* weights = prolongation.weights.data();
    for (const Index i : rows) {
      Row row = k.residual(i);
      if constexpr (Coupled) row.adjoint -= k.observation(i) * at(k.y, row.node);
      for (std::ptrdiff_t entry = parent_starts[i], end = parent_starts[i + 1]; entry < end;
           ++entry) {
        const auto weight = k.weight_of(weights, entry);
        coarse_f[parents[entry]] += weight * row.state;
        if constexpr (Coupled) coarse_g[parents[entry]] += weight * row.adjoint;
      }
    }
  }

  // The rows are  A y + e forcing = f  and  A p + c mass y + amplitude v = g.
  Values c{};
  Values e{};
  Lanes<double> amplitude{};
  const Index* starts = nullptr;
  const Link* links = nullptr;
  Index slots_per_row = 0;  ///< On average, rounded up.
  const Values* a = nullptr;
  const Values* f = nullptr;
  const Values* g = nullptr;
  Values* y = nullptr;
  Values* p = nullptr;
  const Real* mass = nullptr;
  const Real* forcing = nullptr;
  const Lanes<double>* v = nullptr;  ///< Null without rank-one terms.
  const Lanes<float>* own_weights = nullptr;
  // For `General` alone. All but the first may be null.
  const Values* transposed = nullptr;
  const Values* pivots = nullptr;
  const Lanes<double>* diagonal = nullptr;
  const Readings* readings = nullptr;
  const std::vector<SampleValues>* reading_amplitudes = nullptr;
  Index block = 0;

 private:
  struct Row {
    ensemble::Offset node;
    Values diagonal;
    Values state;
    Values adjoint;  ///< Without the term in y.
  };

  [[gnu::always_inline]] Values pivot(std::ptrdiff_t i, const Values& own) const {
    return General && pivots != nullptr ? pivots[i] : own;
  }

  [[gnu::always_inline]] Values observation(std::ptrdiff_t i) const {
    if (General && diagonal != nullptr) return c * mass[i] + ensemble::convert<Real>(diagonal[i]);
    return c * mass[i];
  }

  [[gnu::always_inline]] auto weight_of(const double* shared, std::ptrdiff_t entry) const {
    if constexpr (Own) {
      return ensemble::convert<Real>(own_weights[entry]);
    } else {
      return static_cast<Real>(shared[entry]);
    }
  }

  template <Fetch Ahead>
  [[gnu::always_inline]] void fetch(std::ptrdiff_t& next) const {
    if constexpr (Ahead == Fetch::matrix) {
      for (const std::ptrdiff_t end = next + slots_per_row; next != end; ++next) prefetch(a + next);
    } else {
      prefetch(f + next);
      prefetch(y + next);
      if constexpr (Coupled) {
        prefetch(g + next);
        prefetch(p + next);
      }
      ++next;
    }
  }

  [[gnu::always_inline]] Row residual(std::ptrdiff_t i) const {
    const Link* first = links + starts[i];
    Row row{first->column, at(a, first->slot), {}, {}};
    row.state = at(f, row.node) - row.diagonal * at(y, row.node);
    if constexpr (Coupled) {
      row.state -= e * forcing[i];
      row.adjoint = at(g, row.node) - row.diagonal * at(p, row.node);
      if (v != nullptr) [[unlikely]] {
        row.adjoint -= ensemble::convert<Real>(amplitude * at(v, row.node));
      }
      if (General && readings != nullptr) {
        row.adjoint -= ensemble::convert<Real>(
            readings->source(*reading_amplitudes, block, static_cast<Index>(i)));
      }
    }
    unrolled(
        first + 1, links + starts[i + 1], [&](const Link* link) __attribute__((always_inline)) {
          const Values value = at(a, link->slot);
          row.state -= value * at(y, link->column);
          if constexpr (Coupled) {
            row.adjoint -= (General ? at(transposed, link->slot) : value) * at(p, link->column);
          }
        });
    return row;
  }
};

}  // namespace tutti::multigrid
