#pragma once

#include <filesystem>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/document.hpp"
#include "parallel/index.hpp"

namespace tutti::io {

/// The numbers that a key accepts.
struct Range {
  bool (*holds)(double);
  const char* description;
};
extern const Range finite;
extern const Range positive;
extern const Range not_negative;
extern const Range proper_fraction;

/// The state of reading one document.
struct Reading {
  const Document& document;
  std::filesystem::path folder;        ///< Where relative paths start.
  std::vector<Setting> resolved = {};  ///< Every value that was read, defaults included.
  std::vector<std::string> warnings = {};
};

/// Reads the keys of one table. A key without a `fallback` is required. Throws InputError.
class Section {
 public:
  Section(Reading& reading, std::string table);

  Section within(const std::string& name) const { return {reading_, key(name)}; }
  /// The names of the tables within `name`.
  std::vector<std::string> tables(const std::string& name) const;
  /// The entries of the array of tables `name`, by their names for `within`.
  std::vector<std::string> entries(const std::string& name) const;

  bool has(const std::string& name) const { return find(name) != nullptr; }
  bool is_override(const std::string& name) const { return has(name) && find(name)->is_override(); }
  /// Of two keys that exclude each other, whether `name` is given and `rival` does not hold
  /// instead. One given by `--set` displaces one in the file.
  bool prevails(const std::string& name, const std::string& rival);
  /// Sets aside the value that a key was given, so that its fallback holds.
  void displace(const std::string& name) { displaced_.push_back(name); }

  double number(const std::string& name, const Range& range, std::optional<double> fallback = {});
  /// One number, or a list that is not empty.
  std::vector<double> numbers(const std::string& name, const Range& range);
  GlobalIndex whole(const std::string& name, Interval range,
                    std::optional<GlobalIndex> fallback = {});
  int integer(const std::string& name, int least, std::optional<int> fallback = {});
  bool flag(const std::string& name, bool fallback);
  std::string text(const std::string& name, const std::optional<std::string>& fallback = {});
  /// The absolute path of a file that exists.
  std::filesystem::path file(const std::string& name);
  /// A number or a string.
  std::variant<double, std::string> formula(const std::string& name,
                                            std::optional<double> fallback = {});
  bool is_list(const std::string& name) const {
    return has(name) && find(name)->kind == Setting::Kind::list;
  }
  /// Of a list of lists, whose values `list` gives in a row; 0 for anything else.
  int row_length(const std::string& name) const { return has(name) ? find(name)->row_length : 0; }
  /// Whether it is a string that does not spell a number.
  bool is_expression(const std::string& name) const;
  /// A list, or one value taken as a list.
  std::vector<Scalar> list(const std::string& name);

  template <class T>
  T choice(const std::string& name, std::initializer_list<std::pair<const char*, T>> choices,
           std::optional<T> fallback = {}) {
    std::vector<std::string> words;
    std::optional<Scalar> default_word;
    for (const auto& [word, value] : choices) {
      words.emplace_back(word);
      if (value == fallback) default_word = words.back();
    }
    return choices.begin()[position_of_word(name, words, default_word)].second;
  }

  /// The keys of this table that were not read, and that the user still means: if `--set` changed
  /// `decider`, those in the file were meant for its old value.
  std::vector<std::string> unread(const std::string& decider) const;
  /// Warns of each of them.
  void warn_of_unread(const std::string& decider);

  void warn(const std::string& name, std::string_view cause) const;

  /// The dotted path.
  std::string key(const std::string& name) const;
  std::string locate(const std::string& name) const;
  [[noreturn]] void reject(const std::string& name, std::string_view cause) const;

 private:
  bool is_displaced(const std::string& name) const;
  const Setting* find(const std::string& name) const;
  Scalar value(const std::string& name, const std::optional<Scalar>& fallback) const;
  std::size_t position_of_word(const std::string& name, const std::vector<std::string>& words,
                               const std::optional<Scalar>& fallback);
  template <class T>
  T record(const std::string& name, T value);

  Reading& reading_;
  std::string table_;
  std::vector<std::string> displaced_;
};

/// The value of a number, or of a string that spells one.
std::optional<double> to_number(const Scalar& value);
/// The value of an integer, or of a float or string that spells one.
std::optional<GlobalIndex> to_whole(const Scalar& value);

}  // namespace tutti::io
