#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mesh/local_mesh.hpp"
#include "random/white_noise.hpp"

namespace tutti::random {

/// A Gaussian field of variance 1 and correlation exp(-r²/length²), to within 0.003: white noise on
/// an endless lattice, smoothed by a bell. Its value at a point depends on nothing but the noise
/// nearby, which is made anew wherever it is needed. For one thread.
class Convolution {
 public:
  /// Points vary in their first `axes` coordinates. Fields with different keys are independent.
  Convolution(double length, int axes, std::uint64_t key);

  /// Takes the `chosen` points. It is fastest if those that follow each other lie close together.
  void move_to(std::span<const mesh::Point> points, std::span<const Index> chosen);
  /// Adds `amplitude` times the field to the sums of the chosen points.
  void add(const WhiteNoise& noise, float amplitude, std::span<ensemble::Lanes<float>> sums,
           std::vector<ensemble::Lanes<float>>& scratch) const;

  /// The lattice nodes that a point sees along an axis.
  static constexpr int support = 6;
  using Weights = std::array<float, support>;

 private:
  using Position = std::array<std::int64_t, 3>;

  struct Stencil {
    Index point;
    Position first;
    std::array<Weights, 3> weights;
  };
  /// A box of the lattice, whose noise serves the stencils from `begin` to `end`.
  struct Patch {
    Position lower;
    Position upper;
    Index begin;
    Index end;

    std::int64_t extent(int axis) const { return upper[axis] - lower[axis]; }
    double volume() const {
      return static_cast<double>(extent(0)) * static_cast<double>(extent(1)) *
             static_cast<double>(extent(2));
    }
  };
  struct Cover {
    Patch hull;
    double cost;
  };

  int reach(int axis) const { return axis < axes_ ? support : 1; }
  Cover cover(Index begin, Index end);
  void fill(const Patch& patch, const WhiteNoise& noise, ensemble::Lanes<float>* values) const;

  double nodes_per_unit_;
  int axes_;
  std::uint64_t key_;
  std::vector<Stencil> stencils_;
  std::vector<Patch> patches_;
};

}  // namespace tutti::random
