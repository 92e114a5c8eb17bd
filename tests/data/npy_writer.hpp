#pragma once

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

namespace tutti::test {

/// A .npy file with this header, and these bytes for its values.
inline std::string npy_file(std::string header, const std::string& values, int version = 1) {
  header += '\n';
  std::string bytes = std::string("\x93NUMPY") + static_cast<char>(version) + '\0';
  for (int k = 0; k < (version == 1 ? 2 : 4); ++k)
    bytes += static_cast<char>(header.size() >> 8 * k);
  return bytes + header + values;
}

/// The values as items of type T, on a little-endian machine.
template <class T>
std::string items_of(const std::vector<double>& values, bool big_endian = false) {
  std::string bytes;
  for (const double value : values) {
    const auto item = static_cast<T>(value);
    std::string one(sizeof item, '\0');
    std::memcpy(one.data(), &item, sizeof item);
    if (big_endian) std::reverse(one.begin(), one.end());
    bytes += one;
  }
  return bytes;
}

/// As numpy.save writes doubles. `shape` is as in "3," or "2, 3".
inline std::string npy_of(const std::string& shape, const std::vector<double>& values) {
  return npy_file("{'descr': '<f8', 'fortran_order': False, 'shape': (" + shape + "), }   ",
                  items_of<double>(values));
}

}  // namespace tutti::test
