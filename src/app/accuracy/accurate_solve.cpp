#include "app/accuracy/accurate_solve.hpp"

#include <fmt/core.h>

#include "app/accuracy/first_samples.hpp"
#include "app/accuracy/methods.hpp"
#include "app/optimiser.hpp"

namespace tutti::app {

void tell_error(const std::vector<io::Accuracy::Level>& levels, double error, const Run& run) {
  std::string samples;
  for (const io::Accuracy::Level& level : levels) samples += fmt::format(" {:>6}", level.samples);
  run.reporter.say(
      fmt::format("  samples{}  sampling error {:.1e}  {:7.2f} s", samples, error, run.seconds()));
}

io::Ledger stored_ledger(const Checkpointing& checkpointing, const Reporter& reporter) {
  if (!checkpointing.resumes) return {};
  io::Ledger ledger = checkpointing.watch->checkpoint().load_ledger();
  reporter.say(ledger.numbers.empty() ? "There is no checkpoint to resume; starting afresh."
                                      : "Resuming.");
  return ledger;
}

GlobalIndex take_cycles(io::Ledger& ledger) {
  const auto cycles = static_cast<GlobalIndex>(ledger.numbers.back());
  ledger.numbers.pop_back();
  return cycles;
}

random::Sampler endless_samples(const io::Problem& problem, const random::Inputs& inputs) {
  random::Sampling sampling = problem.sampling;
  if (sampling.method != random::Method::monte_carlo) sampling.method = random::Method::sobol;
  sampling.count = GlobalIndex{1} << 36;
  return inputs.sampler_for(sampling);
}

Outcome solve_accurately(const io::Problem& problem, Discretisation& discrete, Run& run,
                         const Checkpointing& checkpointing) {
  if (discrete.samples() == 1) {
    Outcome outcome = optimise(problem, discrete, run, narrator(run));
    outcome.accuracy = {.sampling_error = 0, .tolerance = problem.accuracy};
    return outcome;
  }
  return (is_combinable(problem) ? combine : grow)(problem, discrete, run, checkpointing);
}

}  // namespace tutti::app
