#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "parallel/index.hpp"

namespace tutti::random {

/// A truncated variable has its law on condition that it lies within these.
struct Bounds {
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
};

struct Normal {
  double mean = 0;
  double std = 1;
  Bounds bounds = {};
};

struct Uniform {
  double min = 0;
  double max = 1;
};

/// The exponential of a normal variable, whose mean and standard deviation these are.
struct Lognormal {
  double mean = 0;
  double std = 1;
  Bounds bounds = {};  ///< Of the exponential.

  /// The one that has itself this mean and standard deviation, without bounds.
  static Lognormal with_moments(double own_mean, double own_std);
};

enum class Covariance { gaussian, exponential, matern32, matern52 };

/// Twice the smoothness ν of a Matérn covariance, of which the exponential is the roughest.
inline double twice_smoothness(Covariance covariance) {
  return covariance == Covariance::exponential ? 1 : covariance == Covariance::matern32 ? 3 : 5;
}

/// One correlation length for all axes, or one for each.
struct Lengths {
  // NOLINTNEXTLINE(google-explicit-constructor): one number is the usual case.
  Lengths(double length) : values{length} {}

  double operator[](int axis) const { return values[std::min(axis, count(values) - 1)]; }
  double shortest() const { return *std::min_element(values.begin(), values.end()); }

  std::vector<double> values;
};

/// A Gaussian field of mean zero. With `terms` or `energy`, it is a truncated Karhunen-Loève
/// expansion.
struct Field {
  static constexpr int most_terms = 1000;

  Covariance covariance = Covariance::gaussian;
  double variance = 1;
  Lengths length = 1.0;
  int terms = 0;      ///< If 0, the fewest that reach `energy`.
  double energy = 0;  ///< The share of the variance to keep.

  bool is_truncated() const { return terms != 0 || energy != 0; }
};

struct Variable {
  std::string name;
  std::variant<Normal, Uniform, Lognormal, Field> law;
  /// With other scalar variables, of the normal ones beneath them. One of a pair need list it.
  std::map<std::string, double> correlations = {};
};

/// Throws InputError, naming the key, if a parameter of the variable is out of range.
void check(const Variable& variable);

enum class Method { gauss, monte_carlo, sobol, file };

struct Sampling {
  Method method = Method::gauss;
  int points = 3;              ///< For each variable and field term of a Gauss rule.
  GlobalIndex count = 0;       ///< For Monte Carlo and Sobol.
  std::uint64_t seed = 0;      ///< Likewise, and for fields without truncation.
  std::filesystem::path file;  ///< The scenario file.
  std::string contents{};      ///< If not empty, the text of that file, which need not exist.
  /// Whether samples differ in more than their columns, so that `count` holds even without any.
  bool has_realisations = false;
};

}  // namespace tutti::random
