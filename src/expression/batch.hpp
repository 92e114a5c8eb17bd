#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "ensemble/field.hpp"
#include "random/inputs.hpp"

namespace tutti::expression {

/// Some samples, with all that a coefficient needs to be evaluated for them.
struct Batch {
  std::vector<GlobalIndex> indices;  ///< Among all the samples of the problem, ascending.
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
  GlobalIndex index(Index block, Index lane) const { return indices[row(block, lane)]; }
  std::vector<std::string> names() const { return random::names_of(slots); }
};

/// The listed samples, of which there may be none.
inline Batch draw_batch(const random::Inputs& inputs, std::vector<GlobalIndex> samples) {
  random::SampleTable table = inputs.sampler.draw(samples);
  for (GlobalIndex& index : samples) index += inputs.sampler.origin();
  return {std::move(samples), std::move(table), inputs.sampler.slots(), inputs.fields};
}

}  // namespace tutti::expression
