#pragma once

#include "app/run.hpp"
#include "bench/options.hpp"
#include "io/problem.hpp"

namespace tutti::bench {

/// Why a peer cannot solve this problem; empty if it can.
std::string why_peer_cannot_solve(const std::string& peer, const io::Problem& problem,
                                  const Options& options);

/// Carries out `options.child_task` on the problem that the options name, and writes its report.
void run_child_task(const Options& options, app::Run& run);

}  // namespace tutti::bench
