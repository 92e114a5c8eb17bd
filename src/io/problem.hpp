#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "data/declaration.hpp"
#include "fem/model.hpp"
#include "io/document.hpp"
#include "mesh/build.hpp"
#include "optimize/options.hpp"
#include "random/options.hpp"

namespace tutti::io {

/// When a solve saves its work, and when it gives up the machine.
struct Schedule {
  double checkpoint_seconds = 600;
  double time_limit_seconds = std::numeric_limits<double>::infinity();
};

/// All that a problem file states.
struct Problem {
  std::string name = "problem";  ///< Begins every message about it.

  mesh::MeshOptions mesh;
  std::vector<data::Declaration> data;
  std::optional<GlobalIndex> realisations;  ///< The rows of the first array that has any.
  std::vector<random::Variable> variables;
  random::Sampling sampling;
  fem::Model model;
  optimize::Options options;

  /// The relative error that sampling may leave in the control. A solve then chooses its samples.
  std::optional<double> accuracy;
  std::optional<double> level;            ///< At which to report value at risk and CVaR.
  std::vector<GlobalIndex> saved_states;  ///< Samples, ascending.
  Schedule schedule;

  /// Every key that took effect, defaults included.
  std::vector<Setting> resolved;
  std::vector<std::string> warnings;
};

}  // namespace tutti::io
