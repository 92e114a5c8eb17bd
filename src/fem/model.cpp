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
  for (auto& region : model.regions) {
    add_if_given(region.cells.where, region.diffusion, region.reaction, region.source);
  }
  for (auto& boundary : model.boundaries) {
    add_if_given(boundary.facets.where, boundary.dirichlet);
    all.insert(all.end(), {&boundary.neumann, &boundary.robin});
  }
  add_if_given(model.control.where.where, model.observed.where);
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

bool Model::has_random_callables() const {
  const std::vector<const Coefficient*> all = coefficients();
  return std::any_of(all.begin(), all.end(), [](const Coefficient* coefficient) {
    return coefficient->is_random() && coefficient->names().empty();
  });
}

}  // namespace tutti::fem
