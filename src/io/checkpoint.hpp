#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "io/slabs.hpp"
#include "mesh/local_mesh.hpp"
#include "optimize/iterate.hpp"
#include "parallel/grid.hpp"

namespace tutti::io {

class Hdf5File;

/// What a series of solves has found so far.
struct Ledger {
  std::vector<double> numbers;                ///< The same on all ranks.
  std::vector<ensemble::NodalVector> fields;  ///< At the owned nodes, the same in all groups.
};

/// The checkpoint of one problem in one folder. Its file does not depend on the layout of ranks.
/// All calls are collective over `grid.all`; the mesh and the grid must outlive this object.
class Checkpoint {
 public:
  /// `fingerprint` has a line for each setting that an iterate depends on.
  Checkpoint(std::filesystem::path folder, std::string fingerprint, const mesh::LocalMesh& mesh,
             const parallel::Grid& grid, GlobalIndex samples);

  /// For the present solve of a series. With 0, the ledger is saved without an iterate.
  void set_samples(GlobalIndex samples) { samples_ = samples; }

  /// Replaces what is stored, atomically.
  void save(const optimize::Iterate& iterate, const Ledger& ledger = {}) const;
  /// The stored ledger, which may be empty. Throws like `load`.
  Ledger load_ledger() const;
  /// The stored iterate, if there is one. Throws InputError if it is that of another problem.
  std::optional<optimize::Iterate> load() const;
  void remove() const;

 private:
  /// Null if there is no file.
  std::unique_ptr<Hdf5File> open() const;
  void write_fields(Hdf5File& file, const optimize::Iterate& iterate) const;
  void write_responses(Hdf5File& file, const optimize::Iterate& iterate) const;

  std::filesystem::path folder_;
  std::string fingerprint_;
  const mesh::LocalMesh& mesh_;
  const parallel::Grid& grid_;
  GlobalIndex samples_;
};

}  // namespace tutti::io
