#include "mesh/extractor.hpp"

#include <algorithm>
#include <bit>

namespace tutti::mesh {

Extractor::Extractor(const WholeMesh& whole, bool with_entities)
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

CoarsePart Extractor::extract(std::span<const Index> cells) {
  CoarsePart part;
  nodes_.clear();
  part.cells.reserve(cells.size());
  for (const Index cell : cells) {
    for (const Index node : whole_.cells[cell]) nodes_.add(node);
    const auto id = static_cast<Index>(whole_.cell_ids[cell]);
    part.cells.push_back(element(whole_.cells, cell, id, part.cell_entities));
  }
  for (const Index node : nodes_.members()) {
    part.nodes.push_back(
        {whole_.points[node], static_cast<Index>(whole_.node_ids[node]), whole_.node_pieces[node]});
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

CoarsePart::Twin Extractor::twin(const Repeat& repeat) const {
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

CoarsePart::Element Extractor::element(const Simplices& simplices, Index index, Index detail,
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

Index Extractor::entity(std::span<const Index> simplex, unsigned set) const {
  std::array<Index, 4> nodes{};
  int corners = 0;
  for (; set != 0; set &= set - 1) nodes[corners++] = simplex[std::countr_zero(set)];
  if (corners == 1) return static_cast<Index>(whole_.node_ids[nodes[0]]);
  return subsimplices_[corners - 2].find(std::span(nodes).first(corners));
}

}  // namespace tutti::mesh
