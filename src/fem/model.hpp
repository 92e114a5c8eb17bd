#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "expression/coefficient.hpp"

namespace tutti::fem {

using expression::Coefficient;

/// Picks cells or facets: those of the groups `on`, or those at whose centroid `where` is not zero,
/// or with neither, all. Only `on` can pick facets inside the domain.
struct Selector {
  /// A group's number or name.
  using Group = std::variant<int, std::string>;

  std::vector<Group> on;
  std::optional<Coefficient> where;
  std::string label;  ///< Where it was given, as in "problem.toml: boundary[2].on".
};

/// Other coefficients for some of the cells. Those that it leaves out stay as they were.
struct Region {
  Selector cells;
  std::optional<Coefficient> diffusion;
  std::optional<Coefficient> reaction;
  std::optional<Coefficient> source;
};

/// y = dirichlet if that is given, and otherwise  diffusion ∂y/∂n + robin y = neumann.
struct Boundary {
  Selector facets;
  std::optional<Coefficient> dirichlet;
  Coefficient neumann;
  Coefficient robin;
};

struct Control {
  enum class Kind { volume, boundary };
  enum class Mass { lumped, consistent };

  Kind kind = Kind::volume;
  Selector where;
  Mass mass = Mass::lumped;
};

/// -div(diffusion grad y) + reaction y = source + control,  with a target for y. Later regions and
/// boundaries override earlier ones, and facets that no boundary picks are insulated.
struct Model {
  std::string label;  ///< Begins the messages about the model as a whole, as in "problem.toml".

  Coefficient diffusion{1.0};
  Coefficient reaction;
  Coefficient source;
  std::vector<Region> regions;
  std::vector<Boundary> boundaries;
  Control control;
  Coefficient target;
  Selector observed;

  /// Every coefficient, and the conditions of the selectors.
  std::vector<Coefficient*> coefficients();
  std::vector<const Coefficient*> coefficients() const;
  /// The names in their expressions, any of which may be random. Sorted, each once.
  std::vector<std::string> random_names() const;
  bool has_random_callables() const;
};

}  // namespace tutti::fem
