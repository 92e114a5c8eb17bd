#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace tutti::data {

/// A value for each cell or node of the unrefined mesh, and perhaps for each sample.
struct Array {
  enum class Per { cell, node };

  std::string dataset;          ///< Within an HDF5 file; empty for a .npy file.
  std::optional<Per> per = {};  ///< Unless its length is to tell.
};

/// Values that were measured at points.
struct Measurements {
  enum class Method { linear, nearest };

  std::string column;
  /// The columns of x, y and z, as far as they are listed; the values do not vary along an axis
  /// that has none. If there is no list, each axis along which the mesh extends has its own name.
  std::vector<std::string> coordinates = {};
  Method interpolation = Method::linear;
};

/// A `[data.NAME]` table.
struct Declaration {
  std::string name;
  std::string label;  ///< Begins every message about it, as in "problem.toml:7: data.k".
  std::filesystem::path file;
  std::variant<Array, Measurements> contents;
};

}  // namespace tutti::data
