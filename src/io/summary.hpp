#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "optimize/solve.hpp"

namespace tutti::io {

/// The version of the layout of summary.json and solution.h5.
inline constexpr int results_format_version = 1;

const char* program_version();

/// A number that is estimated from samples.
struct Estimate {
  double value = 0;
  double standard_error = 0;  ///< As if the samples were drawn independently.
};

struct CostStatistics {
  struct Tail {
    double level = 0;
    Estimate value_at_risk;
    Estimate cvar;            ///< Not smoothed.
    GlobalIndex samples = 0;  ///< Those that CVaR averages over.
  };

  Estimate mean;
  Estimate std;
  std::optional<Tail> tail;
};

/// One quantity over the ranks.
struct Spread {
  double min = 0;
  double mean = 0;
  double max = 0;
};

struct FieldSummary {
  int terms = 0;
  double variance_kept = 0;
};

struct ActuatorSummary {
  std::string name;
  double value = 0;
  mesh::Point centre{};
};

/// A sensor's or a limit's reading over the weighted samples.
struct ReadingSummary {
  struct Limit {
    optimize::LimitOptions bounds;
    double probability = 0;                ///< That a bound fails.
    std::array<double, 2> interval{};      ///< For it, at 95%, if the samples are independent.
    std::optional<double> worst_low = {};  ///< The mean of the tail that each bound holds in.
    std::optional<double> worst_high = {};
    std::optional<double> shadow_price = {};
  };

  std::string name;
  mesh::Point centre{};
  double mean = 0;
  double std = 0;
  std::optional<Limit> limit = {};
};

/// Relative L² errors of the control, where they were estimated, and how it was formed.
struct Accuracy {
  struct Level {
    GlobalIndex nodes = 0;
    GlobalIndex samples = 0;
  };

  std::optional<double> sampling_error = {};
  std::optional<double> mesh_error = {};
  std::optional<double> tolerance = {};
  bool is_combined = false;        ///< Whether it comes from many solves, and not from one.
  std::vector<Level> levels = {};  ///< Finest first.

  /// "samples" or "mesh", for the larger error; empty unless both are known.
  std::string limited_by() const {
    if (!sampling_error || !mesh_error) return "";
    return *sampling_error > *mesh_error ? "samples" : "mesh";
  }
};

/// What a run took of the machine.
struct Usage {
  int ranks = 1;
  int sample_groups = 1;
  int threads = 1;
  std::map<std::string, double> seconds;
  std::map<std::string, Spread> phases;
  std::map<std::string, Spread> communication;
  std::map<std::string, double> load_balance;  ///< The largest share over the mean one.
  GlobalIndex peak_memory_bytes = 0;           ///< Summed over ranks.
  GlobalIndex predicted_memory_bytes = 0;      ///< Likewise.
  GlobalIndex most_memory_bytes = 0;           ///< Likewise.
  Spread rank_memory_bytes;
  Spread start_up_memory_bytes;
};

/// The contents of summary.json.
struct Summary {
  std::string command;
  optimize::Status status = optimize::Status::not_converged;
  std::string reason;  ///< Why it did not converge.
  double objective = 0;
  double control_norm = 0;
  double residual = 0;
  double smoothing = 0;   ///< Of a CVaR.
  bool is_local = false;  ///< Whether there may be lower minima.
  std::optional<Accuracy> accuracy;
  CostStatistics cost;
  std::vector<ActuatorSummary> actuators;
  std::vector<ReadingSummary> readings;

  int dimension = 0;
  GlobalIndex nodes = 0;
  GlobalIndex free_nodes = 0;
  GlobalIndex cells = 0;
  double measure = 0;
  GlobalIndex samples = 0;
  std::map<std::string, FieldSummary> fields;
  std::string control_kind;
  GlobalIndex control_nodes = 0;
  std::optional<optimize::ControlShares> control_shares;

  int levels = 0;
  std::vector<GlobalIndex> level_nodes;
  int newton_iterations = 0;
  GlobalIndex linear_iterations = 0;
  int resumed_at = 0;  ///< The cycles that a checkpoint had done.
  std::vector<optimize::Step> history;

  Usage usage;
  std::vector<std::string> warnings;
};

const char* status_name(optimize::Status status);

/// Numbers that are not finite become null, and bytes that are not UTF-8 become U+FFFD.
std::string to_json(const Summary& summary);

/// A string at the top of a summary.json; empty if the file or the key is missing.
std::string summary_entry(const std::filesystem::path& file, const std::string& key);
/// A number there, by a path such as "/cost/mean".
std::optional<double> summary_number(const std::filesystem::path& file, const std::string& path);

}  // namespace tutti::io
