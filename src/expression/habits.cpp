#include "expression/habits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "text/words.hpp"

namespace tutti::expression {
namespace {

struct Habit {
  std::string_view spellings;  ///< In lower case, with spaces between.
  std::string_view advice;
};

constexpr std::string_view on_coordinates = "The coordinates are x, y and z.";
constexpr std::string_view on_choices = "A choice is written if(condition, a, b).";
constexpr std::string_view on_remainders = "The remainder of a/b is a - b*floor(a/b).";
constexpr std::string_view on_negation = "The opposite of a condition is (condition) == 0.";

/// None of these can stand anywhere in a sound expression. The first that occurs is named.
constexpr std::array foreign_signs{
    Habit{"x[0] x[1] x[2] [:", "The coordinates are x, y and z, not x[0], x[1] and x[2]."},
    Habit{".and. .or.", "Join conditions with 'and' and 'or', without points."},
    Habit{".lt. .le. .gt. .ge. .eq. .ne. ~= <> /= =< => ≤ ≥ ≠",
          "Compare with <, <=, >, >=, == and !=."},
    Habit{"[ ] { }", "Brackets are round, as in sin(x) and 2*(x + 1)."},
    Habit{"%", on_remainders},
    Habit{"² ³", "Powers are written as in x^2."},
    Habit{"× · ⋅", "A product is written with *."},
    Habit{"− –", "Write a minus as the plain hyphen -."},
    Habit{"π", "Write pi."},
    Habit{"√", "Write sqrt(x)."},
    Habit{"//", "A quotient rounded down is floor(a/b)."},
    Habit{";", "Separate arguments by commas."},
    Habit{"\\", "Write no backslashes, as in sin(pi*x)."},
};

constexpr std::array foreign_words{
    Habit{"x0 x1 x2 x3 x_0 x_1 x_2 x_3", on_coordinates},
    Habit{"m_pi dolfin_pi pi", "Write pi, without brackets."},
    Habit{"m_e", "Euler's number is e."},
    Habit{"dolfin_eps", "Write a tolerance as a number, as in x < 1e-9."},
    Habit{"true false", "True is 1 and false is 0."},
    Habit{"on_boundary", "A selector of facets looks only at the boundary already."},
    Habit{"else then where conditional ifelse piecewise merge", on_choices},
    Habit{"mod fmod rem modulo", on_remainders},
    Habit{"not", on_negation},
    Habit{"heaviside step", "A step at a is the comparison (x > a)."},
    Habit{"near isclose", "Write abs(a - b) < 1e-9."},
    Habit{"between", "Write a < x < b."},
    Habit{"lt le gt ge eq ne", "Compare with <, <=, >, >=, == and !=."},
    Habit{"and or", "Write 'and' and 'or' in lower case, between two conditions."},
    Habit{"hypot norm", "Write sqrt(a^2 + b^2)."},
    Habit{"power", "Write a^b or pow(a, b)."},
    Habit{"square", "Write a^2."},
    Habit{"fabs dabs", "Write abs."},
    Habit{"fmin minimum min_value", "Write min."},
    Habit{"fmax maximum max_value", "Write max."},
    Habit{"clip clamp", "Write min(max(a, lower), upper)."},
    Habit{"round nint", "Write rint."},
    Habit{"int trunc", "Write floor or ceil."},
    Habit{"sgn signum", "Write sign."},
    Habit{"arcsin arccos arctan arctan2", "Write asin, acos, atan or atan2."},
    Habit{"rand randn random", "Declare a variable under [random], and use its name."},
};

template <class Habits, class Predicate>
std::string advice_where(const Habits& habits, const Predicate& matches) {
  for (const Habit& habit : habits) {
    for (std::string_view rest = habit.spellings; !rest.empty();) {
      const std::string_view spelling = rest.substr(0, rest.find(' '));
      if (matches(spelling)) return fmt::format(" {}", habit.advice);
      rest.remove_prefix(std::min(rest.size(), spelling.size() + 1));
    }
  }
  return {};
}

/// For letters that follow a number directly.
std::string advice_on_suffix(const std::string& suffix) {
  if (suffix[0] == 'd' && suffix.find_first_not_of("0123456789", 1) == std::string::npos) {
    return " An exponent is written with e, as in 1.0e0.";
  }
  return suffix == "f" || suffix[0] == '_' ? " A number takes no suffix." : "";
}

}  // namespace

std::string advice_on_syntax(std::string_view text, std::span<const Token> tokens,
                             std::size_t fault) {
  using Kind = Token::Kind;
  const std::string lower = text::lower_case(text);
  std::string advice = advice_where(
      foreign_signs, [&](std::string_view sign) { return lower.find(sign) != std::string::npos; });
  const Token& token = tokens[fault];
  if (!advice.empty() || token.kind == Kind::end) return advice;

  const Token previous = fault > 0 ? tokens[fault - 1] : Token{};
  const Token& next = tokens[fault + 1];
  if (token.text == "!" || token.text == "~" || previous.text == "not")
    return advice_on_word("not");
  if (token.text == "if") return advice_on_word("else");
  if (token.text == "&" || token.text == "|") {
    return " Join conditions with 'and' and 'or'; an absolute value is abs(x).";
  }
  if (token.text == "." && next.kind == Kind::symbol) return " Write *, / and ^ without a point.";
  if (previous.kind == Kind::name &&
      (token.text == "." || (token.text == ":" && next.text == ":"))) {
    return fmt::format(" Leave out the prefix '{}', as in sin(pi*x).", previous.text);
  }
  if (token.kind == Kind::symbol && token.text != "(") return {};
  if (token.kind == Kind::name) advice = advice_on_word(token.text);
  if (advice.empty() || token.text == "pi") {
    const bool is_suffix =
        previous.kind == Kind::number && previous.position + previous.text.size() == token.position;
    advice = is_suffix ? advice_on_suffix(text::lower_case(token.text)) : "";
  }
  return advice.empty() ? " A product needs its *, and a function its brackets." : advice;
}

std::string advice_on_word(std::string_view word) {
  const std::string lower = text::lower_case(word);
  return advice_where(foreign_words, [&](std::string_view spelling) { return spelling == lower; });
}

}  // namespace tutti::expression
