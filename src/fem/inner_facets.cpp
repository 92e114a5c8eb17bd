#include "fem/inner_facets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fem/simplex.hpp"
#include "mesh/position.hpp"

namespace tutti::fem {
namespace {

const char* effect_inside(const Boundary& boundary) {
  if (boundary.dirichlet) return "dirichlet fixes the state on both sides of them";
  if (!boundary.robin.is_zero()) {
    return "robin is a sink that removes robin times the state. It is not a contact conductance: "
           "the state stays continuous. For a contact, mesh a thin region whose diffusion is the "
           "conductance times its thickness";
  }
  if (!boundary.neumann.is_zero()) {
    return "neumann is a source spread over them, and does not set the flux through them";
  }
  return "neumann = 0 does nothing: it does not insulate one side from the other";
}

}  // namespace

std::string describe_inner_facets(const Boundary& boundary, const std::vector<bool>& picked,
                                  const mesh::LocalMesh& mesh,
                                  const parallel::Communicator& space) {
  GlobalIndex inner = 0;
  std::vector<mesh::Point> least;  // The same place is named on every layout.
  for (Index f = 0; f < mesh.facets.size(); ++f) {
    if (!picked[f] || !mesh.facet_is_interior[f] || !mesh.owns(mesh.facets[f])) continue;
    ++inner;
    const mesh::Point middle = Simplex(mesh, mesh.facets.places(f)).centroid();
    if (least.empty() || middle < least[0]) least = {middle};
  }
  inner = space.sum(inner);
  if (inner == 0) return "";
  least = space.all_gather(least);
  return fmt::format(
      "{}: {} of its facets lie inside the domain or on periodic sides, as at {}. There, {}",
      boundary.facets.label, inner, mesh::position(*std::min_element(least.begin(), least.end())),
      effect_inside(boundary));
}

}  // namespace tutti::fem
