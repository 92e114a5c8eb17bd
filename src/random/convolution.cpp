#include "random/convolution.hpp"

#include <algorithm>
#include <cmath>

namespace tutti::random {
namespace {

using Floats = ensemble::Lanes<float>;
using Weights = Convolution::Weights;
constexpr int support = Convolution::support;

/// The bell's standard deviation, in lattice steps. A narrower one would show the lattice, and a
/// wider one would reach beyond its support.
constexpr double bell_width = 0.85;
constexpr int table_steps = 256;

/// The weights for a point this far past the middle of the support. Their squares sum to 1.
Weights bell_at(double offset) {
  Weights weights{};
  double squares = 0;
  for (int k = 0; k < support; ++k) {
    const double distance = (offset + (support - 2) / 2.0 - k) / bell_width;
    weights[k] = static_cast<float>(std::exp(-distance * distance / 2));
    squares += weights[k] * weights[k];
  }
  for (float& weight : weights) weight /= static_cast<float>(std::sqrt(squares));
  return weights;
}

const std::vector<Weights>& bell_table() {
  static const auto table = [] {
    std::vector<Weights> rows;
    for (int step = 0; step <= table_steps; ++step)
      rows.push_back(bell_at(1.0 * step / table_steps));
    return rows;
  }();
  return table;
}

Weights interpolate_bell(const std::vector<Weights>& table, double offset) {
  const int step = std::min(static_cast<int>(offset * table_steps), table_steps - 1);
  const auto rest = static_cast<float>(offset * table_steps - step);
  Weights weights;
#pragma omp simd
  for (int k = 0; k < support; ++k) {
    weights[k] = table[step][k] + rest * (table[step + 1][k] - table[step][k]);
  }
  return weights;
}

}  // namespace

// Two bells of width w overlap by exp(-r²/4w²).
Convolution::Convolution(double length, int axes, std::uint64_t key)
    : nodes_per_unit_(2 * bell_width / length), axes_(axes), key_(key) {}

void Convolution::move_to(std::span<const mesh::Point> points, std::span<const Index> chosen) {
  const std::vector<Weights>& table = bell_table();
  stencils_.resize(chosen.size());
  for (Index s = 0; s < count(chosen); ++s) {
    Stencil& stencil = stencils_[s];
    stencil = {chosen[s], {}, {Weights{1}, Weights{1}, Weights{1}}};
    for (int axis = 0; axis < axes_; ++axis) {
      const double position = points[chosen[s]][axis] * nodes_per_unit_;
      stencil.first[axis] = static_cast<std::int64_t>(std::floor(position));
      stencil.weights[axis] = interpolate_bell(table, position - std::floor(position));
    }
  }
  patches_.clear();
  if (!stencils_.empty()) cover(0, count(stencils_));
}

/// Appends one patch for all these stencils, or those of each half if that takes less noise.
Convolution::Cover Convolution::cover(Index begin, Index end) {
  Patch hull{stencils_[begin].first, stencils_[begin].first, begin, end};
  if (end - begin == 1) {
    for (int axis = 0; axis < 3; ++axis) hull.upper[axis] += reach(axis);
  } else {
    const std::size_t before = patches_.size();
    const Cover left = cover(begin, (begin + end) / 2);
    const Cover right = cover((begin + end) / 2, end);
    for (int axis = 0; axis < 3; ++axis) {
      hull.lower[axis] = std::min(left.hull.lower[axis], right.hull.lower[axis]);
      hull.upper[axis] = std::max(left.hull.upper[axis], right.hull.upper[axis]);
    }
    if (left.cost + right.cost < hull.volume()) return {hull, left.cost + right.cost};
    patches_.resize(before);
  }
  patches_.push_back(hull);
  return {hull, hull.volume()};
}

void Convolution::fill(const Patch& patch, const WhiteNoise& noise, Floats* values) const {
  for (std::int64_t k = patch.lower[2]; k < patch.upper[2]; ++k) {
    for (std::int64_t j = patch.lower[1]; j < patch.upper[1]; ++j) {
      const std::uint64_t line = random_word(random_word(key_, k), j);
      for (std::int64_t i = patch.lower[0]; i < patch.upper[0]; ++i) {
        *values++ = noise(random_word(line, i));
      }
    }
  }
}

void Convolution::add(const WhiteNoise& noise, float amplitude, std::span<Floats> sums,
                      std::vector<Floats>& scratch) const {
  for (const Patch& patch : patches_) {
    scratch.resize(std::max(scratch.size(), static_cast<std::size_t>(patch.volume())));
    fill(patch, noise, scratch.data());
    const Position strides{1, patch.extent(0), patch.extent(0) * patch.extent(1)};
    for (Index s = patch.begin; s < patch.end; ++s) {
      const auto& [point, first, weights] = stencils_[s];
      const Floats* corner = scratch.data();
      for (int axis = 0; axis < 3; ++axis)
        corner += (first[axis] - patch.lower[axis]) * strides[axis];
      Floats sum{};
      for (int k = 0; k < reach(2); ++k) {
        for (int j = 0; j < reach(1); ++j) {
          const Floats* const line = corner + k * strides[2] + j * strides[1];
          Floats along = weights[0][0] * line[0];
#pragma GCC unroll 8
          for (int i = 1; i < support; ++i) along += weights[0][i] * line[i];
          sum += weights[2][k] * weights[1][j] * along;
        }
      }
      sums[point] += amplitude * sum;
    }
  }
}

}  // namespace tutti::random
