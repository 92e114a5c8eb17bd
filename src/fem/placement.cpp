#include "fem/placement.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fem/inner_facets.hpp"
#include "fem/reach.hpp"
#include "fem/selection.hpp"
#include "fem/simplex.hpp"
#include "fem/tile_sums.hpp"
#include "parallel/collective_errors.hpp"
#include "tutti/errors.hpp"

namespace tutti::fem {
namespace {

using Range = Datum::Range;

template <class T>
void assign_where(const std::vector<bool>& picked, const T& datum, std::vector<T>& placed) {
  for (Index s = 0; s < count(picked); ++s) {
    if (picked[s]) placed[s] = datum;
  }
}

/// Zero where a cell or facet is not picked.
std::vector<double> values_at_centroids(const std::vector<Datum>& data, Index datum,
                                        const Spot& spot, const mesh::LocalMesh& mesh) {
  constexpr Index chunk = 1024;
  const expression::Batch no_samples;
  TileSums sums(data, no_samples);
  std::vector<double> values(spot.picked.size());
  for (Index first = 0; first < count(values); first += chunk) {
    const Index size = std::min(chunk, count(values) - first);
    sums.reset(size);
    for (Index s = first; s < first + size; ++s) {
      if (!spot.picked[s]) continue;
      const mesh::Point centroid =
          Simplex(mesh, simplices_of(mesh, spot.entity).places(s)).centroid();
      sums.add_term(s - first, 1, datum, sums.add_site(datum, centroid, anchor_in(spot.entity, s)));
    }
    sums.compute_shared(std::span(values).subspan(first, size));
  }
  return values;
}

}  // namespace

Placement::Placement(const Model& model, const mesh::LocalMesh& mesh,
                     const parallel::NodeMap& nodes)
    : has_flow(model.has_flow()),
      axes(count_axes(bounding_box(mesh, nodes.grid().space), mesh.dimension)),
      control_mass(model.control.mass) {
  place_regions(model, mesh, nodes.grid());
  place_boundaries(model, mesh, nodes);
  for (const PointSource& point : model.points) {
    points.push_back(place(point.place, mesh, nodes.grid(), true));
    points.back().datum = add(point.rate, Range::finite);
  }
  place_control(model, mesh, nodes.grid());
  place_costs(model, mesh, nodes.grid());
  if (sensors.empty() && control_is_cut_off(mesh, *this, nodes)) {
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

Index Placement::add_unlisted(const Coefficient& coefficient) {
  const Index datum = add(coefficient, Range::finite);
  data[datum].is_listed = false;
  return datum;
}

DataList Placement::add(const Components& components, bool is_tensor) {
  const Index size = count(components.entries);
  if (size != (components.is_matrix ? axes * axes : axes)) {
    throw InputError(
        fmt::format("{}: the mesh has {} axes, so it needs {}.", components.label, axes,
                    components.is_matrix ? fmt::format("{0} lists of {0}", axes)
                                         : fmt::format("a list of {}, not of {}", axes, size)));
  }
  const DataList list{count(data), size, components.is_matrix};
  for (Index k = 0; k < size; ++k) {
    const bool is_diagonal = is_tensor && (!components.is_matrix || k % (axes + 1) == 0);
    add(components.entries[k], is_diagonal ? Range::positive : Range::finite);
  }
  return list;
}

/// A null function only clears the earlier ones.
void Placement::add(const StateFunction* function, Entity entity, const std::vector<bool>& picked) {
  for (PlacedFunction& earlier : nonlinear) {
    if (earlier.spot.entity == entity) assign_where(picked, false, earlier.spot.picked);
  }
  if (function == nullptr) return;
  nonlinear.push_back({function, {entity, picked}, count(data)});
  for (const Coefficient& parameter : function->parameters) add_unlisted(parameter);
}

Spot Placement::place(const Place& where, const mesh::LocalMesh& mesh, const parallel::Grid& grid,
                      bool only_points) const {
  const Selector& selector = where.selector;
  std::vector<mesh::Point> at;
  if (!where.at.empty()) {
    if (count(where.at) < axes || count(where.at) > 3) {
      throw InputError(fmt::format("{}: a point of this mesh has {} coordinates, not {}.",
                                   selector.label, axes, where.at.size()));
    }
    at = {bounding_box(mesh, grid.space).lower};
    std::ranges::copy(where.at, at[0].begin());
  } else if (where.entity == Entity::cell && names_points(selector, mesh, !only_points)) {
    at = select_points(selector, mesh);
  }
  if (!at.empty())
    return {.shares = locate(at, mesh, grid.space, selector.label), .is_points = true};
  // On a line, points are facets.
  const bool names_facets = mesh.dimension == 1 && names_points(selector, mesh, !only_points);
  if (only_points && mesh.dimension > 1) {
    throw InputError(
        fmt::format("{}: names no group of points. Give `at`, or a Physical Point of the mesh.",
                    selector.label));
  }
  const Entity entity = only_points || names_facets ? Entity::facet : where.entity;
  return {entity, select(selector, entity, mesh, grid)};
}

void Placement::place_control(const Model& model, const mesh::LocalMesh& mesh,
                              const parallel::Grid& grid) {
  for (const Actuator& actuator : model.actuators) {
    actuators.push_back(place(actuator.place, mesh, grid));
    actuators.back().datum = add_unlisted(actuator.profile);
  }
  const Control& control = model.control;
  controlled = {control.entity(),
                model.actuators.empty()
                    ? select(control.where, control.entity(), mesh, grid)
                    : std::vector<bool>(simplices_of(mesh, control.entity()).size())};
  for (const auto& [bound, datum] : {std::pair(&control.lower, &lower), {&control.upper, &upper}}) {
    if (!*bound) continue;
    require_shared(**bound, "a bound");
    *datum = add(**bound, Range::finite);
  }
}

void Placement::place_costs(const Model& model, const mesh::LocalMesh& mesh,
                            const parallel::Grid& grid) {
  const Entity entity = model.observed_entity;
  observed = {entity, model.has_target ? select(model.observed, entity, mesh, grid)
                                       : std::vector<bool>(simplices_of(mesh, entity).size())};
  observed.datum = add_unless_zero(model.target, Range::finite);
  weights.assign(observed.picked.begin(), observed.picked.end());
  if (model.weight) {
    require_shared(*model.weight, "a weight");
    const Index datum = add(*model.weight, Range::not_negative);
    parallel::fail_together(grid.all,
                            [&] { weights = values_at_centroids(data, datum, observed, mesh); });
    for (Index s = 0; s < count(weights); ++s) observed.picked[s] = weights[s] > 0;
    if (!grid.space.any(std::ranges::count(observed.picked, true) > 0)) {
      throw InputError(model.weight->label() + ": is zero on all that is observed.");
    }
  }
  for (const Sensor& sensor : model.sensors) {
    sensors.push_back(place(sensor.place, mesh, grid));
    sensors.back().datum = add_unlisted(sensor.target);
  }
  for (const Reading& limit : model.limits) limits.push_back(place(limit.place, mesh, grid));
}

void Placement::place_regions(const Model& model, const mesh::LocalMesh& mesh,
                              const parallel::Grid& grid) {
  const std::vector<bool> all(mesh.cells.size(), true);
  const auto has_tensor = [](const Region& region) { return region.tensor.has_value(); };
  if (has_flow || model.tensor || std::ranges::any_of(model.regions, has_tensor)) {
    tensor.assign(all.size(), model.tensor ? add(*model.tensor, true) : DataList());
    velocity.assign(all.size(), model.velocity ? add(*model.velocity, false) : DataList());
  }
  if (model.nonlinear) add(&*model.nonlinear, Entity::cell, all);
  diffusion.assign(mesh.cells.size(), model.tensor ? none : add(model.diffusion, Range::positive));
  reaction.assign(mesh.cells.size(), add_unless_zero(model.reaction, Range::not_negative));
  source.assign(mesh.cells.size(), add_unless_zero(model.source, Range::finite));
  for (const Region& region : model.regions) {
    const std::vector<bool> picked = select(region.cells, Entity::cell, mesh, grid);
    if (region.diffusion) assign_where(picked, add(*region.diffusion, Range::positive), diffusion);
    if (region.diffusion && !tensor.empty()) assign_where(picked, DataList(), tensor);
    if (region.tensor) {
      assign_where(picked, none, diffusion);
      assign_where(picked, add(*region.tensor, true), tensor);
    }
    if (region.velocity) assign_where(picked, add(*region.velocity, false), velocity);
    if (region.nonlinear) add(&*region.nonlinear, Entity::cell, picked);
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
    add(boundary.nonlinear ? &*boundary.nonlinear : nullptr, Entity::facet, picked);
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
