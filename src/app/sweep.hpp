#pragma once

#include "app/solve.hpp"

namespace tutti::app {

struct SweepRequest {
  std::filesystem::path problem;
  std::vector<std::string> overrides;
  std::string over;  ///< KEY=V1,V2,...
  std::filesystem::path output;
  bool resume = false;
};

/// Solves for each value of one key, each from the solution before, and writes a table and a folder
/// of results for each. Returns the worst status, with its reason. Collective.
io::Summary sweep(const SweepRequest& request, Run& run);

}  // namespace tutti::app
