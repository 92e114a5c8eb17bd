#include "multigrid/direct/sample_dealer.hpp"

#include <algorithm>
#include <numeric>

namespace tutti::multigrid {
namespace {

std::vector<Index> starts_of_ranks(const parallel::Communicator& space, Index own_rows) {
  std::vector<Index> starts = space.all_gather(std::vector{own_rows});
  starts.push_back(0);
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0);
  return starts;
}

/// The stretches of memory that pass between two layouts of a field. In the one a rank has its own
/// rows of every block, and in the other every rank's rows of its own blocks.
template <class Byte, class Spread>
auto own_rows_by_dealt_rank(const parallel::Communicator& space, Spread& field, Index blocks,
                            const std::vector<Index>& starts) {
  const std::size_t rows = starts[space.rank() + 1] - starts[space.rank()];
  std::vector<parallel::Parcel<Byte>> parcels;
  for (int rank = 0; rows > 0 && rank < space.size(); ++rank) {
    const Interval share = even_share(blocks, rank, space.size());
    for (auto b = static_cast<Index>(share.begin); b < share.end; ++b) {
      parcels.push_back({rank, {reinterpret_cast<Byte*>(field[b]), rows * sizeof *field[b]}});
    }
  }
  return parcels;
}

template <class Byte, class Share>
auto own_blocks_by_owner(Share& share, const std::vector<Index>& starts) {
  std::vector<parallel::Parcel<Byte>> parcels;
  for (int rank = 0; rank + 1 < count(starts); ++rank) {
    const std::size_t rows = starts[rank + 1] - starts[rank];
    for (Index b = 0; rows > 0 && b < share.blocks(); ++b) {
      parcels.push_back(
          {rank, {reinterpret_cast<Byte*>(share[b] + starts[rank]), rows * sizeof *share[b]}});
    }
  }
  return parcels;
}

}  // namespace

std::shared_ptr<const ensemble::Pattern> whole_pattern(const parallel::NodeMap& nodes,
                                                       const ensemble::Pattern& own) {
  const parallel::Communicator& space = nodes.grid().space;
  std::vector<Index> number(nodes.size());
  std::iota(number.begin(), number.end(), static_cast<Index>(space.offset(nodes.owned())));
  nodes.update_ghosts(number);
  const auto gathered = [&](std::vector<Index> items, const auto& renumber) {
    std::ranges::transform(items, items.begin(), renumber);
    return space.all_gather(items);
  };
  const auto first_entry = static_cast<Index>(space.offset(own.entries()));
  const auto first_slot = static_cast<Index>(space.offset(own.slot_count));
  auto whole = std::make_shared<ensemble::Pattern>();
  whole->starts = gathered({own.starts.begin() + 1, own.starts.end()},
                           [&](Index entry) { return first_entry + entry; });
  whole->starts.insert(whole->starts.begin(), 0);
  whole->columns = gathered(own.columns, [&](Index k) { return number[k]; });
  whole->slots = gathered(own.slots, [&](Index slot) { return first_slot + slot; });
  whole->slot_count = space.sum(own.slot_count);
  return whole;
}

SampleDealer::SampleDealer(const parallel::NodeMap& nodes, Index samples)
    : nodes_(nodes),
      blocks_(ensemble::blocks_for(samples)),
      node_starts_(starts_of_ranks(nodes.grid().space, nodes.owned())) {
  const parallel::Communicator& space = nodes.grid().space;
  const Interval blocks = even_share(blocks_, space.rank(), space.size());
  const Index end = std::min(samples, static_cast<Index>(blocks.end) * ensemble::lane_count);
  for (auto j = static_cast<Index>(blocks.begin) * ensemble::lane_count; j < end; ++j) {
    own_.push_back(j);
  }
}

template <class Real>
Field<Real> SampleDealer::deal(const Field<Real>& field, const std::vector<Index>& starts) const {
  const parallel::Communicator& space = nodes_.grid().space;
  Field<Real> share(ensemble::blocks_for(own_samples()), starts.back());
  space.deliver(own_rows_by_dealt_rank<const std::byte>(space, field, blocks_, starts),
                own_blocks_by_owner<std::byte>(share, starts));
  return share;
}

EnsembleMatrix<double> SampleDealer::deal(const EnsembleMatrix<double>& matrix) const {
  return {whole_pattern(nodes_, *matrix.pattern),
          deal(matrix.values, starts_of_ranks(nodes_.grid().space, matrix.pattern->slot_count))};
}

SharedMatrix SampleDealer::deal(const SharedMatrix& matrix) const {
  return {whole_pattern(nodes_, *matrix.pattern), nodes_.grid().space.all_gather(matrix.values)};
}

Stiffness<double> SampleDealer::deal(const Stiffness<double>& stiffness) const {
  Stiffness<double> share{deal(stiffness.matrix), {}};
  if (stiffness.transposed) share.transposed = deal(*stiffness.transposed);
  return share;
}

TermValues SampleDealer::deal(TermValues values) const {
  values.rank_one = deal(values.rank_one);
  for (SampleValues& some : values.readings) some = deal(some);
  return values;
}

Readings SampleDealer::deal(const Readings& readings) const {
  std::vector<ensemble::SparseVector> vectors;
  for (const ensemble::SparseVector& c : readings.vectors()) {
    vectors.emplace_back(nodes_.grid().space.all_gather(c.dense(nodes_.owned())));
  }
  return {node_starts_.back(), std::move(vectors),
          deal(TermValues{{}, readings.weights()}).readings};
}

Block SampleDealer::deal(const Block& block) const {
  Block share{deal(block.factors)};
  if (block.is_shared()) share.shared = deal(block.shared);
  if (block.varies()) share.varying = deal(block.varying);
  return share;
}

Coupling SampleDealer::deal(const Coupling& coupling) const {
  Coupling share{deal(coupling.observation), deal(coupling.gradient), deal(coupling.actuation)};
  if (coupling.regularisation) share.regularisation = deal(*coupling.regularisation);
  if (const auto& terms = coupling.rank_one) {
    share.rank_one = {deal(terms->vectors, node_starts_), deal(terms->curvatures),
                      deal(terms->centring)};
  }
  if (coupling.readings) share.readings = deal(*coupling.readings);
  if (coupling.diagonal) share.diagonal = deal(*coupling.diagonal, node_starts_);
  return share;
}

template <class Real>
Vector<Real> SampleDealer::deal(Parts parts, const Vector<Real>& spread) const {
  Vector<Real> share;
  for (int f = 0; f < parts.fields; ++f) share.fields[f] = deal(spread.fields[f], node_starts_);
  if (parts.control) {
    NodalVector own = spread.control;
    own.resize(nodes_.owned());
    share.control = nodes_.grid().space.all_gather(own);
  }
  return share;
}
template Vector<float> SampleDealer::deal(Parts, const Vector<float>&) const;
template Vector<double> SampleDealer::deal(Parts, const Vector<double>&) const;

TermValues SampleDealer::collect(TermValues share) const {
  const auto gather = [&](SampleValues& values) {
    values = SampleValues(nodes_.grid().space.all_gather(values.to_vector()));
  };
  gather(share.rank_one);
  std::ranges::for_each(share.readings, gather);
  return share;
}

template <class Real>
void SampleDealer::collect(Parts parts, const Vector<Real>& share, Vector<Real>& spread) const {
  const parallel::Communicator& space = nodes_.grid().space;
  for (int f = 0; f < parts.fields; ++f) {
    space.deliver(
        own_blocks_by_owner<const std::byte>(share.fields[f], node_starts_),
        own_rows_by_dealt_rank<std::byte>(space, spread.fields[f], blocks_, node_starts_));
  }
  if (parts.control && !share.control.empty()) {
    const auto first = share.control.begin() + node_starts_[space.rank()];
    spread.control.assign(first, first + nodes_.owned());
  }
}
template void SampleDealer::collect(Parts, const Vector<float>&, Vector<float>&) const;
template void SampleDealer::collect(Parts, const Vector<double>&, Vector<double>&) const;

}  // namespace tutti::multigrid
