#include "multigrid/direct/coarse_solver.hpp"

namespace tutti::multigrid {

template <class Real>
CoarseSolver<Real>::CoarseSolver(const Levels& levels, const Stiffness<double>& a, Index samples) {
  const parallel::NodeMap& nodes = *levels.list.back().nodes;
  Stiffness<double> share;
  if (nodes.grid().space.size() > 1) {
    share = dealer_.emplace(nodes, samples).deal(a);
    samples = dealer_->own_samples();
  }
  if (levels.plan != nullptr) {
    sparse_.emplace(nodes.grid().all, *levels.plan, levels.most_directions, dealer_ ? share : a,
                    samples);
  } else {
    dense_.emplace(nodes.grid().all, (dealer_ ? share : a).matrix, samples);
  }
}

template <class Real>
Footprint CoarseSolver<Real>::bytes(const Levels& levels, Index blocks, int copies) {
  const Level& level = levels.list.back();
  const parallel::Communicator& space = level.nodes->grid().space;
  const Index share = (blocks - 1) / space.size() + 1;
  const auto nodes = static_cast<double>(level.nodes->total());
  const double entries = space.sum(static_cast<double>(level.mean.values.size()));
  const double slots = copies * space.sum(static_cast<double>(level.pattern->slot_count));
  Footprint total =
      levels.plan != nullptr
          ? SparseSolver<Real>::bytes(*levels.plan, levels.most_directions, slots, share, copies)
          : Footprint{DenseSolver::bytes(nodes, ensemble::lane_count * share)};
  if (space.size() > 1) {
    // Its share of a vector, the rank-one vectors, the diagonal, Aⱼ, and whole copies of three
    // patterns.
    total.held += field_bytes<double>(share, 4 * nodes) + 3 * 16 * entries;
    total.passing += field_bytes<double>(share, slots);
  }
  return total;
}

template <class Real>
void CoarseSolver<Real>::couple(const Coupling* coupling) {
  share_.reset();
  coupling_ = coupling != nullptr && dealer_ ? &share_.emplace(dealer_->deal(*coupling)) : coupling;
  if (sparse_) sparse_->couple(coupling_);
  if (dense_) dense_->couple(coupling_);
}

template <class Real>
TermValues CoarseSolver<Real>::solve(const Vector<Real>& b, const TermValues& projections,
                                     Vector<Real>& x) {
  const auto solve_here = [&](const Vector<Real>& from, const TermValues& given, Vector<Real>& to) {
    TermValues s = coupling_ != nullptr ? coupling_->zeros() : TermValues();
    s += given;
    return sparse_ ? sparse_->solve(from, s, to) : dense_.value().solve(from, s, to);
  };
  if (!dealer_) return solve_here(b, projections, x);
  const Parts parts(coupling_);
  Vector<Real> share = dealer_->deal(parts, b);
  const TermValues amplitudes = solve_here(share, dealer_->deal(projections), share);
  dealer_->collect(parts, share, x);
  const bool has_terms = coupling_ != nullptr && (coupling_->rank_one || coupling_->readings);
  return has_terms ? dealer_->collect(amplitudes) : TermValues();
}

template class CoarseSolver<float>;
template class CoarseSolver<double>;

}  // namespace tutti::multigrid
