#include "random/covariance.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "ensemble/vector_math.hpp"
#include "mesh/geometry.hpp"

namespace tutti::random {
namespace {

using ensemble::Pack;
using Lanes = Correlation::Lanes;

/// exp(-s) for s ≥ 0. Much of a field's set-up is spent here, so unlike `pack_exp`
/// it heeds no special values, and its registers advance in step, which hides their latency.
[[gnu::always_inline]] inline Lanes decay(const Lanes& s) {
  constexpr double largest_exponent = 100;  // Well above the slow subnormal numbers.
  constexpr int degree = 12;
  static constexpr auto taylor = ensemble::inverse_factorials<degree>();
  // s = n log 2 - r. Adding `shift` rounds n, and leaves it in the low bits.
  constexpr double shift = 0x1.8p52;
  const Lanes limited = min(s, largest_exponent);
  const Lanes shifted = limited * std::numbers::log2e + shift;
  const Lanes r = (shifted - shift) * std::numbers::ln2 - limited;
  Lanes sum = taylor[degree];
#pragma GCC unroll 16
  for (int k = degree - 1; k >= 0; --k) sum = sum * r + taylor[k];
  Lanes::each([&](int k) {
    using Bits = ensemble::Register<std::uint64_t, Lanes::width>;
    sum.part[k] = std::bit_cast<Pack>(std::bit_cast<Bits>(sum.part[k]) -
                                      (std::bit_cast<Bits>(shifted.part[k]) << 52));
  });
  return sum;
}

/// Turns the squares of distances into correlations.
[[gnu::flatten]] void correlate(Covariance covariance, std::span<Lanes> values) {
  // Roots have a unit of their own, which works ahead while the others find the decay.
  const auto of_distances = [&](const auto& function) {
    constexpr std::size_t ahead = 2;
    for (Lanes& value : values.first(std::min(ahead, values.size()))) value = square_root(value);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (i + ahead < values.size()) values[i + ahead] = square_root(values[i + ahead]);
      values[i] = function(values[i]);
    }
  };
  const double quadratic = covariance == Covariance::matern52 ? 1.0 / 3 : 0;
  if (covariance == Covariance::gaussian) {
    for (Lanes& value : values) value = decay(value);
  } else if (covariance == Covariance::exponential) {
    of_distances([](const Lanes& s) { return decay(s); });
  } else {
    of_distances([&](const Lanes& s) { return (1 + s * (1 + quadratic * s)) * decay(s); });
  }
}

/// The Fourier transform of the correlation of unit length, up to a factor.
double spectral_density(Covariance covariance, int dimension, double frequency) {
  if (covariance == Covariance::gaussian) return std::exp(-frequency * frequency / 4);
  const double order = twice_smoothness(covariance);
  return std::pow(order + frequency * frequency, -(order + dimension) / 2);
}

}  // namespace

Correlation::Correlation(const Field& field, std::span<const mesh::Point> centres,
                         const Orbits& orbits)
    : covariance_(field.covariance), images_(orbits.images) {
  const double stretch =
      covariance_ == Covariance::gaussian ? 1 : std::sqrt(twice_smoothness(covariance_));
  factors_.fill(stretch / field.length.shortest());
  for (const Index member : orbits.members)
    centres_.push_back(mesh::scaled(centres[member], factors_));
}

Correlation::Points Correlation::in_lanes(std::span<const mesh::Point> points) const {
  Points lanes{};
  for (Index lane = 0; lane < ensemble::lane_count; ++lane) {
    const mesh::Point point = mesh::scaled(points[std::min(lane, count(points) - 1)], factors_);
    for (int axis = 0; axis < 3; ++axis) lanes[axis][lane] = point[axis];
  }
  return lanes;
}

void Correlation::by_parity(const Points& points, Index first, Index size,
                            std::vector<Lanes>& rows) const {
  rows.resize(std::size_t{1} * images_ * size);
  for (int image = 0; image < images_; ++image) {
    for (Index k = 0; k < size; ++k) {
      const mesh::Point& centre = centres_[(first + k) * images_ + image];
      Lanes& square = rows[image * size + k];
      Lanes::each([&](int r) {
        const auto along = [&](int axis) { return points[axis].part[r] - centre[axis]; };
        square.part[r] = along(0) * along(0) + along(1) * along(1) + along(2) * along(2);
      });
    }
  }
  correlate(covariance_, rows);
  // Walsh and Hadamard's transform takes the even and the odd part in one reflection after another.
  for (Index step = size; step < count(rows); step *= 2) {
    for (Index start = 0; start < count(rows); start += 2 * step) {
      for (Lanes* even = &rows[start]; even != &rows[start + step]; ++even) {
        Lanes::each([&](int r) {
          const Pack a = even->part[r];
          const Pack b = even[step].part[r];
          even->part[r] = a + b;
          even[step].part[r] = a - b;
        });
      }
    }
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
  return measure * unit_ball * std::pow(radius / (2 * pi * field.length.shortest()), dimension);
}

}  // namespace tutti::random
