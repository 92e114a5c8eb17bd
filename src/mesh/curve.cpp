#include "mesh/curve.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "mesh/geometry.hpp"
#include "parallel/buckets.hpp"

namespace tutti::mesh {
namespace {

/// The Hilbert curve as a state machine that reads one bit of each coordinate at a time. A state is
/// the corner at which the curve enters a box, and the axis along which its exit lies.
class HilbertCurve {
 public:
  explicit HilbertCurve(unsigned dimension) : dimension_(dimension) {
    const unsigned children = 1U << dimension;
    for (unsigned axis = 0; axis < dimension; ++axis) {
      for (unsigned entry = 0; entry < children; ++entry) {
        for (unsigned place = 0; place < children; ++place) add_step(entry, axis, place);
      }
    }
  }

  /// Of each coordinate.
  int bits() const { return dimension_ == 1 ? 32 : 16; }

  /// Coordinates beyond the curve's dimension must be 0.
  std::uint64_t position(const std::array<std::uint64_t, 3>& at) const {
    std::uint64_t position = 0;
    unsigned state = 0;
    for (int bit = bits() - 1; bit >= 0; --bit) {
      const auto child = (at[0] >> bit & 1) | (at[1] >> bit & 1) << 1 | (at[2] >> bit & 1) << 2;
      const Step step = steps_[state][child];
      position = position << dimension_ | step.place;
      state = step.state;
    }
    return position;
  }

 private:
  struct Step {
    std::uint8_t place;  ///< Of the child, among its siblings along the curve.
    std::uint8_t state;
  };

  static unsigned gray_code(unsigned value) { return value ^ value >> 1; }

  unsigned rotated(unsigned corner, unsigned turns) const {
    return (corner << turns | corner >> (dimension_ - turns)) & ((1U << dimension_) - 1);
  }

  void add_step(unsigned entry, unsigned axis, unsigned place) {
    const unsigned child_entry = place == 0 ? 0 : gray_code((place - 1) & ~1U);
    const unsigned child_axis = place == 0 ? 0 : std::countr_one((place - 1) | 1U);
    const unsigned next_entry = entry ^ rotated(child_entry, axis + 1);
    const unsigned next_axis = (axis + child_axis + 1) % dimension_;
    steps_[8 * axis + entry][entry ^ rotated(gray_code(place), axis + 1)] = {
        static_cast<std::uint8_t>(place), static_cast<std::uint8_t>(8 * next_axis + next_entry)};
  }

  unsigned dimension_;
  std::array<std::array<Step, 8>, 24> steps_{};
};

/// A radix sort of the indices of `keys`, which have `bits` bits. Ties keep their order.
std::vector<Index> rising_order(const std::vector<std::uint64_t>& keys, int bits) {
  constexpr int digit_bits = 12;
  constexpr Index digits = 1 << digit_bits;
  std::vector<Index> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  for (int shift = 0; shift < bits; shift += digit_bits) {
    const auto by_digit = [&](auto put) {
      for (const Index k : order) put(static_cast<Index>((keys[k] >> shift) % digits), k);
    };
    order = Buckets<Index>(digits, by_digit).items;
  }
  return order;
}

}  // namespace

std::vector<Index> curve_order(std::span<const Point> points) {
  if (points.empty()) return {};
  const Box box(points);
  const double side = box.extent(box.longest_axis());
  std::vector<int> axes;
  for (int axis = 0; axis < 3; ++axis) {
    if (box.extent(axis) >= 1e-9 * side) axes.push_back(axis);
  }
  const HilbertCurve curve(count(axes));
  const double scale = side > 0 ? (std::ldexp(1.0, curve.bits()) - 1) / side : 0;

  std::vector<std::uint64_t> positions(points.size());
  for (Index k = 0; k < count(points); ++k) {
    std::array<std::uint64_t, 3> at{};
    for (int a = 0; a < count(axes); ++a) {
      at[a] = static_cast<std::uint64_t>(scale * (points[k][axes[a]] - box.lower[axes[a]]));
    }
    positions[k] = curve.position(at);
  }
  return rising_order(positions, curve.bits() * count(axes));
}

}  // namespace tutti::mesh
