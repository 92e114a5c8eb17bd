#include "optimize/problem/equation.hpp"

#include <cmath>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"

namespace tutti::optimize {
namespace {

using ensemble::EnsembleMatrix;
using ensemble::for_each_row;
using ensemble::SpareLanes;
using Stiffness = multigrid::Stiffness<double>;

/// A power of two near the largest diagonal entry at a few nodes. Only its magnitude matters.
double size_of(const EnsembleMatrix<double>& matrix, const parallel::Grid& grid) {
  const Index rows = matrix.values.blocks() > 0 ? matrix.pattern->rows() : 0;
  double largest = 0;
  for (Index i = 0; i < rows; i += 1 + rows / 64) {
    largest = std::max(largest, matrix.diagonal(0, i)[0]);
  }
  largest = grid.all.max(largest);
  return largest > 0 ? std::exp2(std::round(std::log2(largest))) : 1;
}

/// A stiffness of `change(values)` for each of its matrices.
template <class Change>
std::shared_ptr<Stiffness> changed(const Stiffness& given, const Change& change) {
  auto result = std::make_shared<Stiffness>(Stiffness{change(given.matrix), {}});
  if (given.transposed) result->transposed = change(*given.transposed);
  return result;
}

EnsembleMatrix<double> copy_of_matrix(const EnsembleMatrix<double>& a) {
  return {a.pattern, ensemble::copy_of<double>(a.values)};
}

Index diagonal_slot(const EnsembleMatrix<double>& a, Index row) {
  return a.pattern->slots[a.pattern->starts[row]];
}

}  // namespace

Equation::Equation(fem::DiscreteProblem& discrete)
    : nodes_(discrete.nodes),
      samples_(discrete.weights.size()),
      fixed_(std::make_shared<std::vector<bool>>(std::move(discrete.fixed))),
      load_(std::move(discrete.load.shared)) {
  load_.resize(nodes_->size());
  Field<double>& load = discrete.load.random;
  // Sizes that single precision holds with ease are not worth a pass through memory.
  if (const double size = size_of(discrete.stiffness, nodes_->grid());
      std::abs(std::log2(size)) > 10) {
    unit_ = size;
    for_each_row(load.blocks(), nodes_->owned(),
                 [&](Index b, Index i) { load[b][i] *= fixed()[i] ? 1 : 1 / size; });
    for (Index i = 0; i < nodes_->owned(); ++i) load_[i] *= fixed()[i] ? 1 : 1 / size;
  }
  const auto normalised = [&](EnsembleMatrix<double>& a) {
    for_each_row(unit_ == 1 ? 0 : a.values.blocks(), a.values.rows(),
                 [&](Index b, Index slot) { a.values[b][slot] *= 1 / unit_; });
    for (Index i = 0; i < nodes_->owned(); ++i) {
      for (Index b = 0; fixed()[i] && b < a.values.blocks(); ++b)
        a.values[b][diagonal_slot(a, i)] = 1;
    }
    return std::move(a);
  };
  Stiffness stiffness{normalised(discrete.stiffness), {}};
  if (discrete.transposed) stiffness.transposed = normalised(*discrete.transposed);
  stiffness_ = std::make_shared<Stiffness>(std::move(stiffness));
  random_load_ = std::make_shared<Field<double>>(std::move(load));
  if (!discrete.nonlinear.terms.empty()) {
    nonlinear_ = std::make_shared<fem::NonlinearTerms>(std::move(discrete.nonlinear));
  }
}

Equation Equation::loaded(const NodalData& forcing) const {
  Equation result = *this;
  for (Index i = 0; i < count(forcing.shared); ++i) result.load_[i] += forcing.shared[i];
  if (forcing.random.blocks() == 0) return result;
  Field<double> load = ensemble::copy_of<double>(forcing.random);
  for_each_row(random_load_->blocks(), nodes_->owned(),
               [&](Index b, Index i) { load[b][i] += (*random_load_)[b][i]; });
  result.random_load_ = std::make_shared<Field<double>>(std::move(load));
  return result;
}

Equation Equation::linearised(const Field<double>& state) const {
  if (is_linear()) return *this;
  std::vector<Field<double>> terms = nonlinear_terms(state, 1);
  // Where the terms alone hold a part and have no slope yet, this keeps the matrix regular.
  const double least_slope = 1e-9 / static_cast<double>(nodes_->total());
  Field<double>& slopes = terms[1];
  for_each_row(slopes.blocks(), nodes_->owned(), [&](Index b, Index i) {
    if (!fixed()[i])
      slopes[b][i] = max(slopes[b][i], least_slope * stiffness_->matrix.diagonal(b, i));
    terms[0][b][i] = slopes[b][i] * state[b][i] - terms[0][b][i];
  });
  Equation tangent = loaded({{}, std::move(terms[0])});
  tangent.nonlinear_ = nullptr;
  tangent.stiffness_ = changed(*stiffness_, [&](const EnsembleMatrix<double>& a) {
    EnsembleMatrix<double> sum = copy_of_matrix(a);
    for_each_row(slopes.blocks(), nodes_->owned(),
                 [&](Index b, Index i) { sum.values[b][diagonal_slot(a, i)] += slopes[b][i]; });
    return sum;
  });
  return tangent;
}

Equation Equation::transposed() const {
  if (!stiffness_->transposed) return *this;
  Equation result = *this;
  result.stiffness_ = std::make_shared<Stiffness>(
      Stiffness{copy_of_matrix(*stiffness_->transposed), copy_of_matrix(stiffness_->matrix)});
  return result;
}

Equation Equation::select(std::span<const Index> samples) const {
  Equation part = *this;
  part.samples_ = count(samples);
  part.stiffness_ = changed(*stiffness_, [&](const EnsembleMatrix<double>& a) {
    return EnsembleMatrix<double>{a.pattern,
                                  ensemble::gather(a.values, samples, SpareLanes::repeat)};
  });
  part.random_load_ =
      std::make_shared<Field<double>>(ensemble::gather(*random_load_, samples, SpareLanes::zero));
  if (nonlinear_)
    part.nonlinear_ = std::make_shared<fem::NonlinearTerms>(nonlinear_->select(samples));
  return part;
}

Equation Equation::coarsened(const multigrid::Galerkin& galerkin,
                             std::shared_ptr<const ensemble::Pattern> pattern, double level) const {
  const multigrid::Transfer& transfer = galerkin.transfer();
  Equation coarse = *this;
  coarse.nodes_ = transfer.coarse;
  coarse.fixed_ = std::make_shared<std::vector<bool>>(transfer.coarse->size());
  coarse.stiffness_ = changed(*stiffness_, [&](const auto& a) { return galerkin(a, pattern); });

  bool starts_at_zero = level == 0 && random_load_->blocks() == 0;
  for (Index i = 0; i < nodes_->owned(); ++i) starts_at_zero &= !fixed()[i] || load_[i] == 0;
  if (!nodes_->grid().all.any(!starts_at_zero)) {
    coarse.load_ = ensemble::with_ghosts(*coarse.nodes_, transfer.restricted(load_));
    return coarse;
  }
  Unknowns work(ensemble::blocks_for(samples_), nodes_->size());
  set_to_constant(level, work.fields[0]);
  residual(work.fields[0], work.fields[1]);
  coarse.load_.assign(coarse.nodes_->size(), 0);
  coarse.random_load_ = std::make_shared<Field<double>>(transfer.restricted(work.fields[1]));
  return coarse;
}

std::optional<double> Equation::mean_fixed_value(const SampleValues& weights) const {
  const parallel::Communicator& groups = nodes_->grid().samples;
  const NodalVector is_fixed(fixed().begin(), fixed().end());
  const double total = ensemble::dot(*nodes_, is_fixed, is_fixed);
  if (total == 0) return {};
  const NodalVector random =
      ensemble::weighted_sum(groups, weights, *random_load_, nodes_->owned());
  const double weight = ensemble::dot(groups, weights, SampleValues(samples_, 1));
  return (ensemble::dot(*nodes_, is_fixed, random) / weight +
          ensemble::dot(*nodes_, is_fixed, load_)) /
         total;
}

void Equation::set_to_constant(double level, Field<double>& state) const {
  const multigrid::Source f = source();
  for_each_row(f.factors.blocks(), nodes_->owned(), [&](Index b, Index i) {
    state[b][i] = fixed()[i] ? f[b][i] : level * f.factors.block(b);
  });
}

void Equation::residual(Field<double>& state, Field<double>& residuals) const {
  ensemble::update_ghosts(*nodes_, state);
  const multigrid::Source f = source();
  const std::vector<Field<double>> terms =
      is_linear() ? std::vector<Field<double>>() : nonlinear_terms(state, 0);
  for_each_row(f.factors.blocks(), nodes_->owned(), [&](Index b, Index i) {
    residuals[b][i] =
        f[b][i] - row_times(stiffness_->matrix, b, i, [&](Index k) { return state[b][k]; });
    if (!terms.empty()) residuals[b][i] -= f.factors.block(b) * terms[0][b][i];
  });
}

std::vector<Field<double>> Equation::nonlinear_terms(const Field<double>& state,
                                                     int derivatives) const {
  std::vector<Field<double>> terms;
  const Index blocks = ensemble::blocks_for(samples_);
  while (count(terms) <= derivatives) terms.emplace_back(blocks, nodes_->owned());
  nonlinear_->add_to(state, 1 / unit_, terms);
  // The state of a spare lane is zero, where a term need not be defined.
  for (Field<double>& term : terms) {
    for_each_row(samples_ % ensemble::lane_count == 0 ? 0 : 1, term.rows(), [&](Index, Index i) {
      for (Index j = samples_; j < blocks * ensemble::lane_count; ++j)
        term.at(i, j) = term.at(i, samples_ - 1);
    });
  }
  for_each_row(derivatives < 2 ? 0 : blocks, nodes_->owned(), [&](Index b, Index i) {
    Lanes<double>& bend = terms[2][b][i];
    for (Index lane = 0; lane < ensemble::lane_count; ++lane)
      bend[lane] = std::isfinite(bend[lane]) ? bend[lane] : 0;
  });
  return terms;
}

std::string Equation::describe_fault(const Field<double>& before, const Field<double>& state,
                                     std::optional<Index> sample) const {
  const parallel::Communicator& ranks = nodes_->grid().all;
  fem::NonlinearTerms::Fault fault;
  if (sample) fault = nonlinear_->find_fault(before, state, *sample);
  const double gravest = ranks.max(fault.gravity);
  ranks.broadcast(fault.message, ranks.min(fault.gravity == gravest ? ranks.rank() : ranks.size()));
  return fault.message;
}

void shorten_step(const Field<double>& from, const SampleValues& steps, Field<double>& to) {
  for_each_row(steps.blocks(), to.rows(), [&](Index b, Index i) {
    to[b][i] = from[b][i] + steps.block(b) * (to[b][i] - from[b][i]);
  });
}

}  // namespace tutti::optimize
