#include "random/gauss_nodes.hpp"

#include <algorithm>
#include <cmath>

namespace tutti::random {
namespace {

/// The orthonormal polynomials of a distribution, which obey
/// x p[k] = b[k+1] p[k+1] + a[k] p[k] + b[k] p[k-1].
struct Recurrence {
  std::vector<double> a;
  std::vector<double> b{0};

  struct Values {
    int roots_above = 0;        ///< Of p[n], which is how often p[0], ..., p[n] change sign.
    double sum_of_squares = 0;  ///< Of p[0], ..., p[n-1].
  };

  Values at(double x) const {
    Values result;
    double previous = 0;
    double current = 1;
    for (std::size_t k = 0; k < a.size(); ++k) {
      result.sum_of_squares += current * current;
      const double next = ((x - a[k]) * current - b[k] * previous) / b[k + 1];
      if ((next < 0) != (current < 0)) ++result.roots_above;
      previous = current;
      current = next;
    }
    return result;
  }

  /// The root of p[n] that has i above it, by bisection, with Christoffel's weight.
  Node node(int i, double low, double high) const {
    for (int halving = 0; halving < 64; ++halving) {
      const double middle = (low + high) / 2;
      (at(middle).roots_above > i ? low : high) = middle;
    }
    return {low, 1 / at(low).sum_of_squares};
  }
};

std::vector<Node> symmetric_nodes(int n, double (*b)(double k)) {
  Recurrence recurrence{std::vector<double>(n)};
  for (int k = 1; k <= n; ++k) recurrence.b.push_back(b(k));
  std::vector<Node> nodes(n);
  for (int i = 0; 2 * i < n; ++i) {
    const Node node = recurrence.node(i, 0, 2 * i + 1 == n ? 0 : 2 * std::sqrt(n));
    nodes[i] = {-node.value, node.weight};
    nodes[n - 1 - i] = node;
  }
  return nodes;
}

/// Stieltjes' procedure, for a discrete distribution of many more than n points.
Recurrence recurrence_of(const std::vector<Node>& points, int n) {
  double total = 0;
  for (const Node& point : points) total += point.weight;
  // Two polynomials at the points, times the roots of their probabilities.
  std::vector<double> previous(points.size());
  std::vector<double> current;
  for (const Node& point : points) current.push_back(std::sqrt(point.weight / total));

  Recurrence recurrence;
  for (int k = 0; k < n; ++k) {
    double mean = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      mean += points[i].value * current[i] * current[i];
    }
    double squares = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      previous[i] = (points[i].value - mean) * current[i] - recurrence.b[k] * previous[i];
      squares += previous[i] * previous[i];
    }
    recurrence.a.push_back(mean);
    recurrence.b.push_back(std::sqrt(squares));
    for (double& value : previous) value /= recurrence.b.back();
    previous.swap(current);
  }
  return recurrence;
}

}  // namespace

std::vector<Node> hermite_nodes(int n) {
  return symmetric_nodes(n, [](double k) { return std::sqrt(k); });
}

std::vector<Node> legendre_nodes(int n) {
  std::vector<Node> nodes =
      symmetric_nodes(n, [](double k) { return k / std::sqrt(4 * k * k - 1); });
  for (Node& node : nodes) node.value = (node.value + 1) / 2;
  return nodes;
}

std::vector<Node> truncated_hermite_nodes(int n, double lower, double upper) {
  // Further than this from its peak, the density is lost even beside the highest power.
  const double reach = 10 + 2.5 * std::sqrt(n);
  const double peak = std::clamp(0.0, lower, upper);
  lower = std::max(lower, peak - reach);
  upper = std::min(upper, peak + reach);

  constexpr int panels = 32;
  std::vector<Node> points;
  for (const Node& node : legendre_nodes(n + 30)) {
    for (int panel = 0; panel < panels; ++panel) {
      const double x = std::lerp(lower, upper, (panel + node.value) / panels);
      points.push_back({x, node.weight * std::exp((peak - x) * (peak + x) / 2)});
    }
  }
  const Recurrence recurrence = recurrence_of(points, n);
  std::vector<Node> nodes;
  for (int i = n - 1; i >= 0; --i) nodes.push_back(recurrence.node(i, lower, upper));
  return nodes;
}

}  // namespace tutti::random
