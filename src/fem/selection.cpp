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
      for (const int group : find_groups(wanted)) chosen[group] = true;
    }
    std::vector<bool> picked(simplices_.size());
    for (Index s = 0; s < simplices_.size(); ++s) {
      const std::vector<int>& groups = mesh_.tag_groups[simplices_.tags[s]];
      picked[s] = std::any_of(groups.begin(), groups.end(), [&](int g) { return chosen[g]; });
    }
    return picked;
  }

  /// A name that no group has may still be a number in quotes.
  std::vector<int> find_groups(const Selector::Group& wanted) const {
    const auto* name = std::get_if<std::string>(&wanted);
    const std::string word = name != nullptr ? *name : quoted(wanted);
    std::vector<int> named;
    std::vector<int> numbered;
    for (int g = 0; g < count(mesh_.groups); ++g) {
      const mesh::Group& group = mesh_.groups[g];
      if (group.dimension != dimension_) continue;
      if (name != nullptr && !word.empty() && group.name == word) named.push_back(g);
      if (std::to_string(group.number) == word) numbered.push_back(g);
    }
    if (named.empty() && numbered.empty()) report_unknown(wanted, word);
    return named.empty() ? numbered : named;
  }

  [[noreturn]] void report_unknown(const Selector::Group& wanted, const std::string& word) const {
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
    if (condition.is_random()) {
      const std::vector<std::string> names = condition.names();
      throw InputError(fmt::format(
          "{}: a selector cannot be random{}.", condition.label(),
          names.empty() ? "" : fmt::format(", but it uses '{}'", fmt::join(names, "', '"))));
    }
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
