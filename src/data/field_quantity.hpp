#pragma once

#include <cstdint>

#include "data/tabulated.hpp"
#include "parallel/grid.hpp"
#include "random/inputs.hpp"

namespace tutti::data {

/// A Gaussian field without truncation, as a sum of independent convolutions of white noise, one
/// for each scale of its covariance. At each site, the scales that are too short to reach a
/// neighbour are drawn as one number. A value depends on `key`, the sample and the site alone.
///
/// `axes` are those along which the mesh extends. `mesh` must outlive the result. Collective over
/// `grid.space`.
QuantityPointer untruncated_field(const random::Field& field, std::uint64_t key,
                                  std::vector<int> axes, const mesh::LocalMesh& mesh,
                                  const parallel::Grid& grid);

}  // namespace tutti::data
