#include "multigrid/direct/sparse_solver.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>

#include "ensemble/loops.hpp"

namespace tutti::multigrid {
namespace {

using ensemble::convert;

/// The sum of each column, times `factor`.
NodalVector lumped(const SharedMatrix& matrix, double factor) {
  NodalVector sums(matrix.pattern->rows());
  for (Index e = 0; e < matrix.pattern->entries(); ++e) {
    sums[matrix.pattern->columns[e]] += matrix.values[e];
  }
  for (double& value : sums) value = std::abs(factor * value);
  return sums;
}

int threads_for(Index blocks) { return std::min(omp_get_max_threads(), blocks); }

}  // namespace

template <class Real>
SparseSolver<Real>::SparseSolver(parallel::Communicator ranks, const FactorPlan& plan,
                                 Index most_directions, const Stiffness<double>& a, Index samples)
    : ranks_(std::move(ranks)),
      nodes_(a.matrix.pattern->rows()),
      samples_(samples),
      most_directions_(most_directions),
      factors_(plan),
      typical_(ranks_, plan, a, samples),
      work_(2 * threads_for(a.matrix.values.blocks()), nodes_) {
  factors_.factor(a);
}

template <class Real>
Footprint SparseSolver<Real>::bytes(const FactorPlan& plan, Index most_directions, double slots,
                                    Index blocks, int copies) {
  const double nodes = plan.rows;
  const double nodal_vectors = blocks + 12;
  Footprint total = EnsembleFactors<Real>::bytes(plan, blocks, copies);
  total.held += most_directions * ControlIteration::bytes_per_direction(plan.rows) +
                field_bytes<double>(2 * threads_for(blocks) + blocks, nodes) +
                sizeof(double) * (nodal_vectors * nodes + 2 * slots) +
                static_cast<double>(copies * sizeof(float) * plan.entries) + total.passing / 4;
  return total;
}

template <class Real>
template <class Action>
void SparseSolver<Real>::for_each_block(const Action& action) {
  const Index blocks = ensemble::blocks_for(samples_);
  const int runs = work_.blocks() / 2;
  ensemble::for_each_task(runs, GlobalIndex{blocks} * nodes_, [&](GlobalIndex task) {
    const auto run = static_cast<int>(task);
    const Interval share = even_share(blocks, run, runs);
    for (auto b = static_cast<Index>(share.begin); b < share.end; ++b) {
      action(b, work_[2 * run], work_[2 * run + 1]);
    }
  });
}

template <class Real>
void SparseSolver<Real>::couple(const Coupling* coupling) {
  coupling_ = coupling;
  iteration_.reset();
  if (coupling == nullptr) return;
  if (const auto& terms = coupling->rank_one) {
    solved_vectors_ = ensemble::copy_of<double>(terms->vectors);
    for_each_block(
        [&](Index b, auto*, auto*) { factors_.solve(Rows::adjoint, b, solved_vectors_[b]); });
  }
  const SampleValues& d = coupling->gradient.factors;
  const double total = ensemble::dot(ranks_, d, SampleValues(samples_, 1));
  const double c = ensemble::dot(ranks_, d, coupling->observation.factors);
  const double e = total != 0 ? ensemble::dot(ranks_, d, coupling->actuation.factors) / total : 0;
  NodalVector w = lumped(coupling->actuation.shared, e);
  if (coupling->regularisation) {
    row_scales_ = lumped(*coupling->regularisation, 1);
    const NodalVector masses = lumped(coupling->gradient.shared, 1);
    for (Index i = 0; i < nodes_; ++i) {
      const double size = row_scales_[i] > 0 ? row_scales_[i] : masses[i];
      row_scales_[i] = size > 0 ? 1 / size : 0;
      w[i] *= masses[i] * row_scales_[i];
    }
  }
  NodalVector observed = lumped(coupling->observation.shared, c);
  if (coupling->diagonal) {
    const NodalVector more = ensemble::weighted_sum(ranks_, d, *coupling->diagonal, nodes_);
    for (Index i = 0; i < nodes_; ++i) observed[i] += std::abs(more[i]);
  }
  for (Index k = 0; coupling->readings && k < count(coupling->readings->vectors()); ++k) {
    const ensemble::SparseVector& vector = coupling->readings->vectors()[k];
    const double weight = ensemble::dot(ranks_, d, coupling->readings->weights()[k]);
    for (Index r = 0; r < count(vector.rows); ++r) {
      observed[vector.rows[r]] += std::abs(weight * vector.values[r]);
    }
  }
  typical_.couple(observed, w, typical_response(w));

  const auto schur_complement = [this](const NodalVector& q) {
    return control_rows(q, respond(nullptr, coupling_->zeros(), q, nullptr).gradient);
  };
  // A control of its own has an equation even where it meets no adjoint, as at a fixed node.
  const auto precondition = [this, w](const NodalVector& r) {
    NodalVector z = typical_.solve(r);
    for (Index i = 0; coupling_->regularisation && i < nodes_; ++i) z[i] = w[i] > 0 ? z[i] : r[i];
    return z;
  };
  iteration_.emplace(ranks_, most_directions_,
                     coupling->regularisation ? lumped(*coupling->regularisation, 1) : w,
                     schur_complement, precondition);
}

template <class Real>
NodalVector SparseSolver<Real>::control_rows(const NodalVector& q, NodalVector gradient,
                                             const NodalVector& h) const {
  if (!coupling_->regularisation) {
    for (Index i = 0; i < nodes_; ++i) gradient[i] += q[i];
    return gradient;
  }
  NodalVector rows = ensemble::multiply(coupling_->gradient.shared, gradient);
  const NodalVector own = ensemble::multiply(*coupling_->regularisation, q);
  for (Index i = 0; i < nodes_; ++i) {
    rows[i] = row_scales_[i] * (rows[i] + own[i] - (h.empty() ? 0 : h[i]));
  }
  return rows;
}

template <class Real>
NodalVector SparseSolver<Real>::typical_response(const NodalVector& load) {
  SampleValues weights = coupling_->gradient.factors;
  for (Index j = 0; j < samples_; ++j) weights[j] *= coupling_->observation.factors[j];
  const double total = ensemble::dot(ranks_, weights, SampleValues(samples_, 1));
  std::vector<NodalVector> squares(weights.blocks(), NodalVector(nodes_));
  for_each_block([&](Index b, Lanes<double>* y, Lanes<double>*) {
    std::copy(load.begin(), load.end(), y);
    factors_.solve(Rows::state, b, y);
    for (Index i = 0; i < nodes_; ++i) squares[b][i] = sum(weights.block(b) * y[i] * y[i]);
  });
  NodalVector response = sum_of(squares);
  for (double& value : response) value = total != 0 ? std::sqrt(std::abs(value / total)) : 0;
  return response;
}

template <class Real>
NodalVector SparseSolver<Real>::sum_of(const std::vector<NodalVector>& blocks) const {
  NodalVector total(nodes_);
  for (const NodalVector& values : blocks) {
    for (Index i = 0; i < nodes_; ++i) total[i] += values[i];
  }
  ranks_.sum_each(total);
  return total;
}

template <class Real>
auto SparseSolver<Real>::respond(const Vector<Real>* b, TermValues projections,
                                 const NodalVector& control, Vector<Real>* x) -> Response {
  const Coupling& coupling = *coupling_;
  const std::optional<RankOne>& terms = coupling.rank_one;
  const Index blocks = ensemble::blocks_for(samples_);
  std::vector<NodalVector> gradients(blocks, NodalVector(nodes_));
  const auto given = [&](int field, Index block, Index i) {
    return b != nullptr ? convert<double>(b->fields[field][block][i]) : Lanes<double>{};
  };
  const NodalVector forcing = ensemble::multiply(coupling.actuation.shared, control);
  for_each_block([&](Index block, Lanes<double>* y, Lanes<double>* p) {
    const Lanes<double> c = coupling.observation.factors.block(block);
    const Lanes<double> d = coupling.gradient.factors.block(block);
    const Lanes<double> e = coupling.actuation.factors.block(block);
    for (Index i = 0; i < nodes_; ++i) y[i] = given(0, block, i) - e * forcing[i];
    factors_.solve(Rows::state, block, y);
    for (Index i = 0; i < nodes_; ++i) {
      if (terms) projections.rank_one.block(block) += terms->vectors[block][i] * y[i];
      p[i] = given(1, block, i) - c * ensemble::row_times<double>(coupling.observation.shared, i,
                                                                  [&](Index k) { return y[k]; });
      if (coupling.diagonal) p[i] -= (*coupling.diagonal)[block][i] * y[i];
    }
    for (Index k = 0; k < count(projections.readings); ++k) {
      const ensemble::SparseVector& vector = coupling.readings->vectors()[k];
      Lanes<double>& reading = projections.readings[k].block(block);
      for (Index r = 0; r < count(vector.rows); ++r)
        reading += vector.values[r] * y[vector.rows[r]];
      const Lanes<double> amplitude = coupling.readings->weights()[k].block(block) * reading;
      for (Index r = 0; r < count(vector.rows); ++r)
        p[vector.rows[r]] -= vector.values[r] * amplitude;
    }
    factors_.solve(Rows::adjoint, block, p);
    for (Index i = 0; i < nodes_; ++i) {
      gradients[block][i] = sum(d * p[i]);
      if (x == nullptr) continue;
      x->state()[block][i] = convert<Real>(y[i]) + (b != nullptr ? 0 : x->state()[block][i]);
      x->adjoint()[block][i] = convert<Real>(p[i]) + (b != nullptr ? 0 : x->adjoint()[block][i]);
    }
  });

  Response response;
  response.amplitudes = coupling.amplitudes(ranks_, std::move(projections));
  ensemble::for_each_row(terms ? blocks : 0, nodes_, [&](Index block, Index i) {
    const Lanes<double> change =
        response.amplitudes.rank_one.block(block) * solved_vectors_[block][i];
    gradients[block][i] -= sum(coupling.gradient.factors.block(block) * change);
    if (x != nullptr) x->adjoint()[block][i] -= convert<Real>(change);
  });
  response.gradient = sum_of(gradients);
  return response;
}

template <class Real>
TermValues SparseSolver<Real>::solve(const Vector<Real>& b, const TermValues& projections,
                                     Vector<Real>& x) {
  if (coupling_ == nullptr) {
    for_each_block([&](Index block, Lanes<double>* y, Lanes<double>*) {
      for (Index i = 0; i < nodes_; ++i) y[i] = convert<double>(b.state()[block][i]);
      factors_.solve(Rows::state, block, y);
      for (Index i = 0; i < nodes_; ++i) x.state()[block][i] = convert<Real>(y[i]);
    });
    return {};
  }
  NodalVector q(nodes_);
  const NodalVector h = b.control;
  NodalVector residual = control_rows(q, respond(&b, projections, q, nullptr).gradient, h);
  for (double& value : residual) value = -value;
  // Where Aⱼ is nearly singular, the last digits of q move the adjoints. Further rounds put that
  // right by adding the response to a change that q itself could not hold.
  constexpr int most_rounds = 4;
  TermValues amplitudes;
  for (int round = 0; round < most_rounds; ++round) {
    const auto [change, is_solved] = iteration_->correction(residual, q);
    const Response response = round == 0 ? respond(&b, projections, change, &x)
                                         : respond(nullptr, coupling_->zeros(), change, &x);
    amplitudes += response.amplitudes;
    const NodalVector rows =
        control_rows(change, response.gradient, round == 0 ? h : NodalVector());
    for (Index i = 0; i < nodes_; ++i) {
      q[i] += change[i];
      residual[i] = (round == 0 ? 0 : residual[i]) - rows[i];
    }
    if (!is_solved || iteration_->is_small(residual, q)) break;
  }
  if (coupling_->regularisation) x.control = std::move(q);
  return amplitudes;
}

template class SparseSolver<float>;
template class SparseSolver<double>;

}  // namespace tutti::multigrid
