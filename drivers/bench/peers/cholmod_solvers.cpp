#include <cholmod.h>
#include <omp.h>

#include <algorithm>

#include "bench/peers/sample_solvers.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

/// What one thread needs of CHOLMOD, kept from solve to solve.
struct Workspace {
  Workspace() { cholmod_start(&common); }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace() {
    for (cholmod_dense** dense : {&x, &y, &e}) cholmod_free_dense(dense, &common);
    cholmod_finish(&common);
  }

  void check() const {
    if (common.status == CHOLMOD_OK) return;
    throw Error("CHOLMOD failed with status " + std::to_string(common.status));
  }

  cholmod_common common{};
  cholmod_dense* x = nullptr;
  cholmod_dense* y = nullptr;
  cholmod_dense* e = nullptr;
};

cholmod_dense view(Vector& b, Index rows) {
  cholmod_dense dense{};
  dense.nrow = dense.d = rows;
  dense.ncol = b.size() / rows;
  dense.nzmax = b.size();
  dense.x = b.data();
  dense.xtype = CHOLMOD_REAL;
  dense.dtype = CHOLMOD_DOUBLE;
  return dense;
}

class CholmodSolvers final : public SampleSolvers {
 public:
  explicit CholmodSolvers(int dimension) : workspaces_(omp_get_max_threads()) {
    cholmod_common& common = workspaces_[0].common;
    common.nmethods = 3;  // The better of AMD and METIS; all samples share the cost.
    // Supernodes are small in the plane, and calls of the BLAS on them slow the solves down.
    if (dimension < 3) common.supernodal = CHOLMOD_SIMPLICIAL;
  }

  ~CholmodSolvers() override {
    factors_.push_back(symbolic_);
    for (cholmod_factor*& factor : factors_) cholmod_free_factor(&factor, &workspaces_[0].common);
  }

  void analyse(const SparseMatrix& pattern, Index samples) override {
    pattern_ = pattern;
    factors_.resize(samples);
    cholmod_sparse a = matrix(pattern_.values);
    symbolic_ = cholmod_analyze(&a, &workspaces_[0].common);
    workspaces_[0].check();
  }

  void set_matrix(Index sample, Vector values) override {
    Workspace& own = workspaces_[omp_get_thread_num()];
    cholmod_sparse a = matrix(values);
    if (!factors_[sample]) factors_[sample] = cholmod_copy_factor(symbolic_, &own.common);
    cholmod_factorize(&a, factors_[sample], &own.common);
    own.check();
  }

  void solve(Index sample, double /*tolerance*/, Vector& b) override {
    Workspace& own = workspaces_[omp_get_thread_num()];
    cholmod_dense dense = view(b, pattern_.rows());
    cholmod_solve2(CHOLMOD_A, factors_[sample], &dense, nullptr, &own.x, nullptr, &own.y, &own.e,
                   &own.common);
    own.check();
    std::copy_n(static_cast<const double*>(own.x->x), b.size(), b.begin());
  }

 private:
  cholmod_sparse matrix(Vector& values) {
    cholmod_sparse a{};
    a.nrow = a.ncol = pattern_.rows();
    a.nzmax = values.size();
    a.p = pattern_.starts.data();
    a.i = pattern_.columns.data();
    a.x = values.data();
    a.stype = -1;  // Symmetric: only one triangle is read.
    a.itype = CHOLMOD_INT;
    a.xtype = CHOLMOD_REAL;
    a.dtype = CHOLMOD_DOUBLE;
    a.sorted = a.packed = 1;
    return a;
  }

  std::vector<Workspace> workspaces_;
  SparseMatrix pattern_;
  cholmod_factor* symbolic_ = nullptr;
  std::vector<cholmod_factor*> factors_;
};

}  // namespace

std::unique_ptr<SampleSolvers> cholmod_solvers(int dimension) {
  return std::make_unique<CholmodSolvers>(dimension);
}

}  // namespace tutti::bench
