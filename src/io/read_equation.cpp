#include <fmt/core.h>

#include "io/model_values.hpp"
#include "io/readers.hpp"

namespace tutti::io {
namespace {

fem::Components read_components(Section& table, const Key& key) {
  const int width = table.row_length(key);
  fem::Components components{{}, width > 0, table.locate(key)};
  const std::vector<Scalar> items = table.list(key);
  if (items.empty()) table.reject(key, "the list is empty");
  if (width > 0 && count(items) != width * width)
    table.reject(key, "needs as many lists as each has entries");
  for (Index k = 0; k < count(items); ++k) {
    const std::string label =
        components.label +
        (width > 0 ? fmt::format("[{}][{}]", k / width, k % width) : fmt::format("[{}]", k));
    if (const auto* text = std::get_if<std::string>(&items[k])) {
      components.entries.emplace_back(*text, label);
    } else if (const auto number = to_number(items[k])) {
      components.entries.emplace_back(*number, label);
    } else {
      table.reject(key, to_toml(items[k]) + " is neither a number nor an expression in quotes");
    }
  }
  return components;
}

std::optional<fem::StateFunction> read_nonlinear(Section& table, const Key& key) {
  if (!table.has(key)) return {};
  const auto to_text = [](const auto& value) { return fmt::format("{}", value); };
  return fem::StateFunction(std::visit(to_text, table.formula(key)), table.locate(key));
}

/// The terms that are not single coefficients, for the model or for a region.
template <class Holder, class Base>
void read_wider_terms(Section& table, const TermKeys<Base>& key, Holder& holder) {
  if (table.is_list(key.diffusion)) holder.tensor = read_components(table, key.diffusion);
  if (table.has(key.velocity)) holder.velocity = read_components(table, key.velocity);
  holder.nonlinear = read_nonlinear(table, key.nonlinear);
}

fem::Region read_region(Section table) {
  const auto& key = keys().region;
  fem::Region region{
      read_selector(table, key),
      table.is_list(key.diffusion) ? std::nullopt : read_if_given(table, key.diffusion),
      read_if_given(table, key.reaction), read_if_given(table, key.source)};
  read_wider_terms(table, key, region);
  if (!region.diffusion && !region.tensor && !region.velocity && !region.reaction &&
      !region.nonlinear && !region.source) {
    table.reject("",
                 "give at least one of diffusion, reaction and source, or velocity or nonlinear");
  }
  return region;
}

fem::PointSource read_point_source(Section table) {
  const auto& key = keys().point;
  if (!table.has(key.at) && !table.has(key.on)) table.reject("", "give either at or on");
  return {table.prevails(key.at, key.on) ? read_point(table, key.at)
                                         : fem::Place{{}, read_groups(table, key.on)},
          read_coefficient(table, key.rate)};
}

void read_pde(Section table, fem::Model& model) {
  const auto& key = keys().pde;
  // Regions may give the diffusion in its place; a cell that they miss is then found to have none.
  const std::vector<std::string> regions = table.entries(keys().region.name);
  if (!table.is_list(key.diffusion)) {
    model.diffusion = table.has(key.diffusion) || regions.empty()
                          ? read_coefficient(table, key.diffusion)
                          : fem::Coefficient(0.0, table.locate(key.diffusion) + " (not given)");
  }
  model.reaction = read_coefficient(table, key.reaction, 0);
  model.source = read_coefficient(table, key.source, 0);
  read_wider_terms(table, key, model);
  for (const std::string& entry : regions)
    model.regions.push_back(read_region(table.within(entry)));
  for (const std::string& entry : table.entries(keys().point.name)) {
    model.points.push_back(read_point_source(table.within(entry)));
  }
}

fem::Boundary read_boundary(Section table) {
  const auto& key = keys().boundary;
  fem::Boundary boundary;
  boundary.facets = read_selector(table, key);
  if (table.prevails(key.dirichlet, key.neumann) && table.prevails(key.dirichlet, key.robin) &&
      table.prevails(key.dirichlet, key.nonlinear)) {
    boundary.dirichlet = read_coefficient(table, key.dirichlet);
  } else if (table.has(key.neumann) || table.has(key.robin) || table.has(key.nonlinear)) {
    boundary.neumann = read_coefficient(table, key.neumann, 0);
    boundary.robin = read_coefficient(table, key.robin, 0);
    boundary.nonlinear = read_nonlinear(table, key.nonlinear);
  } else {
    table.reject("", "give dirichlet, or neumann and/or robin, or nonlinear");
  }
  return boundary;
}

}  // namespace

void read_equation(const Section& top, Problem& problem) {
  fem::Model& model = problem.model;
  model.label = problem.name;
  read_pde(top.within(keys().pde.name), model);
  for (const std::string& entry : top.entries(keys().boundary.name)) {
    model.boundaries.push_back(read_boundary(top.within(entry)));
  }
}

}  // namespace tutti::io
