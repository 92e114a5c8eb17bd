#include "fem/placement.hpp"

#include <algorithm>

#include "fem/inner_facets.hpp"
#include "fem/reach.hpp"
#include "fem/selection.hpp"

namespace tutti::fem {
namespace {

using Range = Datum::Range;

void assign_where(const std::vector<bool>& picked, Index datum, std::vector<Index>& placed) {
  for (Index s = 0; s < count(picked); ++s) {
    if (picked[s]) placed[s] = datum;
  }
}

}  // namespace

Placement::Placement(const Model& model, const mesh::LocalMesh& mesh,
                     const parallel::NodeMap& nodes)
    : control(model.control) {
  place_regions(model, mesh, nodes.grid());
  place_boundaries(model, mesh, nodes);
  const Entity entity = control.kind == Control::Kind::volume ? Entity::cell : Entity::facet;
  controlled = select(control.where, entity, mesh, nodes.grid());
  observed = select(model.observed, Entity::cell, mesh, nodes.grid());
  target = add_unless_zero(model.target, Range::finite);
  if (control_is_cut_off(mesh, *this, nodes)) {
    notices.emplace_back(
        "the control reaches nothing observed, so it cannot change the cost: a gap in the mesh or "
        "a Dirichlet condition lies between them. Join the parts, or control or observe other "
        "cells");
  }
}

bool Placement::any_random(const std::vector<Index>& placed) const {
  return std::any_of(placed.begin(), placed.end(), [&](Index datum) { return is_random(datum); });
}

Index Placement::add(const Coefficient& coefficient, Range range) {
  data.push_back({coefficient, range});
  return count(data) - 1;
}

Index Placement::add_unless_zero(const Coefficient& coefficient, Range range) {
  return coefficient.is_zero() ? none : add(coefficient, range);
}

void Placement::place_regions(const Model& model, const mesh::LocalMesh& mesh,
                              const parallel::Grid& grid) {
  diffusion.assign(mesh.cells.size(), add(model.diffusion, Range::positive));
  reaction.assign(mesh.cells.size(), add_unless_zero(model.reaction, Range::not_negative));
  source.assign(mesh.cells.size(), add_unless_zero(model.source, Range::finite));
  for (const Region& region : model.regions) {
    const std::vector<bool> picked = select(region.cells, Entity::cell, mesh, grid);
    if (region.diffusion) assign_where(picked, add(*region.diffusion, Range::positive), diffusion);
    if (region.reaction) {
      assign_where(picked, add_unless_zero(*region.reaction, Range::not_negative), reaction);
    }
    if (region.source) assign_where(picked, add_unless_zero(*region.source, Range::finite), source);
  }
}

void Placement::place_boundaries(const Model& model, const mesh::LocalMesh& mesh,
                                 const parallel::NodeMap& nodes) {
  std::vector<Index> facet_dirichlet(mesh.facets.size(), none);
  robin = neumann = facet_dirichlet;
  for (const Boundary& boundary : model.boundaries) {
    const std::vector<bool> picked = select(boundary.facets, Entity::facet, mesh, nodes.grid());
    std::string notice = describe_inner_facets(boundary, picked, mesh, nodes.grid().space);
    if (!notice.empty()) notices.push_back(std::move(notice));
    const bool fixes = boundary.dirichlet.has_value();
    assign_where(picked, fixes ? add(*boundary.dirichlet, Range::finite) : none, facet_dirichlet);
    assign_where(picked, fixes ? none : add_unless_zero(boundary.robin, Range::not_negative),
                 robin);
    assign_where(picked, fixes ? none : add_unless_zero(boundary.neumann, Range::finite), neumann);
  }
  // Later entries have larger indices.
  dirichlet.assign(nodes.size(), none);
  for (Index f = 0; f < mesh.facets.size(); ++f) {
    for (const Index node : mesh.facets[f]) {
      dirichlet[node] = std::max(dirichlet[node], facet_dirichlet[f]);
    }
  }
  nodes.update_ghosts(dirichlet);
}

}  // namespace tutti::fem
