#include <fmt/core.h>

#include <algorithm>

#include "data/array_file.hpp"
#include "data/npy_header.hpp"
#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

class NpyFile final : public ArrayFile {
 public:
  NpyFile(std::unique_ptr<std::istream> stream, const std::string& source)
      : ArrayFile(source),
        stream_(std::move(stream)),
        size_(stream_->seekg(0, std::ios::end).tellg()) {
    // The signature, two bytes of version, the header's length, the header and the values.
    const std::string start = bytes(0, 8);
    const int version = static_cast<unsigned char>(start[6]);
    if (!start.starts_with(npy_signature) || version < 1 || version > 3) {
      refuse("it is not a .npy file of version 1, 2 or 3");
    }
    const NpyHeader counter{.kind = 'u', .item_bytes = version == 1 ? 2 : 4, .shape = {}};
    const auto length =
        static_cast<GlobalIndex>(counter.decode(bytes(8, counter.item_bytes).data()));
    const std::string text = bytes(8 + counter.item_bytes, length);
    try {
      header_ = parse_npy_header(text);
    } catch (const InputError& error) {
      refuse(error.what());
    }
    set_shape(header_.shape);
    values_start_ = 8 + counter.item_bytes + length;
    check_size();
  }

  Extents block() const override {
    if (!header_.is_column_major) return {1, block_entries};
    return {extents().rows, 1 + block_entries / extents().rows};
  }

  std::vector<double> read(Interval rows, Interval columns) override {
    const GlobalIndex first = place(rows.begin, columns.begin);
    const GlobalIndex last = place(rows.end - 1, columns.end - 1);
    const std::string items = bytes(values_start_ + first, last - first + header_.item_bytes);
    std::vector<double> values;
    values.reserve(rows.size() * columns.size());
    for (GlobalIndex row = rows.begin; row < rows.end; ++row) {
      for (GlobalIndex column = columns.begin; column < columns.end; ++column) {
        values.push_back(header_.decode(&items[place(row, column) - first]));
      }
    }
    return values;
  }

 private:
  void check_size() const {
    const auto [rows, columns] = extents();
    const GlobalIndex held = (size_ - values_start_) / header_.item_bytes;
    if (held / rows < columns) {
      refuse(
          fmt::format("it is cut short: its shape is {}, but it holds {} values", shape(), held));
    }
    if (held > rows * columns) {
      refuse(fmt::format("more follows its array of shape {}. Stack the arrays, and save them once",
                         shape()));
    }
  }

  /// In bytes from the first value.
  GlobalIndex place(GlobalIndex row, GlobalIndex column) const {
    return header_.item_bytes * (header_.is_column_major ? column * extents().rows + row
                                                         : row * extents().columns + column);
  }

  std::string bytes(GlobalIndex offset, GlobalIndex length) {
    if (offset + length > size_) refuse("it is cut short");
    std::string contents(length, '\0');
    if (!stream_->seekg(offset).read(contents.data(), length)) refuse("reading it failed");
    return contents;
  }

  std::unique_ptr<std::istream> stream_;
  GlobalIndex size_;
  NpyHeader header_;
  GlobalIndex values_start_ = 0;
};

}  // namespace

std::unique_ptr<ArrayFile> open_npy(std::unique_ptr<std::istream> stream,
                                    const std::string& source) {
  return std::make_unique<NpyFile>(std::move(stream), source);
}

}  // namespace tutti::data
