#include "fem/assembler.hpp"

#include <algorithm>
#include <limits>

#include "ensemble/algebra.hpp"
#include "ensemble/halo.hpp"
#include "fem/devices.hpp"
#include "fem/prolongators.hpp"
#include "fem/solvability.hpp"
#include "fem/transport.hpp"
#include "parallel/collective_errors.hpp"
#include "tutti/errors.hpp"

namespace tutti::fem {
namespace {

using ensemble::Field;
using Lanes = TileSums::Lanes;

std::shared_ptr<const parallel::NodeMap> make_node_map(const mesh::LocalMesh& mesh,
                                                       const parallel::Grid& grid) {
  const auto ghosts = mesh.node_ids.begin() + mesh.owned_nodes;
  return std::make_shared<parallel::NodeMap>(grid, std::vector(mesh.node_ids.begin(), ghosts),
                                             std::vector(ghosts, mesh.node_ids.end()));
}

/// Computes the sums, into the rows of `field` from `first` on unless it is empty.
void store(TileSums& sums, Field<double>& field, Index first) {
  sums.compute_blocks([&](Index block, std::span<const Lanes> values) {
    if (field.blocks() > 0) std::copy(values.begin(), values.end(), field[block] + first);
  });
}

}  // namespace

struct Assembler::Parts {
  Parts(const mesh::LocalMesh& local_mesh, Model given, const parallel::Grid& grid)
      : mesh(local_mesh),
        model(std::move(given)),
        nodes(make_node_map(mesh, grid)),
        placement(model, mesh, *nodes),
        ranges(placement.data.size()) {
    parallel::fail_together(grid.all, [&] {
      tiles = make_tiles(mesh);
      operators = assemble_shared_operators(mesh, placement, tiles);
      compute_shared_data();
    });
    control_measure = ensemble::with_ghosts(*nodes, ensemble::row_sums(operators.actuation));
    nodes->update_ghosts(shared_load);
    nodes->update_ghosts(shared_target);
    if (model.control.kind == Control::Kind::boundary) {
      for (Index f = 0; f < mesh.facets.size(); ++f) {
        if (placement.controlled.picked[f] && mesh.owns(mesh.facets[f]))
          control_facets.push_back(f);
      }
    }
    devices.emplace(mesh, model, placement, operators, tiles, *nodes);
    outline = make_outline(grid.space);
  }

  template <class Work>
  void on_tiles(const expression::Batch& batch, const Work& work) const {
    for_each_tile(
        tiles, [&] { return Terms(mesh, placement, operators, batch); },
        [&](Index t, Terms& terms) { work(tiles[t], terms); });
  }

  void note_ranges(const Terms& terms) const {
#pragma omp critical(tutti_ranges)
    for (Index datum = 0; datum < count(ranges); ++datum) ranges[datum].add(terms.range(datum));
  }

  void compute_shared_data() {
    shared_load.resize(nodes->size());
    shared_target.resize(nodes->size());
    on_tiles({}, [&](const Tile& tile, Terms& terms) {
      terms.load(tile, Share::shared)
          .compute_shared(std::span(shared_load).subspan(tile.begin, tile.size()));
      terms.target(tile, Share::shared)
          .compute_shared(std::span(shared_target).subspan(tile.begin, tile.size()));
      note_ranges(terms);
    });
  }

  Outline make_outline(const parallel::Communicator& space) const {
    Outline own;
    for (Index i = 0; i < mesh.owned_nodes; ++i) {
      own.fixed_nodes += placement.is_fixed(i) ? 1 : 0;
      own.control_nodes += control_measure[i] > 0 ? 1 : 0;
      own.controls_free_nodes |= control_measure[i] > 0 && !placement.is_fixed(i);
      own.control_measure += control_measure[i];
    }
    for (Index c = 0; c < mesh.cells.size(); ++c) {
      if (!mesh.owns(mesh.cells[c])) continue;
      own.domain_measure += Simplex(mesh, mesh.cells.places(c)).measure();
    }
    const mesh::Simplices& observed = simplices_of(mesh, placement.observed.entity);
    for (Index s = 0; s < observed.size(); ++s) {
      if (!placement.observed.picked[s] || !mesh.owns(observed[s])) continue;
      own.observed_measure += Simplex(mesh, observed.places(s)).measure();
      for (const Index node : observed[s]) own.observes_free_nodes |= !placement.is_fixed(node);
    }
    std::vector<std::string> notices = placement.notices;
    notices.insert(notices.end(), devices->notices().begin(), devices->notices().end());
    const auto is_random = [&](const Spot& spot) { return placement.is_random(spot.datum); };
    const auto per_node = [&](double items) {
      return space.sum(items) / static_cast<double>(nodes->total());
    };
    return {.fixed_nodes = space.sum(own.fixed_nodes),
            .control_nodes = space.sum(own.control_nodes),
            .stiffness_slots_per_node = per_node(operators.stiffness_pattern->slot_count),
            .stiffness_entries_per_node = per_node(operators.stiffness_pattern->entries()),
            .controls_free_nodes = space.any(own.controls_free_nodes),
            .observes_free_nodes = space.any(own.observes_free_nodes),
            .random_load = space.any(placement.any_random(placement.source) ||
                                     placement.any_random(placement.neumann) ||
                                     placement.any_random(placement.dirichlet) ||
                                     std::ranges::any_of(placement.points, is_random)),
            .random_target = is_random(placement.observed),
            .other_random_fields = devices->random_fields(),
            .domain_measure = space.sum(own.domain_measure),
            .control_measure = space.sum(own.control_measure),
            .observed_measure = space.sum(own.observed_measure),
            .centres = devices->centres(),
            .notices = std::move(notices)};
  }

  void check_solvability(const expression::Batch& batch) const {
    require_solvable(mesh, placement, operators, tiles, batch, nodes->grid(), model.label);
  }

  /// Computes all that depends on the samples, and keeps it in those fields that are not empty.
  void compute_samples(const expression::Batch& batch, DiscreteProblem& problem) const {
    on_tiles(batch, [&](const Tile& tile, Terms& terms) {
      store(terms.stiffness(tile), problem.stiffness.values, terms.first_slot(tile.begin));
      if (!placement.tensor.empty()) add_transport(mesh, placement, batch, tile, terms, problem);
      if (outline.random_load)
        store(terms.load(tile, Share::random), problem.load.random, tile.begin);
      if (outline.random_target) {
        store(terms.target(tile, Share::random), problem.target.random, tile.begin);
      }
      note_ranges(terms);
    });
  }

  const mesh::LocalMesh& mesh;
  Model model;
  std::shared_ptr<const parallel::NodeMap> nodes;
  Placement placement;
  mutable std::vector<ValueRange> ranges;  ///< For each datum, of the values so far.
  std::vector<Tile> tiles;
  SharedOperators operators;
  ensemble::NodalVector shared_load;
  ensemble::NodalVector shared_target;
  ensemble::NodalVector control_measure;
  std::vector<Index> control_facets;
  std::optional<Devices> devices;
  Outline outline;
};

Assembler::Assembler(const mesh::LocalMesh& mesh, const Model& model, const parallel::Grid& grid)
    : parts_(std::make_unique<Parts>(mesh, model, grid)) {}

Assembler::~Assembler() = default;

const Outline& Assembler::outline() const { return parts_->outline; }
std::shared_ptr<const parallel::NodeMap> Assembler::nodes() const { return parts_->nodes; }
const std::vector<Index>& Assembler::control_facets() const { return parts_->control_facets; }

DiscreteProblem Assembler::assemble(const expression::Batch& batch) const {
  const Parts& parts = *parts_;
  const parallel::NodeMap& map = *parts.nodes;
  parts.check_solvability(batch);

  DiscreteProblem problem;
  parallel::fail_together(map.grid().all, [&] {
    const auto& pattern = parts.operators.stiffness_pattern;
    const auto nodal_data = [&](const ensemble::NodalVector& shared, bool random) {
      return ensemble::NodalData{shared, Field<double>(random ? batch.blocks() : 0, map.size())};
    };
    problem.nodes = parts.nodes;
    problem.weights = ensemble::SampleValues(batch.table.weights);
    problem.stiffness = {pattern, Field<double>(batch.blocks(), pattern->slot_count)};
    if (parts.placement.has_flow) {
      problem.transposed = {pattern, Field<double>(batch.blocks(), pattern->slot_count)};
    }
    problem.has_target = parts.model.has_target;
    problem.side = parts.model.side;
    problem.observation = parts.operators.observation;
    problem.actuation = parts.operators.actuation;
    problem.control_measure = parts.control_measure;
    for (Index i = 0; i < map.size(); ++i) problem.fixed.push_back(parts.placement.is_fixed(i));
    problem.load = nodal_data(parts.shared_load, parts.outline.random_load);
    problem.target = nodal_data(parts.shared_target, parts.outline.random_target);
    problem.prolongators = make_prolongators(parts.mesh, problem.fixed);
    parts.compute_samples(batch, problem);
  });
  ensemble::update_ghosts(map, problem.load.random);
  ensemble::update_ghosts(map, problem.target.random);
  parts.devices->assemble(batch, problem);
  return problem;
}

void Assembler::validate(const expression::Batch& batch) const {
  parts_->check_solvability(batch);
  DiscreteProblem nothing_kept;
  parallel::fail_together(parts_->nodes->grid().all,
                          [&] { parts_->compute_samples(batch, nothing_kept); });
  parts_->devices->assemble(batch, nothing_kept);
}

std::vector<CoefficientRange> Assembler::ranges() const {
  std::vector<CoefficientRange> taken;
  for (Index datum = 0; datum < count(parts_->ranges); ++datum) {
    const ValueRange range = parts_->ranges[datum].over(parts_->nodes->grid().all);
    if (!range.is_empty() && parts_->placement.data[datum].is_listed)
      taken.push_back({parts_->placement.data[datum].coefficient.label(), range});
  }
  return taken;
}

std::vector<double> Assembler::total_load(const expression::Batch& batch, Entity entity) const {
  ensemble::SampleValues own(batch.size(), 0);
  try {
    parts_->on_tiles(batch, [&](const Tile& tile, Terms& terms) {
      terms.total_load(tile, entity).compute_blocks([&](Index block, std::span<const Lanes> sum) {
#pragma omp critical(tutti_total_load)
        own.block(block) += sum[0];
      });
    });
  } catch (const InputError&) {  // At a Dirichlet node, where the problem needs no value.
    own = {batch.size(), std::numeric_limits<double>::quiet_NaN()};
  }
  std::vector<double> totals = own.to_vector();
  parts_->nodes->grid().space.sum_each(totals);
  return totals;
}

}  // namespace tutti::fem
