#include "text/records.hpp"

#include <algorithm>

#include "text/words.hpp"

namespace tutti::text {

std::optional<Record> RecordReader::next() {
  while (!rest_.empty()) {
    Record record = read_record();
    const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
    if (std::any_of(record.cells.begin(), record.cells.end(), is_filled)) return record;
  }
  return std::nullopt;
}

Record RecordReader::read_record() {
  Record record{line_, {}};
  while (true) {
    rest_.remove_prefix(skip_padding(0));
    const bool at_line_end = rest_.empty() || rest_.front() == '\n';
    if (delimiter_ != ' ' || !at_line_end) record.cells.push_back(trim(read_cell()));
    if (rest_.empty()) return record;
    const char separator = rest_.front();
    rest_.remove_prefix(1);
    if (separator == '\n') {
      ++line_;
      return record;
    }
  }
}

std::string_view RecordReader::read_cell() {
  if (const auto quoted = read_quoted_cell()) return *quoted;
  std::size_t end = 0;
  while (end < rest_.size() && !ends_cell(rest_[end])) ++end;
  const std::string_view cell = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return cell;
}

// A quote that does not enclose a whole cell is an ordinary character.
std::optional<std::string_view> RecordReader::read_quoted_cell() {
  if (!rest_.starts_with('"')) return std::nullopt;
  std::size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close + 1).starts_with('"')) {
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) return std::nullopt;
  const std::size_t end = delimiter_ == ' ' ? close + 1 : skip_padding(close + 1);
  if (end < rest_.size() && !ends_cell(rest_[end])) return std::nullopt;

  const std::string_view cell = rest_.substr(1, close - 1);
  line_ += std::count(cell.begin(), cell.end(), '\n');
  rest_.remove_prefix(end);
  return cell;
}

bool RecordReader::ends_cell(char c) const {
  return c == '\n' || c == delimiter_ || (delimiter_ == ' ' && c == '\t');
}

std::size_t RecordReader::skip_padding(std::size_t position) const {
  return std::min(rest_.find_first_not_of(delimiter_ == '\t' ? " " : " \t", position),
                  rest_.size());
}

}  // namespace tutti::text
