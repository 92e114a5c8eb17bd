#pragma once

#include <ROL_Objective.hpp>
#include <ROL_StdVector.hpp>
#include <algorithm>
#include <cmath>

#include "bench/peers/reduced_problem.hpp"

namespace tutti::bench {

using RolVector = ROL::Vector<double>;

/// Vectorises the two operations in which a secant model spends its time.
class FastRolVector final : public ROL::StdVector<double> {
 public:
  explicit FastRolVector(int size) : ROL::StdVector<double>(size) {}

  static const bench::Vector& entries(const RolVector& x) {
    return *dynamic_cast<const FastRolVector&>(x).getVector();
  }
  static bench::Vector& entries(RolVector& x) {
    return *dynamic_cast<FastRolVector&>(x).getVector();
  }

  double dot(const RolVector& x) const override { return bench::dot(*getVector(), entries(x)); }
  void axpy(double factor, const RolVector& x) override { add(factor, entries(x), *getVector()); }
  ROL::Ptr<RolVector> clone() const override { return ROL::makePtr<FastRolVector>(dimension()); }
};

/// The objective over `unit`, in the variables √mᵢ uᵢ. For a field their plain inner product is
/// that of L², and over ν the Hessian is the identity plus a compact part, so ROL's iterations do
/// not grow with the mesh.
class RolObjective final : public ROL::Objective<double> {
 public:
  RolObjective(ReducedProblem& problem, double unit)
      : problem_(problem), unit_(unit), roots_(problem.control_mass().values) {
    for (double& root : roots_) root = std::sqrt(root);
  }

  Vector control(const RolVector& x) const {
    Vector u = FastRolVector::entries(x);
    for (Index i = 0; i < count(u); ++i) u[i] /= roots_[i];
    return u;
  }

  /// The variables for a control, which may be infinite.
  ROL::Ptr<RolVector> variables(Vector u) const {
    for (double& entry : u) {
      entry = std::clamp(entry, ROL::ROL_NINF<double>(), ROL::ROL_INF<double>());
    }
    const auto x = ROL::makePtr<FastRolVector>(count(u));
    FastRolVector::entries(*x) = scaled(u, 1);
    return x;
  }

  double value(const RolVector& x, double& /*tolerance*/) override {
    return problem_.value(control(x)) / unit_;
  }
  void gradient(RolVector& g, const RolVector& x, double& /*tolerance*/) override {
    FastRolVector::entries(g) = scaled(problem_.gradient(control(x)), 1 / unit_);
  }
  void hessVec(RolVector& product, const RolVector& v, const RolVector& x,
               double& /*tolerance*/) override {
    FastRolVector::entries(product) =
        scaled(problem_.hessian_times(control(x), control(v)), 1 / unit_);
  }

 private:
  Vector scaled(Vector u, double factor) const {
    for (Index i = 0; i < count(u); ++i) u[i] *= factor * roots_[i];
    return u;
  }

  ReducedProblem& problem_;
  double unit_;
  Vector roots_;
};

}  // namespace tutti::bench
