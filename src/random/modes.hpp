#pragma once

#include <span>
#include <vector>

#include "parallel/communicator.hpp"
#include "random/lattice.hpp"
#include "random/mode_sums.hpp"

namespace tutti::random {

/// Evaluates a field's modes. Their sums over all centres are too slow for each cell of a fine
/// mesh, so there they are tabulated once and interpolated.
class Modes {
 public:
  /// Collective.
  Modes(const Field& field, const Centres& centres, const Orbits& orbits,
        const Expansion& expansion, const mesh::MeshSummary& domain,
        const parallel::Communicator& ranks);

  /// Writes one row for each point. Thread-safe.
  void evaluate(std::span<const mesh::Point> points, std::span<double> out) const;

 private:
  std::vector<double> tabulate(const parallel::Communicator& ranks) const;

  ModeSums sums_;
  std::size_t terms_;
  Lattice lattice_;
  std::vector<double> table_;
};

}  // namespace tutti::random
