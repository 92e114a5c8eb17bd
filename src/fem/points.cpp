#include "fem/points.hpp"

#include <fmt/core.h>

#include <limits>

#include "fem/simplex.hpp"
#include "fem/tile_sums.hpp"
#include "tutti/errors.hpp"

namespace tutti::fem {
namespace {

/// A point that was meant for the boundary may miss it by this share of the mesh's size.
constexpr double typing_error = 1e-6;

bool may_hold(const mesh::LocalMesh& mesh, Index cell, const mesh::Point& point, double margin) {
  const std::span<const Index> places = mesh.cells.places(cell);
  for (int axis = 0; axis < 3; ++axis) {
    const auto is_below = [&](Index k) { return mesh.points[k][axis] < point[axis] - margin; };
    const auto is_above = [&](Index k) { return mesh.points[k][axis] > point[axis] + margin; };
    if (std::ranges::all_of(places, is_below) || std::ranges::all_of(places, is_above))
      return false;
  }
  return true;
}

}  // namespace

Nearest nearest_in(const mesh::LocalMesh& mesh, Index cell, const mesh::Point& point) {
  constexpr double rounding = 1e-13;
  const std::span<const Index> places = mesh.cells.places(cell);
  const std::array<mesh::Point, 4> gradients = Simplex(mesh, places).gradients();
  Nearest nearest;
  double total = 0;
  for (Index a = 0; a < count(places); ++a) {
    const double weight =
        1 + mesh::dot(gradients[a], mesh::difference(point, mesh.points[places[a]]));
    total += nearest.weights[a] = weight > rounding ? weight : 0;
  }
  mesh::Point miss{};
  for (Index a = 0; a < count(places); ++a) {
    nearest.weights[a] /= total;
    mesh::add_multiple(miss, nearest.weights[a], mesh::difference(mesh.points[places[a]], point));
  }
  nearest.distance = mesh::norm(miss);
  return nearest;
}

mesh::Box bounding_box(const mesh::LocalMesh& mesh, const parallel::Communicator& space) {
  mesh::Box box(mesh.points);
  space.reduce(std::span<double>(box.lower), MPI_MIN);
  space.reduce(std::span<double>(box.upper), MPI_MAX);
  return box;
}

int count_axes(const mesh::Box& box, int dimension) {
  const double size = mesh::norm(mesh::difference(box.upper, box.lower));
  for (int axis = dimension; axis < 3; ++axis) {
    if (box.extent(axis) > typing_error * size) return 3;
  }
  return dimension;
}

std::vector<PointShare> locate(std::span<const mesh::Point> points, const mesh::LocalMesh& mesh,
                               const parallel::Communicator& space, const std::string& label) {
  const mesh::Box box = bounding_box(mesh, space);
  const double margin = typing_error * mesh::norm(mesh::difference(box.upper, box.lower));
  std::vector<PointShare> shares;
  for (const mesh::Point& point : points) {
    // All ranks agree on one cell: the nearest, and of several that with the lowest id.
    std::vector<Index> candidates;
    std::pair best{std::numeric_limits<double>::infinity(), mesh.total_cells};
    for (Index c = 0; c < mesh.cells.size(); ++c) {
      if (!may_hold(mesh, c, point, margin)) continue;
      candidates.push_back(c);
      best = std::min(best, {nearest_in(mesh, c, point).distance, mesh.cell_ids[c]});
    }
    const double distance = space.min(best.first);
    if (!(distance <= margin)) {
      throw InputError(
          fmt::format("{}: the point {} lies outside the mesh, which reaches from {} to {}.", label,
                      describe(point), describe(box.lower), describe(box.upper)));
    }
    const GlobalIndex id = space.min(best.first == distance ? best.second : mesh.total_cells);
    for (const Index c : candidates) {
      for (Index a = 0; mesh.cell_ids[c] == id && a < mesh.cells.corners; ++a) {
        const Index node = mesh.cells[c][a];
        const double weight = nearest_in(mesh, c, point).weights[a];
        if (node < mesh.owned_nodes && weight > 0) shares.push_back({node, weight, point, c});
      }
    }
  }
  return shares;
}

}  // namespace tutti::fem
