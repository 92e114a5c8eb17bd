#include "random/covariance.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>

namespace tutti::random {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Correlations are cut off at exp(-this), well above the slow subnormal numbers.
constexpr double largest_exponent = 100;

/// The Fourier transform of the correlation of unit length, up to a factor.
double spectral_density(Covariance covariance, int dimension, double frequency) {
  if (covariance == Covariance::gaussian) return std::exp(-frequency * frequency / 4);
  const double order = twice_smoothness(covariance);
  return std::pow(order + frequency * frequency, -(order + dimension) / 2);
}

}  // namespace

Correlation::Correlation(const Field& field, std::span<const mesh::Point> centres)
    : covariance_(field.covariance), length_(field.length) {
  for (const mesh::Point& centre : centres) {
    for (int axis = 0; axis < 3; ++axis) coordinates_[axis].push_back(centre[axis]);
  }
}

void Correlation::row(const mesh::Point& point, std::span<double> out) const {
  const auto squared = [&](int axis) {
    const Eigen::Map<const Eigen::ArrayXd> along(coordinates_[axis].data(), centres());
    return ((along - point[axis]) * (1 / length_[axis])).square();
  };
  Eigen::Map<Eigen::ArrayXd> s(out.data(), centres());
  s = squared(0) + squared(1) + squared(2);
  if (covariance_ == Covariance::gaussian) {
    s = (-s.min(largest_exponent)).exp();
    return;
  }
  s = (twice_smoothness(covariance_) * s).min(largest_exponent * largest_exponent).sqrt();
  const double linear = covariance_ == Covariance::exponential ? 0 : 1;
  const double quadratic = covariance_ == Covariance::matern52 ? 1.0 / 3 : 0;
  s = (1 + s * (linear + quadratic * s)) * (-s).exp();
}

void Correlation::combine(std::span<const mesh::Point> points, std::span<const double> coefficients,
                          std::span<double> out) const {
  constexpr Index batch = 48;
  const Index width = count(coefficients) / centres();
  const Eigen::Map<const RowMajor> factors(coefficients.data(), centres(), width);
  Eigen::Map<RowMajor> result(out.data(), count(points), width);
  RowMajor rows(std::min(batch, count(points)), centres());
  for (Index first = 0; first < count(points); first += batch) {
    const Index size = std::min(batch, count(points) - first);
    for (Index i = 0; i < size; ++i) row(points[first + i], std::span(&rows(i, 0), centres()));
    result.middleRows(first, size).noalias() = rows.topRows(size) * factors;
  }
}

// By Bessel's inequality, k orthonormal functions on the domain cover at most a volume of
// (2π)^d k / measure in frequency. At best, that is the ball where the spectral density is largest.
double fewest_terms(const Field& field, int dimension, double measure) {
  using std::numbers::pi;
  constexpr int shells = 4096;
  const auto frequency_at = [](double shell) { return std::tan(pi / 2 * shell / shells); };
  std::vector<double> within{0};
  for (int shell = 0; shell < shells; ++shell) {
    const double frequency = frequency_at(shell + 0.5);
    within.push_back(within.back() + spectral_density(field.covariance, dimension, frequency) *
                                         std::pow(frequency, dimension - 1) *
                                         (1 + frequency * frequency));
  }
  const auto enough = std::lower_bound(within.begin(), within.end(), field.energy * within.back());
  const double radius = frequency_at(static_cast<double>(enough - within.begin() - 1));
  const double unit_ball = std::array{2.0, pi, 4 * pi / 3}[dimension - 1];
  return measure * unit_ball * std::pow(radius / (2 * pi * field.length.longest()), dimension);
}

}  // namespace tutti::random
