#pragma once

// Optimal control problems that are stated in code, and discretised by Tutti.

#include <mpi.h>

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "tutti/errors.hpp"

namespace tutti {

/// x, y and z.
using Point = std::array<double, 3>;

/// One sample, as a coefficient sees it at one point. It is valid during that call.
class Sample {
 public:
  /// Its position among the problem's samples, from 0.
  virtual std::int64_t index() const = 0;
  /// The value of a random variable, or of a field or data at the point. Throws InputError.
  virtual double operator[](std::string_view name) const = 0;

 protected:
  ~Sample() = default;
};

// Coefficients are called from several threads at once, and in no fixed order.
using Function = std::function<double(const Point&)>;
using RandomFunction = std::function<double(const Point&, const Sample&)>;

/// Samples that the caller has drawn, with the columns of a sample file.
struct Scenarios {
  std::vector<std::string> names;
  std::vector<std::vector<double>> rows;  ///< For each sample, a value for each name.
  std::vector<double> weights = {};       ///< Positive, and scaled to sum to one. Empty if equal.
};

struct RunOptions {
  int sample_groups = 0;  ///< As for `--sample-groups`; 0 lets Tutti choose.
  /// Gets the program's lines of progress, on each rank that gives it. It must not throw.
  std::function<void(const std::string&)> log = {};
};

/// A sensor's or a limit's reading.
struct Reading {
  std::vector<double> values;  ///< Of each sample.
  double mean = 0;
  double std = 0;
  double probability = 0;   ///< That a limit's bound fails.
  double shadow_price = 0;  ///< The objective saved for each unit that it is eased.
};

/// An optimal control with its statistics.
struct Solution {
  // This rank's nodes. Each node is on exactly one rank, and its id does not depend on the ranks.
  std::vector<std::int64_t> node_ids;
  std::vector<Point> points;
  std::vector<double> control;  ///< Zero outside its region, and with actuators.
  std::vector<double> state_mean;
  std::vector<double> state_std;
  std::vector<double> adjoint_mean;  ///< Zero with actuators.

  // The rest is the same on all ranks.
  double objective = 0;
  double control_norm = 0;
  std::vector<double> costs;  ///< Of each sample.
  std::vector<double> weights;
  double cost_mean = 0;
  double cost_std = 0;
  std::optional<double> value_at_risk;  ///< With an `objective.level`.
  std::optional<double> cvar;           ///< Likewise, and not smoothed.

  double residual = 0;
  int newton_iterations = 0;
  int cycles = 0;
  std::vector<std::string> warnings;

  double smoothing = 0;   ///< Of a CVaR, as it was given or chosen.
  bool is_local = false;  ///< Whether the problem may have lower minima.
  // By name.
  std::map<std::string, double> actuators = {};
  std::map<std::string, Reading> sensors = {};
  std::map<std::string, Reading> limits = {};
  // Relative errors of the control, where `accuracy.tolerance` has estimated them.
  std::optional<double> sampling_error = {};
  std::optional<double> mesh_error = {};
};

/// A problem, stated with the dotted keys of the problem file. A key holds the last value that it
/// was given. Nothing is checked, and nothing communicates, until `solve`.
class Problem {
 public:
  Problem();
  /// Starts from a problem file, which `solve` reads.
  explicit Problem(const std::string& file);
  Problem(const Problem& other);
  Problem& operator=(const Problem& other);
  ~Problem();

  /// A number, or true or false.
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  Problem& set(const std::string& key, Number value) {
    if constexpr (std::is_same_v<Number, bool>) {
      return set_flag(key, value);
    } else if constexpr (std::is_integral_v<Number>) {
      return set_integer(key, static_cast<std::int64_t>(value));
    } else {
      return set_real(key, static_cast<double>(value));
    }
  }
  /// A word, a path or an expression.
  Problem& set(const std::string& key, const std::string& text);
  /// A callable, for any key that takes an expression.
  Problem& set(const std::string& key, Function function);
  Problem& set(const std::string& key, RandomFunction function);
  /// A list, such as the groups of an `on`, or the expressions of a `velocity`.
  Problem& set_list(const std::string& key,
                    const std::vector<std::variant<int, std::string>>& items);
  /// A list of numbers, such as the coordinates of an `at`.
  Problem& set_numbers(const std::string& key, const std::vector<double>& numbers);
  /// A square matrix of numbers or expressions, by rows, for a `diffusion`.
  Problem& set_matrix(const std::string& key,
                      const std::vector<std::vector<std::variant<double, std::string>>>& rows);
  /// Takes the place of all keys under `samples`.
  Problem& set_scenarios(Scenarios scenarios);

  /// Collective; all ranks must hold the same problem. Throws InputError or NotConverged on all.
  Solution solve(MPI_Comm ranks, const RunOptions& options = {}) const;

 private:
  Problem& set_flag(const std::string& key, bool value);
  Problem& set_integer(const std::string& key, std::int64_t value);
  Problem& set_real(const std::string& key, double value);

  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace tutti
