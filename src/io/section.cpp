#include "io/section.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "text/words.hpp"

namespace tutti::io {
namespace {

std::string to_text(const Scalar& value) {
  const auto* text = std::get_if<std::string>(&value);
  return text != nullptr ? *text : to_toml(value);
}

}  // namespace

const Range finite{[](double x) { return std::isfinite(x); }, "a finite number"};
const Range positive{[](double x) { return std::isfinite(x) && x > 0; }, "a positive number"};
const Range proper_fraction{[](double x) { return x > 0 && x < 1; }, "above 0 and below 1"};
const Range not_negative{[](double x) { return std::isfinite(x) && x >= 0; },
                         "zero or a positive number"};

/// Strings count too, because `--set` makes one of a number that is not TOML, such as ".5".
std::optional<double> to_number(const Scalar& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return static_cast<double>(*integer);
  if (const auto* number = std::get_if<double>(&value)) return *number;
  const auto* text = std::get_if<std::string>(&value);
  if (text == nullptr) return std::nullopt;
  double number = 0;
  const char* const end = text->data() + text->size();
  const auto parsed = std::from_chars(text->data(), end, number);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

std::optional<GlobalIndex> to_whole(const Scalar& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return *integer;
  const auto number = to_number(value);
  if (!number || *number != std::trunc(*number) || std::abs(*number) >= 0x1p63) return std::nullopt;
  return static_cast<GlobalIndex>(*number);
}

Section::Section(Reading& reading, std::string table)
    : reading_(reading), table_(std::move(table)) {
  if (!table_.empty()) reading_.resolved.push_back({table_, Setting::Kind::table, {}, 0});
}

template <class T>
T Section::record(const std::string& name, T value) {
  reading_.resolved.push_back({key(name), Setting::Kind::value, {value}, 0});
  return value;
}

std::vector<std::string> Section::tables(const std::string& name) const {
  std::vector<std::string> names = reading_.document.children(key(name));
  std::sort(names.begin(), names.end());
  return names;
}

std::vector<std::string> Section::entries(const std::string& name) const {
  const std::vector<std::string> given = tables(name);
  std::vector<std::string> names;
  for (Index k = 0; k < count(given); ++k) {
    if (std::find(given.begin(), given.end(), std::to_string(k)) == given.end()) {
      reject(name, fmt::format("--set skips entry {}; positions count from 0, without gaps", k));
    }
    names.push_back(fmt::format("{}.{}", name, k));
  }
  return names;
}

bool Section::prevails(const std::string& name, const std::string& rival) {
  if (!has(name) || !has(rival)) return has(name);
  if (is_override(name) == is_override(rival)) {
    reject(name, fmt::format("give either {} or {}, not both", name, rival));
  }
  displace(is_override(name) ? rival : name);
  return is_override(name);
}

double Section::number(const std::string& name, const Range& range,
                       std::optional<double> fallback) {
  const Scalar given = value(name, fallback);
  const auto number = to_number(given);
  if (!number || !range.holds(*number)) {
    reject(name, fmt::format("must be {}, not {}", range.description, to_toml(given)));
  }
  return record(name, *number);
}

std::vector<double> Section::numbers(const std::string& name, const Range& range) {
  if (!is_list(name)) return {number(name, range)};
  std::vector<double> values;
  for (const Scalar& item : find(name)->values) {
    const auto number = to_number(item);
    if (!number || !range.holds(*number)) {
      reject(name, fmt::format("each must be {}, not {}", range.description, to_toml(item)));
    }
    values.push_back(*number);
  }
  if (values.empty()) reject(name, "the list is empty");
  reading_.resolved.push_back({key(name), Setting::Kind::list, {values.begin(), values.end()}, 0});
  return values;
}

GlobalIndex Section::whole(const std::string& name, Interval range,
                           std::optional<GlobalIndex> fallback) {
  const Scalar given = value(name, fallback);
  const auto number = to_whole(given);
  if (!number || *number < range.begin || *number >= range.end) {
    const std::string limit = number >= range.end ? fmt::format("at most {}", range.end - 1)
                                                  : fmt::format("at least {}", range.begin);
    reject(name, fmt::format("must be a whole number of {}, not {}", limit, to_toml(given)));
  }
  return record(name, *number);
}

int Section::integer(const std::string& name, int least, std::optional<int> fallback) {
  return static_cast<int>(whole(name, {least, std::numeric_limits<int>::max()}, fallback));
}

bool Section::flag(const std::string& name, bool fallback) {
  const Scalar given = value(name, fallback);
  if (!std::holds_alternative<bool>(given)) {
    reject(name, fmt::format("must be true or false, not {}", to_toml(given)));
  }
  return record(name, std::get<bool>(given));
}

std::string Section::text(const std::string& name, const std::optional<std::string>& fallback) {
  return record(name, to_text(value(name, fallback)));
}

std::filesystem::path Section::file(const std::string& name) {
  namespace fs = std::filesystem;
  const fs::path given = to_text(value(name, {}));
  std::error_code error;
  fs::path path = reading_.folder / given;
  if (is_override(name) && !fs::exists(path, error) && fs::exists(given, error)) path = given;
  const fs::path absolute = fs::canonical(path, error);
  if (!error && fs::is_directory(absolute)) error = make_error_code(std::errc::is_a_directory);
  if (error) reject(name, fmt::format("cannot read '{}': {}", path.string(), error.message()));
  return record(name, absolute.string());
}

std::variant<double, std::string> Section::formula(const std::string& name,
                                                   std::optional<double> fallback) {
  const Scalar given = value(name, fallback);
  if (const auto* text = std::get_if<std::string>(&given)) return record(name, *text);
  return number(name, {finite.holds, "a finite number or an expression in quotes"}, fallback);
}

bool Section::is_expression(const std::string& name) const {
  if (!has(name) || find(name)->kind != Setting::Kind::value) return false;
  const Scalar& given = find(name)->values.front();
  return std::holds_alternative<std::string>(given) && !to_number(given);
}

std::vector<Scalar> Section::list(const std::string& name) {
  const std::vector<Scalar> values = has(name) ? find(name)->values : std::vector<Scalar>();
  reading_.resolved.push_back({key(name), Setting::Kind::list, values, 0, row_length(name)});
  return values;
}

std::vector<std::string> Section::unread(const std::string& decider) const {
  std::vector<std::string> names = reading_.document.children(table_);
  std::erase_if(names, [&](const std::string& name) {
    return find_setting(reading_.resolved, key(name)) != nullptr || is_displaced(name) ||
           (is_override(decider) && !is_override(name));
  });
  return names;
}

void Section::warn_of_unread(const std::string& decider) {
  for (const std::string& name : unread(decider)) {
    const Scalar& decision = find_setting(reading_.resolved, key(decider))->values.front();
    warn(name, fmt::format("has no effect with {} = {}", key(decider), to_toml(decision)));
  }
}

void Section::warn(const std::string& name, std::string_view cause) const {
  reading_.warnings.push_back(fmt::format("{}: {}", locate(name), cause));
}

std::string Section::locate(const std::string& name) const {
  return reading_.document.locate(key(name));
}

void Section::reject(const std::string& name, std::string_view cause) const {
  reading_.document.reject(key(name), cause);
}

std::string Section::key(const std::string& name) const {
  return table_.empty() || name.empty() ? table_ + name : table_ + "." + name;
}

bool Section::is_displaced(const std::string& name) const {
  return std::count(displaced_.begin(), displaced_.end(), name) > 0;
}

const Setting* Section::find(const std::string& name) const {
  return find_setting(reading_.document.settings(), key(name));
}

Scalar Section::value(const std::string& name, const std::optional<Scalar>& fallback) const {
  const Setting* setting = is_displaced(name) ? nullptr : find(name);
  if (setting == nullptr && fallback) return *fallback;
  if (setting == nullptr) reject(name, "is missing, and has no default");
  if (setting->kind != Setting::Kind::value) reject(name, "must be one value, not a list");
  return setting->values.front();
}

std::size_t Section::position_of_word(const std::string& name,
                                      const std::vector<std::string>& words,
                                      const std::optional<Scalar>& fallback) {
  std::string choices;
  for (const std::string& word : words) choices += (choices.empty() ? "" : ", ") + to_toml(word);
  if (!has(name) && !fallback) reject(name, "is missing; give one of " + choices);
  const std::string given = to_text(value(name, fallback));
  const auto found = std::find(words.begin(), words.end(), text::lower_case(given));
  if (found == words.end()) {
    reject(name, fmt::format("must be one of {}, not {}.{}", choices, to_toml(given),
                             text::did_you_mean(given, words)));
  }
  record(name, *found);
  return found - words.begin();
}

}  // namespace tutti::io
