#include "app/watch.hpp"

#include <fmt/core.h>

#include "io/problem_file.hpp"
#include "parallel/collective_errors.hpp"
#include "parallel/timers.hpp"

namespace tutti::app {
namespace {

std::string shared_fingerprint(const io::Problem& problem, const parallel::Communicator& ranks) {
  std::string fingerprint;
  parallel::fail_together(ranks, [&] {
    if (ranks.rank() == 0) fingerprint = io::fingerprint(problem);
  });
  ranks.broadcast(fingerprint);
  return fingerprint;
}

}  // namespace

Watch::Watch(const std::filesystem::path& folder, const io::Problem& problem,
             const Discretisation& discrete, const Run& run)
    : checkpoint_(folder, shared_fingerprint(problem, run.ranks), discrete.mesh(), discrete.grid(),
                  discrete.samples()),
      schedule_(problem.schedule),
      run_(run),
      last_saved_(run.seconds()) {}

bool Watch::should_stop(const optimize::Iterate& iterate,
                        const std::function<io::Ledger()>& ledger) {
  need_ = static_cast<Need>(run_.ranks.max(static_cast<int>(own_need())));
  if (need_ == Need::nothing) return false;
  const parallel::PhaseTimer timer("checkpoint");
  checkpoint_.save(iterate, ledger ? ledger() : io::Ledger());
  last_saved_ = run_.seconds();
  run_.reporter.say(fmt::format("  checkpoint after {} cycles", iterate.cycles));
  return need_ != Need::checkpoint;
}

std::string Watch::reason() const {
  return fmt::format("stopped {} with a checkpoint; continue with --resume",
                     need_ == Need::stop_for_time ? "at solver.time_limit_seconds" : "by a signal");
}

Watch::Need Watch::own_need() const {
  const double now = run_.seconds();
  if (run_.stop_requested()) return Need::stop_on_request;
  if (now >= schedule_.time_limit_seconds) return Need::stop_for_time;
  return now - last_saved_ >= schedule_.checkpoint_seconds ? Need::checkpoint : Need::nothing;
}

}  // namespace tutti::app
