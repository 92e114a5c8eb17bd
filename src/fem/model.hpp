#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "expression/state_function.hpp"
#include "fem/entity.hpp"
#include "fem/side.hpp"

namespace tutti::fem {

using expression::Coefficient;
using expression::StateFunction;

/// Picks cells or facets: those of the groups `on`, or those at whose centroid `where` is not zero,
/// or with neither, all. Only `on` can pick facets inside the domain.
struct Selector {
  /// A group's number or name.
  using Group = std::variant<int, std::string>;

  std::vector<Group> on;
  std::optional<Coefficient> where;
  std::string label;  ///< Where it was given, as in "problem.toml: boundary[2].on".
};

/// A vector, the diagonal of a matrix, or a square matrix by rows.
struct Components {
  std::vector<Coefficient> entries;
  bool is_matrix = false;
  std::string label;
};

/// A point, or the points of a group, or cells or facets.
struct Place {
  std::vector<double> at;  ///< Empty unless it is one point.
  Selector selector;       ///< Its label is that of the place.
  Entity entity = Entity::cell;
};

/// Other coefficients for some of the cells. Those that it leaves out stay as they were.
struct Region {
  Selector cells;
  std::optional<Coefficient> diffusion;
  std::optional<Coefficient> reaction;
  std::optional<Coefficient> source;
  std::optional<Components> tensor = {};  ///< In place of `diffusion`.
  std::optional<Components> velocity = {};
  std::optional<StateFunction> nonlinear = {};
};

struct PointSource {
  Place place;
  Coefficient rate;
};

/// y = dirichlet if that is given, and otherwise  diffusion ∂y/∂n + robin y + nonlinear(y) =
/// neumann.
struct Boundary {
  Selector facets;
  std::optional<Coefficient> dirichlet;
  Coefficient neumann;
  Coefficient robin;
  std::optional<StateFunction> nonlinear = {};
};

struct Control {
  enum class Kind { volume, boundary };
  enum class Mass { lumped, consistent };

  Kind kind = Kind::volume;
  Selector where;
  Mass mass = Mass::lumped;
  // Bounds that vary in space.
  std::optional<Coefficient> lower = {};
  std::optional<Coefficient> upper = {};

  Entity entity() const { return kind == Kind::volume ? Entity::cell : Entity::facet; }
};

/// A source of one unknown number times the profile.
struct Actuator {
  std::string name;
  Place place;
  Coefficient profile{1.0};
};

/// The state at a point, or its mean over a place.
struct Reading {
  std::string name;
  Place place;
};

struct Sensor : Reading {
  Coefficient target;
  double weight = 1;
  Side side = Side::both;
};

/// -div(diffusion grad y) + velocity·grad y + reaction y + nonlinear(y) = source + points +
/// control, with what is wanted of y. Later regions and boundaries override earlier ones, and
/// facets that no boundary picks are insulated.
struct Model {
  std::string label;  ///< Begins the messages about the model as a whole, as in "problem.toml".

  Coefficient diffusion{1.0};
  std::optional<Components> tensor;  ///< In place of `diffusion`.
  std::optional<Components> velocity;
  Coefficient reaction;
  std::optional<StateFunction> nonlinear;
  Coefficient source;
  std::vector<PointSource> points;
  std::vector<Region> regions;
  std::vector<Boundary> boundaries;

  Control control;  ///< Unless there are actuators.
  std::vector<Actuator> actuators;

  bool has_target = true;
  Coefficient target;
  Selector observed;
  Entity observed_entity = Entity::cell;
  std::optional<Coefficient> weight;
  Side side = Side::both;
  std::vector<Sensor> sensors;
  std::vector<Reading> limits;

  bool has_flow() const;
  bool is_linear() const;

  /// Every coefficient, and the conditions of the selectors.
  std::vector<Coefficient*> coefficients();
  std::vector<const Coefficient*> coefficients() const;
  /// The names in their expressions, any of which may be random. Sorted, each once.
  std::vector<std::string> random_names() const;
  bool has_random_callables() const;
};

}  // namespace tutti::fem
