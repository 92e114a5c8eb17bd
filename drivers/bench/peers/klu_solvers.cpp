#include <klu.h>

#include "bench/peers/sample_solvers.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

/// KLU reads our rows as columns, so it factors Aⱼᵀ.
class KluSolvers final : public SampleSolvers {
 public:
  KluSolvers() {
    klu_defaults(&settings_);
    settings_.btf = 0;     // A mesh gives one block.
    settings_.scale = -1;  // Nor do its rows need scaling or checks.
  }

  ~KluSolvers() override {
    for (klu_numeric*& factor : factors_) klu_free_numeric(&factor, &settings_);
    klu_free_symbolic(&symbolic_, &settings_);
  }

  void analyse(const SparseMatrix& pattern, Index samples) override {
    pattern_ = pattern;
    factors_.resize(samples);
    klu_common common = settings_;
    symbolic_ = klu_analyze(pattern_.rows(), starts(), columns(), &common);
    check(common);
  }

  void set_matrix(Index sample, Vector values) override {
    klu_common common = settings_;
    klu_numeric*& factor = factors_[sample];
    // Earlier pivots save the search for the factors' pattern.
    if (factor && klu_refactor(starts(), columns(), values.data(), symbolic_, factor, &common)) {
      return;
    }
    klu_free_numeric(&factor, &common);
    factor = klu_factor(starts(), columns(), values.data(), symbolic_, &common);
    check(common);
  }

  void solve(Index sample, double /*tolerance*/, Vector& b) override {
    substitute(klu_tsolve, sample, b);
  }
  void solve_transposed(Index sample, double /*tolerance*/, Vector& b) override {
    substitute(klu_solve, sample, b);
  }

 private:
  static void check(const klu_common& common) {
    if (common.status == KLU_OK) return;
    throw Error("KLU failed with status " + std::to_string(common.status));
  }

  void substitute(decltype(klu_solve)* routine, Index sample, Vector& b) {
    klu_common common = settings_;
    const Index rows = pattern_.rows();
    routine(symbolic_, factors_[sample], rows, count(b) / rows, b.data(), &common);
    check(common);
  }

  Index* starts() { return pattern_.starts.data(); }
  Index* columns() { return pattern_.columns.data(); }

  klu_common settings_{};  ///< Each call takes a copy, since KLU writes its status there.
  SparseMatrix pattern_;
  klu_symbolic* symbolic_ = nullptr;
  std::vector<klu_numeric*> factors_;
};

}  // namespace

std::unique_ptr<SampleSolvers> klu_solvers() { return std::make_unique<KluSolvers>(); }

}  // namespace tutti::bench
