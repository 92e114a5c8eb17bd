#pragma once

#include <functional>
#include <memory>

#include "optimize/problem/equation.hpp"

namespace tutti::optimize {

/// The gradient of a cost near a state y₀, at the owned nodes:
///
///   ∇Qⱼ(y) = (matrix + diagonalⱼ) y - sourceⱼ + Σₖ weightⱼₖ cₖ (misfitⱼₖ + cₖᵀ(y - y₀)).
struct Expansion {
  struct Reading {
    ensemble::SparseVector vector;  ///< cₖ.
    SampleValues weights;
    SampleValues misfits;
  };

  SharedMatrix matrix;  ///< On the graph of the mesh. For `times` it may be absent.
  std::optional<Field<double>> diagonal = {};
  NodalData source = {};
  std::vector<Reading> readings = {};

  /// Row `i` of the first bracket, times the values that `column(k)` gives.
  template <class Column>
  Lanes<double> times(Index block, Index i, const Column& column) const {
    const Lanes<double> product =
        matrix.pattern ? ensemble::row_times<double>(matrix, i, column) : 0.0;
    return diagonal ? product + (*diagonal)[block][i] * column(i) : product;
  }
  /// At y₀, which must have its ghosts.
  Field<double> gradient(const Field<double>& state) const;
};

/// A cost on the line  from + s (to - from):  its change from s = 0, and two derivatives by s.
struct CostOnLine {
  SampleValues change;
  SampleValues slope;
  SampleValues curvature;
};

/// A convex term of each sample's cost Qⱼ, in the user's units. The states that it is given have
/// their ghosts. All functions but `is_quadratic` are collective.
class Cost {
 public:
  using Pointer = std::shared_ptr<const Cost>;
  virtual ~Cost() = default;

  virtual SampleValues values(const Field<double>& state) const = 0;
  /// Adds its gradient near `state` to `sum`.
  virtual void expand(const Field<double>& state, Expansion& sum) const = 0;
  /// Both states must outlive the result.
  virtual std::function<CostOnLine(double)> along(const Field<double>& from,
                                                  const Field<double>& to) const = 0;
  /// Whether one expansion holds for all states.
  virtual bool is_quadratic() const = 0;

  /// For a constant state, the cost is at most about  ½ stiffness (state - levelⱼ)².
  struct Pull {
    double stiffness;
    SampleValues levels;
  };
  virtual Pull pull() const = 0;

  virtual Pointer select(std::span<const Index> samples) const = 0;
  /// A model on the next level, whose state is the change from `level`. Null if it has none.
  virtual Pointer coarsened(const multigrid::Galerkin& /*galerkin*/, double /*level*/) const {
    return nullptr;
  }
  /// Moves the free nodes of a state to where it costs nothing, if it knows such a place.
  virtual void move_to_target(const std::vector<bool>& /*fixed*/, Field<double>& /*state*/) const {}
};

/// A kind of term. `make` takes what it needs out of a problem, or gives null if that has none.
struct CostKind {
  const char* name;
  Cost::Pointer (*make)(fem::DiscreteProblem& discrete);
};
const std::vector<CostKind>& cost_kinds();

/// Qⱼ: the sum of all the terms that a problem has. Its functions fill the ghosts of the states.
class Costs {
 public:
  explicit Costs(fem::DiscreteProblem& discrete);

  SampleValues operator()(Field<double>& state) const;
  Expansion expansion(Field<double>& state) const;
  std::function<CostOnLine(double)> along(Field<double>& from, Field<double>& to) const;
  bool is_empty() const { return terms_.empty(); }
  bool is_quadratic() const;
  Cost::Pull pull() const;

  Costs select(std::span<const Index> samples) const;
  std::optional<Costs> coarsened(const multigrid::Galerkin& galerkin, double level) const;
  void move_to_target(const std::vector<bool>& fixed, Field<double>& state) const;

  const std::shared_ptr<const ensemble::Pattern>& graph() const { return graph_; }

 private:
  std::shared_ptr<const parallel::NodeMap> nodes_;
  std::shared_ptr<const ensemble::Pattern> graph_;
  Index samples_;
  std::vector<Cost::Pointer> terms_;
};

}  // namespace tutti::optimize
