#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"

namespace tutti::io {

using Shape = std::vector<GlobalIndex>;

/// The part of a dataset that begins at `start` and has the extents `size`.
struct Block {
  Shape start;
  Shape size;
};

/// Whole rows of a dataset whose rows have `width` entries, or are single numbers if that is 0.
Block rows(Interval range, GlobalIndex width = 0);

/// An HDF5 file that all ranks open together, of datasets of T = double or GlobalIndex.
///
/// Ranks read and write on their own, so those calls do not throw. A rank keeps its first failure
/// until the next collective call, which throws it on all ranks.
class Hdf5File {
 public:
  enum class Mode { create, read };

  /// Collective. A file that cannot be read is an InputError, here and later.
  Hdf5File(const std::filesystem::path& path, Mode mode, parallel::Communicator ranks);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  /// Never communicates, so an error on one rank can pass through it.
  ~Hdf5File();

  // Collective, with the same arguments on all ranks.
  /// Makes a dataset and the groups above it, and reserves its space on disk.
  template <class T>
  void create(const std::string& name, const Shape& shape);
  void set_attribute(const std::string& name, GlobalIndex value);
  void set_attribute(const std::string& name, const std::string& text);
  /// Throws InputError if the attribute format_version is missing, or newer than `newest`.
  void require_version(int newest);
  /// Closes the file and throws, if any rank has failed so far.
  void check();
  void close();

  template <class T>
  void write(const std::string& name, const Block& block, const std::vector<T>& values);
  template <class T>
  std::vector<T> read(const std::string& name, const Block& block);
  /// Empty if there is no such dataset.
  Shape shape(const std::string& name) const;
  GlobalIndex integer_attribute(const std::string& name);
  std::string text_attribute(const std::string& name);

 private:
  using Id = std::int64_t;

  /// Takes the status of the last call of HDF5.
  bool succeeded(Id status, const std::string& action);
  void fail(const std::string& action);
  void reserve(GlobalIndex bytes);
  Id dataset(const std::string& name);
  void write_attribute(const std::string& name, Id type, const void* value);
  void release();

  std::filesystem::path path_;
  Mode mode_;
  parallel::Communicator ranks_;
  Id file_ = -1;
  std::map<std::string, Id> datasets_;
  GlobalIndex reserved_bytes_ = 0;
  std::string failure_;
};

}  // namespace tutti::io
