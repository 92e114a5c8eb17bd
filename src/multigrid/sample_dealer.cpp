#include "multigrid/sample_dealer.hpp"

#include <algorithm>

namespace tutti::multigrid {
namespace {

std::shared_ptr<const ensemble::Pattern> first_ranks_pattern(const parallel::Communicator& space,
                                                             ensemble::Pattern pattern) {
  for (auto* list : {&pattern.starts, &pattern.columns, &pattern.slots}) space.broadcast(*list);
  space.broadcast(pattern.links);
  pattern.slot_count = space.max(pattern.slot_count);
  return std::make_shared<ensemble::Pattern>(std::move(pattern));
}

}  // namespace

SampleDealer::SampleDealer(const parallel::NodeMap& nodes, Index samples)
    : space_(nodes.grid().space),
      nodes_(static_cast<Index>(nodes.total())),
      blocks_(ensemble::blocks_for(samples)) {
  const Interval blocks = even_share(blocks_, space_.rank(), space_.size());
  const Index end = std::min(samples, static_cast<Index>(blocks.end) * ensemble::lane_count);
  for (auto j = static_cast<Index>(blocks.begin) * ensemble::lane_count; j < end; ++j) {
    own_.push_back(j);
  }
}

template <class Real>
Field<Real> SampleDealer::deal(const Field<Real>& field, Index rows) const {
  Field<Real> share(ensemble::blocks_for(own_samples()), rows);
  space_.scatter(field[0], blocks_, rows * sizeof(Lanes<Real>), share[0]);
  return share;
}

EnsembleMatrix<double> SampleDealer::deal(const EnsembleMatrix<double>& matrix) const {
  const auto pattern = first_ranks_pattern(space_, *matrix.pattern);
  return {pattern, deal(matrix.values, pattern->slot_count)};
}

SharedMatrix SampleDealer::deal(const SharedMatrix& matrix) const {
  SharedMatrix copy{first_ranks_pattern(space_, *matrix.pattern), matrix.values};
  space_.broadcast(copy.values);
  return copy;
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
    share.rank_one = {deal(terms->vectors, nodes_), deal(terms->curvatures), deal(terms->centring)};
  }
  return share;
}

template <class Real>
Vector<Real> SampleDealer::deal(Parts parts, const Vector<Real>& whole) const {
  Vector<Real> share;
  for (int f = 0; f < parts.fields; ++f) share.fields[f] = deal(whole.fields[f], nodes_);
  if (parts.control) space_.broadcast(share.control = whole.control);
  return share;
}
template Vector<float> SampleDealer::deal(Parts, const Vector<float>&) const;
template Vector<double> SampleDealer::deal(Parts, const Vector<double>&) const;

SampleValues SampleDealer::collect(const SampleValues& share) const {
  return SampleValues(space_.all_gather(share.to_vector()));
}

template <class Real>
void SampleDealer::collect(Parts parts, const Vector<Real>& share, Vector<Real>& whole) const {
  for (int f = 0; f < parts.fields; ++f) {
    space_.gather(share.fields[f][0], blocks_, nodes_ * sizeof(Lanes<Real>), whole.fields[f][0]);
  }
  if (parts.control && space_.rank() == 0) whole.control = share.control;
}
template void SampleDealer::collect(Parts, const Vector<float>&, Vector<float>&) const;
template void SampleDealer::collect(Parts, const Vector<double>&, Vector<double>&) const;

}  // namespace tutti::multigrid
