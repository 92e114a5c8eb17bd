#pragma once

#include <filesystem>
#include <istream>
#include <memory>
#include <string>
#include <vector>

#include "parallel/index.hpp"

// Every failure here is an InputError that names the file. Nothing communicates.
namespace tutti::data {

enum class Format { npy, hdf5, text };

/// By the file's first bytes, whatever it is called.
Format format_of(const std::filesystem::path& file);

/// Numbers with one or two axes, of which any part can be read. One axis is taken as a single row.
class ArrayFile {
 public:
  struct Extents {
    GlobalIndex rows = 1;
    GlobalIndex columns = 1;
  };

  virtual ~ArrayFile() = default;

  bool has_rows() const { return has_rows_; }
  const Extents& extents() const { return extents_; }
  /// As NumPy prints it.
  std::string shape() const;

  /// The file is a grid of blocks of this size, each of which is best read at one go.
  virtual Extents block() const = 0;
  /// Row by row. Neither range is empty.
  virtual std::vector<double> read(Interval rows, Interval columns) = 0;

 protected:
  /// About as many entries as a block should have.
  static constexpr GlobalIndex block_entries = 1 << 16;

  explicit ArrayFile(std::string source) : source_(std::move(source)) {}
  void set_shape(const std::vector<GlobalIndex>& shape);
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  std::string source_;
  bool has_rows_ = false;
  Extents extents_;
};

/// Messages call the stream `source`.
std::unique_ptr<ArrayFile> open_npy(std::unique_ptr<std::istream> stream,
                                    const std::string& source);
/// The message about a dataset that is absent lists those that are there.
std::unique_ptr<ArrayFile> open_hdf5(const std::filesystem::path& file, const std::string& dataset);

/// A .npy file, or a dataset of an HDF5 file.
std::unique_ptr<ArrayFile> open_array(const std::filesystem::path& file,
                                      const std::string& dataset);

}  // namespace tutti::data
