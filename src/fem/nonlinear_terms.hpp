#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ensemble/field.hpp"
#include "mesh/local_mesh.hpp"

namespace tutti::expression {
class StateFunction;
}

namespace tutti::fem {

/// The lumped terms  N(y)ᵢ = Σ mᵢ g(yᵢ)  at this rank's free nodes. Nothing here communicates.
struct NonlinearTerms {
  /// What all samples share of one term.
  struct Sites {
    std::shared_ptr<const expression::StateFunction> function;
    std::vector<Index> nodes;
    std::vector<double> masses;
    std::vector<mesh::Point> points;
  };
  struct Term {
    std::shared_ptr<const Sites> sites;
    std::vector<ensemble::NodalData> parameters;  ///< With a row for each site.
  };

  std::vector<Term> terms;           ///< As many on every rank.
  std::vector<GlobalIndex> samples;  ///< Their numbers, for messages.

  /// Adds `factor` times N(y) and its derivatives to `sums`, as far as there are fields.
  void add_to(const ensemble::Field<double>& state, double factor,
              std::span<ensemble::Field<double>> sums) const;

  NonlinearTerms select(std::span<const Index> chosen) const;

  struct Fault {
    double gravity = 0;  ///< Infinite if a value is not finite.
    std::string message = {};
  };
  /// The worst place at which a sample's terms are not finite, or decrease: at `state`, or on the
  /// way to it from `before`.
  Fault find_fault(const ensemble::Field<double>& before, const ensemble::Field<double>& state,
                   Index sample) const;
};

}  // namespace tutti::fem
