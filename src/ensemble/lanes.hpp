#pragma once

#include <cstring>
#include <type_traits>

#include "parallel/index.hpp"

namespace tutti::ensemble {

/// Samples in a block: one cache line of floats.
inline constexpr Index lane_count = 16;

inline Index blocks_for(Index samples) { return (samples + lane_count - 1) / lane_count; }

#if defined(__AVX512F__)
inline constexpr int register_bytes = 64;
#elif defined(__AVX__)
inline constexpr int register_bytes = 32;
#else
inline constexpr int register_bytes = 16;
#endif

template <class Real, int Width>
using Register [[gnu::vector_size(Width * sizeof(Real))]] = Real;

/// One value for each sample of a block, held in as many SIMD registers as the target needs.
/// `Lanes<Real>{}` is zero, and a scalar converts to the same value in every lane.
template <class Real>
struct alignas(64) Lanes {
  static constexpr int width = register_bytes / sizeof(Real);
  static constexpr int registers = lane_count / width;

  Lanes() = default;
  Lanes(Real value) {  // NOLINT(google-explicit-constructor): scalars mix freely with lanes.
    each([&](int r) { part[r] = value - Register<Real, width>{}; });
  }

  Real& operator[](Index lane) { return reinterpret_cast<Real*>(part)[lane]; }
  Real operator[](Index lane) const { return reinterpret_cast<const Real*>(part)[lane]; }

  Lanes& operator+=(const Lanes& b) {
    each([&](int r) { part[r] += b.part[r]; });
    return *this;
  }
  Lanes& operator-=(const Lanes& b) {
    each([&](int r) { part[r] -= b.part[r]; });
    return *this;
  }
  Lanes& operator*=(const Lanes& b) {
    each([&](int r) { part[r] *= b.part[r]; });
    return *this;
  }
  Lanes& operator/=(const Lanes& b) {
    each([&](int r) { part[r] /= b.part[r]; });
    return *this;
  }
  [[gnu::always_inline]] friend Lanes operator+(const Lanes& a, const Lanes& b) {
    return Lanes(a) += b;
  }
  [[gnu::always_inline]] friend Lanes operator-(const Lanes& a, const Lanes& b) {
    return Lanes(a) -= b;
  }
  [[gnu::always_inline]] friend Lanes operator*(const Lanes& a, const Lanes& b) {
    return Lanes(a) *= b;
  }
  [[gnu::always_inline]] friend Lanes operator/(const Lanes& a, const Lanes& b) {
    return Lanes(a) /= b;
  }
  [[gnu::always_inline]] friend Lanes operator-(const Lanes& a) { return Lanes(Real{0}) -= a; }

  [[gnu::always_inline]] friend Lanes min(const Lanes& a, const Lanes& b) {
    Lanes least;
    each([&](int r) { least.part[r] = a.part[r] < b.part[r] ? a.part[r] : b.part[r]; });
    return least;
  }
  [[gnu::always_inline]] friend Lanes max(const Lanes& a, const Lanes& b) {
    Lanes most;
    each([&](int r) { most.part[r] = a.part[r] > b.part[r] ? a.part[r] : b.part[r]; });
    return most;
  }

  [[gnu::always_inline]] friend Lanes abs(const Lanes& a) { return max(a, -a); }

  /// Calls `action(r)` for each register, unrolled.
  template <class Action>
  [[gnu::always_inline]] static void each(const Action& action) {
#pragma GCC unroll 8
    for (int r = 0; r < registers; ++r) action(r);
  }

  Register<Real, width> part[registers];  // NOLINT(modernize-avoid-c-arrays)
};

/// The same values in another precision.
template <class To, class From>
[[gnu::always_inline]] inline Lanes<To> convert(const Lanes<From>& from) {
  if constexpr (std::is_same_v<To, From>) {
    return from;
  } else {
    Register<From, lane_count> whole;
    std::memcpy(&whole, &from, sizeof whole);
    const auto converted = __builtin_convertvector(whole, Register<To, lane_count>);
    Lanes<To> to;
    std::memcpy(to.part, &converted, sizeof converted);
    return to;
  }
}

/// A number, or lanes, in double precision.
inline double widened(double value) { return value; }
[[gnu::always_inline]] inline Lanes<double> widened(const Lanes<float>& lanes) {
  return convert<double>(lanes);
}

template <class Real, int Width>
[[gnu::always_inline]] inline Real sum_by_halves(const Register<Real, Width>& values) {
  if constexpr (Width == 2) {
    return values[0] + values[1];
  } else {
    Register<Real, Width / 2> low;
    Register<Real, Width / 2> high;
    std::memcpy(&low, &values, sizeof low);
    std::memcpy(&high, reinterpret_cast<const char*>(&values) + sizeof low, sizeof high);
    return sum_by_halves<Real, Width / 2>(low + high);
  }
}

/// The sum over the lanes.
template <class Real>
[[gnu::always_inline]] inline Real sum(const Lanes<Real>& lanes) {
  auto total = lanes.part[0];
  Lanes<Real>::each([&](int r) {
    if (r > 0) total += lanes.part[r];
  });
  return sum_by_halves<Real, Lanes<Real>::width>(total);
}

}  // namespace tutti::ensemble
