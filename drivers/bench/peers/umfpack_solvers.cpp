#include <umfpack.h>

#include <array>

#include "bench/peers/sample_solvers.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

/// UMFPACK reads our rows as columns, so it factors Aⱼᵀ.
class UmfpackSolvers final : public SampleSolvers {
 public:
  UmfpackSolvers() {
    umfpack_di_defaults(settings_.data());
    settings_[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;  // The pattern is.
    settings_[UMFPACK_ORDERING] = UMFPACK_ORDERING_BEST;       // All samples share the cost.
    settings_[UMFPACK_IRSTEP] = 0;  // Refinement would repeat each solve, and need the matrix.
  }

  ~UmfpackSolvers() override {
    for (void*& factor : factors_) umfpack_di_free_numeric(&factor);
    umfpack_di_free_symbolic(&symbolic_);
  }

  void analyse(const SparseMatrix& pattern, Index samples) override {
    pattern_ = pattern;
    factors_.resize(samples);
    check(umfpack_di_symbolic(pattern_.rows(), pattern_.rows(), pattern_.starts.data(),
                              pattern_.columns.data(), nullptr, &symbolic_, settings_.data(),
                              nullptr));
  }

  void set_matrix(Index sample, Vector values) override {
    umfpack_di_free_numeric(&factors_[sample]);
    check(umfpack_di_numeric(pattern_.starts.data(), pattern_.columns.data(), values.data(),
                             symbolic_, &factors_[sample], settings_.data(), nullptr));
  }

  void solve(Index sample, double /*tolerance*/, Vector& b) override {
    substitute(UMFPACK_At, sample, b);
  }
  void solve_transposed(Index sample, double /*tolerance*/, Vector& b) override {
    substitute(UMFPACK_A, sample, b);
  }

 private:
  static void check(int status) {
    if (status == UMFPACK_OK) return;
    throw Error("UMFPACK failed with status " + std::to_string(status));
  }

  void substitute(int system, Index sample, Vector& b) const {
    Vector x(b.size());
    for (Index first = 0; first < count(b); first += pattern_.rows()) {
      check(umfpack_di_solve(system, nullptr, nullptr, nullptr, &x[first], &b[first],
                             factors_[sample], settings_.data(), nullptr));
    }
    b.swap(x);
  }

  std::array<double, UMFPACK_CONTROL> settings_{};
  SparseMatrix pattern_;
  void* symbolic_ = nullptr;
  std::vector<void*> factors_;
};

}  // namespace

std::unique_ptr<SampleSolvers> umfpack_solvers() { return std::make_unique<UmfpackSolvers>(); }

}  // namespace tutti::bench
