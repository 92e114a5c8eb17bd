#pragma once

#include <memory>

#include "mesh/build.hpp"

namespace tutti::mesh {

/// A shape or a file, behind `MeshSource`, which documents the calls.
class Domain {
 public:
  virtual ~Domain() = default;
  virtual const MeshSummary& summary() const = 0;
  virtual Quadrature quadrature(Index points, const Point& stretch) const = 0;
  /// Leaves out what the summary already says: totals, groups, pieces and coarsenings.
  virtual LocalMesh distribute(const parallel::Communicator& space, Tracing tracing) const = 0;
  virtual std::vector<double> view(Index view, std::span<const GlobalIndex> ids) const = 0;
};

std::unique_ptr<Domain> make_shape_domain(const MeshOptions& options);
std::unique_ptr<Domain> make_file_domain(const MeshOptions& options,
                                         const parallel::Communicator& ranks);

/// Throws InputError unless `cells` simplices, refined `refine` times, are few enough to count.
void check_refinement(double cells, int dimension, int refine);
/// `MeshOptions::scale` for x, y and z. Throws InputError if it does not suit the dimension.
Point scale_factors(const std::vector<double>& scale, int dimension);

}  // namespace tutti::mesh
