#include "data/npy_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdint>
#include <set>

#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

class LiteralReader {
 public:
  explicit LiteralReader(std::string_view text) : rest_(text) {}

  bool accept(std::string_view spelling) {
    skip_spaces();
    if (!rest_.starts_with(spelling)) return false;
    rest_.remove_prefix(spelling.size());
    return true;
  }
  void expect(std::string_view spelling) { require(accept(spelling)); }

  /// Calls `read` for each item, up to and with the closing bracket.
  template <class Read>
  void items(std::string_view close, const Read& read) {
    while (!accept(close)) {
      read();
      if (!accept(",")) return expect(close);
    }
  }

  std::string_view string() {
    const std::string_view quote = accept("\"") ? "\"" : "'";
    if (quote == "'") expect(quote);
    const std::string_view contents = rest_.substr(0, rest_.find(quote));
    rest_.remove_prefix(contents.size());
    expect(quote);
    return contents;
  }

  bool truth() {
    if (accept("True")) return true;
    expect("False");
    return false;
  }

  GlobalIndex extent() {
    skip_spaces();
    GlobalIndex value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    require(error == std::errc() && value >= 0);
    rest_.remove_prefix(end - rest_.data());
    accept("L");  // Python 2's mark of a long integer.
    return value;
  }

  static void require(bool holds) {
    if (!holds) throw InputError("its header is damaged");
  }

 private:
  void skip_spaces() {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \n")));
  }

  std::string_view rest_;
};

void read_type(LiteralReader& reader, NpyHeader& header) {
  const std::string_view given = reader.accept("[") ? "record" : reader.string();
  const bool has_order = given.find_first_of("<>|=") == 0;
  const std::string_view type = given.substr(has_order ? 1 : 0);
  const std::set<std::string_view> known{"f4", "f8", "i1", "i2", "i4", "i8",
                                         "u1", "u2", "u4", "u8", "b1"};
  if (!known.contains(type)) {
    throw InputError(fmt::format(
        "its type is '{}', not one of float32, float64, the integers and bool. Save real numbers, "
        "as in numpy.save(file, array.astype(float))",
        given));
  }
  header.kind = type[0];
  header.item_bytes = type[1] - '0';
  header.is_big_endian = given[0] == '>';
}

}  // namespace

double NpyHeader::decode(const char* item) const {
  std::uint64_t bits = 0;
  for (int k = 0; k < item_bytes; ++k) {
    bits = bits << 8 | static_cast<unsigned char>(item[is_big_endian ? k : item_bytes - 1 - k]);
  }
  if (kind == 'f') {
    if (item_bytes == 8) return std::bit_cast<double>(bits);
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  }
  if (kind != 'i') return static_cast<double>(bits);
  const int spare = 64 - 8 * item_bytes;
  return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
}

NpyHeader parse_npy_header(std::string_view text) {
  NpyHeader header;
  LiteralReader reader(text);
  std::set<std::string_view> keys;
  reader.expect("{");
  reader.items("}", [&] {
    const std::string_view key = reader.string();
    LiteralReader::require(keys.insert(key).second);
    reader.expect(":");
    if (key == "descr") {
      read_type(reader, header);
    } else if (key == "fortran_order") {
      header.is_column_major = reader.truth();
    } else {
      LiteralReader::require(key == "shape" && reader.accept("("));
      reader.items(")", [&] { header.shape.push_back(reader.extent()); });
    }
  });
  LiteralReader::require(keys.size() == 3);
  return header;
}

}  // namespace tutti::data
