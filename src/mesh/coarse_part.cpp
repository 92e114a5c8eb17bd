#include "mesh/coarse_part.hpp"

#include <bit>
#include <numeric>

#include "mesh/partition.hpp"
#include "mesh/refine.hpp"
#include "mesh/topology.hpp"

namespace tutti::mesh {
namespace {

/// A set of indices below a bound, which costs only its size to empty.
class Selection {
 public:
  explicit Selection(Index bound) : places_(bound, -1) {}

  const std::vector<Index>& members() const { return members_; }
  /// Among the members, or -1.
  Index place(Index index) const { return places_[index]; }
  void add(Index index) {
    if (places_[index] >= 0) return;
    places_[index] = count(members_);
    members_.push_back(index);
  }
  void clear() {
    for (const Index index : members_) places_[index] = -1;
    members_.clear();
  }

 private:
  std::vector<Index> places_;
  std::vector<Index> members_;
};

/// Copies chosen cells of a whole mesh into a part, with their nodes and facets.
class Extractor {
 public:
  Extractor(const WholeMesh& whole, bool with_entities)
      : whole_(whole.mesh),
        with_entities_(with_entities),
        facets_at_(by_lowest_node(whole_.facets, whole_.owned_nodes)),
        repeats_at_(whole_.owned_nodes,
                    [&](auto put) {
                      for (const Repeat& repeat : whole.repeats) {
                        if (with_entities || repeat.corners() == 1) put(repeat.image[0], repeat);
                      }
                    }),
        nodes_(whole_.owned_nodes) {
    for (int corners = 2; with_entities && corners <= whole_.dimension; ++corners) {
      subsimplices_.emplace_back(whole_.cells, whole_.owned_nodes, corners);
    }
  }

  CoarsePart extract(std::span<const Index> cells) {
    CoarsePart part;
    nodes_.clear();
    part.cells.reserve(cells.size());
    for (const Index cell : cells) {
      for (const Index node : whole_.cells[cell]) nodes_.add(node);
      const auto id = static_cast<Index>(whole_.cell_ids[cell]);
      part.cells.push_back(element(whole_.cells, cell, id, part.cell_entities));
    }
    for (const Index node : nodes_.members()) {
      part.nodes.push_back({whole_.points[node], static_cast<Index>(whole_.node_ids[node]),
                            whole_.node_pieces[node]});
      for (const Index facet : facets_at_[node]) {
        const std::span<const Index> corners = whole_.facets[facet];
        const auto is_known = [&](Index corner) { return nodes_.place(corner) >= 0; };
        if (!std::all_of(corners.begin(), corners.end(), is_known)) continue;
        part.facets.push_back(
            element(whole_.facets, facet, whole_.facet_is_interior[facet], part.facet_entities));
      }
      for (const Repeat& repeat : repeats_at_[node]) part.twins.push_back(twin(repeat));
    }
    std::sort(part.twins.begin(), part.twins.end(),
              [](const auto& a, const auto& b) { return a.image < b.image; });
    return part;
  }

 private:
  CoarsePart::Twin twin(const Repeat& repeat) const {
    const int corners = repeat.corners();
    const auto id = [&](Index node) { return static_cast<Index>(whole_.node_ids[node]); };
    CoarsePart::Twin result{
        repeat.image, repeat.master, entity(repeat.master, (1U << corners) - 1), {}};
    for (int k = 0; k < corners; ++k) {
      const auto precedes = [&](Index node) { return id(node) < id(repeat.image[k]); };
      const auto place =
          std::count_if(repeat.image.begin(), repeat.image.begin() + corners, precedes);
      result.image[place] = id(repeat.image[k]);
      result.master[place] = id(repeat.master[k]);
      result.points[place] = whole_.points[repeat.master[k]];
    }
    return result;
  }

  /// Also appends its entities.
  CoarsePart::Element element(const Simplices& simplices, Index index, Index detail,
                              std::vector<Index>& entities) const {
    const std::span<const Index> simplex = simplices[index];
    CoarsePart::Element result{{}, simplices.tags[index], detail};
    for (int k = 0; k < simplices.corners; ++k) result.nodes[k] = nodes_.place(simplex[k]);
    for (unsigned set = 0; with_entities_ && set < 1U << simplices.corners; ++set) {
      const bool is_cell = std::popcount(set) == whole_.cells.corners;
      entities.push_back(set == 0 || is_cell ? detail : entity(simplex, set));
    }
    return result;
  }

  Index entity(std::span<const Index> simplex, unsigned set) const {
    std::array<Index, 4> nodes{};
    int corners = 0;
    for (; set != 0; set &= set - 1) nodes[corners++] = simplex[std::countr_zero(set)];
    if (corners == 1) return static_cast<Index>(whole_.node_ids[nodes[0]]);
    return subsimplices_[corners - 2].find(std::span(nodes).first(corners));
  }

  const LocalMesh& whole_;
  bool with_entities_;
  std::vector<Subsimplices> subsimplices_;
  Buckets<Index> facets_at_;
  Buckets<Repeat> repeats_at_;
  Selection nodes_;
};

/// Each node weighs as many as it will claim once the edges are cut into `intervals`.
Graph claim_graph(const LocalMesh& mesh, GlobalIndex intervals) {
  const Index nodes = mesh.owned_nodes;
  const Subsimplices edges(mesh.cells, nodes, 2);
  Buckets<Index> neighbours(nodes, [&](auto put) {
    for (Index node = 0; node < nodes; ++node) {
      for (Index edge = edges.first(node); edge < edges.first(node + 1); ++edge) {
        if (edges.other_nodes(edge)[0] == node) continue;  // It crosses a whole period.
        put(node, edges.other_nodes(edge)[0]);
        put(edges.other_nodes(edge)[0], node);
      }
    }
  });
  Graph graph{std::move(neighbours.starts), std::move(neighbours.items),
              std::vector<double>(nodes, 1)};

  const auto add_claims = [&](int dimension, const Subsimplices& entities) {
    const auto inside = static_cast<double>(inner_nodes(dimension, intervals));
    for (Index node = 0; node < nodes; ++node) {
      graph.weights[node] += inside * (entities.first(node + 1) - entities.first(node));
    }
  };
  add_claims(1, edges);
  if (mesh.dimension >= 2 && intervals > 2) add_claims(2, Subsimplices(mesh.cells, nodes, 3));
  for (Index cell = 0; mesh.dimension == 3 && intervals > 2 && cell < mesh.cells.size(); ++cell) {
    graph.weights[sorted_nodes(mesh.cells[cell])[0]] +=
        static_cast<double>(inner_nodes(3, intervals));
  }
  return graph;
}

/// For each part, the cells with a corner that it owns.
Buckets<Index> cells_by_part(const Simplices& cells, const std::vector<int>& owners, int parts) {
  return {parts, [&](auto put) {
            for (Index cell = 0; cell < cells.size(); ++cell) {
              const std::span<const Index> nodes = cells[cell];
              for (auto node = nodes.begin(); node != nodes.end(); ++node) {
                const auto has_same_owner = [&](Index other) {
                  return owners[other] == owners[*node];
                };
                if (std::none_of(nodes.begin(), node, has_same_owner)) put(owners[*node], cell);
              }
            }
          }};
}

/// The whole mesh after `level` of the refinements, with its periodic sides joined.
LocalMesh refine_whole(const LocalMesh& whole, Extractor& extractor, const FineNumbering& numbering,
                       int level) {
  std::vector<Index> cells(whole.cells.size());
  std::iota(cells.begin(), cells.end(), 0);
  CoarsePart all = extractor.extract(cells);
  for (const CoarsePart::Node& node : all.nodes) all.claims.push_back({node.id, 0, 1});
  return refine_part(all, numbering, {whole.dimension, 0, level, Tracing::none});
}

}  // namespace

int partition_level(const EntityCounts& entities, int refine, int parts) {
  int level = 0;
  while (parts > 1 && level < refine &&
         refined_nodes(entities, GlobalIndex{1} << level) < vertices_per_part * parts) {
    ++level;
  }
  return level;
}

std::vector<CoarsePart> split(const WholeMesh& whole, int refine, int parts) {
  const LocalMesh& coarse = whole.mesh;
  const int level = partition_level(whole.entities, refine, parts);
  Extractor extractor(whole, refine > 0);
  const bool is_ready = level == 0 && whole.repeats.empty();
  const LocalMesh refined =
      is_ready ? LocalMesh{}
               : refine_whole(coarse, extractor, FineNumbering(whole.entities, refine), level);
  const LocalMesh& mesh = is_ready ? coarse : refined;
  const std::vector<int> owners =
      partition(claim_graph(mesh, GlobalIndex{1} << (refine - level)), parts);
  const Buckets<Index> cells_of = cells_by_part(mesh.cells, owners, parts);

  std::vector<Index> coarse_cell_of_id(coarse.cells.size());
  for (Index cell = 0; cell < coarse.cells.size(); ++cell) {
    coarse_cell_of_id[coarse.cell_ids[cell]] = cell;
  }
  std::vector<CoarsePart> result;
  Selection ancestors(coarse.cells.size());
  Selection claimants(mesh.owned_nodes);
  for (int part = 0; part < parts; ++part) {
    ancestors.clear();
    claimants.clear();
    for (const Index cell : cells_of[part]) {
      ancestors.add(coarse_cell_of_id[mesh.cell_ids[cell] >> (level * coarse.dimension)]);
      for (const Index node : mesh.cells[cell]) claimants.add(node);
    }
    result.push_back(extractor.extract(ancestors.members()));
    for (const Index node : claimants.members()) {
      result.back().claims.push_back({mesh.node_ids[node], node, owners[node] == part});
    }
  }
  return result;
}

}  // namespace tutti::mesh
