#include "fem/selection.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "expression/evaluator.hpp"
#include "fem/simplex.hpp"
#include "fem/tile_sums.hpp"
#include "parallel/collective_errors.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::fem {
namespace {

const char* plural(Entity entity) { return entity == Entity::cell ? "cells" : "facets"; }

std::string quoted(const Selector::Group& wanted) {
  const auto* name = std::get_if<std::string>(&wanted);
  return name != nullptr ? fmt::format("'{}'", *name) : std::to_string(std::get<int>(wanted));
}

std::string word_of(const Selector::Group& wanted) {
  const auto* name = std::get_if<std::string>(&wanted);
  return name != nullptr ? *name : quoted(wanted);
}

/// A name that no group has may still be a number in quotes.
std::vector<int> find_groups(const mesh::LocalMesh& mesh, const Selector::Group& wanted,
                             int dimension) {
  const std::string word = word_of(wanted);
  const bool is_name = std::holds_alternative<std::string>(wanted) && !word.empty();
  std::vector<int> named;
  std::vector<int> numbered;
  for (int g = 0; g < count(mesh.groups); ++g) {
    const mesh::Group& group = mesh.groups[g];
    if (group.dimension != dimension) continue;
    if (is_name && group.name == word) named.push_back(g);
    if (std::to_string(group.number) == word) numbered.push_back(g);
  }
  return named.empty() ? numbered : named;
}

class Picker {
 public:
  Picker(const Selector& selector, Entity entity, const mesh::LocalMesh& mesh)
      : selector_(selector),
        entity_(entity),
        mesh_(mesh),
        simplices_(simplices_of(mesh, entity)),
        dimension_(entity == Entity::cell ? mesh.dimension : mesh.dimension - 1) {}

  std::vector<bool> pick() const {
    std::vector<bool> picked = selector_.on.empty() ? default_choice() : in_groups();
    if (selector_.where) keep_where(*selector_.where, picked);
    return picked;
  }

 private:
  std::vector<bool> default_choice() const {
    if (entity_ == Entity::cell) return std::vector(simplices_.size(), true);
    std::vector<bool> on_boundary = mesh_.facet_is_interior;
    on_boundary.flip();
    return on_boundary;
  }

  std::vector<bool> in_groups() const {
    std::vector<bool> chosen(mesh_.groups.size());
    for (const Selector::Group& wanted : selector_.on) {
      const std::vector<int> found = find_groups(mesh_, wanted, dimension_);
      if (found.empty()) report_unknown(wanted);
      for (const int group : found) chosen[group] = true;
    }
    std::vector<bool> picked(simplices_.size());
    for (Index s = 0; s < simplices_.size(); ++s) {
      const std::vector<int>& groups = mesh_.tag_groups[simplices_.tags[s]];
      picked[s] = std::any_of(groups.begin(), groups.end(), [&](int g) { return chosen[g]; });
    }
    return picked;
  }

  [[noreturn]] void report_unknown(const Selector::Group& wanted) const {
    const std::string word = word_of(wanted);
    std::vector<std::string> names;
    std::string known;
    std::string hint;
    for (const mesh::Group& group : mesh_.groups) {
      if (group.dimension == dimension_) {
        known += known.empty() ? "" : ", ";
        known += group.name.empty() ? std::to_string(group.number)
                                    : fmt::format("{} ({})", group.name, group.number);
        if (!group.name.empty()) names.push_back(group.name);
      } else if (group.name == word || std::to_string(group.number) == word) {
        hint = fmt::format(" The group {} has dimension {}, and this needs dimension {}.",
                           quoted(wanted), group.dimension, dimension_);
      }
    }
    throw InputError(fmt::format("{}: unknown group {}. The mesh's groups of {} are: {}.{}",
                                 selector_.label, quoted(wanted), plural(entity_),
                                 known.empty() ? "none" : known,
                                 hint.empty() ? text::did_you_mean(word, names) : hint));
  }

  void keep_where(const Coefficient& condition, std::vector<bool>& picked) const {
    require_shared(condition, "a selector");
    constexpr Index chunk = 1024;
    const expression::Batch no_samples;
    const auto evaluator = condition.evaluator(no_samples);
    std::vector<mesh::Point> points;
    std::vector<expression::Anchor> anchors;
    std::vector<double> values;
    for (Index first = 0; first < simplices_.size(); first += chunk) {
      points.clear();
      anchors.clear();
      for (Index s = first; s < std::min(first + chunk, simplices_.size()); ++s) {
        if (!picked[s]) continue;
        points.push_back(Simplex(mesh_, simplices_.places(s)).centroid());
        anchors.push_back(anchor_in(entity_, s));
      }
      values.resize(points.size());
      evaluator->move_to({points, anchors});
      evaluator->evaluate(values);
      for (Index k = 0; k < count(values); ++k) {
        if (std::isnan(values[k])) {
          throw InputError(
              fmt::format("{}: is not a number at {}.", condition.label(), describe(points[k])));
        }
        picked[entity_ == Entity::cell ? anchors[k].cell : anchors[k].facet] = values[k] != 0;
      }
    }
  }

  const Selector& selector_;
  Entity entity_;
  const mesh::LocalMesh& mesh_;
  const mesh::Simplices& simplices_;
  int dimension_;
};

}  // namespace

void require_shared(const Coefficient& coefficient, const char* what) {
  if (!coefficient.is_random()) return;
  const std::vector<std::string> names = coefficient.names();
  throw InputError(fmt::format(
      "{}: {} cannot be random{}.", coefficient.label(), what,
      names.empty() ? "" : fmt::format(", but it uses '{}'", fmt::join(names, "', '"))));
}

bool names_points(const Selector& selector, const mesh::LocalMesh& mesh, bool cells_prevail) {
  return !selector.on.empty() && std::ranges::all_of(selector.on, [&](const auto& wanted) {
    return !find_groups(mesh, wanted, 0).empty() &&
           (!cells_prevail || find_groups(mesh, wanted, mesh.dimension).empty());
  });
}

std::vector<mesh::Point> select_points(const Selector& selector, const mesh::LocalMesh& mesh) {
  std::vector<mesh::Point> points;
  for (const Selector::Group& wanted : selector.on) {
    for (const int g : find_groups(mesh, wanted, 0)) {
      points.insert(points.end(), mesh.groups[g].points.begin(), mesh.groups[g].points.end());
    }
  }
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

std::vector<bool> select(const Selector& selector, Entity entity, const mesh::LocalMesh& mesh,
                         const parallel::Grid& grid) {
  std::vector<bool> picked;
  parallel::fail_together(grid.all, [&] { picked = Picker(selector, entity, mesh).pick(); });
  if (grid.space.any(std::find(picked.begin(), picked.end(), true) != picked.end())) return picked;
  const char* cause = entity == Entity::cell
                          ? " It is false at the centroid of every cell."
                          : " It is false at the centroid of every boundary facet.";
  throw InputError(fmt::format("{}: the selector picks nothing.{}", selector.label,
                               selector.where ? cause : ""));
}

}  // namespace tutti::fem
