#pragma once

#include "bench/options.hpp"
#include "io/problem.hpp"

namespace tutti::bench {

/// Empty if it can.
std::string why_peer_cannot_solve(const std::string& peer, const io::Problem& problem,
                                  const Options& options);

}  // namespace tutti::bench
