#include "text/numbers.hpp"

#include <charconv>
#include <string>

#include "text/words.hpp"

namespace tutti::text {
namespace {

bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view take_digits(std::string_view& text) {
  const auto digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

std::string_view take_sign(std::string_view& text) {
  if (take(text, "-") || take(text, "\u2212") || take(text, "\u2013")) return "-";
  take(text, "+");
  return "";
}

/// Appends the groups of three digits at the front of `text`. False if one is malformed.
bool take_groups(std::string_view& text, std::string_view other_mark, std::string& plain) {
  for (const std::string_view separator :
       {other_mark, {" "}, {"\u00A0"}, {"\u202F"}, {"'"}, {"\u2019"}}) {
    if (!text.starts_with(separator)) continue;
    while (take(text, separator)) {
      const std::string_view group = take_digits(text);
      if (group.size() != 3) return false;
      plain += group;
    }
    break;
  }
  return true;
}

std::optional<double> read_with(std::string_view text, std::string_view mark,
                                std::string_view other_mark) {
  std::string plain(take_sign(text));
  const std::string_view leading = take_digits(text);
  plain += leading;
  const bool may_group = !leading.empty() && leading.size() <= 3 && leading.front() != '0' &&
                         text.find_first_of("eEdD") == std::string_view::npos;
  if (may_group && !take_groups(text, other_mark, plain)) return std::nullopt;
  if (take(text, mark)) (plain += '.') += take_digits(text);
  if (take(text, "e") || take(text, "E") || take(text, "d") || take(text, "D")) {
    (plain += 'e') += take_sign(text);
    plain += take_digits(text);
  }
  if (!text.empty()) return std::nullopt;

  double value = 0;
  const char* const end = plain.data() + plain.size();
  const auto result = std::from_chars(plain.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
}

}  // namespace

Readings read_number(std::string_view cell) {
  const bool per_cent = cell.ends_with('%');
  if (per_cent) cell = trim(cell.substr(0, cell.size() - 1));
  Readings readings{read_with(cell, ".", ","), read_with(cell, ",", ".")};
  if (per_cent && readings.with_point) *readings.with_point /= 100;
  if (per_cent && readings.with_comma) *readings.with_comma /= 100;
  return readings;
}

}  // namespace tutti::text
