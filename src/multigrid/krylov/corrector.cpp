#include "multigrid/krylov/corrector.hpp"

#include <algorithm>
#include <cmath>

#include "multigrid/cycle.hpp"
#include "multigrid/krylov/gmres.hpp"
#include "parallel/timers.hpp"

namespace tutti::multigrid {
namespace {

using parallel::PhaseTimer;

template <class Real>
class CorrectorIn final : public Corrector, private KrylovSpace {
 public:
  CorrectorIn(const Hierarchy& hierarchy, Levels levels, const Stiffness<double>& stiffness,
              Index samples, const CycleOptions& options)
      : hierarchy_(hierarchy),
        levels_(levels),
        options_(options),
        system_{&hierarchy.nodes(), &stiffness, nullptr, samples} {}

  void couple(const Coupling* coupling) override {
    system_.coupling = coupling;
    cycle_is_current_ = false;
  }

  double measure(const RightHandSide& b, Vector<double>& x) override {
    const PhaseTimer timer("operator");
    in_use_ = 0;
    Vector<Real>& r = vectors_[acquire()];
    // The residual is stored near unit norm, so that no units can take it out of range.
    for (int attempt = 0; attempt < 2; ++attempt) {
      const double squares = residual(system_, b, x, hierarchy_.squared_weights(), scale_, r) +
                             space().control_share(r.control, r.control) / (scale_ * scale_);
      norm_ = std::sqrt(system_.nodes->grid().all.sum(squares));
      if (!std::isnormal(norm_) || std::abs(std::log10(norm_ * scale_)) < 8) break;
      if (attempt == 0) scale_ = 1 / norm_;
    }
    return norm_;
  }

  void correct_by_cycle(Vector<double>& x) override {
    const int z = acquire();
    precondition(0, z);
    add({{1 / scale_, z}}, x);
  }

  void correct_by_sound_cycle(Vector<double>& x) override {
    constexpr double most_growth = 1e4;
    const int z = acquire();
    const int left = acquire();
    precondition(0, z);
    multiply(z, left);
    const double norm = std::sqrt(assign({{1, 0}, {-1, left}}, left)) / scale_;
    if (norm < most_growth * norm_) add({{1 / scale_, z}}, x);
  }

  void correct_by_gmres(int length, const std::function<bool(double)>& done,
                        Vector<double>& x) override {
    const std::vector<Term> terms = gmres(*this, {1 / scale_, 0}, norm_, length, done);
    const auto finite = [](const Term& term) { return std::isfinite(term.coefficient); };
    if (std::all_of(terms.begin(), terms.end(), finite)) add(terms, x);
  }

  double rounding_noise() override {
    // A multiple of the residual rounds differently. Vector 1 is its first z, and 2 is spent.
    constexpr double multiple = 0.7;
    constexpr int z = 1;
    constexpr int product = 2;
    constexpr int other = 0;
    multiply(z, product);
    assign({{multiple, other}}, other);
    precondition(other, z);
    multiply(z, other);
    return std::sqrt(assign({{1, product}, {-1 / multiple, other}}, other)) / (norm_ * scale_);
  }

  Index control_directions() const override { return cycle_ ? cycle_->control_directions() : 0; }

  double backward_error(const Vector<double>& x) const override {
    return norm_ / size_of_terms(system_, x, hierarchy_.squared_weights());
  }

  Shares relative_correction(int length, const std::function<bool(double)>& done,
                             const Vector<double>& x) override {
    // It is kept in the residual's scale, which is in range.
    assign(gmres(*this, {1, 0}, norm_ * scale_, length,
                 [&](double estimate) { return done(estimate / scale_); }),
           0);
    const Shares scaled = relative_size(system_, vectors_[0], x);
    return {scaled.states / scale_, scaled.answer / scale_};
  }

 private:
  VectorSpace space() const {
    return {*system_.nodes, hierarchy_.squared_weights(), system_.parts()};
  }

  std::vector<VectorSpace::Term<Real>> resolve(const std::vector<Term>& terms) const {
    std::vector<VectorSpace::Term<Real>> resolved;
    resolved.reserve(terms.size());
    for (const Term& term : terms) resolved.push_back({term.coefficient, &vectors_[term.vector]});
    return resolved;
  }

  void add(const std::vector<Term>& terms, Vector<double>& x) {
    const PhaseTimer timer("krylov");
    space().add(resolve(terms), x);
  }

  int acquire() override {
    if (in_use_ == count(vectors_)) {
      vectors_.emplace_back(ensemble::blocks_for(system_.samples), system_.nodes->owned());
    }
    return in_use_++;
  }

  void precondition(int from, int to) override {
    if (!cycle_is_current_) {
      const PhaseTimer timer("coarsening");
      if (!cycle_) cycle_.emplace(levels_, *system_.stiffness, system_.samples, options_);
      cycle_->couple(system_.coupling);
      cycle_is_current_ = true;
    }
    // Only what the cycle returns needs ghosts.
    if (vectors_[to].state().rows() < system_.nodes->size()) {
      vectors_[to] = {vectors_[from].blocks(), system_.nodes->size()};
    }
    const PhaseTimer timer("cycles");
    cycle_->apply(vectors_[from], vectors_[to]);
  }

  void multiply(int from, int to) override {
    const PhaseTimer timer("operator");
    apply(system_, vectors_[from], vectors_[to]);
  }

  std::vector<double> dots(const std::vector<int>& others, int vector) override {
    const PhaseTimer timer("krylov");
    std::vector<const Vector<Real>*> resolved;
    resolved.reserve(others.size());
    for (const int other : others) resolved.push_back(&vectors_[other]);
    return space().dots(resolved, vectors_[vector]);
  }

  double assign(const std::vector<Term>& terms, int to) override {
    const PhaseTimer timer("krylov");
    return space().assign(resolve(terms), vectors_[to]);
  }

  const Hierarchy& hierarchy_;
  Levels levels_;
  CycleOptions options_;
  Operator<double> system_;
  std::optional<Cycle<Real>> cycle_;
  bool cycle_is_current_ = false;
  /// Kept from run to run. The first holds the residual, times `scale_`.
  std::deque<Vector<Real>> vectors_;
  int in_use_ = 0;
  double scale_ = 1;
  double norm_ = 0;
};

}  // namespace

std::unique_ptr<Corrector> Corrector::make(const Hierarchy& hierarchy, Levels levels,
                                           const Stiffness<double>& stiffness, Index samples,
                                           const CycleOptions& options, bool single_precision) {
  if (single_precision) {
    return std::make_unique<CorrectorIn<float>>(hierarchy, levels, stiffness, samples, options);
  }
  return std::make_unique<CorrectorIn<double>>(hierarchy, levels, stiffness, samples, options);
}

}  // namespace tutti::multigrid
