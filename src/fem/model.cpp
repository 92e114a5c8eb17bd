#include "fem/model.hpp"

#include <algorithm>
#include <set>

namespace tutti::fem {
namespace {

template <class Pointer, class AnyModel>
std::vector<Pointer> list_coefficients(AnyModel& model) {
  std::vector<Pointer> all{&model.diffusion, &model.reaction, &model.source};
  const auto add_if_given = [&](auto&... optional) {
    ((optional ? all.push_back(&*optional) : void()), ...);
  };
  const auto add_terms = [&](auto& holder) {
    for (auto* components : {&holder.tensor, &holder.velocity}) {
      if (!*components) continue;
      for (auto& entry : (*components)->entries) all.push_back(&entry);
    }
  };
  const auto add_parameters = [&](auto& function) {
    if (!function) return;
    for (auto& parameter : function->parameters) all.push_back(&parameter);
  };
  const auto add_placed = [&](auto& place, auto&... coefficients) {
    add_if_given(place.selector.where);
    (all.push_back(&coefficients), ...);
  };
  add_terms(model);
  add_parameters(model.nonlinear);
  for (auto& region : model.regions) {
    add_if_given(region.cells.where, region.diffusion, region.reaction, region.source);
    add_terms(region);
    add_parameters(region.nonlinear);
  }
  for (auto& boundary : model.boundaries) {
    add_if_given(boundary.facets.where, boundary.dirichlet);
    all.insert(all.end(), {&boundary.neumann, &boundary.robin});
    add_parameters(boundary.nonlinear);
  }
  for (auto& point : model.points) add_placed(point.place, point.rate);
  for (auto& actuator : model.actuators) add_placed(actuator.place, actuator.profile);
  for (auto& sensor : model.sensors) add_placed(sensor.place, sensor.target);
  for (auto& limit : model.limits) add_placed(limit.place);
  add_if_given(model.control.where.where, model.control.lower, model.control.upper);
  add_if_given(model.observed.where, model.weight);
  all.push_back(&model.target);
  return all;
}

}  // namespace

std::vector<Coefficient*> Model::coefficients() { return list_coefficients<Coefficient*>(*this); }

std::vector<const Coefficient*> Model::coefficients() const {
  return list_coefficients<const Coefficient*>(*this);
}

std::vector<std::string> Model::random_names() const {
  std::set<std::string> names;
  for (const Coefficient* coefficient : coefficients()) {
    for (const std::string& name : coefficient->names()) names.insert(name);
  }
  return {names.begin(), names.end()};
}

bool Model::has_flow() const {
  return velocity || std::ranges::any_of(regions, [](auto& r) { return r.velocity.has_value(); });
}

bool Model::is_linear() const {
  const auto has_term = [](const auto& holder) { return holder.nonlinear.has_value(); };
  return !nonlinear && std::ranges::none_of(regions, has_term) &&
         std::ranges::none_of(boundaries, has_term);
}

bool Model::has_random_callables() const {
  const std::vector<const Coefficient*> all = coefficients();
  return std::any_of(all.begin(), all.end(), [](const Coefficient* coefficient) {
    return coefficient->is_random() && coefficient->names().empty();
  });
}

}  // namespace tutti::fem
