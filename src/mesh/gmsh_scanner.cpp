#include "mesh/gmsh_scanner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tutti/errors.hpp"

namespace tutti::mesh {

std::string shown(std::string_view word) {
  std::string text(word.substr(0, 32));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return word.size() > text.size() ? text + "..." : text;
}

std::string_view unquoted(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  if (text.ends_with('"')) text.remove_suffix(1);
  return text;
}

std::string_view Scanner::word() {
  skip_blanks();
  start_ = position_;
  while (position_ < bytes_.size() && !is_blank(bytes_[position_])) ++position_;
  return bytes_.substr(start_, position_ - start_);
}

std::string_view Scanner::rest_of_line() {
  const std::size_t end = bytes_.find('\n', position_);
  if (end == std::string_view::npos) fail_at_end();
  std::string_view line = bytes_.substr(position_, end - position_);
  position_ = end + 1;
  while (!line.empty() && is_blank(line.front())) line.remove_prefix(1);
  while (!line.empty() && is_blank(line.back())) line.remove_suffix(1);
  return line;
}

std::string_view Scanner::quoted_line() {
  skip_blanks();
  return unquoted(rest_of_line());
}

void Scanner::enter(std::string_view heading) {
  if (!heading.starts_with('$') || heading.starts_with("$End")) {
    fail(fmt::format("expected a section such as $Nodes, but found '{}'", shown(heading)));
  }
  section_ = heading.substr(1);
  rest_of_line();
}

void Scanner::leave() {
  const std::string_view last = word();
  if (!last.starts_with("$End") || last.substr(4) != section_) {
    fail_to_find("the end of the section");
  }
}

void Scanner::skip_contents() {
  position_ = bytes_.find(fmt::format("$End{}", section_), position_);
  if (position_ == std::string_view::npos) fail_at_end();
}

void Scanner::skip_real() {
  if (encoding.is_binary) {
    binary<double>();
  } else {
    word();
  }
}

void Scanner::end_record() {
  if (encoding.is_binary || rest_of_line().empty()) return;
  fail(fmt::format("the record in ${} does not end with its line: a number is missing or extra",
                   section_));
}

GlobalIndex Scanner::checked_count(GlobalIndex number, int values_each,
                                   std::string_view things) const {
  const auto bytes_left = static_cast<GlobalIndex>(bytes_.size() - position_);
  const GlobalIndex least_value_bytes = encoding.is_binary ? 4 : 2;
  if (number < 0) fail(fmt::format("the number of {} is negative ({})", things, number));
  if (number > bytes_left / (values_each * least_value_bytes)) {
    fail(fmt::format(
        "${} announces {} {}, but only {} bytes follow: the file is truncated or inconsistent",
        section_, number, things, bytes_left));
  }
  return number;
}

std::string Scanner::place(std::size_t position) const {
  if (encoding.is_binary) return fmt::format("byte {}", position);
  const std::string_view before = bytes_.substr(0, position);
  return fmt::format("line {}", 1 + std::count(before.begin(), before.end(), '\n'));
}

void Scanner::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(start_), cause));
}

void Scanner::fail_at_end() const {
  throw InputError(fmt::format("{}: the file is truncated: it ends inside ${}",
                               place(bytes_.size() - 1), shown(section_)));
}

void Scanner::fail_to_find(std::string_view wanted) {
  position_ = start_;
  const std::string_view found = word();
  if (position_ == bytes_.size()) fail_at_end();
  const bool is_miscounted = found.starts_with('$') || wanted.ends_with("section");
  fail(fmt::format("expected {} in ${}, but found '{}'{}", wanted, shown(section_), shown(found),
                   is_miscounted ? ": its counts are inconsistent with its contents" : ""));
}

}  // namespace tutti::mesh
