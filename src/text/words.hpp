#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace tutti::text {

/// With its ASCII letters in lower case.
std::string lower_case(std::string_view word);

/// Without the spaces, tabs and no-break spaces at either end.
std::string_view trim(std::string_view text);

/// With every `old`, which is not empty, changed to `by`.
std::string replaced(std::string text, std::string_view old, std::string_view by);

/// The known word that `word` most likely misspells, unless none is close.
std::optional<std::string> nearest_word(std::string_view word, std::span<const std::string> known);

/// " Did you mean 'NEAREST'?" for the end of a message, or nothing if no known word is close.
std::string did_you_mean(std::string_view word, std::span<const std::string> known);

}  // namespace tutti::text
