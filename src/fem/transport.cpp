#include "fem/transport.hpp"

#include <fmt/core.h>

#include "ensemble/vector_math.hpp"
#include "tutti/errors.hpp"

namespace tutti::fem {
namespace {

using Values = ensemble::Lanes<double>;
using Tensor = std::array<std::array<Values, 3>, 3>;
using CellMatrix = std::array<std::array<Values, 4>, 4>;

Values determinant(const Tensor& k) {
  return k[0][0] * (k[1][1] * k[2][2] - k[1][2] * k[2][1]) -
         k[0][1] * (k[1][0] * k[2][2] - k[1][2] * k[2][0]) +
         k[0][2] * (k[1][0] * k[2][1] - k[1][1] * k[2][0]);
}

/// Of a symmetric tensor with a positive diagonal.
Values least_eigenvalue(Tensor k, int axes) {
  if (axes == 1) return k[0][0];
  if (axes == 2) {
    const Values gap = 0.5 * (k[0][0] - k[1][1]);
    const Values largest = 0.5 * (k[0][0] + k[1][1]) + square_root(gap * gap + k[0][1] * k[0][1]);
    return (k[0][0] * k[1][1] - k[0][1] * k[0][1]) / largest;
  }
  // The roots of the characteristic cubic, by the cosine formula.
  const Values mean = (k[0][0] + k[1][1] + k[2][2]) / 3.0;
  Values squares{};
  for (int a = 0; a < 3; ++a) {
    k[a][a] -= mean;
    for (int b = 0; b < 3; ++b) squares += k[a][b] * k[a][b];
  }
  const Values radius = square_root(squares / 6.0);
  Values cosine = determinant(k) / max(2.0 * radius * radius * radius, 1e-300);
  for (Index lane = 0; lane < ensemble::lane_count; ++lane) {
    cosine[lane] =
        std::cos((std::acos(std::clamp(cosine[lane], -1.0, 1.0)) + 2 * std::numbers::pi) / 3);
  }
  return mean + 2.0 * radius * cosine;
}

/// What a cell's matrices need of its shape, and where they go.
struct Cell {
  Cell(const mesh::LocalMesh& mesh, const Placement& placement, const ensemble::Pattern* pattern,
       const Tile& tile, Index c)
      : shape(mesh, mesh.cells.places(c)),
        gradients(shape.gradients()),
        measure(shape.measure()),
        longest_edge(shape.longest_edge()),
        corners(mesh.cells.corners),
        tensor(placement.tensor[c]),
        has_flow(placement.velocity[c].size > 0) {
    const std::span<const Index> nodes = mesh.cells[c];
    for (Index a = 0; pattern != nullptr && a < corners; ++a) {
      for (Index b = 0; tile.holds(nodes[a]) && b < corners; ++b) {
        const bool is_fixed = placement.is_fixed(nodes[a]);
        const Index e = pattern->find(nodes[a], nodes[b]);
        if (e < 0 || !pattern->stores(nodes[a], e) || (is_fixed && b != a)) continue;
        entries.push_back({a, b, pattern->slots[e], is_fixed});
      }
    }
  }

  struct Entry {
    Index a;
    Index b;
    Index slot;
    bool is_fixed;  ///< Then it only has to be positive.
  };

  Simplex shape;
  std::array<mesh::Point, 4> gradients;
  double measure;
  double longest_edge;
  int corners;
  DataList tensor;
  bool has_flow;
  std::vector<Entry> entries;
};

Tensor tensor_of(const DataList& list, const Values* values, int axes) {
  Tensor k{};
  for (int a = 0; a < axes; ++a) {
    k[a][a] = values[list.size > 0 ? a : 0];
    for (int b = 0; list.is_matrix && b < axes; ++b) k[a][b] = values[axes * a + b];
  }
  return k;
}

/// What is wrong with the tensor in one lane, or null.
const char* fault_of(const Tensor& k, const Values& least, int axes, Index lane) {
  for (int a = 1; a < axes; ++a) {
    for (int b = 0; b < a; ++b) {
      const double gap = std::abs(k[a][b][lane] - k[b][a][lane]);
      if (gap > 1e-12 * (k[a][a][lane] + k[b][b][lane])) return "symmetric";
    }
  }
  return least[lane] > 0 ? nullptr : "positive definite";
}

CellMatrix diffusion_matrix(const Cell& cell, const Tensor& k, int axes) {
  CellMatrix matrix{};
  for (int b = 0; b < cell.corners; ++b) {
    for (int row = 0; row < axes; ++row) {
      Values flux{};
      for (int axis = 0; axis < axes; ++axis) flux += k[row][axis] * cell.gradients[b][axis];
      for (int a = 0; a < cell.corners; ++a)
        matrix[a][b] += cell.measure * cell.gradients[a][row] * flux;
    }
  }
  return matrix;
}

CellMatrix advection_matrix(const Cell& cell, const Values* velocity, const Values& diffusion,
                            int axes) {
  Values squared_speed{};
  std::array<Values, 4> flows{};  // Positive towards the corners that lie downwind.
  for (int axis = 0; axis < axes; ++axis) {
    squared_speed += velocity[axis] * velocity[axis];
    for (int a = 0; a < cell.corners; ++a)
      flows[a] += cell.measure * cell.gradients[a][axis] * velocity[axis];
  }
  const Values peclet = square_root(squared_speed) * (cell.longest_edge / 2) / diffusion;
  const Values galerkin = 1.0 / max(peclet, 1.0);
  Values throughput = std::numeric_limits<double>::min();
  for (int a = 0; a < cell.corners; ++a) throughput += max(flows[a], 0.0);
  CellMatrix matrix;
  for (int b = 0; b < cell.corners; ++b) {
    const Values central = galerkin * flows[b] / static_cast<double>(cell.corners);
    const Values inflow = min(flows[b], 0.0) / throughput;
    for (int a = 0; a < cell.corners; ++a) {
      matrix[a][b] = central + (1.0 - galerkin) * max(flows[a], 0.0) * (a == b ? 1.0 : inflow);
    }
  }
  return matrix;
}

}  // namespace

void add_transport(const mesh::LocalMesh& mesh, const Placement& placement,
                   const expression::Batch& batch, const Tile& tile, Terms& terms,
                   DiscreteProblem& problem) {
  const int axes = placement.axes;
  const Index width = axes + axes * axes;
  std::vector<Cell> cells;
  for (const Index c : tile.cells)
    cells.emplace_back(mesh, placement, problem.stiffness.pattern.get(), tile, c);
  TileSums& sums = terms.centroid_values(tile, width, [&](Index c, const auto& add) {
    const DataList& velocity = placement.velocity[c];
    const DataList& tensor = placement.tensor[c];
    for (Index k = 0; k < velocity.size; ++k) add(k, velocity.first + k);
    for (Index k = 0; k < tensor.size; ++k) add(axes + k, tensor.first + k);
    if (tensor.size == 0 && velocity.size > 0) add(axes, placement.diffusion[c]);
  });

  sums.compute_blocks([&](Index block, std::span<const Values> all_values) {
    Values* a = problem.stiffness.values[block];
    Values* transposed = problem.transposed ? problem.transposed->values[block] : nullptr;
    if (transposed != nullptr) {
      const Index first = terms.first_slot(tile.begin);
      std::copy(a + first, a + terms.first_slot(tile.end), transposed + first);
    }
    for (Index c = 0; c < count(cells); ++c) {
      const Cell& cell = cells[c];
      if (cell.tensor.size == 0 && !cell.has_flow) continue;
      const Values* values = &all_values[width * c];
      const Tensor k = tensor_of(cell.tensor, values + axes, axes);
      const Values least = cell.tensor.size > 0 ? least_eigenvalue(k, axes) : k[0][0];
      for (Index lane = 0; cell.tensor.is_matrix && lane < ensemble::lane_count; ++lane) {
        const char* fault = fault_of(k, least, axes, lane);
        if (fault == nullptr) continue;
        const std::string& label = placement.data[cell.tensor.first].coefficient.label();
        throw InputError(fmt::format("{}: must be {}, but is not at {} in sample {}.",
                                     label.substr(0, label.rfind("[0][0]")), fault,
                                     describe(cell.shape.centroid()), batch.index(block, lane)));
      }
      if (cell.tensor.size > 0) {
        const CellMatrix matrix = diffusion_matrix(cell, k, axes);
        for (const Cell::Entry& entry : cell.entries) {
          a[entry.slot] += matrix[entry.a][entry.b];
          if (transposed != nullptr) transposed[entry.slot] += matrix[entry.a][entry.b];
        }
      }
      if (!cell.has_flow) continue;
      const CellMatrix matrix = advection_matrix(cell, values, least, axes);
      for (const Cell::Entry& entry : cell.entries) {
        if (entry.is_fixed) continue;
        a[entry.slot] += matrix[entry.a][entry.b];
        transposed[entry.slot] += matrix[entry.b][entry.a];
      }
    }
  });
}

}  // namespace tutti::fem
