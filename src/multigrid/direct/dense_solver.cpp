#include "multigrid/direct/dense_solver.hpp"

#include "ensemble/loops.hpp"
#include "multigrid/direct/dense.hpp"

namespace tutti::multigrid {
namespace {

using dense::product;
using dense::transposed_product;
using Eigen::MatrixXd;

template <class Value>
MatrixXd to_dense(const ensemble::Pattern& pattern, const Value& value_in_slot) {
  MatrixXd dense = MatrixXd::Zero(pattern.rows(), pattern.rows());
  for (Index i = 0; i < pattern.rows(); ++i) {
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      dense(i, pattern.columns[e]) = value_in_slot(pattern.slots[e]);
    }
  }
  return dense;
}
MatrixXd to_dense(const SharedMatrix& matrix) {
  return to_dense(*matrix.pattern, [&](Index slot) { return matrix.values[slot]; });
}
MatrixXd to_dense(const EnsembleMatrix<double>& matrix, Index sample) {
  return to_dense(*matrix.pattern, [&](Index slot) { return matrix.values.at(slot, sample); });
}

/// A block as the product of a part that belongs to the sample and a common one. One of the two
/// is a multiple of the identity, so shared matrices can be applied once, outside the sums.
class DenseBlock {
 public:
  DenseBlock(const Block& block, Index n)
      : block_(block),
        common_(block.is_shared() ? to_dense(block.shared) : MatrixXd::Identity(n, n)) {}

  const MatrixXd& common() const { return common_; }
  MatrixXd own_times(Index j, const MatrixXd& x) const {
    if (!block_.varies()) return block_.factors[j] * x;
    return block_.factors[j] * product(to_dense(block_.varying, j), x);
  }
  MatrixXd times_own(const MatrixXd& x, Index j) const {
    if (!block_.varies()) return block_.factors[j] * x;
    return block_.factors[j] * product(x, to_dense(block_.varying, j));
  }

 private:
  const Block& block_;
  MatrixXd common_;
};

/// A column for each sample.
template <class Real>
MatrixXd columns_of(const Field<Real>& field, Index rows, Index samples) {
  return MatrixXd::NullaryExpr(rows, samples, [&](Eigen::Index i, Eigen::Index j) {
    return static_cast<double>(field.at(static_cast<Index>(i), static_cast<Index>(j)));
  });
}

template <class Real>
void store(const MatrixXd& columns, Field<Real>& field) {
  for (Index j = 0; j < columns.cols(); ++j) {
    for (Index i = 0; i < columns.rows(); ++i) field.at(i, j) = static_cast<Real>(columns(i, j));
  }
}

}  // namespace

class DenseSolver::Matrices {
 public:
  Matrices(parallel::Communicator ranks, const EnsembleMatrix<double>& a, Index samples)
      : ranks_(std::move(ranks)), n_(a.pattern->rows()), samples_(samples), inverses_(samples) {
    for_each_sample([&](Index j) { inverses_[j] = dense::inverse(to_dense(a, j)); });
  }

  void couple(const Coupling* coupling) {
    coupling_ = coupling;
    if (coupling_ == nullptr || n_ == 0) return;
    c_.emplace(coupling_->observation, n_);
    d_.emplace(coupling_->gradient, n_);
    e_.emplace(coupling_->actuation, n_);
    if (coupling_->rank_one) v_ = columns_of(coupling_->rank_one->vectors, n_, samples_);
    if (coupling_->diagonal) diagonals_ = columns_of(*coupling_->diagonal, n_, samples_);
    if (const auto& terms = coupling_->readings) {
      readings_.resize(n_, count(terms->vectors()));
      for (Index k = 0; k < readings_.cols(); ++k) {
        readings_.col(k) = Eigen::Map<const MatrixXd>(terms->vectors()[k].dense(n_).data(), n_, 1);
      }
    }
    const MatrixXd response = product(d_->common(), product(summed_response(), e_->common()));
    if (!coupling_->regularisation) {
      inverse_schur_ = dense::inverse(MatrixXd::Identity(n_, n_) + response);
      return;
    }
    // Coarse controls that vanish on the control's region make this singular, and have no effect.
    inverse_schur_ = dense::generalised_inverse(to_dense(*coupling_->regularisation) + response);
  }

  template <class Real>
  TermValues solve(const Vector<Real>& b, const TermValues& projections, Vector<Real>& x) const {
    if (n_ == 0) return coupling_ != nullptr ? coupling_->zeros() : TermValues();
    MatrixXd f = columns_of(b.state(), n_, samples_);
    if (coupling_ == nullptr) {
      for_each_sample([&](Index j) { f.col(j) = product(inverses_[j], f.col(j)); });
      store(f, x.state());
      return {};
    }
    const MatrixXd g = columns_of(b.adjoint(), n_, samples_);
    const MatrixXd free_adjoints = respond(f, g, projections, MatrixXd::Zero(n_, 1)).adjoints;
    const auto gradient = [&](Index j) { return d_->own_times(j, free_adjoints.col(j)); };
    MatrixXd h = -product(d_->common(), sum_over_samples(n_, 1, gradient));
    const bool has_control = coupling_->regularisation.has_value();
    if (has_control && !b.control.empty()) h += Eigen::Map<const MatrixXd>(b.control.data(), n_, 1);
    const MatrixXd control = product(inverse_schur_, h);
    const Response response = respond(f, g, projections, control);
    store(response.states, x.state());
    store(response.adjoints, x.adjoint());
    if (has_control) x.control.assign(control.data(), control.data() + n_);
    return response.amplitudes;
  }

 private:
  struct Response {
    MatrixXd states;
    MatrixXd adjoints;
    TermValues amplitudes;
  };

  template <class Action>
  void for_each_sample(const Action& action) const {
    ensemble::for_each_task(samples_, GlobalIndex{samples_} * n_,
                            [&](GlobalIndex j) { action(static_cast<Index>(j)); });
  }

  /// Σⱼ term(j) over all ranks, in an order that does not depend on the threads.
  template <class Term>
  MatrixXd sum_over_samples(Index rows, Index columns, const Term& term) const {
    const int runs = std::clamp(samples_, 1, 16);
    std::vector<MatrixXd> partial(runs, MatrixXd::Zero(rows, columns));
    ensemble::for_each_task(runs, GlobalIndex{samples_} * rows * columns, [&](GlobalIndex run) {
      const Interval share = even_share(samples_, static_cast<int>(run), runs);
      for (auto j = static_cast<Index>(share.begin); j < share.end; ++j) partial[run] += term(j);
    });
    for (int run = 1; run < runs; ++run) partial[0] += partial[run];
    ranks_.reduce(std::span<double>(partial[0].data(), partial[0].size()), MPI_SUM);
    return partial[0];
  }

  /// Σⱼ Dⱼ Aⱼ⁻ᵀ (Cⱼ + terms of low rank) Aⱼ⁻¹ Eⱼ, without the common parts of Dⱼ and Eⱼ.
  MatrixXd summed_response() const {
    const std::optional<RankOne>& terms = coupling_->rank_one;
    const auto w = [&](Index j) { return transposed_product(inverses_[j], v_.col(j)); };
    MatrixXd total = sum_over_samples(n_, n_, [&](Index j) {
      MatrixXd observed = c_->own_times(j, product(c_->common(), inverses_[j]));
      if (coupling_->diagonal) observed += diagonals_.col(j).asDiagonal() * inverses_[j];
      if (const auto& readings = coupling_->readings) {
        MatrixXd read = transposed_product(readings_, inverses_[j]);
        for (Index k = 0; k < read.rows(); ++k) read.row(k) *= readings->weights()[k][j];
        observed += product(readings_, read);
      }
      MatrixXd inner = transposed_product(inverses_[j], observed);
      if (terms) inner += product(terms->curvatures[j] * w(j), w(j).transpose());
      return d_->own_times(j, e_->times_own(inner, j));
    });
    if (!terms) return total;
    const MatrixXd left = sum_over_samples(
        n_, 1, [&](Index j) { return d_->own_times(j, terms->curvatures[j] * w(j)); });
    const MatrixXd right = sum_over_samples(
        1, n_, [&](Index j) { return e_->times_own(terms->centring[j] * w(j).transpose(), j); });
    return total - product(left, right);
  }

  /// The states and adjoints that go with a given control.
  Response respond(const MatrixXd& f, const MatrixXd& g, TermValues projections,
                   const MatrixXd& control) const {
    const std::optional<RankOne>& terms = coupling_->rank_one;
    Response x{MatrixXd(n_, samples_), MatrixXd(n_, samples_), {}};
    const MatrixXd forcing = product(e_->common(), control);
    for_each_sample([&](Index j) {
      x.states.col(j) = product(inverses_[j], f.col(j) - e_->own_times(j, forcing));
      if (terms) projections.rank_one[j] += v_.col(j).dot(x.states.col(j));
      for (Index k = 0; k < count(projections.readings); ++k) {
        projections.readings[k][j] += readings_.col(k).dot(x.states.col(j));
      }
    });
    x.amplitudes = coupling_->amplitudes(ranks_, std::move(projections));
    const MatrixXd observed = product(c_->common(), x.states);
    for_each_sample([&](Index j) {
      MatrixXd source = g.col(j) - c_->own_times(j, observed.col(j));
      if (terms) source -= x.amplitudes.rank_one[j] * v_.col(j);
      if (coupling_->diagonal) source -= diagonals_.col(j).cwiseProduct(x.states.col(j));
      for (Index k = 0; k < count(x.amplitudes.readings); ++k) {
        source -= x.amplitudes.readings[k][j] * readings_.col(k);
      }
      x.adjoints.col(j) = transposed_product(inverses_[j], source);
    });
    return x;
  }

  parallel::Communicator ranks_;
  Index n_;
  Index samples_;
  std::vector<MatrixXd> inverses_;  ///< Aⱼ⁻¹.
  const Coupling* coupling_ = nullptr;
  std::optional<DenseBlock> c_;
  std::optional<DenseBlock> d_;
  std::optional<DenseBlock> e_;
  MatrixXd v_;
  MatrixXd diagonals_;
  MatrixXd readings_;
  MatrixXd inverse_schur_;
};

DenseSolver::DenseSolver(parallel::Communicator ranks, const EnsembleMatrix<double>& a,
                         Index samples)
    : matrices_(std::make_unique<Matrices>(std::move(ranks), a, samples)) {}

DenseSolver::~DenseSolver() = default;

double DenseSolver::bytes(double nodes, double samples) {
  // An inverse and a few columns for each sample, and the sums of the Schur complement.
  return sizeof(double) * nodes * (samples * (nodes + 7) + (std::min(samples, 16.0) + 12) * nodes);
}

void DenseSolver::couple(const Coupling* coupling) { matrices_->couple(coupling); }

template <class Real>
TermValues DenseSolver::solve(const Vector<Real>& b, const TermValues& projections,
                              Vector<Real>& x) const {
  return matrices_->solve(b, projections, x);
}
template TermValues DenseSolver::solve(const Vector<float>&, const TermValues&,
                                       Vector<float>&) const;
template TermValues DenseSolver::solve(const Vector<double>&, const TermValues&,
                                       Vector<double>&) const;

}  // namespace tutti::multigrid
