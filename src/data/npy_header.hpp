#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "parallel/index.hpp"

namespace tutti::data {

inline constexpr std::string_view npy_signature = "\x93NUMPY";

/// What the head of a .npy file says of its array.
struct NpyHeader {
  char kind = 'f';  ///< 'f' for floating point, 'i' for signed, and 'u' or 'b' for unsigned.
  int item_bytes = 8;
  bool is_big_endian = false;
  bool is_column_major = false;
  std::vector<GlobalIndex> shape;

  /// The value of the `item_bytes` at `item`.
  double decode(const char* item) const;
};

/// Reads a Python literal such as {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }.
/// Throws InputError, with only the cause, unless it describes real numbers.
NpyHeader parse_npy_header(std::string_view text);

}  // namespace tutti::data
