#pragma once

#include <memory>

#include "data/interpolation.hpp"
#include "data/point_table.hpp"

namespace tutti::data {

/// Between the points of a table. The linear method works on their Delaunay simplices, and reaches
/// only their convex hull. Throws InputError.
std::shared_ptr<const Interpolation> interpolate_scattered(const PointTable& table,
                                                           Measurements::Method method);

}  // namespace tutti::data
