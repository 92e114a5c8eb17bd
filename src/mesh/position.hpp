#pragma once

#include <fmt/core.h>

#include <string>

#include "mesh/local_mesh.hpp"

namespace tutti::mesh {

/// "(x, y, z)" for messages, with the digits that a place on a map needs.
inline std::string position(const Point& point) {
  return fmt::format("({:.8g}, {:.8g}, {:.8g})", point[0], point[1], point[2]);
}

}  // namespace tutti::mesh
