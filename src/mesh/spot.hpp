#pragma once

#include <array>
#include <optional>
#include <span>

#include "mesh/coarse_part.hpp"

namespace tutti::mesh {

/// A node of a refined mesh, or an image of one.
struct Spot {
  GlobalIndex id;
  Point point;
  Blend blend;
};

// Both take a `position` in the coarse simplex whose corners have the given `ids`.

/// In the order of the ids, so that it is the same from every simplex around the position.
Blend blend_of(const std::array<Index, 4>& ids, const Barycentric& position);

/// The node that is repeated there, if it is on the image of a periodic side.
std::optional<Spot> find_master(std::span<const CoarsePart::Twin> twins,
                                const std::array<Index, 4>& ids, const Barycentric& position,
                                const FineNumbering& numbering);

}  // namespace tutti::mesh
