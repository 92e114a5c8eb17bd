#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "io/slabs.hpp"
#include "mesh/local_mesh.hpp"
#include "optimize/iterate.hpp"
#include "parallel/grid.hpp"

namespace tutti::io {

class Hdf5File;

/// The checkpoint of one problem in one folder. Its file does not depend on the layout of ranks.
/// All calls are collective over `grid.all`; the mesh and the grid must outlive this object.
class Checkpoint {
 public:
  /// `fingerprint` has a line for each setting that an iterate depends on.
  Checkpoint(std::filesystem::path folder, std::string fingerprint, const mesh::LocalMesh& mesh,
             const parallel::Grid& grid, GlobalIndex samples);

  /// Replaces the stored iterate atomically.
  void save(const optimize::Iterate& iterate) const;
  /// The stored iterate, if there is one. Throws InputError if it is that of another problem.
  std::optional<optimize::Iterate> load() const;
  void remove() const;

 private:
  void write_fields(Hdf5File& file, const optimize::Iterate& iterate) const;
  void write_responses(Hdf5File& file, const optimize::Iterate& iterate) const;

  std::filesystem::path folder_;
  std::string fingerprint_;
  const mesh::LocalMesh& mesh_;
  const parallel::Grid& grid_;
  GlobalIndex samples_;
};

}  // namespace tutti::io
