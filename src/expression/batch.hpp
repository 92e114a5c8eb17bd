#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "ensemble/field.hpp"
#include "random/inputs.hpp"

namespace tutti::expression {

/// Consecutive samples, with all that a coefficient needs to be evaluated for them.
struct Batch {
  GlobalIndex first = 0;  ///< The index of the first among all the samples of the problem.
  random::SampleTable table;
  std::vector<random::Slot> slots;
  std::map<std::string, random::KarhunenLoeve> fields;
  /// Of each array with a realisation for each sample, the entries that this rank needs.
  std::map<std::string, ensemble::Field<double>> realisations = {};

  Index size() const { return table.size(); }
  Index blocks() const { return ensemble::blocks_for(size()); }
  /// The row of `table` for a lane of a block. Lanes past the last sample repeat it.
  Index row(Index block, Index lane) const {
    return std::min(block * ensemble::lane_count + lane, size() - 1);
  }
  std::vector<std::string> names() const { return random::names_of(slots); }
};

/// The samples in `range`, which may be empty.
inline Batch draw_batch(const random::Inputs& inputs, Interval range) {
  return {inputs.sampler.origin() + range.begin, inputs.sampler.draw(range), inputs.sampler.slots(),
          inputs.fields};
}

}  // namespace tutti::expression
