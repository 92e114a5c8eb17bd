#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <initializer_list>
#include <numbers>
#include <optional>

#include "expression/formula.hpp"
#include "expression/functions.hpp"
#include "expression/habits.hpp"
#include "expression/tokens.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::expression {
namespace {

/// Recursive descent, from the loosest operator to the tightest. Each rule returns the step of its
/// value. No word is reserved: `and` is an operator only after a value, and `pow` a function only
/// before a bracket, so a variable may have either name.
class Parser {
 public:
  Parser(const std::string& text, const std::string& label)
      : label_(label), formula_{text, {}, {}}, tokens_(tokenise(text)) {}

  Formula read() {
    if (peek().kind == Token::Kind::end) fail("it is empty");
    choice();
    if (peek().kind != Token::Kind::end) fail_here();
    return formula_;
  }

 private:
  static constexpr int deepest = 2000;

  /// Lanes may take different branches, so both are computed.
  Index choice() {
    const Index condition = disjunction();
    if (!accept({"?"})) return condition;
    const Index if_true = nested(&Parser::choice);
    expect(":", "a '?' has no ':'");
    return formula_.add("?:", {condition, if_true, nested(&Parser::choice)});
  }

  Index disjunction() {
    Index value = conjunction();
    while (accept({"||", "or"})) value = formula_.add("||", {value, conjunction()});
    return value;
  }

  Index conjunction() {
    Index value = comparison();
    while (accept({"&&", "and"})) value = formula_.add("&&", {value, comparison()});
    return value;
  }

  /// a < b < c means a < b and b < c.
  Index comparison() {
    Index left = sum();
    std::optional<Index> chain;
    while (const auto relation = accept({"<", "<=", ">", ">=", "==", "!="})) {
      const Index right = sum();
      // In "x > 0.5 == 1", nobody means to compare the two numbers.
      if (chain && (relation == "==" || relation == "!=") && is_number(left) && is_number(right)) {
        chain = formula_.add(*relation, {*chain, right});
      } else {
        const Index link = formula_.add(*relation, {left, right});
        chain = chain ? formula_.add("&&", {*chain, link}) : link;
      }
      left = right;
    }
    return chain.value_or(left);
  }

  Index sum() {
    Index value = product();
    while (const auto sign = accept({"+", "-"})) value = formula_.add(*sign, {value, product()});
    return value;
  }

  Index product() {
    Index value = power();
    while (const auto sign = accept({"*", "/"})) value = formula_.add(*sign, {value, power()});
    return value;
  }

  /// With its signs, which bind less tightly.
  Index power() {
    if (accept({"+"})) return nested(&Parser::power);
    if (accept({"-"})) return formula_.add("negate", {nested(&Parser::power)});
    const Index base = atom();
    return accept({"^", "**"}) ? formula_.add("^", {base, nested(&Parser::power)}) : base;
  }

  Index atom() {
    if (accept({"("})) {
      const Index value = nested(&Parser::choice);
      expect(")", "a ')' is missing");
      return value;
    }
    if (peek().kind != Token::Kind::number && peek().kind != Token::Kind::name) fail_here();
    const Token& token = tokens_[next_++];
    if (token.kind == Token::Kind::number) return number(token.text);
    return accept({"("}) ? call(token) : variable(token.text);
  }

  Index number(std::string_view digits) {
    double value = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) {
      fail(fmt::format("'{}' is not a number in range", digits));
    }
    return formula_.add({.number = value});
  }

  Index variable(std::string_view name) {
    if (name == "pi" || name == "_pi") return formula_.add({.number = std::numbers::pi});
    if (name == "_e") return formula_.add({.number = std::numbers::e});
    if (name != "x" && name != "y" && name != "z") return formula_.add_name(std::string(name));
    return formula_.add({.kind = Step::Kind::coordinate, .index = name[0] - 'x'});
  }

  Index call(const Token& name) {
    const std::optional<Builtin> function = find_builtin(name.text);
    if (!function) fail_to_find(name);
    std::vector<Index> operands;
    if (peek().text != ")") {
      do operands.push_back(nested(&Parser::choice));
      while (accept({","}));
    }
    expect(")", "a ')' is missing");
    const int wanted = function->arguments;
    if (operands.empty() || (wanted != Builtin::any_number && count(operands) != wanted)) {
      const bool is_short = count(operands) < std::max(wanted, 1);
      fail(fmt::format("'{}' has too {} arguments", name.text, is_short ? "few" : "many"),
           name.text == "if" ? advice_on_word("else") : "");
    }
    return function->call(formula_, operands);
  }

  Index nested(Index (Parser::*rule)()) {
    if (++depth_ > deepest) fail("it is nested too deeply");
    const Index value = (this->*rule)();
    --depth_;
    return value;
  }

  bool is_number(Index step) const { return formula_.steps[step].kind == Step::Kind::number; }
  const Token& peek() const { return tokens_[next_]; }

  std::optional<std::string_view> accept(std::initializer_list<std::string_view> spellings) {
    if (std::count(spellings.begin(), spellings.end(), peek().text) == 0) return std::nullopt;
    return tokens_[next_++].text;
  }

  void expect(std::string_view spelling, const char* cause_at_end) {
    if (peek().kind == Token::Kind::end) fail(cause_at_end);
    if (!accept({spelling})) fail_here();
  }

  [[noreturn]] void fail_to_find(const Token& name) const {
    std::string advice = advice_on_word(name.text);
    if (advice.empty() && name.text.size() > 1) {
      advice = text::did_you_mean(name.text, builtin_names());
    }
    fail(fmt::format("'{}' at character {} is not a function", name.text, name.position + 1),
         advice.empty() ? " A product needs its *." : advice);
  }

  [[noreturn]] void fail_here() const {
    const Token& token = peek();
    const std::string advice = advice_on_syntax(formula_.text, tokens_, next_);
    if (token.kind == Token::Kind::end) fail("it ends too soon", advice);
    if (advice.empty() && token.text == "=") fail("'=' would assign; compare with '=='");
    if (advice.empty() && token.text == ",") {
      fail("it has a ',' outside a function; decimals take a point, as in 1.5");
    }
    fail(fmt::format("unexpected '{}' at character {}", token.text, token.position + 1), advice);
  }

  [[noreturn]] void fail(const std::string& cause, const std::string& advice = {}) const {
    throw InputError(
        fmt::format("{}: cannot read \"{}\": {}.{}", label_, formula_.text, cause, advice));
  }

  const std::string& label_;
  Formula formula_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  int depth_ = 0;
};

}  // namespace

Formula parse(const std::string& text, const std::string& label) {
  return Parser(text, label).read();
}

}  // namespace tutti::expression
