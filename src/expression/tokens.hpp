#pragma once

#include <string_view>
#include <vector>

namespace tutti::expression {

struct Token {
  enum class Kind { number, name, symbol, end };

  Kind kind = Kind::end;
  std::string_view text;
  std::size_t position = 0;  ///< Of its first byte.
};

/// Views of `text`, the last of which is the end. What fits no other kind is a symbol.
std::vector<Token> tokenise(std::string_view text);

/// Whether an expression can spell this as one name.
bool is_name(std::string_view word);

}  // namespace tutti::expression
