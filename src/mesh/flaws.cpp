#include "mesh/flaws.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <string_view>

#include "mesh/contact.hpp"
#include "mesh/geometry.hpp"
#include "mesh/position.hpp"
#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

constexpr std::string_view acts_as_a_crack =
    "Nothing flows across there, and a [[boundary]] may apply.";
constexpr std::string_view fusing =
    "fuse the parts and mesh again (in Gmsh with OpenCASCADE, `BooleanFragments` or `Coherence`)";

/// The middles of the facets that touch a cell, by whether welding would join them to it.
struct Cracks {
  std::vector<Point> seams;
  std::vector<Point> mismatches;
};

Cracks sort_cracks(const LocalMesh& mesh, const Contact& contact) {
  if (contact.touching.empty()) return {};
  const std::vector<Index> firsts = find_coincident(mesh.points, mesh.cells, contact);
  const auto welded = [&](std::array<Index, 4> facet) {
    for (int k = 0; k < mesh.dimension; ++k) facet[k] = firsts[facet[k]];
    return sorted_nodes(facet);
  };
  std::map<std::array<Index, 4>, int> copies;
  for (const auto& facet : contact.touching) ++copies[welded(facet)];
  Cracks cracks;
  for (const auto& facet : contact.touching) {
    (copies[welded(facet)] > 1 ? cracks.seams : cracks.mismatches)
        .push_back(Simplex(mesh.points, std::span(facet).first(mesh.dimension)).centroid());
  }
  return cracks;
}

}  // namespace

std::vector<std::string> describe_flaws(const LocalMesh& whole, const Subsimplices& facets) {
  const Contact contact = find_contact(whole.points, whole.cells, facets);
  const auto [seams, mismatches] = sort_cracks(whole, contact);
  std::vector<std::string> notices;
  if (!seams.empty()) {
    notices.push_back(fmt::format(
        "the mesh has a seam at {}: {} facets touch, but each side has its own copy of the nodes. "
        "{} Set mesh.weld = true, or {}",
        position(seams.front()), seams.size(), acts_as_a_crack, fusing));
  }
  if (!mismatches.empty()) {
    notices.push_back(
        fmt::format("the mesh has hanging nodes or unfused faces at {}: {} facet(s) touch cells "
                    "whose facets do "
                    "not match them. {} Welding cannot mend that: make the mesh conforming, or {}",
                    position(mismatches.front()), mismatches.size(), acts_as_a_crack, fusing));
  }
  if (!contact.overlapping.empty()) {
    const Simplex first(whole.points, whole.cells[contact.overlapping.front()]);
    notices.push_back(fmt::format(
        "cells overlap at {}: at least {} of them cover space that another covers too, so it "
        "counts "
        "twice. If elements are inverted or badly warped there, mesh it more finely; otherwise {}",
        position(first.centroid()), contact.overlapping.size(), fusing));
  }
  return notices;
}

Index weld(Listing& listing) {
  const int dimension = listing.dimension();
  const Simplices& cells = listing.elements[dimension];
  const std::vector<Index> firsts = find_coincident(
      listing.points, cells,
      find_contact(listing.points, cells, Subsimplices(cells, count(listing.points), dimension)));
  for (Simplices& elements : listing.elements) {
    for (Index& node : elements.nodes) node = firsts[node];
  }
  for (NodePair& pair : listing.pairs) pair = {firsts[pair.image], firsts[pair.master], pair.link};
  for (Index cell = 0; cell < cells.size(); ++cell) {
    const Simplex simplex(listing.points, cells[cell]);
    if (!simplex.has_zero_size()) continue;
    throw InputError("mesh.weld leaves a cell of zero size at " + position(simplex.centroid()));
  }

  Index merged = 0;
  for (Index node = 0; node < count(firsts); ++node) {
    if (firsts[node] == node) continue;
    ++merged;
    for (ViewValues& view : listing.views) {
      if (view.is_nodal && std::isnan(view.values[firsts[node]])) {
        view.values[firsts[node]] = view.values[node];
      }
    }
  }
  return merged;
}

}  // namespace tutti::mesh
