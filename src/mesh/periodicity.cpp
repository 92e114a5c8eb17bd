#include "mesh/periodicity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>

#include "mesh/position.hpp"
#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

using Nodes = std::array<Index, 4>;
constexpr Nodes no_nodes{no_node, no_node, no_node, no_node};

/// Takes the corners of a simplex, in any order, to those that correspond to them.
Nodes mapped(Nodes nodes, const Nodes& from, const Nodes& to) {
  for (Index& node : nodes) node = to[std::find(from.begin(), from.end(), node) - from.begin()];
  return nodes;
}

/// Disjoint sets of simplices that also keep track of which corner is which. The edge of a box that
/// is periodic in two directions has three images.
class RepeatForest {
 public:
  Nodes master(Nodes nodes) const {
    for (auto link = links_.find(sorted_nodes(nodes)); link != links_.end();
         link = links_.find(sorted_nodes(nodes))) {
      nodes = mapped(nodes, link->first, link->second);
    }
    return nodes;
  }

  /// Joins two facets, and their edges and nodes.
  void join(const Nodes& image, const Nodes& original, int corners) {
    for (unsigned set = 1; set < 1U << corners; ++set) {
      Nodes part = no_nodes;
      for (int k = 0, next = 0; k < corners; ++k) {
        if ((set >> k & 1) != 0) part[next++] = image[k];
      }
      const Nodes from = master(part);
      const Nodes to = master(mapped(part, image, original));
      const Nodes key = sorted_nodes(from);
      if (key != sorted_nodes(to)) links_[key] = mapped(key, from, to);
    }
  }

  std::vector<Repeat> repeats() const {
    std::vector<Repeat> all;
    all.reserve(links_.size());
    for (const auto& link : links_) all.push_back({link.first, master(link.first)});
    return all;
  }

 private:
  std::map<Nodes, Nodes> links_;
};

class FacetMatcher {
 public:
  FacetMatcher(const LocalMesh& whole, const std::vector<NodePair>& pairs,
               const Subsimplices& facets)
      : corners_(whole.dimension), facets_(facets), pairs_at_(whole.owned_nodes, [&](auto put) {
          for (const NodePair& pair : pairs) put(pair.image, pair);
        }) {}

  /// Another boundary facet that the pairs take this one to. Where a node has several masters, the
  /// pairs of one link come first; but a file may list the rim of a side in links of its own.
  std::optional<Nodes> match(const Nodes& image) const {
    for (const bool in_one_link : {true, false}) {
      Nodes master = no_nodes;
      if (extend(image, master, 0, in_one_link, 0)) return master;
    }
    return std::nullopt;
  }

 private:
  bool extend(const Nodes& image, Nodes& master, int corner, bool in_one_link, Index link) const {
    if (corner == corners_) {
      const Index facet = facets_.find(master);
      return facet >= 0 && facets_.uses(facet) == 1 && sorted_nodes(master) != image;
    }
    // The corner of a box is in seven links. The bound keeps a damaged file from taking for ever.
    const std::span<const NodePair> pairs = pairs_at_[image[corner]];
    for (const NodePair& pair : pairs.first(std::min<std::size_t>(pairs.size(), 16))) {
      if (in_one_link && corner > 0 && pair.link != link) continue;
      master[corner] = pair.master;
      if (extend(image, master, corner + 1, in_one_link, pair.link)) return true;
    }
    return false;
  }

  int corners_;
  const Subsimplices& facets_;
  Buckets<NodePair> pairs_at_;
};

}  // namespace

std::vector<Repeat> join_sides(const LocalMesh& whole, const std::vector<NodePair>& pairs,
                               Subsimplices& facets) {
  const FacetMatcher matcher(whole, pairs, facets);
  RepeatForest forest;
  facets.for_each([&](Index facet, const Nodes& image) {
    const std::optional<Nodes> master =
        facets.uses(facet) == 1 ? matcher.match(image) : std::nullopt;
    if (!master) return;
    forest.join(image, *master, whole.dimension);
    facets.add_use(facet);
    facets.add_use(facets.find(*master));
  });

  const auto master_of = [&](Index node) {
    return forest.master({node, no_node, no_node, no_node});
  };
  for (const NodePair& pair : pairs) {
    if (master_of(pair.image) == master_of(pair.master)) continue;
    throw InputError(fmt::format(
        "$Periodic pairs the nodes at {} and {}, but no boundary facets there. Make whole sides "
        "periodic, with `Periodic {}`",
        position(whole.points[pair.image]), position(whole.points[pair.master]),
        whole.dimension == 3 ? "Surface" : "Curve"));
  }
  return forest.repeats();
}

}  // namespace tutti::mesh
