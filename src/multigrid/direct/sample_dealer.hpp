#pragma once

#include "multigrid/vector.hpp"

namespace tutti::multigrid {

/// All rows of a level's pattern, one space rank's after another's. It has no `links`. Collective.
std::shared_ptr<const ensemble::Pattern> whole_pattern(const parallel::NodeMap& nodes,
                                                       const ensemble::Pattern& own);

/// Turns a level on its side: every space rank gets all of its nodes, in the order of
/// `whole_pattern`, for an even share of the blocks of samples. All functions but `own_samples` are
/// collective over the space ranks.
class SampleDealer {
 public:
  SampleDealer(const parallel::NodeMap& nodes, Index samples);

  Index own_samples() const { return count(own_); }

  // This rank's share.
  TermValues deal(TermValues values) const;
  Stiffness<double> deal(const Stiffness<double>& stiffness) const;
  Coupling deal(const Coupling& coupling) const;
  template <class Real>
  Vector<Real> deal(Parts parts, const Vector<Real>& spread) const;

  // The way back.
  TermValues collect(TermValues share) const;
  template <class Real>
  void collect(Parts parts, const Vector<Real>& share, Vector<Real>& spread) const;

 private:
  /// `starts` says where each rank's rows begin in the share, and ends with their total.
  template <class Real>
  Field<Real> deal(const Field<Real>& field, const std::vector<Index>& starts) const;
  EnsembleMatrix<double> deal(const EnsembleMatrix<double>& matrix) const;
  SharedMatrix deal(const SharedMatrix& matrix) const;
  Block deal(const Block& block) const;
  Readings deal(const Readings& readings) const;
  SampleValues deal(const SampleValues& values) const {
    return values.size() == 0 ? values : values.select(own_);
  }

  const parallel::NodeMap& nodes_;
  Index blocks_;
  std::vector<Index> node_starts_;
  std::vector<Index> own_;
};

}  // namespace tutti::multigrid
