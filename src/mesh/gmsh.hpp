#pragma once

#include <string_view>

#include "mesh/listing.hpp"

namespace tutti::mesh {

/// Reads the bytes of a Gmsh file of version 2.2 or 4.1, text or binary. The listing has at least
/// one cell, none of zero size, and only simplices. Throws InputError with the place and the cause.
Listing read_gmsh(std::string_view bytes);

}  // namespace tutti::mesh
