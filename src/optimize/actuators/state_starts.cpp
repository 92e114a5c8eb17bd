#include "optimize/actuators/state_starts.hpp"

#include "ensemble/loops.hpp"

namespace tutti::optimize {

bool StateStarts::give(std::span<const Index> samples, const std::vector<bool>& fixed,
                       ensemble::Field<double>& guess) const {
  if (mean_.empty()) return false;
  ensemble::for_each_row(1, states_.rows(), [&](Index, Index i) {
    for (Index j = 0; j < count(samples) && !fixed[i]; ++j)
      guess.at(i, j) = has_state_[samples[j]] ? states_.at(i, samples[j]) : mean_[i];
  });
  return !std::ranges::all_of(samples, [&](Index sample) { return has_state_[sample]; });
}

void StateStarts::keep(std::span<const Index> samples, const ensemble::Field<double>& states) {
  if (samples.empty()) return;
  mean_.resize(states_.rows());
  ensemble::for_each_row(1, states_.rows(), [&](Index, Index i) {
    double total = 0;
    for (Index j = 0; j < count(samples); ++j) total += states_.at(i, samples[j]) = states.at(i, j);
    mean_[i] = total / count(samples);
  });
  for (const Index sample : samples) has_state_[sample] = true;
}

}  // namespace tutti::optimize
