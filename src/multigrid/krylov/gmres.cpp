#include "multigrid/krylov/gmres.hpp"

// Belos uses this header without including it.
#include <Teuchos_SerialDenseMatrix.hpp>

#include <BelosBlockFGmresIter.hpp>
#include <BelosICGSOrthoManager.hpp>
#include <BelosMultiVec.hpp>
#include <BelosOperator.hpp>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "tutti/errors.hpp"

namespace tutti::multigrid {
namespace {

using BelosVectors = Belos::MultiVec<double>;
using BelosOperator = Belos::Operator<double>;
using Dense = Teuchos::SerialDenseMatrix<int, double>;
using Iteration = Belos::BlockFGmresIter<double, BelosVectors, BelosOperator>;
using Term = KrylovSpace::Term;

/// A multiple of a stored vector. Belos asks for its whole basis at once, and scales and measures
/// vectors that it has just written. None of that should cost memory or a pass through it.
struct Column {
  int vector = -1;  ///< None yet: the column is zero.
  double scale = 1;
  std::optional<double> squared_norm;  ///< Of the stored vector.
};

/// The operations that the iteration and its orthogonalisation use.
class Columns final : public BelosVectors {
 public:
  Columns(KrylovSpace& space, int count) : space_(&space), columns_(count) {
    for (auto& column : columns_) column = std::make_shared<Column>();
  }
  static const Columns& of(const BelosVectors& x) { return dynamic_cast<const Columns&>(x); }

  Column& operator[](int k) const { return *columns_[k]; }
  /// Prepares a column to be overwritten, and returns its vector.
  int target(int k, double scale) const {
    Column& column = *columns_[k];
    column = {column.vector < 0 ? space_->acquire() : column.vector, scale, {}};
    return column.vector;
  }

  Columns* Clone(const int count) const override { return new Columns(*space_, count); }
  Columns* CloneViewNonConst(const std::vector<int>& index) override { return view(index); }
  const Columns* CloneView(const std::vector<int>& index) const override { return view(index); }
  int GetNumberVecs() const override { return count(columns_); }
  /// Belos only checks that its basis is no longer than this.
  std::ptrdiff_t GetGlobalLength() const override { return std::numeric_limits<int>::max(); }

  void MvTimesMatAddMv(const double alpha, const BelosVectors& a, const Dense& b,
                       const double beta) override {
    for (int k = 0; k < GetNumberVecs(); ++k) {
      std::vector<Term> terms;
      append(terms, beta, (*this)[k]);
      for (int i = 0; i < a.GetNumberVecs(); ++i) append(terms, alpha * b(i, k), of(a)[i]);
      const double squared_norm = space_->assign(terms, target(k, 1));
      (*this)[k].squared_norm = squared_norm;
    }
  }
  void MvScale(const double alpha) override {
    for (const auto& column : columns_) column->scale *= alpha;
  }
  void MvTransMv(const double alpha, const BelosVectors& a, Dense& b) const override {
    std::vector<int> others(a.GetNumberVecs());
    for (int i = 0; i < count(others); ++i) others[i] = of(a)[i].vector;
    for (int k = 0; k < GetNumberVecs(); ++k) {
      const std::vector<double> dots = space_->dots(others, (*this)[k].vector);
      for (int i = 0; i < count(others); ++i) {
        b(i, k) = alpha * of(a)[i].scale * (*this)[k].scale * dots[i];
      }
    }
  }
  void MvDot(const BelosVectors& a, std::vector<double>& b) const override {
    for (int k = 0; k < GetNumberVecs(); ++k) {
      const Column& x = (*this)[k];
      const Column& y = of(a)[k];
      const bool known = &x == &y && x.squared_norm;
      b[k] = x.scale * y.scale * (known ? *x.squared_norm : space_->dots({y.vector}, x.vector)[0]);
    }
  }

  // Belos needs these only for blocks of several vectors, or to update a solution itself.
  Columns* CloneCopy() const override { unused(__func__); }
  Columns* CloneCopy(const std::vector<int>&) const override { unused(__func__); }
  void MvAddMv(double, const BelosVectors&, double, const BelosVectors&) override {
    unused(__func__);
  }
  void MvScale(const std::vector<double>&) override { unused(__func__); }
  void MvNorm(std::vector<double>&, Belos::NormType) const override { unused(__func__); }
  void SetBlock(const BelosVectors&, const std::vector<int>&) override { unused(__func__); }
  void MvRandom() override { unused(__func__); }
  void MvInit(double) override { unused(__func__); }
  void MvPrint(std::ostream&) const override { unused(__func__); }

 private:
  [[noreturn]] static void unused(const std::string& operation) {
    throw Error("this release of Belos calls " + operation + ", which Tutti does not provide");
  }
  static void append(std::vector<Term>& terms, double coefficient, const Column& column) {
    if (coefficient != 0 && column.vector >= 0) {
      terms.push_back({coefficient * column.scale, column.vector});
    }
  }
  Columns* view(const std::vector<int>& index) const {
    auto result = std::make_unique<Columns>(*space_, 0);
    for (const int k : index) result->columns_.push_back(columns_[k]);
    return result.release();
  }

  KrylovSpace* space_;
  std::vector<std::shared_ptr<Column>> columns_;
};

/// The system or its preconditioner.
class LinearMap final : public BelosOperator {
 public:
  using Action = void (KrylovSpace::*)(int, int);
  LinearMap(KrylovSpace& space, Action action) : space_(space), action_(action) {}

  void Apply(const BelosVectors& x, BelosVectors& y, Belos::ETrans) const override {
    const Column& from = Columns::of(x)[0];
    (space_.*action_)(from.vector, Columns::of(y).target(0, from.scale));
  }

 private:
  KrylovSpace& space_;
  Action action_;
};

class CallerDecides final : public Belos::StatusTest<double, BelosVectors, BelosOperator> {
 public:
  explicit CallerDecides(const std::function<bool(double)>& done) : done_(done) {}

  Belos::StatusType checkStatus(
      Belos::Iteration<double, BelosVectors, BelosOperator>* iteration) override {
    if (iteration->getNumIters() == 0) return status_;
    std::vector<double> norm(1);
    iteration->getNativeResiduals(&norm);
    return status_ = done_(norm[0]) ? Belos::Passed : Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Failed; }
  void print(std::ostream&, int) const override {}

 private:
  const std::function<bool(double)>& done_;
  Belos::StatusType status_ = Belos::Failed;
};

/// Solves the least-squares problem, which the iteration keeps triangular.
std::vector<Term> correction(const Belos::GmresIterationState<double, BelosVectors>& state) {
  std::vector<double> y(state.z->values(), state.z->values() + state.curDim);
  if (y.empty()) return {};
  Teuchos::BLAS<int, double>().TRSM(Teuchos::LEFT_SIDE, Teuchos::UPPER_TRI, Teuchos::NO_TRANS,
                                    Teuchos::NON_UNIT_DIAG, count(y), 1, 1.0, state.H->values(),
                                    state.H->stride(), y.data(), count(y));
  std::vector<Term> terms;
  for (int k = 0; k < count(y); ++k) {
    const Column& z = Columns::of(*state.Z)[k];
    terms.push_back({y[k] * z.scale, z.vector});
  }
  return terms;
}

}  // namespace

std::vector<Term> gmres(KrylovSpace& space, Term residual, double norm, int length,
                        const std::function<bool(double)>& done) {
  using Teuchos::rcp;
  const Teuchos::RCP<BelosVectors> shape = rcp(new Columns(space, 1));
  const auto problem = rcp(new Belos::LinearProblem<double, BelosVectors, BelosOperator>(
      rcp(new LinearMap(space, &KrylovSpace::multiply)), shape, shape));
  problem->setRightPrec(rcp(new LinearMap(space, &KrylovSpace::precondition)));
  problem->setInitResVec(shape);
  problem->setInitPrecResVec(shape);
  problem->setProblem();

  // A short basis stays orthogonal enough with one pass of Gram-Schmidt.
  const int passes = length <= 12 ? 1 : 2;
  Teuchos::ParameterList parameters;
  parameters.set("Num Blocks", length);
  Iteration iteration(
      problem, rcp(new Belos::OutputManager<double>()), rcp(new CallerDecides(done)),
      rcp(new Belos::ICGSOrthoManager<double, BelosVectors, BelosOperator>("Tutti", {}, passes)),
      parameters);

  Belos::GmresIterationState<double, BelosVectors> start;
  start.V = iteration.getState().V;
  Columns::of(*start.V)[0] = {residual.vector, residual.coefficient / norm, {}};
  const auto first_norm = rcp(new Dense(1, 1));
  (*first_norm)(0, 0) = norm;
  start.z = first_norm;
  iteration.initializeGmres(start);
  try {
    iteration.iterate();
  } catch (const Belos::GmresIterationOrthoFailure&) {
    // The new direction is zero or not finite. In the first case the last step has found the
    // solution; in the second the correction is not finite either, and the caller sees that.
    iteration.updateLSQR();
    auto state = iteration.getState();
    done(std::abs((*state.z)(++state.curDim, 0)));
    return correction(state);
  }
  return correction(iteration.getState());
}

}  // namespace tutti::multigrid
