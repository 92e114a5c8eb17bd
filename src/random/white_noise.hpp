#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "ensemble/lanes.hpp"
#include "random/hash.hpp"

namespace tutti::random {

/// Independent standard normal numbers, one for each sample of a block and each of 2⁶⁴ places. A
/// number depends on the key, the sample and the place alone.
class WhiteNoise {
 public:
  WhiteNoise(std::uint64_t key, const std::array<GlobalIndex, ensemble::lane_count>& samples) {
    for (Index lane = 0; lane < ensemble::lane_count; ++lane) {
      const std::uint64_t word = random_word(key, samples[lane]);
      radius_keys_[lane] = static_cast<std::uint32_t>(word);
      angle_keys_[lane] = static_cast<std::uint32_t>(word >> 32);
    }
  }

  /// Box and Muller's transform. `place` must look random, as a `random_word` does.
  ensemble::Lanes<float> operator()(std::uint64_t place) const {
    const auto low = static_cast<std::uint32_t>(place);
    const auto high = static_cast<std::uint32_t>(place >> 32);
    ensemble::Lanes<float> values;
#pragma omp simd
    for (Index lane = 0; lane < ensemble::lane_count; ++lane) {
      const float radius = std::sqrt(-2 * logarithm(fraction(low ^ radius_keys_[lane])));
      const float turn = fraction(high ^ angle_keys_[lane]) - 0.5F;
      values[lane] = radius * sine(std::numbers::pi_v<float> * turn);
    }
    return values;
  }

 private:
  /// Strictly between 0 and 1, by the finaliser of MurmurHash3.
  static float fraction(std::uint32_t word) {
    word = (word ^ (word >> 16)) * 0x85EBCA6B;
    word = (word ^ (word >> 13)) * 0xC2B2AE35;
    return (static_cast<float>(static_cast<std::int32_t>(word >> 9)) + 0.5F) * 0x1p-23F;
  }

  // The C library's functions would take one lane at a time. These are good to five digits.
  static float logarithm(float x) {
    // x = 2ⁿ m, with m within a factor of √2 from 1.
    constexpr auto lowest = std::bit_cast<std::int32_t>(1 / std::numbers::sqrt2_v<float>);
    const std::int32_t n = (std::bit_cast<std::int32_t>(x) - lowest) >> 23;
    const auto m = std::bit_cast<float>(std::bit_cast<std::int32_t>(x) - n * (1 << 23));
    const float s = (m - 1) / (m + 1);
    return static_cast<float>(n) * std::numbers::ln2_v<float> +
           s * (2 + s * s * (2.0F / 3 + s * s * (2.0F / 5)));
  }
  /// For |x| up to π/2.
  static float sine(float x) {
    const float q = x * x;
    return x * (1 - q * (1.0F / 6 - q * (1.0F / 120 - q * (1.0F / 5040 - q * (1.0F / 362880)))));
  }

  std::array<std::uint32_t, ensemble::lane_count> radius_keys_{};
  std::array<std::uint32_t, ensemble::lane_count> angle_keys_{};
};

}  // namespace tutti::random
