#include "mesh/whole_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "mesh/flaws.hpp"
#include "mesh/geometry.hpp"
#include "mesh/ids.hpp"
#include "mesh/position.hpp"
#include "mesh/tags.hpp"
#include "mesh/topology.hpp"
#include "mesh/unlisted_pairs.hpp"
#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

/// How far the points stray from a line or plane through the most distant of them, over their span.
double relative_bend(std::vector<Point> points, int dimension) {
  const Point origin = points.front();
  for (Point& point : points) point = difference(point, origin);
  const auto farthest = [&] {
    return *std::max_element(points.begin(), points.end(),
                             [](const Point& a, const Point& b) { return dot(a, a) < dot(b, b); });
  };
  const double span = norm(farthest());
  for (int k = 0; k < dimension; ++k) {
    const Point axis = farthest();
    for (Point& point : points) add_multiple(point, -dot(point, axis) / dot(axis, axis), axis);
  }
  return norm(farthest()) / span;
}

void check_flat(const LocalMesh& mesh) {
  // This allows for a tilted plane whose coordinates were written with six digits.
  constexpr double tolerance = 1e-5;
  if (mesh.dimension == 3 || relative_bend(mesh.points, mesh.dimension) <= tolerance) return;
  throw InputError(
      mesh.dimension == 2
          ? "the triangles form a curved surface in 3D, but must lie in one plane; for a solid, "
            "mesh it with `gmsh -3` and put its volume in a physical group"
          : "the mesh has only lines, which form a curve and not one straight line; for a 2D "
            "domain, mesh it with `gmsh -2` and put its surface in a physical group");
}

/// Takes the boundary from `all` facets, and the tags from those that are `listed`. Returns how
/// many of these are in a group and yet no facet of a cell.
Index add_facets(LocalMesh& mesh, const Subsimplices& all, const Simplices& listed) {
  std::vector<Index> tags(all.size());
  Index strays = 0;
  for (Index k = 0; k < listed.size(); ++k) {
    const Index facet = sorted_nodes(listed[k])[0] < 0 ? -1 : all.find(listed[k]);
    if (facet >= 0) tags[facet] = listed.tags[k];
    if (facet < 0 && listed.tags[k] != 0) ++strays;
  }

  mesh.facets.corners = mesh.dimension;
  all.for_each([&](Index facet, const std::array<Index, 4>& nodes) {
    if (all.uses(facet) > 2) {
      throw InputError(fmt::format(
          "the mesh is inconsistent: cells overlap at {}, where more than two share a facet",
          position(mesh.points[nodes[0]])));
    }
    if (all.uses(facet) == 2 && tags[facet] == 0) return;
    mesh.facets.nodes.insert(mesh.facets.nodes.end(), nodes.begin(),
                             nodes.begin() + mesh.dimension);
    mesh.facets.tags.push_back(tags[facet]);
    mesh.facet_is_interior.push_back(all.uses(facet) == 2);
  });
  return strays;
}

/// The pairs to join. Tells of those that are left apart.
std::vector<NodePair> pairs_to_join(const Listing& listing, const std::vector<Index>& numbers,
                                    bool is_periodic, WholeMesh& whole) {
  std::vector<NodePair> pairs;
  for (const auto& [image, master, link] : listing.pairs) {
    if (numbers[image] >= 0 && numbers[master] >= 0) {
      pairs.push_back({numbers[image], numbers[master], link});
    }
  }
  const auto apart = std::find_if(pairs.begin(), pairs.end(),
                                  [](const NodePair& pair) { return pair.image != pair.master; });
  if (is_periodic) {
    if (!listing.pairs_fault.empty()) throw InputError(listing.pairs_fault);
    if (apart != pairs.end()) return pairs;
    throw InputError(
        "mesh.periodic is true, but the file has no $Periodic section that pairs nodes. Mesh it "
        "with `Periodic Curve` or `Periodic Surface`, and with `-format msh41`: version 2.2 may "
        "leave out the sides that are in no physical group");
  }
  if (apart != pairs.end()) {
    whole.notices.push_back(fmt::format(
        "the file's $Periodic section pairs nodes, such as {} and {}, but is not used: those sides "
        "are ordinary boundaries. Set mesh.periodic = true to join them",
        position(whole.mesh.points[apart->image]), position(whole.mesh.points[apart->master])));
  }
  return {};
}

/// Finds the facets, pieces and flaws, and counts the entities of each dimension. Returns as
/// `add_facets` does.
Index survey(WholeMesh& whole, const Listing& listing, std::vector<NodePair> pairs) {
  LocalMesh& mesh = whole.mesh;
  whole.entities = {mesh.total_nodes};
  whole.entities[mesh.dimension] = mesh.total_cells;
  if (mesh.dimension == 3) whole.entities[1] = Subsimplices(mesh.cells, mesh.owned_nodes, 2).size();
  Subsimplices facets(mesh.cells, mesh.owned_nodes, mesh.dimension);
  whole.entities[mesh.dimension - 1] = facets.size();
  if (!pairs.empty()) {
    add_unlisted_pairs(mesh, facets, listing.bare_transforms, pairs);
    whole.repeats = join_sides(mesh, pairs, facets);
  }
  const Index strays = add_facets(mesh, facets, listing.elements[mesh.dimension - 1]);

  DisjointSets joined(mesh.owned_nodes);
  for (const NodePair& pair : pairs) joined.join(pair.image, pair.master);
  find_pieces(mesh, std::move(joined));
  for (std::string& flaw : describe_flaws(mesh, facets)) whole.notices.push_back(std::move(flaw));
  return strays;
}

}  // namespace

WholeMesh make_whole_mesh(Listing listing, Joining joining) {
  WholeMesh whole;
  whole.notices = std::move(listing.notices);
  const auto note = [&](GlobalIndex number, std::string_view what) {
    if (number > 0) whole.notices.push_back(fmt::format("{} {}", number, what));
  };
  LocalMesh& mesh = whole.mesh;
  const int dimension = mesh.dimension = listing.dimension();
  const Index listed_nodes = count(listing.points);
  const Index listed_cells = listing.elements[dimension].size();
  const Index welded = joining.weld ? weld(listing) : 0;

  std::map<Index, Point> marked_points;
  for (const Index node : listing.elements[0].nodes) marked_points[node] = listing.points[node];
  mesh.points = std::move(listing.points);
  mesh.cells = std::move(listing.elements[dimension]);
  const std::vector<Index> numbers = number_nodes(mesh);
  check_flat(mesh);

  Tags tags(listing);
  add_data(whole, listing, numbers, number_cells(mesh, tags));
  for (int k = 0; k < dimension; ++k) tags.merge_repeats(listing.elements[k], listed_nodes);

  const Simplices marks = listing.elements[0];
  for (Index& node : listing.elements[dimension - 1].nodes) node = numbers[node];
  const Index strays =
      survey(whole, listing, pairs_to_join(listing, numbers, joining.periodic, whole));

  tags.tally(mesh.cells);
  tags.tally(mesh.facets);
  for (int k = 0; k + 1 < dimension; ++k) tags.tally(listing.elements[k]);
  tags.describe(mesh);
  for (Index k = 0; dimension > 1 && k < marks.size(); ++k) {
    for (const int group : mesh.tag_groups[marks.tags[k]]) {
      mesh.groups[group].points.push_back(marked_points[marks.nodes[k]]);
    }
  }
  mesh.ancestry.depth.assign(mesh.owned_nodes, 0);
  mesh.ancestry.starts.assign(mesh.owned_nodes + 1, 0);

  note(listed_nodes - welded - mesh.total_nodes,
       "node(s) are the corner of no cell, and are left out");
  note(listed_cells - mesh.total_cells, "repeated cell(s) are counted once, in all their groups");
  note(strays, "element(s) of a physical group are the facet of no cell, and are left out");
  note(std::count_if(mesh.groups.begin(), mesh.groups.end(),
                     [](const Group& group) { return group.size == 0; }),
       "physical group(s) are empty (in version 2.2, Mesh.SaveAll empties them all)");
  if (mesh.pieces > 1) note(mesh.pieces, "pieces of the mesh share no node with each other");
  return whole;
}

}  // namespace tutti::mesh
