#pragma once

#include <string>
#include <vector>

#include "fem/model.hpp"
#include "fem/points.hpp"
#include "parallel/node_map.hpp"

namespace tutti::fem {

/// A coefficient, and the values that it may take.
struct Datum {
  enum class Range { positive, not_negative, finite };

  Coefficient coefficient;
  Range range = Range::finite;
  bool jumps = coefficient.jumps_between_cells();
  bool is_listed = true;  ///< Whether a user would want to know its range.
};

/// A `Place` on this rank's part of the mesh, with a datum that is spread over it.
struct Spot {
  Entity entity = Entity::cell;
  std::vector<bool> picked = {};  ///< For each cell or facet; empty if it consists of points.
  std::vector<PointShare> shares = {};
  bool is_points = false;
  Index datum = -1;
};

/// The data of some `Components`, which follow each other.
struct DataList {
  Index first = -1;
  Index size = 0;
  bool is_matrix = false;
};

/// A nonlinear term on the cells or facets where no later one replaces it.
struct PlacedFunction {
  const StateFunction* function;
  Spot spot;
  Index first_parameter;
};

/// What a model says of each cell, facet and node, once its selectors are applied in order.
struct Placement {
  /// In place of an index into `data`: the term is absent, or zero.
  static constexpr Index none = -1;

  /// Collective over all ranks of the grid. Throws InputError on all of them. The model must
  /// outlive the result.
  Placement(const Model& model, const mesh::LocalMesh& mesh, const parallel::NodeMap& nodes);

  std::vector<Datum> data;
  // For each cell.
  std::vector<Index> diffusion;  ///< `none` where it is a tensor.
  std::vector<Index> reaction;
  std::vector<Index> source;
  // Likewise, or both empty on all ranks if the model has neither.
  std::vector<DataList> tensor;
  std::vector<DataList> velocity;
  bool has_flow = false;
  int axes = 0;  ///< The length of a vector.
  // For each facet.
  std::vector<Index> robin;
  std::vector<Index> neumann;
  /// For each local node. It is fixed unless this is `none`.
  std::vector<Index> dirichlet;
  std::vector<Spot> points;
  std::vector<PlacedFunction> nonlinear;

  Spot observed;                ///< With the target.
  std::vector<double> weights;  ///< For each of its cells or facets; zero where it is not.
  std::vector<Spot> sensors;    ///< With their targets.
  std::vector<Spot> limits;

  Spot controlled;  ///< It picks nothing if there are actuators.
  Control::Mass control_mass;
  Index lower = none;
  Index upper = none;
  std::vector<Spot> actuators;  ///< With their profiles.

  std::vector<std::string> notices;  ///< What may not be meant. The same on all ranks.

  bool is_fixed(Index node) const { return dirichlet[node] != none; }
  bool is_random(Index datum) const { return datum != none && data[datum].coefficient.is_random(); }
  bool any_random(const std::vector<Index>& placed) const;

 private:
  Index add(const Coefficient& coefficient, Datum::Range range);
  Index add_unless_zero(const Coefficient& coefficient, Datum::Range range);
  Index add_unlisted(const Coefficient& coefficient);
  DataList add(const Components& components, bool is_tensor);
  void add(const StateFunction* function, Entity entity, const std::vector<bool>& picked);
  Spot place(const Place& where, const mesh::LocalMesh& mesh, const parallel::Grid& grid,
             bool only_points = false) const;
  void place_control(const Model& model, const mesh::LocalMesh& mesh, const parallel::Grid& grid);
  void place_costs(const Model& model, const mesh::LocalMesh& mesh, const parallel::Grid& grid);
  void place_regions(const Model& model, const mesh::LocalMesh& mesh, const parallel::Grid& grid);
  void place_boundaries(const Model& model, const mesh::LocalMesh& mesh,
                        const parallel::NodeMap& nodes);
};

}  // namespace tutti::fem
