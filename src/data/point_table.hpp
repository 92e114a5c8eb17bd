#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "data/declaration.hpp"
#include "mesh/local_mesh.hpp"

namespace tutti::data {

/// Values at distinct points.
struct PointTable {
  std::vector<int> axes;            ///< Those along which the values vary.
  std::vector<mesh::Point> points;  ///< Zero along the other axes.
  std::vector<double> values;
};

/// Reads decoded text, which messages call `source`, as leniently as a scenario file. `mesh_axes`
/// are those along which the mesh extends. Throws InputError.
PointTable parse_point_table(std::string_view text, const std::string& source,
                             const Measurements& wanted, const std::vector<int>& mesh_axes);

}  // namespace tutti::data
