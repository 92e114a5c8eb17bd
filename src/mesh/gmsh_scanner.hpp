#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "parallel/index.hpp"

namespace tutti::mesh {

/// How a file writes the numbers in its sections.
struct Encoding {
  bool is_binary = false;
  bool is_swapped = false;  ///< Its byte order is not this machine's.
  int size_bytes = 4;
};

/// Reads the words and numbers of a Gmsh file. Throws InputError, with the place and the cause,
/// instead of passing the end of the bytes or returning a number that is not there.
class Scanner {
 public:
  explicit Scanner(std::string_view bytes) : bytes_(bytes) {}

  Encoding encoding;

  /// The next word, which is empty at the end of the file.
  std::string_view word();
  /// The next line that is not blank, without the quotes around it.
  std::string_view quoted_line();
  /// Passes the end of the present line, and returns what was left of it.
  std::string_view rest_of_line();

  /// Starts the section whose heading, such as "$Nodes", was the last word.
  void enter(std::string_view heading);
  /// Ends the section, which must hold nothing more.
  void leave();
  /// Passes whatever is left in the section, up to its end.
  void skip_contents();

  /// Passes `word` if it comes next.
  bool accept(std::string_view word) {
    skip_blanks();
    const bool is_next = bytes_.substr(position_).starts_with(word);
    if (is_next) position_ += word.size();
    return is_next;
  }

  /// A number that is text in any encoding.
  template <class T>
  T text() {
    skip_blanks();
    start_ = position_;
    const char* const end = bytes_.data() + bytes_.size();
    const char* first = bytes_.data() + position_;
    if (first != end && *first == '+') ++first;
    T value{};
    const std::from_chars_result result = std::from_chars(first, end, value);
    // A section's end must follow, so a number at the end of the file has been cut short.
    if (result.ec != std::errc() || result.ptr == end || !is_blank(*result.ptr)) {
      fail_to_find(std::is_integral_v<T> ? "a whole number" : "a number");
    }
    position_ = result.ptr - bytes_.data();
    return value;
  }

  int integer() { return encoding.is_binary ? binary<std::int32_t>() : text<int>(); }
  double real() { return encoding.is_binary ? binary<double>() : text<double>(); }
  /// Passes a real that may be out of range, as the largest is when it is printed with 16 digits.
  void skip_real();
  /// A count, or the tag of a node or element.
  GlobalIndex size() {
    if (!encoding.is_binary) return text<GlobalIndex>();
    return encoding.size_bytes == 8 ? binary<std::int64_t>() : binary<std::uint32_t>();
  }
  /// In a text file, nothing more may follow on the line.
  void end_record();

  /// Returns `number` if the rest of the file has room for that many `things` of at least
  /// `values_each` numbers.
  GlobalIndex checked_count(GlobalIndex number, int values_each, std::string_view things) const;

  /// Where the last word or number began.
  std::size_t start() const { return start_; }
  /// "line 12", or in a binary file "byte 345".
  std::string place(std::size_t position) const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  static bool is_blank(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }
  void skip_blanks() {
    while (position_ < bytes_.size() && is_blank(bytes_[position_])) ++position_;
  }

  template <class T>
  T binary() {
    start_ = position_;
    if (bytes_.size() - position_ < sizeof(T)) fail_at_end();
    std::array<char, sizeof(T)> raw{};
    position_ += bytes_.copy(raw.data(), sizeof(T), position_);
    if (encoding.is_swapped) std::reverse(raw.begin(), raw.end());
    T value{};
    std::memcpy(&value, raw.data(), sizeof(T));
    return value;
  }

  [[noreturn]] void fail_at_end() const;
  [[noreturn]] void fail_to_find(std::string_view wanted);

  std::string_view bytes_;
  std::size_t position_ = 0;
  std::size_t start_ = 0;
  std::string_view section_;  ///< Without its dollar sign.
};

/// A word of a file, made short and printable for a message.
std::string shown(std::string_view word);
std::string_view unquoted(std::string_view text);

}  // namespace tutti::mesh
