#include "mesh/coarse_part.hpp"

#include <algorithm>
#include <numeric>

#include "mesh/extractor.hpp"
#include "mesh/partition.hpp"
#include "mesh/refine.hpp"
#include "mesh/topology.hpp"

namespace tutti::mesh {
namespace {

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
