#include "io/document.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <optional>
#include <sstream>

#include "io/keys.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::io {
namespace {

std::optional<Scalar> to_scalar(const toml::node& node) {
  if (const auto* value = node.as_boolean()) return value->get();
  if (const auto* value = node.as_integer()) return value->get();
  if (const auto* value = node.as_floating_point()) return value->get();
  if (const auto* value = node.as_string()) return value->get();
  return std::nullopt;
}

/// Turns a tree of TOML nodes into settings.
struct Flattener {
  const std::string& document;
  bool from_command_line;
  std::vector<Setting>& settings;

  void add(const std::string& key, const toml::node& node) const {
    const int line = from_command_line ? 0 : std::max<int>(1, node.source().begin.line);
    if (const auto* table = node.as_table()) {
      add_table(key, *table, line);
    } else if (node.is_array_of_tables()) {
      int position = 0;
      for (const auto& entry : *node.as_array()) add(fmt::format("{}.{}", key, position++), entry);
    } else if (const auto* array = node.as_array()) {
      Setting list{key, Setting::Kind::list, {}, line};
      const bool is_nested = !array->empty() && array->front().is_array();
      if (is_nested) list.row_length = static_cast<int>(array->front().as_array()->size());
      for (const auto& item : *array) {
        if (!is_nested) {
          list.values.push_back(scalar(key, item));
        } else if (item.is_array() && list.row_length > 0 &&
                   std::ssize(*item.as_array()) == list.row_length) {
          for (const auto& entry : *item.as_array()) list.values.push_back(scalar(key, entry));
        } else {
          throw InputError(
              fmt::format("{}: {}: the lists within it must all have one length", document, key));
        }
      }
      settings.push_back(std::move(list));
    } else {
      settings.push_back({key, Setting::Kind::value, {scalar(key, node)}, line});
    }
  }

  void add_table(std::string key, const toml::table& table, int line) const {
    // [boundary] is taken for the [[boundary]] that its author meant.
    if (is_array_of_tables(key)) key += ".0";
    settings.push_back({key, Setting::Kind::table, {}, line});
    for (const auto& [name, child] : table) add(key + "." + std::string(name.str()), child);
  }

  Scalar scalar(const std::string& key, const toml::node& node) const {
    if (auto value = to_scalar(node)) return *std::move(value);
    throw InputError(
        fmt::format("{}: {}: expected a number, a string in quotes, true or false", document, key));
  }
};

/// A table whose key "value" holds `text`: as TOML if it is that, and otherwise as a string.
toml::table parse_value(std::string_view text) {
  try {
    toml::table table = toml::parse(fmt::format("value = {}", text));
    const toml::node& value = *table.get("value");
    if (table.size() == 1 && (!value.is_value() || to_scalar(value))) return table;
  } catch (const toml::parse_error&) {  // A bare word.
  }
  return toml::table{{"value", std::string(text)}};
}

/// Accepts boundary[0].on for boundary.0.on.
std::string dotted(std::string_view key) {
  std::string result(key);
  std::replace(result.begin(), result.end(), '[', '.');
  std::erase(result, ']');
  return result;
}

bool lies_within(std::string_view key, const std::string& table) {
  return key.starts_with(table + ".");
}

}  // namespace

const Setting* find_setting(const std::vector<Setting>& settings, std::string_view key) {
  const auto found = std::find_if(settings.begin(), settings.end(),
                                  [&](const Setting& setting) { return setting.key == key; });
  return found == settings.end() ? nullptr : &*found;
}

Document::Document(std::string_view text, std::string name) : name_(std::move(name)) {
  try {
    const Flattener flattener{name_, false, settings_};
    for (const auto& [key, node] : toml::parse(text)) flattener.add(std::string(key.str()), node);
  } catch (const toml::parse_error& error) {
    const auto line = error.source().begin.line;
    std::istringstream lines{std::string(text)};
    std::string culprit;
    for (unsigned k = 0; k < line; ++k) std::getline(lines, culprit);
    throw InputError(fmt::format("{}:{}: not valid TOML: {}\n  {}", name_, line,
                                 error.description(), culprit.substr(0, 200)));
  }
  std::stable_sort(settings_.begin(), settings_.end(),
                   [](const Setting& a, const Setting& b) { return a.line < b.line; });
}

void Document::set(std::string_view assignment) {
  const auto equals = assignment.find('=');
  const std::string key = dotted(text::trim(assignment.substr(0, equals)));
  if (equals == std::string_view::npos || key.empty()) {
    throw InputError(
        fmt::format("--set {}: expected KEY=VALUE, as in --set objective.l2=1e-6", assignment));
  }
  std::erase_if(settings_,
                [&](const Setting& old) { return old.key == key || lies_within(old.key, key); });
  const toml::table value = parse_value(text::trim(assignment.substr(equals + 1)));
  Flattener{name_, true, settings_}.add(key, *value.get("value"));
}

std::vector<std::string> Document::children(const std::string& table) const {
  std::vector<std::string> names;
  for (const Setting& setting : settings_) {
    if (!lies_within(setting.key, table)) continue;
    const std::string rest = setting.key.substr(table.size() + 1);
    const std::string name = rest.substr(0, rest.find('.'));
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  }
  return names;
}

std::string Document::locate(const std::string& key) const {
  const Setting* setting = find_setting(settings_, key);
  if (setting == nullptr) return fmt::format("{}: {}", name_, key);
  if (setting->is_override()) return fmt::format("{}: --set {}", name_, key);
  return fmt::format("{}:{}: {}", name_, setting->line, key);
}

void Document::reject(const std::string& key, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", locate(key), cause));
}

std::string to_toml(const Scalar& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return std::to_string(*integer);
  if (const auto* number = std::get_if<double>(&value)) return fmt::format("{}", *number);
  std::string quoted = "\"";
  for (const char c : std::get<std::string>(value)) {
    if (c == '"' || c == '\\') quoted += '\\';
    const bool is_control = static_cast<unsigned char>(c) < ' ' || c == '\x7f';
    quoted += is_control ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return quoted + '"';
}

std::string to_toml(const std::vector<Scalar>& list, int row_length) {
  std::string items;
  for (auto item = list.begin(); item != list.end(); item += std::max(row_length, 1)) {
    items += items.empty() ? "" : ", ";
    items += row_length > 0 ? to_toml(std::vector(item, item + row_length)) : to_toml(*item);
  }
  return "[" + items + "]";
}

}  // namespace tutti::io
