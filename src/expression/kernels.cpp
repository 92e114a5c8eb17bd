#include "expression/kernels.hpp"

#include <map>
#include <type_traits>

#include "ensemble/vector_math.hpp"

namespace tutti::expression {
namespace {

using ensemble::elementwise;
using ensemble::Pack;

constexpr Pack zero{};
constexpr Pack one = zero + 1;

struct ScalarReader {
  const double* scalars;
  Pack operator()(std::ptrdiff_t i, int /*part*/) const { return scalars[i] - zero; }
};

struct LanesReader {
  const Lanes* lanes;
  std::ptrdiff_t stride;
  Pack operator()(std::ptrdiff_t i, int part) const { return lanes[i * stride].part[part]; }
};

/// Picks a reader for one operand after another, so that the loop has no choices left to make.
template <class Function, class... Readers>
[[gnu::flatten]] void apply(const Operands& operands, std::span<Lanes> results,
                            Readers... readers) {
  if constexpr (std::is_invocable_v<Function, decltype(readers(0, 0))...>) {
    for (Index i = 0; i < count(results); ++i) {
#pragma GCC unroll 2
      for (int r = 0; r < Lanes::registers; ++r) results[i].part[r] = Function{}(readers(i, r)...);
    }
  } else if (const Operand& next = operands[sizeof...(Readers)]; next.scalars != nullptr) {
    apply<Function>(operands, results, readers..., ScalarReader{next.scalars});
  } else {
    apply<Function>(operands, results, readers..., LanesReader{next.lanes, next.stride});
  }
}

/// The kernel of a stateless function of one, two or three packs.
template <class Function>
Kernel kernel(Function /*function*/) {
  return [](const Operands& operands, std::span<Lanes> results) {
    apply<Function>(operands, results);
  };
}

template <double (*Function)(double)>
Kernel scalar_kernel() {
  return kernel([](Pack a) { return elementwise(Function, a); });
}

double round_half_up(double a) { return std::floor(a + 0.5); }
double sign(double a) { return a == 0 || std::isnan(a) ? a : std::copysign(1.0, a); }
// A NaN is passed on, so that it is reported.
double smaller(double a, double b) { return a < b || std::isnan(a) ? a : b; }
double larger(double a, double b) { return a > b || std::isnan(a) ? a : b; }
double angle(double y, double x) { return std::atan2(y, x); }

std::map<std::string_view, Kernel> all_kernels() {
  return {
      {"copy", kernel([](Pack a) { return a; })},
      {"negate", kernel([](Pack a) { return -a; })},
      {"+", kernel([](Pack a, Pack b) { return a + b; })},
      {"-", kernel([](Pack a, Pack b) { return a - b; })},
      {"*", kernel([](Pack a, Pack b) { return a * b; })},
      // For the chain rule: what does not move has no slope, however steep the function of it is.
      {"chain", kernel([](Pack a, Pack b) { return b == zero ? zero : a * b; })},
      {"/", kernel([](Pack a, Pack b) { return a / b; })},
      {"^", kernel([](Pack a, Pack b) { return ensemble::pack_pow(a, b); })},
      {"<", kernel([](Pack a, Pack b) { return a < b ? one : zero; })},
      {">", kernel([](Pack a, Pack b) { return a > b ? one : zero; })},
      {"<=", kernel([](Pack a, Pack b) { return a <= b ? one : zero; })},
      {">=", kernel([](Pack a, Pack b) { return a >= b ? one : zero; })},
      {"==", kernel([](Pack a, Pack b) { return a == b ? one : zero; })},
      {"!=", kernel([](Pack a, Pack b) { return a != b ? one : zero; })},
      {"&&", kernel([](Pack a, Pack b) { return ((a != zero) & (b != zero)) ? one : zero; })},
      {"||", kernel([](Pack a, Pack b) { return ((a != zero) | (b != zero)) ? one : zero; })},
      {"?:", kernel([](Pack a, Pack b, Pack c) { return a != zero ? b : c; })},
      {"min", kernel([](Pack a, Pack b) { return elementwise(smaller, a, b); })},
      {"max", kernel([](Pack a, Pack b) { return elementwise(larger, a, b); })},
      {"atan2", kernel([](Pack a, Pack b) { return elementwise(angle, a, b); })},
      {"abs", kernel([](Pack a) { return a < zero ? -a : a; })},
      {"exp", kernel([](Pack a) { return ensemble::pack_exp(a); })},
      {"log", kernel([](Pack a) { return ensemble::pack_log(a); })},
      {"sin", kernel([](Pack a) { return ensemble::pack_sin(a); })},
      {"cos", kernel([](Pack a) { return ensemble::pack_cos(a); })},
      {"sqrt", scalar_kernel<std::sqrt>()},
      {"log2", scalar_kernel<std::log2>()},
      {"log10", scalar_kernel<std::log10>()},
      {"tan", scalar_kernel<std::tan>()},
      {"asin", scalar_kernel<std::asin>()},
      {"acos", scalar_kernel<std::acos>()},
      {"atan", scalar_kernel<std::atan>()},
      {"sinh", scalar_kernel<std::sinh>()},
      {"cosh", scalar_kernel<std::cosh>()},
      {"tanh", scalar_kernel<std::tanh>()},
      {"asinh", scalar_kernel<std::asinh>()},
      {"acosh", scalar_kernel<std::acosh>()},
      {"atanh", scalar_kernel<std::atanh>()},
      {"erf", scalar_kernel<std::erf>()},
      {"erfc", scalar_kernel<std::erfc>()},
      {"floor", scalar_kernel<std::floor>()},
      {"ceil", scalar_kernel<std::ceil>()},
      {"rint", scalar_kernel<round_half_up>()},
      {"sign", scalar_kernel<sign>()},
  };
}

}  // namespace

Kernel find_kernel(std::string_view name) {
  static const std::map<std::string_view, Kernel> kernels = all_kernels();
  const auto found = kernels.find(name);
  return found == kernels.end() ? nullptr : found->second;
}

void combine_modes(const double* modes, std::span<const Lanes> factors, std::span<Lanes> results) {
  // Eight independent sums hide the latency of the multiply-adds.
  constexpr int group = 8 / Lanes::registers;
  const std::size_t terms = factors.size();
  for (Index i = 0; i < count(results); i += group) {
    std::array<Lanes, group> sums{};
    for (std::size_t k = 0; k < terms; ++k) {
#pragma GCC unroll 4
      for (int g = 0; g < group; ++g) sums[g] += modes[(i + g) * terms + k] * factors[k];
    }
    std::copy(sums.begin(), sums.end(), &results[i]);
  }
}

}  // namespace tutti::expression
