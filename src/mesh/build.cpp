#include "mesh/build.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "mesh/domain.hpp"
#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

constexpr double most_cells = 1e15;
/// Leaves room in 32 bits for the offsets of a matrix's values, the overlap and some imbalance.
constexpr GlobalIndex most_cells_per_rank = 100'000'000;

void check_section(const MeshSummary& mesh) {
  const double rounding = 1e-9 * (mesh.upper[0] - mesh.lower[0]);
  if (mesh.dimension == 3 || mesh.upper[2] - mesh.lower[2] > rounding || rounding == 0) {
    throw InputError("mesh.axisymmetric needs a mesh in the plane of x and y, with x the radius");
  }
  if (mesh.lower[0] < -rounding) {
    throw InputError(fmt::format(
        "mesh.axisymmetric takes x for the radius, which cannot be negative, but the mesh reaches "
        "x = {:g}. Mesh only the half of the section where x >= 0",
        mesh.lower[0]));
  }
}

}  // namespace

void check_refinement(double cells, int dimension, int refine) {
  if (refine < 0) throw InputError(fmt::format("refine is {}, and must not be negative", refine));
  if (cells * std::pow(2 << (dimension - 1), refine) > most_cells) {
    throw InputError(fmt::format(
        "a mesh of {:g} cells with refine = {} is too large: the limit is {:g} cells in all", cells,
        refine, most_cells));
  }
}

Point scale_factors(const std::vector<double>& scale, int dimension) {
  if (scale.size() == 1) return {scale[0], scale[0], scale[0]};
  if (scale.size() > 3 || (!scale.empty() && count(scale) < dimension)) {
    throw InputError(fmt::format("mesh.scale has {} factors, but the mesh has {} dimensions",
                                 scale.size(), dimension));
  }
  Point factors{1, 1, 1};
  std::copy(scale.begin(), scale.end(), factors.begin());
  return factors;
}

MeshSource::MeshSource(const MeshOptions& options, const parallel::Communicator& ranks)
    : domain_(options.file.empty() ? make_shape_domain(options) : make_file_domain(options, ranks)),
      is_axisymmetric_(options.axisymmetric) {
  if (is_axisymmetric_) check_section(summary());
}

MeshSource::MeshSource(MeshSource&&) noexcept = default;
MeshSource& MeshSource::operator=(MeshSource&&) noexcept = default;
MeshSource::~MeshSource() = default;

const MeshSummary& MeshSource::summary() const { return domain_->summary(); }

Quadrature MeshSource::quadrature(Index points, const Point& stretch) const {
  return domain_->quadrature(std::max(points, 1), stretch);
}

LocalMesh MeshSource::distribute(const parallel::Communicator& space, Tracing tracing) const {
  const MeshSummary& whole = summary();
  const GlobalIndex ranks_needed = (whole.cells - 1) / most_cells_per_rank + 1;
  if (space.size() < ranks_needed) {
    throw InputError(fmt::format("a mesh of {} cells needs at least {} ranks in each sample group",
                                 whole.cells, ranks_needed));
  }
  LocalMesh mesh = domain_->distribute(space, tracing);
  mesh.dimension = whole.dimension;
  mesh.total_nodes = whole.nodes;
  mesh.total_cells = whole.cells;
  mesh.groups = whole.groups;
  mesh.pieces = whole.pieces;
  mesh.is_axisymmetric = is_axisymmetric_;
  mesh.ancestry.coarsenings = whole.coarsenings;
  return mesh;
}

std::vector<double> MeshSource::view(Index view, std::span<const GlobalIndex> ids) const {
  return domain_->view(view, ids);
}

LocalMesh build_mesh(const MeshOptions& options, const parallel::Communicator& space) {
  return MeshSource(options, space).distribute(space);
}

}  // namespace tutti::mesh
