#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "mesh/local_mesh.hpp"
#include "parallel/communicator.hpp"

namespace tutti::mesh {

enum class Shape { interval, square, l_shape, cube };

struct MeshOptions {
  Shape shape = Shape::square;
  GlobalIndex cells = 16;      ///< Of the shape, per unit length.
  std::filesystem::path file;  ///< A Gmsh file, which takes the place of the shape if given.
  int refine = 0;
  std::vector<double> scale = {};  ///< No factor on the coordinates, one, or one for each axis.
  bool weld = false;               ///< Merges the nodes of a file that coincide.
  bool periodic = false;           ///< Joins the nodes that a file pairs.
  bool axisymmetric = false;
};

/// Values that a file gives to its nodes or cells.
struct View {
  std::string name;
  bool is_nodal = false;
};

struct UnrefinedCounts {
  GlobalIndex nodes = 0;
  GlobalIndex cells = 0;
  GlobalIndex elements = 0;  ///< As in `Origins`.
};

/// What the refined mesh will be, known before it is made.
struct MeshSummary {
  int dimension = 0;
  GlobalIndex nodes = 0;
  GlobalIndex images = 0;  ///< How many of those only repeat a periodic node.
  GlobalIndex edges = 0;
  GlobalIndex cells = 0;
  GlobalIndex boundary_facets = 0;
  Index pieces = 1;
  int coarsenings = 0;  ///< As in `Ancestry`.
  double measure = 0;   ///< Length, area or volume.
  Point lower{};        ///< The corners of the bounding box.
  Point upper{};
  std::vector<Group> groups;
  UnrefinedCounts unrefined;
  std::vector<View> views;           ///< Each name once.
  std::vector<std::string> notices;  ///< For the user: what was ignored, or looks wrong.

  /// The mean number of entries in a row of a stiffness matrix.
  double stencil() const { return 1 + 2 * static_cast<double>(edges) / static_cast<double>(nodes); }
};

/// Points with positive weights that sum to the measure of the domain.
struct Quadrature {
  std::vector<Point> points;
  std::vector<double> weights;
};

/// Whether to fill in `LocalMesh::origins`.
enum class Tracing { none, origins };

class Domain;

/// A mesh that is checked and counted, but not yet refined or distributed. One rank holds the
/// unrefined mesh of a file for as long as this object lives.
class MeshSource {
 public:
  /// Collective. Throws InputError on every rank.
  MeshSource(const MeshOptions& options, const parallel::Communicator& ranks);
  MeshSource(MeshSource&&) noexcept;
  MeshSource& operator=(MeshSource&&) noexcept;
  ~MeshSource();

  /// The same on all ranks.
  const MeshSummary& summary() const;

  /// A rule of about this many points, for integrals of smooth functions. It depends
  /// on neither the ranks nor `refine`, nor on a shape's `cells`. The points would be evenly
  /// spread if the axes were multiplied by `stretch`. Collective.
  Quadrature quadrature(Index points, const Point& stretch = {1, 1, 1}) const;

  /// This rank's part of the refined mesh. `space` holds all the constructor's ranks, or one of
  /// several equal groups of them, which then get the same parts. Collective over all of them.
  LocalMesh distribute(const parallel::Communicator& space, Tracing tracing = Tracing::none) const;

  /// The values of one of the summary's views at unrefined nodes or cells, and NaN where the file
  /// has none. Collective. Throws InputError on every rank if the view cannot serve.
  std::vector<double> view(Index view, std::span<const GlobalIndex> ids) const;

 private:
  std::unique_ptr<const Domain> domain_;
  bool is_axisymmetric_;
};

/// `MeshSource(options, space).distribute(space)`.
LocalMesh build_mesh(const MeshOptions& options, const parallel::Communicator& space);

}  // namespace tutti::mesh
