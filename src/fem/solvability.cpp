#include "fem/solvability.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "fem/terms.hpp"
#include "parallel/collective_errors.hpp"
#include "tutti/errors.hpp"

namespace tutti::fem {
namespace {

using ensemble::lane_count;

/// A bit for each lane.
constexpr int all_lanes = (1 << lane_count) - 1;

int positive_lanes(const TileSums::Lanes& values) {
  int bits = 0;
  for (Index lane = 0; lane < lane_count; ++lane) bits |= values[lane] > 0 ? 1 << lane : 0;
  return bits;
}

std::vector<int> pieces_with_fixed_nodes(const mesh::LocalMesh& mesh, const Placement& placement,
                                         const parallel::Communicator& space) {
  std::vector<int> has_fixed(mesh.pieces);
  for (Index node = 0; node < mesh.owned_nodes; ++node) {
    if (placement.is_fixed(node)) has_fixed[mesh.node_pieces[node]] = 1;
  }
  for (const PlacedFunction& term : placement.nonlinear) {  // Its slope may hold the state too.
    const mesh::Simplices& simplices = simplices_of(mesh, term.spot.entity);
    for (Index s = 0; s < simplices.size(); ++s) {
      if (term.spot.picked[s] && mesh.owns(simplices[s]))
        has_fixed[mesh.node_pieces[simplices[s][0]]] = 1;
    }
  }
  space.reduce(std::span(has_fixed), MPI_MAX);
  return has_fixed;
}

[[noreturn]] void report(const std::string& label, const std::string& place,
                         const std::string& sample) {
  throw InputError(fmt::format(
      "{}{}the PDE is singular{}: {} has no dirichlet boundary, and no positive robin or reaction "
      "coefficient, so its state is not determined. Give it one of them.",
      label, label.empty() ? "" : ": ", sample, place));
}

}  // namespace

void require_solvable(const mesh::LocalMesh& mesh, const Placement& placement,
                      const SharedOperators& operators, const std::vector<Tile>& tiles,
                      const expression::Batch& batch, const parallel::Grid& grid,
                      const std::string& label) {
  const std::vector<int> has_fixed = pieces_with_fixed_nodes(mesh, placement, grid.space);
  if (std::count(has_fixed.begin(), has_fixed.end(), 0) == 0) return;

  // For each piece and block, the lanes in which something absorbs.
  const std::size_t blocks = batch.blocks();
  std::vector<int> absorbing(mesh.pieces * blocks);
  const auto mark = [&](Index t, Terms& terms) {
    const Tile& tile = tiles[t];
    terms.absorption(tile).compute_blocks([&](Index block, std::span<const TileSums::Lanes> sums) {
      for (Index i = 0; i < tile.size(); ++i) {
        const std::atomic_ref lanes(absorbing[mesh.node_pieces[tile.begin + i] * blocks + block]);
        if (lanes != all_lanes) lanes |= positive_lanes(sums[i]);
      }
    });
  };
  parallel::fail_together(grid.all, [&] {
    for_each_tile(
        tiles, [&] { return Terms(mesh, placement, operators, batch); }, mark);
  });
  grid.space.reduce(std::span(absorbing), MPI_BOR);

  const bool random = grid.space.any(placement.any_random(placement.reaction) ||
                                     placement.any_random(placement.robin));
  parallel::fail_together(grid.all, [&] {
    std::vector<int> sound = has_fixed;
    for (Index node = 0; node < mesh.owned_nodes; ++node) {
      const Index piece = mesh.node_pieces[node];
      for (Index block = 0; sound[piece] == 0 && block < batch.blocks(); ++block) {
        const int lane = std::countr_one(static_cast<unsigned>(absorbing[piece * blocks + block]));
        if (lane == lane_count) continue;
        report(label,
               mesh.pieces == 1 ? "the domain"
                                : "the piece of the mesh at " + describe(mesh.points[node]),
               random ? fmt::format(" in sample {}", batch.index(block, lane)) : "");
      }
      sound[piece] = 1;
    }
  });
}

}  // namespace tutti::fem
