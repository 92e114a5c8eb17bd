#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ensemble/field.hpp"
#include "io/hdf5_file.hpp"
#include "io/slabs.hpp"
#include "io/xdmf.hpp"
#include "mesh/local_mesh.hpp"
#include "parallel/grid.hpp"
#include "random/sampler.hpp"

namespace tutti::io {

/// The slabs of the nodes that the ranks of `space` own, and of their images. Collective over them.
Slabs node_slabs(const mesh::LocalMesh& mesh, const parallel::Communicator& space);

/// Writes solution.h5. All calls are collective over `grid.all`, and the arguments of the
/// constructor must outlive the writer.
class SolutionWriter {
 public:
  /// Writes the mesh, and makes room for the samples and for the states of `saved_states`.
  SolutionWriter(const std::filesystem::path& path, const mesh::LocalMesh& mesh,
                 const parallel::Grid& grid, const random::Sampler& sampler,
                 std::vector<GlobalIndex> saved_states);

  /// The kind of control; for one on the boundary, the `facets` that this rank owns of it.
  void write_control_region(const std::string& kind, const std::vector<Index>& facets);
  /// Values at the owned nodes, the same in all groups.
  void write_field(const std::string& name, const ensemble::NodalVector& values);
  void write_actuators(const std::vector<std::string>& names, const std::vector<double>& values);
  /// A range of this group's samples, which may be empty, with their costs.
  void write_samples(Interval range, const std::vector<double>& costs);
  /// A reading of all this group's samples.
  void write_reading(const std::string& name, const std::vector<double>& values);
  /// One of the saved states, at the owned nodes. Only its own group calls this.
  void write_state(GlobalIndex sample, const ensemble::NodalVector& values);

  /// Closes the file, and returns the XDMF that describes it.
  std::string finish();

 private:
  void write_mesh();
  void write_values(Interval range);
  bool in_first_group() const { return grid_.samples.rank() == 0; }

  const mesh::LocalMesh& mesh_;
  const parallel::Grid& grid_;
  const random::Sampler& sampler_;
  std::vector<GlobalIndex> saved_states_;
  Hdf5File file_;
  Slabs nodes_;
  std::vector<NodalField> fields_;
};

struct StoredControl {
  std::string kind;
  ensemble::NodalVector values;  ///< At the owned nodes.
};

/// Collective. Throws InputError unless the file is a solution.h5 of this very mesh.
StoredControl read_control(const std::filesystem::path& path, const mesh::LocalMesh& mesh,
                           const parallel::Grid& grid);

/// The values of the named actuators, from a solution.h5 of any mesh. Collective. Throws InputError
/// if it lacks one.
std::vector<double> read_actuators(const std::filesystem::path& path,
                                   const std::vector<std::string>& names,
                                   const parallel::Communicator& ranks);

/// How many such a file holds. Collective.
GlobalIndex count_actuators(const std::filesystem::path& path, const parallel::Communicator& ranks);

}  // namespace tutti::io
