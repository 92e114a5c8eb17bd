#pragma once

#include <map>
#include <string>
#include <vector>

#include "random/karhunen_loeve.hpp"
#include "random/sampler.hpp"
#include "random/stretched_domain.hpp"

namespace tutti::random {

/// Everything that is random in a problem.
struct Inputs {
  std::map<std::string, KarhunenLoeve> fields;  ///< One for each field slot of the sampler.
  Sampler sampler;
  std::map<std::string, Field> untruncated = {};  ///< These have no slot.
  std::uint64_t seed = 0;                         ///< Of their noise.

  /// A sampler of the same inputs, under another rule.
  Sampler sampler_for(Sampling sampling) const {
    sampling.has_realisations |= !untruncated.empty();
    return sampler.with(sampling);
  }
};

/// Expands the fields on the domain, then sets up their sampler; see `Sampler` for `used_names`.
/// Collective over the ranks that made `domain`. Throws InputError on all, naming the key at fault.
Inputs make_inputs(std::vector<Variable> variables, Sampling sampling,
                   const std::vector<std::string>& used_names, const mesh::MeshSource& domain,
                   const parallel::Communicator& ranks);

}  // namespace tutti::random
