#pragma once

#include "app/run.hpp"
#include "bench/options.hpp"

namespace tutti::bench {

/// Carries out `options.child_task` on the problem that the options name, and writes its report.
void run_child_task(const Options& options, app::Run& run);

}  // namespace tutti::bench
