#include "multigrid/cycle.hpp"

#include <omp.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "ensemble/loops.hpp"
#include "multigrid/bytes.hpp"
#include "multigrid/levels/own_weights.hpp"
#include "multigrid/smoothers/collective_smoother.hpp"
#include "multigrid/smoothers/coupling_strength.hpp"
#include "multigrid/smoothers/tiled_smoother.hpp"

namespace tutti::multigrid {
namespace {

/// For its schedule, and its sums of rows.
constexpr double smoother_bytes_per_node = 64;

Stiffness<double> coarsened(const Stiffness<double>& fine, const Level& from, const Level& to,
                            const OwnWeights* own) {
  Stiffness<double> coarse{(*from.coarser)(fine.matrix, to.pattern, own), {}};
  if (fine.transposed) coarse.transposed = (*from.coarser)(*fine.transposed, to.pattern, own);
  return coarse;
}

Block coarsened(const Block& fine, const Galerkin& galerkin) {
  Block coarse{fine.factors};
  if (fine.is_shared()) coarse.shared = galerkin(fine.shared);
  if (fine.varies()) coarse.varying = galerkin(fine.varying, galerkin.graph());
  return coarse;
}

/// The masses take the shared weights even where the samples have their own: they are smooth.
Coupling coarsened(const Coupling& fine, const Galerkin& galerkin, const OwnWeights* own) {
  Coupling coarse{coarsened(fine.observation, galerkin), coarsened(fine.gradient, galerkin),
                  coarsened(fine.actuation, galerkin)};
  if (fine.regularisation) coarse.regularisation = galerkin(*fine.regularisation);
  const Transfer& transfer = galerkin.transfer();
  if (const auto& terms = fine.rank_one) {
    coarse.rank_one = {transfer.restricted(terms->vectors, own), terms->curvatures,
                       terms->centring};
  }
  if (const auto& terms = fine.readings) {
    std::vector<ensemble::SparseVector> vectors;
    for (const ensemble::SparseVector& c : terms->vectors()) {
      vectors.emplace_back(transfer.restricted(c.dense(transfer.fine->owned())));
    }
    coarse.readings.emplace(transfer.coarse->owned(), std::move(vectors), terms->weights());
  }
  // Its Galerkin product, lumped.
  if (fine.diagonal) coarse.diagonal = transfer.restricted(*fine.diagonal, own);
  return coarse;
}

/// Coarse levels of a flow are not diagonally dominant, and sweeps would diverge on them. Pivots
/// that outweigh their row and their column prevent that.
template <class Real>
Field<Real> dominant_pivots(const Stiffness<Real>& stiffness) {
  const ensemble::Pattern& pattern = *stiffness.matrix.pattern;
  Field<Real> pivots(stiffness.matrix.values.blocks(), pattern.rows());
  ensemble::for_each_row(pivots.blocks(), pivots.rows(), [&](Index b, Index i) {
    Lanes<Real> row{};
    Lanes<Real> column{};
    for (Index e = pattern.starts[i] + 1; e < pattern.starts[i + 1]; ++e) {
      row += abs(stiffness.matrix.values[b][pattern.slots[e]]);
      column += abs(stiffness.transposed->values[b][pattern.slots[e]]);
    }
    pivots[b][i] = max(stiffness.matrix.diagonal(b, i), max(row, column));
  });
  return pivots;
}

template <class Real>
Stiffness<Real> rounded(const Stiffness<double>& exact) {
  const auto round = [](const EnsembleMatrix<double>& matrix) {
    return EnsembleMatrix<Real>{matrix.pattern, ensemble::copy_of<Real>(matrix.values)};
  };
  Stiffness<Real> result{round(exact.matrix), {}};
  if (exact.transposed) result.transposed = round(*exact.transposed);
  return result;
}

/// Into how many parts to cut a level so that the threads get even shares of blocks × parts.
int parts_for_threads(Index blocks, Index nodes) {
  constexpr Index fewest_nodes = 2000;
  const int threads = omp_get_max_threads();
  if (blocks >= 8 * threads) return 1;
  return std::clamp(nodes / fewest_nodes, 1, threads / std::gcd(blocks, threads));
}

/// Aggregation loses a little of the rate on each level. A second visit to the small ones wins that
/// back for next to nothing.
bool is_visited_twice(std::span<const Level> levels, Index l, const CycleOptions& options) {
  if (l == 0 || l + 1 == count(levels)) return false;
  if (options.shape == CycleShape::w) return true;
  return options.smoother == Smoother::automatic && l > 1 && levels[l].is_aggregated &&
         4 * levels[l].nodes->total() < levels[l - 1].nodes->total();
}

}  // namespace

template <class Real>
Cycle<Real>::Cycle(Levels levels, const Stiffness<double>& stiffness, Index samples,
                   const CycleOptions& options)
    : shared_(levels), options_(options) {
  // Products are taken in double precision, where the row sums of Aⱼ survive.
  Stiffness<double> coarse;
  for (Index l = 0; l < count(levels.list); ++l) {
    const Level& level = levels.list[l];
    const Stiffness<double>& exact = l == 0 ? stiffness : coarse;
    Work& work = levels_.emplace_back();
    work.system = {level.nodes.get(), &work.stiffness, nullptr, samples};
    const auto vector = [&](bool used) {
      return used ? Vector<Real>(ensemble::blocks_for(samples), level.nodes->size())
                  : Vector<Real>();
    };
    work.b = vector(l > 0);
    work.x = vector(l > 0);
    if (l + 1 == count(levels.list)) {
      coarsest_.emplace(levels, exact, samples);
      break;
    }
    work.residual = vector(true);
    work.second_b = vector(is_visited_twice(levels.list, l, options));
    work.second_x = vector(is_visited_twice(levels.list, l, options));
    if constexpr (std::is_same_v<Real, double>) {
      if (l == 0) work.system.stiffness = &stiffness;
    }
    if (work.system.stiffness == &work.stiffness) work.stiffness = rounded<Real>(exact);
    if (exact.transposed && options.smoother == Smoother::automatic) {
      work.system.pivots = &(work.pivots = dominant_pivots(*work.system.stiffness));
    }
    if (levels.are_adapted) work.weights = own_weights(level.coarser->transfer(), exact);
    coarse = coarsened(exact, level, levels.list[l + 1], work.own());
  }
}

template <class Real>
Footprint Cycle<Real>::bytes(Levels levels, const Stiffness<double>& stiffness, Index blocks,
                             const CycleOptions& options) {
  const int copies = stiffness.transposed ? 2 : 1;
  Footprint total;
  double exact_before = 0;
  for (Index l = 0; l < count(levels.list); ++l) {
    const Level& level = levels.list[l];
    const double rows = level.nodes->size();
    const double slots = 1.0 * copies * level.pattern->slot_count;
    const double exact = l > 0 ? field_bytes<double>(blocks, slots) : 0;
    total.passing = std::max(total.passing, std::exchange(exact_before, exact) + exact);
    // Its right-hand side, solution, rank-one vectors, diagonal and masses, which are replaced by
    // copies.
    if (l > 0) {
      total.held += field_bytes<Real>(blocks, 4 * rows) + field_bytes<double>(blocks, 2 * rows) +
                    4 * bytes_of(level.mean.values);
    }
    if (l + 1 == count(levels.list)) {
      const Footprint solver = CoarseSolver<Real>::bytes(levels, blocks, copies);
      total.held += solver.held;
      total.passing = std::max(total.passing, exact + solver.passing);
      break;
    }
    const double vectors = is_visited_twice(levels.list, l, options) ? 3 : 1;
    total.held +=
        field_bytes<Real>(blocks, (2 * vectors + copies) * rows) + smoother_bytes_per_node * rows;
    if (l > 0 || !std::is_same_v<Real, double>) total.held += field_bytes<Real>(blocks, slots);
    if (levels.are_adapted) {
      total.held +=
          field_bytes<float>(blocks, count(level.coarser->transfer().prolongation.columns));
    }
  }
  return total;
}

template <class Real>
void Cycle<Real>::couple(const Coupling* coupling) {
  levels_[0].system.coupling = coupling;
  for (Index l = 1; l < count(levels_); ++l) {
    const Coupling* fine = levels_[l - 1].system.coupling;
    Work& work = levels_[l];
    if (fine != nullptr)
      work.coupling = coarsened(*fine, *shared_.list[l - 1].coarser, levels_[l - 1].own());
    work.system.coupling = fine != nullptr ? &work.coupling : nullptr;
    levels_[l - 1].smoother.reset();
    levels_[l - 1].smoother = make_smoother(l - 1);
  }
  coarsest_->couple(levels_.back().system.coupling);
}

template <class Real>
std::unique_ptr<LevelSmoother<Real>> Cycle<Real>::make_smoother(Index l) {
  const Level& level = shared_.list[l];
  Work& work = levels_[l];
  CycleOptions options = options_;
  if (options.smoother == Smoother::automatic) {
    // Plain coarse levels are cheap, and it is their errors that limit the rate.
    const int extra = l == 0 || shared_.are_adapted ? 0 : 3;
    options.pre_sweeps += extra;
    options.post_sweeps += extra;
  }
  if (options.smoother != Smoother::automatic ||
      !(coupling_strength(work.system) < weak_coupling)) {
    return std::make_unique<CollectiveSmoother<Real>>(level, work.system, options, work.residual,
                                                      work.own());
  }
  if (!work.schedule) {
    work.schedule.emplace(level, TiledSmoother<Real>::stages(options),
                          parts_for_threads(work.residual.blocks(), level.nodes->owned()));
  }
  return std::make_unique<TiledSmoother<Real>>(level, work.system, levels_[l + 1].system.coupling,
                                               options, *work.schedule, work.own());
}

template <class Real>
void Cycle<Real>::apply(const Vector<Real>& b, Vector<Real>& x) {
  visit(0, b, {}, x);
}

/// The terms of low rank are global and can be very large, so a smoother would only amplify them.
/// Each level adds to their projections on the way down, the coarsest solve finds their
/// amplitudes, and those stay fixed on the way up.
template <class Real>
TermValues Cycle<Real>::visit(Index l, const Vector<Real>& b, TermValues projections,
                              Vector<Real>& x) {
  if (l + 1 == count(levels_)) return coarsest_->solve(b, projections, x);
  Work& here = levels_[l];
  Work& next = levels_[l + 1];
  here.smoother->descend(b, x, next.b);
  if (const Coupling* coupling = here.system.coupling) {
    projections += multigrid::projections(*here.system.nodes, *coupling, x.state());
  }
  TermValues amplitudes = visit(l + 1, next.b, std::move(projections), next.x);
  if (is_visited_twice(shared_.list, l + 1, options_)) visit_again(l + 1, amplitudes);
  here.smoother->ascend(b, next.x, amplitudes, x);
  return amplitudes;
}

template <class Real>
void Cycle<Real>::visit_again(Index l, TermValues& amplitudes) {
  Work& work = levels_[l];
  std::vector<Index> rows(work.system.nodes->owned());
  std::iota(rows.begin(), rows.end(), 0);
  residual(work.system, work.b, work.x, amplitudes, rows, work.second_b);
  amplitudes += visit(l, work.second_b, {}, work.second_x);
  VectorSpace(*work.system.nodes, {}, work.system.parts())
      .add<Real, Real>({{1, &work.second_x}}, work.x);
}

template class Cycle<float>;
template class Cycle<double>;

}  // namespace tutti::multigrid
