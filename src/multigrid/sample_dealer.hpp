#pragma once

#include "multigrid/vector.hpp"

namespace tutti::multigrid {

/// Turns a level that lies wholly on the first space rank on its side: every space rank gets all
/// of its nodes, for an even share of the blocks of samples. All functions but `own_samples` are
/// collective over the space ranks.
class SampleDealer {
 public:
  SampleDealer(const parallel::NodeMap& nodes, Index samples);

  Index own_samples() const { return count(own_); }

  // This rank's share.
  SampleValues deal(const SampleValues& values) const { return values.select(own_); }
  EnsembleMatrix<double> deal(const EnsembleMatrix<double>& matrix) const;
  Coupling deal(const Coupling& coupling) const;
  template <class Real>
  Vector<Real> deal(Parts parts, const Vector<Real>& whole) const;

  // The way back.
  SampleValues collect(const SampleValues& share) const;
  template <class Real>
  void collect(Parts parts, const Vector<Real>& share, Vector<Real>& whole) const;

 private:
  template <class Real>
  Field<Real> deal(const Field<Real>& field, Index rows) const;
  SharedMatrix deal(const SharedMatrix& matrix) const;
  Block deal(const Block& block) const;

  parallel::Communicator space_;
  Index nodes_;
  Index blocks_;
  std::vector<Index> own_;
};

}  // namespace tutti::multigrid
