// Cuts the boxes around a rank's nodes into simplices.

#include <algorithm>
#include <bit>
#include <numeric>

#include "mesh/curve.hpp"
#include "mesh/lattice.hpp"
#include "mesh/lattice_hierarchy.hpp"
#include "parallel/numbering.hpp"

namespace tutti::mesh {
namespace {

/// A simplex of Kuhn's subdivision: a walk along the edges of a box from its lowest corner to its
/// highest, one step along each axis. Corners are bit sets, as `shifted` takes them.
struct Walk {
  std::array<unsigned, 4> corners{};
  bool is_mirrored = false;
};

std::vector<Walk> kuhn_walks(int dimension) {
  std::vector<int> axes(dimension);
  std::iota(axes.begin(), axes.end(), 0);
  std::vector<Walk> walks;
  do {
    Walk& walk = walks.emplace_back();
    for (int k = 0; k < dimension; ++k) {
      walk.corners[k + 1] = walk.corners[k] | 1U << axes[k];
      walk.is_mirrored ^= std::popcount(walk.corners[k] >> axes[k]) % 2 == 1;
    }
  } while (std::next_permutation(axes.begin(), axes.end()));
  return walks;
}

/// The local node of each id, or -1. Ids come in pages, so that the neighbours along a row of the
/// lattice share a cache line and the hash table stays small.
class NodeTable {
 public:
  Index& operator[](GlobalIndex id) {
    Index page = pages_.find(id / page_size);
    if (page < 0) {
      page = pages_.insert(id / page_size);
      nodes_.resize(nodes_.size() + page_size, -1);
    }
    return nodes_[page * page_size + id % page_size];
  }

 private:
  static constexpr GlobalIndex page_size = 32;
  Numbering pages_;
  std::vector<Index> nodes_;
};

class PartBuilder {
 public:
  PartBuilder(const Lattice& lattice, std::vector<Site> owned)
      : lattice_(lattice),
        dimension_(lattice.dimension),
        walks_(kuhn_walks(dimension_)),
        sites_(std::move(owned)) {
    for (Index k = 0; k < count(sites_); ++k) nodes_[lattice.node_id(sites_[k])] = k;
    mesh_.owned_nodes = count(sites_);
    mesh_.cells.corners = dimension_ + 1;
    mesh_.facets.corners = dimension_;
    mesh_.tag_groups.emplace_back();
    for (int side = 0; side < 2 * dimension_; ++side) mesh_.tag_groups.push_back({side});
  }

  LocalMesh build() && {
    mesh_.ancestry = LatticeHierarchy(lattice_).ancestry(sites_);
    add_lowest_corners();
    const Index boxes = count(sites_);
    mesh_.cell_ids.reserve(boxes * walks_.size());
    mesh_.cells.nodes.reserve(boxes * walks_.size() * mesh_.cells.corners);
    for (Index k = 0; k < boxes; ++k) {
      if (lattice_.has_box(sites_[k])) add_box(sites_[k]);
    }
    mesh_.cells.tags.assign(mesh_.cell_ids.size(), 0);
    mesh_.facet_is_interior.assign(mesh_.facets.size(), false);
    mesh_.node_pieces.assign(sites_.size(), 0);
    mesh_.points.reserve(sites_.size());
    mesh_.node_ids.reserve(sites_.size());
    for (const Site& site : sites_) {
      mesh_.points.push_back(lattice_.point(site));
      mesh_.node_ids.push_back(lattice_.node_id(site));
    }
    return std::move(mesh_);
  }

 private:
  Index add_node(const Site& site) {
    Index& node = nodes_[lattice_.node_id(site)];
    if (node < 0) {
      node = count(sites_);
      sites_.push_back(site);
    }
    return node;
  }

  bool is_owned(Index node) const { return node >= 0 && node < mesh_.owned_nodes; }

  /// Afterwards each box that touches an owned node starts at a known node.
  void add_lowest_corners() {
    for (Index node = 0; node < mesh_.owned_nodes; ++node) {
      for (unsigned corner = 1; corner < 1U << dimension_; ++corner) {
        const Site box = shifted(sites_[node], corner, -1);
        if (lattice_.has_box(box)) add_node(box);
      }
    }
  }

  /// Takes a copy of the site, since adding a ghost may move the others.
  void add_box(const Site box) {
    std::array<Index, 8> known{};
    unsigned owned_corners = 0;
    for (unsigned corner = 0; corner < 1U << dimension_; ++corner) {
      known[corner] = nodes_[lattice_.node_id(shifted(box, corner))];
      owned_corners |= unsigned{is_owned(known[corner])} << corner;
    }
    std::array<bool, 6> is_exposed{};
    for (int side = 0; side < 2 * dimension_; ++side) {
      is_exposed[side] = !lattice_.has_box(shifted(box, 1U << side / 2, side % 2 == 0 ? -1 : 1));
    }

    GlobalIndex next_id = lattice_.box_id(box) * count(walks_);
    for (const Walk& walk : walks_) {
      const GlobalIndex id = next_id++;
      unsigned visited = 0;
      for (const unsigned corner : walk.corners) visited |= 1U << corner;
      if ((visited & owned_corners) == 0) continue;

      std::array<Index, 4> cell{};
      for (int k = 0; k <= dimension_; ++k) {
        const unsigned corner = walk.corners[k];
        cell[k] = known[corner] >= 0 ? known[corner] : add_node(shifted(box, corner));
      }
      // A walk stays on a lower side until its last step, and on an upper one after its first.
      const int lower = 2 * std::countr_one(walk.corners[dimension_ - 1]);
      const int upper = 2 * std::countr_zero(walk.corners[1]) + 1;
      if (is_exposed[lower]) add_facet(std::span(cell).first(dimension_), lower);
      if (is_exposed[upper]) add_facet(std::span(cell).subspan(1, dimension_), upper);

      if (walk.is_mirrored) std::swap(cell[1], cell[2]);
      for (int k = 0; k <= dimension_; ++k) mesh_.cells.nodes.push_back(cell[k]);
      mesh_.cell_ids.push_back(id);
    }
  }

  void add_facet(std::span<const Index> facet, int side) {
    if (std::none_of(facet.begin(), facet.end(), [&](Index node) { return is_owned(node); }))
      return;
    const bool is_on_side = sites_[facet[0]][side / 2] == side % 2 * lattice_.intervals;
    mesh_.facets.nodes.insert(mesh_.facets.nodes.end(), facet.begin(), facet.end());
    mesh_.facets.tags.push_back(is_on_side ? side + 1 : 0);
  }

  Lattice lattice_;
  int dimension_;
  std::vector<Walk> walks_;
  std::vector<Site> sites_;
  NodeTable nodes_;
  LocalMesh mesh_;
};

std::vector<Index> order_along_curve(const Lattice& lattice, const std::vector<Site>& sites) {
  std::vector<Point> points;
  points.reserve(sites.size());
  for (const Site& site : sites) points.push_back(lattice.point(site));
  return curve_order(points);
}

}  // namespace

LocalMesh lattice_part(const Lattice& lattice, std::vector<Site> owned) {
  owned = picked(owned, order_along_curve(lattice, owned));
  return PartBuilder(lattice, std::move(owned)).build();
}

}  // namespace tutti::mesh
