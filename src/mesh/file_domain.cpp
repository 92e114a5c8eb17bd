// The first rank reads and partitions a mesh file; every rank refines its own part.

#include <fmt/core.h>

#include <algorithm>

#include "mesh/census.hpp"
#include "mesh/domain.hpp"
#include "mesh/geometry.hpp"
#include "mesh/gmsh.hpp"
#include "mesh/quadrature.hpp"
#include "mesh/refine.hpp"
#include "mesh/shared.hpp"
#include "parallel/collective_errors.hpp"
#include "text/decode.hpp"
#include "text/file.hpp"
#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

using parallel::Communicator;

WholeMesh read_whole_mesh(const MeshOptions& options) {
  const std::filesystem::path& path = options.file;
  std::string bytes = text::read_bytes(path);
  try {
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) bytes = text::decode(bytes);
    Listing listing = read_gmsh(bytes);
    std::string().swap(bytes);
    for (auto& name : listing.names) name.second = text::decode(name.second);
    for (ViewValues& view : listing.views) view.name = text::decode(view.name);
    WholeMesh whole = make_whole_mesh(std::move(listing), {options.weld, options.periodic});
    const Point factors = scale_factors(options.scale, whole.mesh.dimension);
    for (Point& point : whole.mesh.points) point = scaled(point, factors);
    for (Group& group : whole.mesh.groups) {
      for (Point& point : group.points) point = scaled(point, factors);
    }
    return whole;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

std::vector<Group> shared_groups(const Communicator& ranks, std::vector<Group> groups) {
  groups.resize(shared(ranks, groups.size()));
  for (Group& group : groups) {
    group.dimension = shared(ranks, group.dimension);
    group.number = shared(ranks, group.number);
    group.size = shared(ranks, group.size);
    ranks.broadcast(group.name);
    ranks.broadcast(group.points);
  }
  return groups;
}

std::vector<View> shared_views(const Communicator& ranks, const std::vector<ViewValues>& given) {
  std::vector<View> views;
  views.reserve(given.size());
  for (const ViewValues& view : given) views.push_back({view.name, view.is_nodal});
  views.resize(shared(ranks, views.size()));
  for (View& view : views) {
    view.is_nodal = shared(ranks, int{view.is_nodal}) != 0;
    ranks.broadcast(view.name);
  }
  return views;
}

/// Sends each of the first rank's `parts` to the ranks whose `wanted` is its index.
CoarsePart deliver(std::vector<CoarsePart> parts, int wanted, const Communicator& ranks) {
  const std::vector<int> wishes = ranks.all_gather(std::vector{wanted});
  const Communicator peers = ranks.split(wanted);
  CoarsePart own;
  const auto deliver_array = [&]<class Array>(Array CoarsePart::*array) {
    std::vector<Array> outgoing(ranks.size());
    for (int part = 0; part < count(parts); ++part) {
      const auto first_peer = std::find(wishes.begin(), wishes.end(), part) - wishes.begin();
      outgoing[first_peer] = std::move(parts[part].*array);
    }
    own.*array = std::move(ranks.exchange(outgoing)[0]);
    peers.broadcast(own.*array);
  };
  deliver_array(&CoarsePart::nodes);
  deliver_array(&CoarsePart::cells);
  deliver_array(&CoarsePart::facets);
  deliver_array(&CoarsePart::cell_entities);
  deliver_array(&CoarsePart::facet_entities);
  deliver_array(&CoarsePart::claims);
  deliver_array(&CoarsePart::twins);
  return own;
}

class FileDomain final : public Domain {
 public:
  FileDomain(const MeshOptions& options, Communicator ranks)
      : ranks_(std::move(ranks)), refine_(options.refine) {
    on_first_rank([&] { whole_ = read_whole_mesh(options); });
    const Census census = shared(ranks_, take_census(whole_));
    entities_ = census.entities;
    summary_ = refined_summary(census, refine_);
    summary_.notices = shared_lists(ranks_, whole_.notices);
    summary_.views = shared_views(ranks_, whole_.views);
    summary_.groups = shared_groups(ranks_, whole_.mesh.groups);
    for (Group& group : summary_.groups) {
      if (group.size > 0) group.size <<= refine_ * group.dimension;
    }
  }

  const MeshSummary& summary() const override { return summary_; }

  Quadrature quadrature(Index points, const Point& stretch) const override {
    Quadrature rule;
    on_first_rank(
        [&] { rule = cluster_quadrature(whole_.mesh, summary_.measure, points, stretch); });
    ranks_.broadcast(rule.points);
    ranks_.broadcast(rule.weights);
    return rule;
  }

  LocalMesh distribute(const Communicator& space, Tracing tracing) const override {
    const bool is_ready = refine_ == 0 && summary_.images == 0 && tracing == Tracing::none;
    if (ranks_.size() == 1 && is_ready) return whole_.mesh;
    std::vector<CoarsePart> parts;
    on_first_rank([&] { parts = split(whole_, refine_, space.size()); });
    const CoarsePart part = deliver(std::move(parts), space.rank(), ranks_);
    const int claim_level = partition_level(entities_, refine_, space.size());
    LocalMesh mesh;
    parallel::fail_together(ranks_, [&] {
      mesh = refine_part(part, {entities_, refine_},
                         {summary_.dimension, claim_level, refine_, tracing});
    });
    mesh.tag_groups = shared_lists(ranks_, whole_.mesh.tag_groups);
    if (tracing == Tracing::origins) trace_cells(mesh);
    return mesh;
  }

  std::vector<double> view(Index index, std::span<const GlobalIndex> ids) const override {
    std::span<const double> values;
    on_first_rank([&] {
      const ViewValues& view = whole_.views.at(index);
      if (!view.fault.empty()) {
        throw InputError(fmt::format("the mesh's view '{}': {}", view.name, view.fault));
      }
      values = view.values;
    });
    return shared_at(ranks_, values, ids);
  }

 private:
  void trace_cells(LocalMesh& mesh) const {
    Origins& origins = mesh.origins;
    for (const GlobalIndex id : mesh.cell_ids) {
      origins.cells.push_back(id >> (refine_ * summary_.dimension));
    }
    const std::vector<Index> elements =
        shared_at(ranks_, std::span(whole_.cell_elements), origins.cells);
    origins.elements.assign(elements.begin(), elements.end());
  }

  void on_first_rank(const std::function<void()>& work) const {
    parallel::fail_together(ranks_, [&] {
      if (ranks_.rank() == 0) work();
    });
  }

  Communicator ranks_;
  int refine_;
  WholeMesh whole_;  ///< Empty but on the first rank.
  EntityCounts entities_{};
  MeshSummary summary_;
};

}  // namespace

std::unique_ptr<Domain> make_file_domain(const MeshOptions& options, const Communicator& ranks) {
  return std::make_unique<FileDomain>(options, ranks);
}

}  // namespace tutti::mesh
