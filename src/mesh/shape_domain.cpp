#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "mesh/domain.hpp"
#include "mesh/geometry.hpp"
#include "mesh/lattice_hierarchy.hpp"
#include "mesh/quadrature.hpp"
#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

GlobalIndex power(GlobalIndex base, int exponent) {
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

GlobalIndex factorial(int n) { return n == 0 ? 1 : n * factorial(n - 1); }

Lattice checked_lattice(const MeshOptions& options) {
  if (options.cells < 1) {
    throw InputError(fmt::format("cells is {}, and must be at least 1", options.cells));
  }
  Lattice lattice(options.shape, options.cells);
  if (lattice.notched && options.cells % 2 != 0) {
    throw InputError(
        fmt::format("cells is {}, but the l-shape needs an even number, so that a node lies at its "
                    "inner corner",
                    options.cells));
  }
  const double boxes = std::pow(options.cells, lattice.dimension) * (lattice.notched ? 0.75 : 1);
  check_refinement(boxes * static_cast<double>(factorial(lattice.dimension)), lattice.dimension,
                   options.refine);
  lattice.intervals <<= options.refine;
  return lattice;
}

MeshSummary summarise(const Lattice& lattice) {
  const int dimension = lattice.dimension;
  const GlobalIndex n = lattice.intervals;
  const GlobalIndex notch = lattice.notched ? power(n / 2, 2) : 0;
  const GlobalIndex facets_per_side = factorial(dimension - 1) * power(n, dimension - 1);

  MeshSummary summary;
  summary.dimension = dimension;
  summary.nodes = power(n + 1, dimension) - notch;
  // One refinement adds a node for each edge.
  summary.edges = power(2 * n + 1, dimension) - 4 * notch - summary.nodes;
  summary.cells = factorial(dimension) * (power(n, dimension) - notch);
  summary.boundary_facets = facets_per_side * 2 * dimension;
  summary.coarsenings = LatticeHierarchy(lattice).coarsenings();
  summary.measure = lattice.notched ? 0.75 : 1;
  std::fill_n(summary.upper.begin(), dimension, 1.0);
  constexpr std::array names{"left", "right", "bottom", "top", "front", "back"};
  for (int side = 0; side < 2 * dimension; ++side) {
    const bool is_halved = lattice.notched && side % 2 == 1;
    summary.groups.push_back(
        {dimension - 1, side + 1, names[side], facets_per_side / (is_halved ? 2 : 1)});
  }
  return summary;
}

class ShapeDomain final : public Domain {
 public:
  explicit ShapeDomain(const MeshOptions& options)
      : lattice_(checked_lattice(options)),
        unrefined_(options.shape, options.cells),
        factors_(scale_factors(options.scale, lattice_.dimension)),
        summary_(summarise(lattice_)) {
    const MeshSummary coarse = summarise(unrefined_);
    summary_.unrefined = {coarse.nodes, coarse.cells, coarse.cells};
    summary_.upper = scaled(summary_.upper, factors_);
    summary_.measure *= growth();
  }

  const MeshSummary& summary() const override { return summary_; }

  Quadrature quadrature(Index points, const Point& stretch) const override {
    const Point aspect = scaled(factors_, stretch);
    Quadrature rule =
        lattice_.notched
            ? gauss_quadrature(2, {{0, 0, 0}, {0.5, 0, 0}, {0, 0.5, 0}}, 0.5, points, aspect)
            : gauss_quadrature(lattice_.dimension, {{0, 0, 0}}, 1, points, aspect);
    for (Point& point : rule.points) point = scaled(point, factors_);
    for (double& weight : rule.weights) weight *= growth();
    return rule;
  }

  LocalMesh distribute(const parallel::Communicator& space, Tracing tracing) const override {
    LocalMesh mesh = lattice_part(lattice_, owned_sites(lattice_, space.rank(), space.size()));
    if (tracing == Tracing::origins) mesh.origins = lattice_origins(mesh, lattice_, unrefined_);
    for (Point& point : mesh.points) point = scaled(point, factors_);
    return mesh;
  }

  std::vector<double> view(Index, std::span<const GlobalIndex>) const override {
    throw Error("a shape has no views");
  }

 private:
  /// Of the measure, by the scale.
  double growth() const {
    return std::accumulate(factors_.begin(), factors_.begin() + lattice_.dimension, 1.0,
                           std::multiplies());
  }

  Lattice lattice_;
  Lattice unrefined_;
  Point factors_;
  MeshSummary summary_;
};

}  // namespace

std::unique_ptr<Domain> make_shape_domain(const MeshOptions& options) {
  return std::make_unique<ShapeDomain>(options);
}

}  // namespace tutti::mesh
