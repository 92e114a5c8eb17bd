#pragma once

#include <span>
#include <string>
#include <string_view>

#include "expression/tokens.hpp"

// The spellings to use in place of those of other languages. Each is a sentence for the end of a
// message, with a space before it, or is empty.
namespace tutti::expression {

/// For an expression that cannot go on with `tokens[fault]`.
std::string advice_on_syntax(std::string_view text, std::span<const Token> tokens,
                             std::size_t fault);

/// For an unknown function or variable.
std::string advice_on_word(std::string_view word);

}  // namespace tutti::expression
