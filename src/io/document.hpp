#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace tutti::io {

using Scalar = std::variant<bool, std::int64_t, double, std::string>;

/// One key of a TOML document, or the heading of one table.
struct Setting {
  enum class Kind { value, list, table };

  std::string key;  ///< Dotted, with positions in arrays of tables: "boundary.0.dirichlet".
  Kind kind = Kind::value;
  std::vector<Scalar> values;  ///< One for a value, none for a table.
  int line = 0;                ///< 0 if it was given by `--set`.
  int row_length = 0;          ///< Unless 0, the list is one of lists with this many values.

  bool is_override() const { return line == 0; }
};

/// Null if there is none.
const Setting* find_setting(const std::vector<Setting>& settings, std::string_view key);

/// A TOML document as a flat list of dotted keys, in the order of the text.
class Document {
 public:
  /// Throws InputError if `text` is not TOML. Messages call the document `name`.
  Document(std::string_view text, std::string name);

  /// Applies KEY=VALUE, where VALUE is TOML or else is taken as a string.
  void set(std::string_view assignment);

  const std::vector<Setting>& settings() const { return settings_; }
  /// The names directly within `table`, each once.
  std::vector<std::string> children(const std::string& table) const;

  /// The file, the line and the key, with which a message about `key` begins.
  std::string locate(const std::string& key) const;
  /// Throws InputError.
  [[noreturn]] void reject(const std::string& key, std::string_view cause) const;

 private:
  std::string name_;
  std::vector<Setting> settings_;
};

/// The TOML that reads back as exactly this value.
std::string to_toml(const Scalar& value);
std::string to_toml(const std::vector<Scalar>& list, int row_length = 0);

}  // namespace tutti::io
