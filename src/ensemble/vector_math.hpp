#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "ensemble/lanes.hpp"

namespace tutti::ensemble {

/// One SIMD register of doubles.
inline constexpr int pack_width = Lanes<double>::width;
using Pack = Register<double, pack_width>;

/// Applies a scalar function to each element.
template <class Function, class... Packs>
Pack elementwise(const Function& function, const Packs&... arguments) {
  Pack result{};
  for (int k = 0; k < pack_width; ++k) result[k] = function(arguments[k]...);
  return result;
}

[[gnu::always_inline]] inline Lanes<double> square_root(Lanes<double> values) {
  Lanes<double>::each([&](int r) {
    values.part[r] = elementwise([](double v) { return std::sqrt(v); }, values.part[r]);
  });
  return values;
}

/// The coefficients of the exponential's series.
template <int Degree>
constexpr std::array<double, Degree + 1> inverse_factorials() {
  std::array<double, Degree + 1> terms{1};
  for (int k = 1; k <= Degree; ++k) terms[k] = terms[k - 1] / k;
  return terms;
}

/// Good to a few ulp. Lognormal coefficients spend most of their time here, and the C library's
/// vector version looks up a table, which is slower than a longer polynomial.
[[gnu::always_inline]] inline Pack pack_exp(Pack x) {
  using Bits = Register<std::uint64_t, pack_width>;
  constexpr int degree = 13;
  static constexpr auto taylor = inverse_factorials<degree>();
  // Beyond these the result is zero or infinite. A NaN passes.
  constexpr Pack lowest = Pack{} - 746;
  constexpr Pack highest = Pack{} + 710;
  x = x < lowest ? lowest : x;
  x = x > highest ? highest : x;

  // x = n log 2 + r. Adding `shift` rounds n, and leaves it in the low bits with two exponent
  // biases.
  constexpr double shift = 0x1.8p52 + 2 * 1023;
  constexpr double log2_head = 0x1.62e42feep-1;  // Short, so that n times it is exact.
  constexpr double log2_tail = 0x1.a39ef35793c76p-33;
  const Pack shifted = x * std::numbers::log2e + shift;
  const Pack n = shifted - shift;
  const Pack r = x - n * log2_head - n * log2_tail;
  // Odd and even terms apart, since one chain of multiply-adds would wait for itself.
  const Pack square = r * r;
  Pack odd = Pack{} + taylor[degree];
  Pack even = Pack{} + taylor[degree - 1];
#pragma GCC unroll 8
  for (int k = degree - 2; k > 1; k -= 2) {
    odd = odd * square + taylor[k];
    even = even * square + taylor[k - 1];
  }
  const Pack sum = 1 + ((odd * r + even) * square + r);

  // 2ⁿ may be out of range, but its two halves are not.
  const Bits whole = std::bit_cast<Bits>(shifted);
  const Bits half = whole >> 1;
  return sum * std::bit_cast<Pack>(half << 52) * std::bit_cast<Pack>((whole - half) << 52);
}

#if defined(__x86_64__) && defined(__GLIBC__)

// The GNU C library's vector functions are good to 4 ulp and keep NaN and infinity. Compilers call
// them only under -ffast-math, which keeps neither, so they are declared by their ABI names.
#if defined(__AVX512F__)
#define TUTTI_VECTOR_ABI "_ZGVeN8"
#elif defined(__AVX2__)
#define TUTTI_VECTOR_ABI "_ZGVdN4"
#elif defined(__AVX__)
#define TUTTI_VECTOR_ABI "_ZGVcN4"
#else
#define TUTTI_VECTOR_ABI "_ZGVbN2"
#endif

Pack pack_log(Pack a) __asm__(TUTTI_VECTOR_ABI "v_log");
Pack pack_sin(Pack a) __asm__(TUTTI_VECTOR_ABI "v_sin");
Pack pack_cos(Pack a) __asm__(TUTTI_VECTOR_ABI "v_cos");
Pack pack_pow(Pack a, Pack b) __asm__(TUTTI_VECTOR_ABI "vv_pow");

#undef TUTTI_VECTOR_ABI

#else

inline Pack pack_log(Pack a) {
  return elementwise([](double v) { return std::log(v); }, a);
}
inline Pack pack_sin(Pack a) {
  return elementwise([](double v) { return std::sin(v); }, a);
}
inline Pack pack_cos(Pack a) {
  return elementwise([](double v) { return std::cos(v); }, a);
}
inline Pack pack_pow(Pack a, Pack b) {
  return elementwise([](double v, double w) { return std::pow(v, w); }, a, b);
}

#endif

}  // namespace tutti::ensemble
