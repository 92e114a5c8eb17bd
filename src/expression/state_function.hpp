#pragma once

#include "expression/coefficient.hpp"
#include "expression/formula.hpp"

namespace tutti::expression {

/// An expression that may use `state`. Its largest parts without the state are coefficients, which
/// are evaluated once. The rest is a function of those and the state, with two exact derivatives.
class StateFunction {
 public:
  /// Throws InputError if `text` is not an expression.
  StateFunction(const std::string& text, std::string label);

  const std::string& label() const { return label_; }

  std::vector<Coefficient> parameters;

  /// For use by one thread. The function must outlive it.
  class Evaluator {
   public:
    static constexpr Index most_points = 32;
    explicit Evaluator(const StateFunction& function);

    /// Where to put the state, or a parameter, at each point.
    Lanes* state() { return buffer(function_.state_); }
    Lanes* parameter(Index k) { return buffer(function_.parameter_steps_[k]); }
    /// Computes the value and so many derivatives.
    void run(Index points, int derivatives);
    const Lanes* derivative(int order) { return buffer(function_.results_.at(order)); }

   private:
    Lanes* buffer(Index step) { return &buffers_[std::size_t{1} * step * most_points]; }

    const StateFunction& function_;
    std::vector<Lanes> buffers_;
  };

 private:
  std::string label_;
  Formula body_;
  Index state_;
  std::vector<Index> parameter_steps_;
  std::array<Index, 3> results_{};
};

}  // namespace tutti::expression
