#include <fmt/core.h>

#include <cmath>

#include "random/gauss_nodes.hpp"
#include "random/rule.hpp"
#include "tutti/errors.hpp"

namespace tutti::random {
namespace {

constexpr int most_points = 100;
constexpr GlobalIndex most_samples = 1'000'000'000;

std::vector<Node> standard_nodes(const Marginal& column, int points) {
  if (!column.is_normal) return legendre_nodes(points);
  if (!column.is_truncated()) return hermite_nodes(points);
  const auto [lower, upper] = column.standard_bounds();
  return truncated_hermite_nodes(points, lower, upper);
}

GlobalIndex tensor_size(int points, int columns) {
  if (points < 1 || points > most_points) {
    throw InputError(
        fmt::format("samples.points must be from 1 to {}, but is {}", most_points, points));
  }
  const double size = std::pow(points, columns);
  if (size > most_samples) {
    throw InputError(fmt::format(
        "samples.points: a tensor Gauss rule of {0} points in each of {1} variables and field "
        "terms has {0}^{1}{2} samples, too many for any memory. Use fewer points or terms, or "
        "method = \"sobol\" with a count",
        points, columns, std::isfinite(size) ? fmt::format(" = {:.12g}", size) : ""));
  }
  return std::llround(size);
}

/// The last column varies fastest.
class TensorRule final : public Rule {
 public:
  TensorRule(const std::vector<Marginal>& columns, int points)
      : Rule(tensor_size(points, count(columns)), count(columns)), points_(points) {
    for (const Marginal& column : columns) {
      for (const Node& node : standard_nodes(column, points)) {
        nodes_.push_back({column.from_standard(node.value), node.weight});
      }
    }
  }

  double sample(GlobalIndex j, std::span<double> values) const override {
    double weight = 1;
    for (GlobalIndex column = width() - 1; column >= 0; --column, j /= points_) {
      const Node& node = nodes_[column * points_ + j % points_];
      values[column] = node.value;
      weight *= node.weight;
    }
    return weight;
  }

 private:
  int points_;
  std::vector<Node> nodes_;
};

}  // namespace

std::unique_ptr<Rule> gauss_rule(const std::vector<Marginal>& columns, const Sampling& sampling) {
  return std::make_unique<TensorRule>(columns, sampling.points);
}

}  // namespace tutti::random
