#include "io/keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/words.hpp"

namespace tutti::io {
namespace {

using Names = std::vector<std::string>;

struct Table {
  std::string name;
  Names keys;
};

const std::vector<Table>& tables() {
  static const std::vector<Table> known = {
      {"", {"format_version"}},
      {"mesh", {"shape", "cells", "file", "refine", "scale", "weld", "periodic"}},
      {"data.NAME", {"file", "dataset", "per", "column", "coordinates", "interpolation"}},
      {"random.NAME",
       {"type", "mean", "std", "arithmetic_mean", "arithmetic_std", "min", "max", "covariance",
        "variance", "length", "terms", "energy"}},
      {"correlation.N", {"between", "value"}},
      {"samples", {"method", "points", "count", "seed", "file"}},
      {"pde", {"diffusion", "reaction", "source"}},
      {"pde.region.N", {"on", "where", "diffusion", "reaction", "source"}},
      {"boundary.N", {"on", "where", "dirichlet", "neumann", "robin"}},
      {"control", {"kind", "on", "where", "lower", "upper", "mass"}},
      {"objective",
       {"target", "on", "where", "l2", "l1", "risk", "level", "smoothing", "mix", "aversion"}},
      {"solver",
       {"preset", "tolerance", "max_iterations", "continuation", "smoother", "pre_sweeps",
        "post_sweeps", "damping", "cycle", "hierarchy", "coarsest_nodes", "max_levels", "krylov",
        "restart", "precision", "checkpoint_seconds", "time_limit_seconds"}},
      {"output", {"states"}}};
  return known;
}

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
  for (const Table& other : tables()) {
    if (!contains(other.keys, name)) continue;
    return hint + fmt::format(" Does it belong elsewhere, as {}{}?", prefix_of(other.name), name);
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
}

}  // namespace

std::vector<std::string> known_keys() {
  Names keys;
  for (const Table& table : tables()) {
    for (const std::string& key : table.keys) keys.push_back(prefix_of(table.name) + key);
  }
  return keys;
}

bool is_array_of_tables(std::string_view key) {
  return key == "boundary" || key == "pde.region" || key == "correlation";
}

void check_keys(const Document& document) {
  for (const Setting& setting : document.settings()) check_key(document, setting);
}

}  // namespace tutti::io
