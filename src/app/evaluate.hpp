#pragma once

#include <filesystem>

#include "app/run.hpp"
#include "io/problem.hpp"
#include "io/summary.hpp"

namespace tutti::app {

struct EvaluateRequest {
  std::filesystem::path control;  ///< A folder of results, or its solution.h5.
  std::filesystem::path output;
  bool estimates = false;  ///< Whether to find the errors of the control too.
};

/// Finds the cost of a stored control for each sample of `problem`, a batch at a time, and writes
/// the results, unless it is asked to stop.
io::Summary evaluate(const io::Problem& problem, const EvaluateRequest& request, Run& run);

}  // namespace tutti::app
