// The .npy reader: any bytes give an array, whose parts agree with the whole, or an InputError.
#include <bit>
#include <sstream>

#include "data/array_file.hpp"
#include "target.hpp"

void read(std::string_view bytes) {
  const auto file =
      tutti::data::open_npy(std::make_unique<std::istringstream>(std::string(bytes)), "fuzz");
  const auto [rows, columns] = file->extents();
  require(rows > 0 && columns > 0 && file->block().rows > 0 && file->block().columns > 0);
  const std::vector<double> whole = file->read({0, rows}, {0, columns});
  require(tutti::count(whole) == rows * columns);
  const double middle = file->read({rows / 2, rows}, {columns / 2, columns}).front();
  require(std::bit_cast<std::uint64_t>(middle) ==
          std::bit_cast<std::uint64_t>(whole[rows / 2 * columns + columns / 2]));
}
