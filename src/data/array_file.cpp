#include "data/array_file.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "tutti/errors.hpp"

namespace tutti::data {

std::string ArrayFile::shape() const {
  return has_rows_ ? fmt::format("({}, {})", extents_.rows, extents_.columns)
                   : fmt::format("({},)", extents_.columns);
}

void ArrayFile::set_shape(const std::vector<GlobalIndex>& shape) {
  if (shape.empty() || shape.size() > 2 || std::count(shape.begin(), shape.end(), 0) > 0) {
    refuse(fmt::format(
        "the array has the shape ({}). It needs one axis with a value for each cell or node, or "
        "two with the samples first",
        fmt::join(shape, ", ")));
  }
  has_rows_ = shape.size() == 2;
  extents_ = {has_rows_ ? shape.front() : 1, shape.back()};
}

void ArrayFile::refuse(const std::string& cause) const {
  throw InputError(fmt::format("cannot read '{}': {}", source_, cause));
}

}  // namespace tutti::data
