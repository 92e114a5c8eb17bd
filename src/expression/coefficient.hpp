#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "expression/scope.hpp"

namespace tutti {
class Sample;
}

namespace tutti::expression {

struct Formula;

/// A function of the point and the sample. Copies are cheap. Its label says where it was given,
/// as in "problem.toml: pde.diffusion", and begins every message about it.
class Coefficient {
 public:
  // Callables are called from several threads at once.
  using PointFunction = std::function<double(const mesh::Point&)>;
  using RandomFunction = std::function<double(const mesh::Point&, const Sample&)>;

  Coefficient() : Coefficient(0.0) {}
  explicit Coefficient(double value, std::string label = {});
  /// Throws InputError if `text` is not an expression. Until `bind`, any name other than x, y, z
  /// and pi is taken for a random variable.
  Coefficient(const std::string& text, std::string label);
  Coefficient(Formula formula, std::string label);
  Coefficient(PointFunction function, std::string label);
  Coefficient(RandomFunction function, std::string label);

  /// Gives the names their meaning; `e` is Euler's number unless the scope has it. Throws
  /// InputError, suggesting the nearest name, if one is unknown.
  void bind(std::shared_ptr<const Scope> scope);

  const std::string& label() const { return label_; }
  bool is_random() const { return random_; }
  /// As for a `Quantity`.
  bool jumps_between_cells() const;
  /// The value, if it depends on neither the point nor the sample.
  std::optional<double> constant() const;
  bool is_zero() const { return constant() == 0.0; }

  /// The names in an expression that are neither coordinates nor constants, sorted.
  std::vector<std::string> names() const;
  /// A callable of the sample may ask for any name.
  bool may_use(const std::string& name) const;

  /// For use by one thread. This and `batch` must outlive it. Throws as `bind` does.
  std::unique_ptr<Evaluator> evaluator(const Batch& batch) const;

 private:
  void check_names(const Scope& scope) const;

  std::string label_;
  bool random_ = false;
  std::shared_ptr<const Scope> scope_ = std::make_shared<Scope>();
  // One of the three is set.
  std::shared_ptr<const Formula> formula_;
  PointFunction of_point_;
  RandomFunction of_sample_;
};

}  // namespace tutti::expression
