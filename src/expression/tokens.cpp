#include "expression/tokens.hpp"

#include <algorithm>

namespace tutti::expression {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_space(char c) { return static_cast<unsigned char>(c) <= ' '; }
bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

/// The first position from `start` on at which `holds` fails.
template <class Predicate>
std::size_t skip(std::string_view text, std::size_t start, Predicate holds) {
  return std::find_if_not(text.begin() + start, text.end(), holds) - text.begin();
}

bool has_one_of(std::string_view text, std::size_t position, std::string_view characters) {
  return position < text.size() && characters.find(text[position]) != std::string_view::npos;
}

/// Zero if `text` does not start with a number.
std::size_t number_length(std::string_view text) {
  std::size_t end = skip(text, 0, is_digit);
  if (has_one_of(text, end, ".")) end = skip(text, end + 1, is_digit);
  if (end == 0 || text.substr(0, end) == ".") return 0;
  if (!has_one_of(text, end, "eE")) return end;
  const std::size_t digits = end + (has_one_of(text, end + 1, "+-") ? 2 : 1);
  const std::size_t after = skip(text, digits, is_digit);
  return after > digits ? after : end;
}

Token first_token(std::string_view text) {
  if (const std::size_t length = number_length(text)) {
    return {Token::Kind::number, text.substr(0, length)};
  }
  if (is_letter(text[0])) {
    const auto continues_name = [](char c) { return is_letter(c) || is_digit(c); };
    return {Token::Kind::name, text.substr(0, skip(text, 0, continues_name))};
  }
  for (const std::string_view pair : {"**", "<=", ">=", "==", "!=", "&&", "||"}) {
    if (text.starts_with(pair)) return {Token::Kind::symbol, text.substr(0, 2)};
  }
  return {Token::Kind::symbol, text.substr(0, skip(text, 1, continues_character))};
}

}  // namespace

std::vector<Token> tokenise(std::string_view text) {
  std::vector<Token> tokens;
  for (std::size_t position = skip(text, 0, is_space); position < text.size();) {
    Token& token = tokens.emplace_back(first_token(text.substr(position)));
    token.position = position;
    position = skip(text, position + token.text.size(), is_space);
  }
  tokens.push_back({Token::Kind::end, {}, text.size()});
  return tokens;
}

bool is_name(std::string_view word) {
  const Token first = tokenise(word).front();
  return first.kind == Token::Kind::name && first.text == word;
}

}  // namespace tutti::expression
