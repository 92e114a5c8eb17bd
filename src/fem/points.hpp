#pragma once

#include <string>
#include <vector>

#include "fem/entity.hpp"
#include "mesh/geometry.hpp"
#include "parallel/communicator.hpp"

namespace tutti::fem {

/// An owned node's share of a point: the value of its basis function there.
struct PointShare {
  Index node;
  double weight;
  mesh::Point point;
  Index cell;  ///< That holds the point.
};

/// The shares of all the points. Collective over the space ranks. Throws InputError on all of them,
/// beginning with `label`, if a point lies outside the mesh.
std::vector<PointShare> locate(std::span<const mesh::Point> points, const mesh::LocalMesh& mesh,
                               const parallel::Communicator& space, const std::string& label);

/// The smallest box around the whole mesh. Collective over the space ranks.
mesh::Box bounding_box(const mesh::LocalMesh& mesh, const parallel::Communicator& space);

/// How many coordinates a point or a vector has: the mesh's dimension, or 3 if it is tilted.
int count_axes(const mesh::Box& box, int dimension);

/// A point of a cell that is near a given one, or is that one.
struct Nearest {
  std::array<double, 4> weights{};
  double distance = std::numeric_limits<double>::infinity();
};
Nearest nearest_in(const mesh::LocalMesh& mesh, Index cell, const mesh::Point& point);

}  // namespace tutti::fem
