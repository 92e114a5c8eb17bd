#include "io/keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/words.hpp"

namespace tutti::io {
namespace {

using Names = std::vector<std::string>;

std::string prefix_of(const std::string& table) { return table.empty() ? "" : table + "."; }

bool contains(const Names& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// The keys and tables directly within `table`.
Names members(const std::string& table) {
  const std::string prefix = prefix_of(table);
  Names names;
  for (const std::string& key : known_keys()) {
    if (!key.starts_with(prefix)) continue;
    const std::string name =
        key.substr(prefix.size(), key.find('.', prefix.size()) - prefix.size());
    if (!contains(names, name)) names.push_back(name);
  }
  return names;
}

std::string advice(const std::string& name, const std::string& table) {
  const Names known = members(table);
  if (known.empty()) return fmt::format(" {} takes a value, not further keys.", table);
  if (contains(known, "N")) {
    return fmt::format(" Name the entry by its position from 0, as in {}.0.{}.", table, name);
  }
  std::string hint = text::did_you_mean(name, known);
  for (const KeyTable* other : keys().tables) {
    if (!contains(other->names, name)) continue;
    return hint + fmt::format(" Does it belong elsewhere, as {}{}?", prefix_of(other->path), name);
  }
  if (!hint.empty()) return hint;
  for (const std::string& key : known) hint += (hint.empty() ? " Known here: " : ", ") + key;
  return hint + ".";
}

/// What the table of keys calls `name`.
std::string pattern_of(const std::string& name, const Names& known) {
  if (contains(known, "NAME")) return "NAME";
  const bool is_position =
      !name.empty() && name.find_first_not_of("0123456789") == std::string::npos;
  return is_position ? "N" : name;
}

void check_key(const Document& document, const Setting& setting) {
  std::string table;
  for (std::size_t begin = 0; begin <= setting.key.size();) {
    const std::size_t end = std::min(setting.key.find('.', begin), setting.key.size());
    const std::string name = setting.key.substr(begin, end - begin);
    const Names known = members(table);
    const std::string pattern = pattern_of(name, known);
    if (!contains(known, pattern)) {
      document.reject(setting.key, "unknown key." + advice(name, table));
    }
    table = prefix_of(table).append(pattern);
    begin = end + 1;
  }
  const bool is_table = setting.kind == Setting::Kind::table;
  const bool is_empty_array = is_array_of_tables(table) && setting.values.empty();
  if (is_table && members(table).empty()) document.reject(setting.key, "expected a value");
  if (!is_table && !is_empty_array && !members(table).empty()) {
    document.reject(setting.key, "expected a table of keys, not a value");
  }
  if (setting.row_length > 0 && !table.ends_with("." + keys().pde.diffusion)) {
    document.reject(setting.key, "expected no lists within the list");
  }
}

}  // namespace

KeyTable::KeyTable(std::vector<const KeyTable*>& all, std::string dotted_path)
    : path(std::move(dotted_path)), name(path.substr(0, path.find(".N"))) {
  name = name.substr(name.rfind('.') + 1);
  all.push_back(this);
}

const Keys& keys() {
  static const Keys declared;
  return declared;
}

std::vector<std::string> known_keys() {
  Names all;
  for (const KeyTable* table : keys().tables) {
    for (const std::string& key : table->names) all.push_back(prefix_of(table->path) + key);
  }
  return all;
}

bool is_array_of_tables(std::string_view key) {
  const std::string path = std::string(key) + ".N";
  return std::ranges::any_of(keys().tables, [&](auto* table) { return table->path == path; });
}

void check_keys(const Document& document) {
  for (const Setting& setting : document.settings()) check_key(document, setting);
}

}  // namespace tutti::io
