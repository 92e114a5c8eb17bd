#include "fem/mesh_transfer.hpp"

#include "fem/points.hpp"
#include "fem/simplex.hpp"
#include "mesh/point_tree.hpp"

namespace tutti::fem {
namespace {

/// The owned nodes, each moved a hair into one of its cells: that tells the two sides of a slit
/// apart.
std::vector<mesh::Point> probes_of(const mesh::LocalMesh& mesh) {
  constexpr double hair = 1e-7;
  std::vector<Index> corners(mesh.owned_nodes);
  for (Index k = 0; k < count(mesh.cells.nodes); ++k) {
    if (mesh.cells.nodes[k] < mesh.owned_nodes) corners[mesh.cells.nodes[k]] = k;
  }
  std::vector<mesh::Point> probes;
  for (const Index k : corners) {
    const std::span<const Index> places = mesh.cells.places(k / mesh.cells.corners);
    mesh::Point& probe = probes.emplace_back(mesh.points[places[k % mesh.cells.corners]]);
    mesh::add_multiple(probe, hair, mesh::difference(Simplex(mesh, places).centroid(), probe));
  }
  return probes;
}

mesh::PointTree tree_of_cells(const mesh::LocalMesh& mesh) {
  std::vector<mesh::Box> boxes(mesh.cells.size());
  for (Index c = 0; c < count(boxes); ++c) {
    for (const Index place : mesh.cells.places(c)) boxes[c].add(mesh.points[place]);
  }
  return mesh::PointTree(boxes);
}

}  // namespace

MeshTransfer::MeshTransfer(const mesh::LocalMesh& from, parallel::Communicator space,
                           const mesh::LocalMesh& to)
    : space_(std::move(space)), stencils_(space_.size()), sources_(to.owned_nodes) {
  const mesh::Box whole = bounding_box(from, space_);
  const double rounding =
      1e-24 * (mesh::dot(whole.lower, whole.lower) + mesh::dot(whole.upper, whole.upper));
  const std::vector<mesh::Point> probes = probes_of(to);
  const std::vector<mesh::Box> parts = space_.all_gather(std::vector{mesh::Box(from.points)});
  std::vector<std::vector<Index>> asked(space_.size());
  std::vector<std::vector<mesh::Point>> questions(space_.size());
  for (int rank = 0; rank < space_.size(); ++rank) {
    for (Index i = 0; i < count(probes); ++i) {
      if (parts[rank].squared_distance(probes[i]) > rounding) continue;
      asked[rank].push_back(i);
      questions[rank].push_back(probes[i]);
    }
  }
  questions = space_.exchange(questions);

  const mesh::PointTree cells = tree_of_cells(from);
  std::vector<std::vector<double>> misses(space_.size());
  for (int rank = 0; rank < space_.size(); ++rank) {
    stencils_[rank].resize(questions[rank].size());
    misses[rank].resize(questions[rank].size());
#pragma omp parallel for
    for (Index k = 0; k < count(questions[rank]); ++k) {
      const mesh::Point& point = questions[rank][k];
      Nearest best;
      const auto may_hold = [&](const mesh::Box& box) {
        return best.distance * best.distance > rounding && box.squared_distance(point) <= rounding;
      };
      cells.search(may_hold, [&](Index c) {
        const Nearest nearest = nearest_in(from, c, point);
        if (nearest.distance >= best.distance) return;
        best = nearest;
        std::ranges::copy(from.cells[c], stencils_[rank][k].nodes.begin());
      });
      stencils_[rank][k].weights = best.weights;
      misses[rank][k] = best.distance;
    }
  }
  misses = space_.exchange(misses);

  std::vector<double> least(probes.size(), std::numeric_limits<double>::infinity());
  for (int rank = 0; rank < space_.size(); ++rank) {
    for (Index k = 0; k < count(asked[rank]); ++k) {
      const Index i = asked[rank][k];
      if (misses[rank][k] > least[i]) continue;
      least[i] = misses[rank][k];
      sources_[i] = {rank, k};
    }
  }
}

std::vector<double> MeshTransfer::operator()(const std::vector<double>& values) const {
  std::vector<std::vector<double>> answers(space_.size());
  for (int rank = 0; rank < space_.size(); ++rank) {
    for (const Stencil& stencil : stencils_[rank]) {
      double& sum = answers[rank].emplace_back();
      for (int a = 0; a < 4; ++a) sum += stencil.weights[a] * values[stencil.nodes[a]];
    }
  }
  answers = space_.exchange(answers);
  std::vector<double> result;
  result.reserve(sources_.size());
  for (const Source& source : sources_) result.push_back(answers[source.rank][source.answer]);
  return result;
}

}  // namespace tutti::fem
