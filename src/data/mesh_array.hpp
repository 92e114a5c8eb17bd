#pragma once

#include "data/declaration.hpp"
#include "data/mesh_interpolation.hpp"
#include "data/tabulated.hpp"
#include "mesh/build.hpp"

namespace tutti::data {

/// The quantity of a declared array. A rank reads only the entries of its part of the mesh, and
/// only the rows of the batch at hand. Throws InputError, and does not communicate.
QuantityPointer read_mesh_array(const Declaration& declared, const mesh::MeshSummary& mesh,
                                GlobalIndex samples, MeshInterpolations& interpolations);

}  // namespace tutti::data
