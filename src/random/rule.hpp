#pragma once

#include <memory>
#include <span>
#include <vector>

#include "random/marginal.hpp"
#include "random/options.hpp"
#include "random/sample_table.hpp"

namespace tutti::random {

/// A way to choose weighted samples.
class Rule {
 public:
  Rule(GlobalIndex size, int width) : size_(size), width_(width) {}
  Rule(const Rule&) = delete;
  Rule& operator=(const Rule&) = delete;
  virtual ~Rule() = default;

  GlobalIndex size() const { return size_; }
  int width() const { return width_; }

  /// Writes the values of sample j, and returns its weight. Thread-safe.
  virtual double sample(GlobalIndex j, std::span<double> values) const = 0;

 private:
  GlobalIndex size_;
  int width_;
};

/// Each takes independent columns, and throws InputError if `sampling` is beyond its limits.
std::unique_ptr<Rule> gauss_rule(const std::vector<Marginal>& columns, const Sampling& sampling);
std::unique_ptr<Rule> monte_carlo_rule(const std::vector<Marginal>& columns,
                                       const Sampling& sampling);
std::unique_ptr<Rule> sobol_rule(const std::vector<Marginal>& columns, const Sampling& sampling);

}  // namespace tutti::random
