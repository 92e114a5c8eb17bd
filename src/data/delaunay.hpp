#pragma once

#include <span>
#include <vector>

#include "mesh/local_mesh.hpp"

namespace tutti::data {

/// The Delaunay simplices of distinct points. Points that lie within `tolerance` of a line or a
/// plane get segments or triangles. Some simplices may be flat. Throws InputError.
mesh::Simplices triangulate(std::span<const mesh::Point> points, double tolerance);

}  // namespace tutti::data
