#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace tutti::text {

/// One row of a table.
struct Record {
  std::size_t line = 0;                 ///< Where it starts, from 1.
  std::vector<std::string_view> cells;  ///< Without padding or enclosing quotes.
};

/// Splits decoded text into rows and cells. A cell in double quotes may hold delimiters and line
/// ends. The text must outlive the reader and its records.
class RecordReader {
 public:
  /// A space as `delimiter` stands for any run of spaces and tabs.
  RecordReader(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  char delimiter() const { return delimiter_; }
  /// The next row that is not blank, unless the text is at its end.
  std::optional<Record> next();

 private:
  Record read_record();
  std::string_view read_cell();
  std::optional<std::string_view> read_quoted_cell();
  bool ends_cell(char c) const;
  std::size_t skip_padding(std::size_t position) const;

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
};

}  // namespace tutti::text
