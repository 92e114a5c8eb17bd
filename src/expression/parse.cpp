#include <fmt/core.h>
#include <muParser.h>

#include <algorithm>
#include <cctype>
#include <deque>
#include <numbers>

#include "expression/formula.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::expression {
namespace {

// muParser keeps the addresses of its own signs to itself, so it is given these in their place.
double minus(double a) { return -a; }
double plus(double a) { return a; }

bool is_name_character(char c) { return std::isalnum(static_cast<unsigned char>(c)) || c == '_'; }

/// Advice for a formula that borrows the operators of Python or Fortran.
std::string hint_for_other_syntax(std::string text) {
  if (text.find("**") != std::string::npos) return " Powers are written as in x^2.";
  std::replace_if(
      text.begin(), text.end(), [](char c) { return !is_name_character(c); }, ' ');
  for (const char* word : {" and ", " or "}) {
    if ((" " + text + " ").find(word) != std::string::npos)
      return " Join conditions with && and ||.";
  }
  return {};
}

/// Has muParser compile an expression, and turns its bytecode into steps.
class Translator {
 public:
  Translator(const std::string& text, std::string label) : label_(std::move(label)) {
    formula_.text = text;
    // The optimiser would fuse tokens and reorder arithmetic.
    parser_.EnableOptimizer(false);
    parser_.DefineConst("pi", std::numbers::pi);
    parser_.DefineConst("_pi", std::numbers::pi);  // muParser's has 13 digits.
    parser_.DefineInfixOprt("-", minus);
    parser_.DefineInfixOprt("+", plus);
    parser_.SetVarFactory(
        [](const char* /*name*/, void* variables) {
          return &static_cast<std::deque<double>*>(variables)->emplace_back(0);
        },
        &variables_);
  }

  Formula translate() {
    compile();
    for (const auto& variable : parser_.GetVar()) {
      const std::string& name = variable.first;
      if (std::isdigit(name[0])) fail(fmt::format("'{}' is not a number in range", name));
      if (!random::is_built_in(name)) formula_.names.push_back(name);
    }
    for (const mu::SToken* token = parser_.GetByteCode().GetBase(); token->Cmd != mu::cmEND;
         ++token) {
      read(*token);
    }
    if (stack_.size() != 1) fail("it is a list, not one value; decimals take a point, as in 1.5");
    return formula_;
  }

 private:
  [[noreturn]] void fail(const std::string& cause, const std::string& hint = {}) const {
    throw InputError(
        fmt::format("{}: cannot read \"{}\": {}.{}", label_, formula_.text, cause, hint));
  }

  void compile() {
    try {
      parser_.SetExpr(with_calls_checked(formula_.text));
      parser_.Eval();
    } catch (const mu::ParserError& error) {
      fail(describe(error), hint_for_other_syntax(formula_.text));
    }
  }

  /// Reports unknown functions, and closes up "sin (x)", which muParser takes for a variable.
  std::string with_calls_checked(std::string text) const {
    std::vector<std::string> functions;
    for (const auto& function : parser_.GetFunDef()) functions.push_back(function.first);
    for (auto name = text.begin(); name != text.end();) {
      const auto end = std::find_if_not(name, text.end(), is_name_character);
      const auto next = std::find_if(end, text.end(), [](char c) { return c != ' '; });
      if (end != name && next != text.end() && *next == '(') {
        const std::string word(name, end);
        if (std::count(functions.begin(), functions.end(), word) == 0) {
          const std::string hint = hint_for_other_syntax(word);
          fail(fmt::format("'{}' at character {} is not a function", word, name - text.begin() + 1),
               hint.empty() ? text::did_you_mean(word, functions) : hint);
        }
        std::iter_swap(end, next);
      }
      name = end == name ? end + 1 : end;
    }
    return text;
  }

  std::string describe(const mu::ParserError& error) const {
    const std::string token = error.GetToken().substr(0, error.GetToken().find(' '));
    if (formula_.text.find_first_not_of(" \t\r\n") == std::string::npos) return "it is empty";
    switch (error.GetCode()) {
      case mu::ecUNEXPECTED_EOF:
        return "it ends too soon";
      case mu::ecMISSING_PARENS:
        return "a ')' is missing";
      case mu::ecMISSING_ELSE_CLAUSE:
        return "a '?' has no ':'";
      case mu::ecTOO_MANY_PARAMS:
        return fmt::format("'{}' has too many arguments", token);
      case mu::ecTOO_FEW_PARAMS:
        return fmt::format("'{}' has too few arguments", token);
      case mu::ecUNEXPECTED_ARG:
        return "it has a ',' outside a function; decimals take a point";
      default:
        break;
    }
    // muParser's position is that of the token's start for some errors, and of its end for others.
    const std::size_t position = formula_.text.rfind(token, error.GetPos());
    if (token.empty() || position == std::string::npos) {
      return error.GetMsg().substr(0, error.GetMsg().find_last_not_of('.') + 1);
    }
    return fmt::format("unexpected '{}' at character {}", token, position + 1);
  }

  void read(const mu::SToken& token) {
    switch (token.Cmd) {
      case mu::cmVAL:
        return push({.number = token.Val.data2});
      case mu::cmVAR:
        return push_variable(token.Val.ptr);
      case mu::cmFUNC:
        return call(token);
      case mu::cmPOW:
        return raise();
      case mu::cmIF:
      case mu::cmELSE:
        return;  // Lanes may take different branches, so both are computed.
      case mu::cmENDIF:
        return apply("?:", 3);
      case mu::cmASSIGN:
        fail("'=' would assign; compare with '=='");
      default:
        if (token.Cmd > mu::cmLOR) fail("it is not arithmetic");
        return apply(parser_.GetOprtDef()[token.Cmd], 2);
    }
  }

  void push(const Step& step) {
    std::vector<Step>& steps = formula_.steps;
    const auto position = std::find(steps.begin(), steps.end(), step) - steps.begin();
    if (position == count(steps)) steps.push_back(step);
    stack_.push_back(static_cast<Index>(position));
  }

  void push_variable(const double* address) {
    const auto& variables = parser_.GetVar();
    const std::string& name = std::find_if(variables.begin(), variables.end(), [&](const auto& v) {
                                return v.second == address;
                              })->first;
    const auto random = std::find(formula_.names.begin(), formula_.names.end(), name);
    if (random == formula_.names.end()) {
      push({.kind = Step::Kind::coordinate, .index = name[0] - 'x'});
    } else {
      push({.kind = Step::Kind::random,
            .index = static_cast<Index>(random - formula_.names.begin())});
    }
  }

  void apply(std::string_view name, Index arguments) {
    const Kernel kernel = find_kernel(name);
    if (kernel == nullptr) fail(fmt::format("'{}' is not supported", name));
    if (count(stack_) < arguments) fail(fmt::format("'{}' has too few arguments", name));
    const std::vector<Index> operands(stack_.end() - arguments, stack_.end());
    stack_.resize(stack_.size() - arguments);
    push({.kind = Step::Kind::operation, .kernel = kernel, .operands = operands});
  }

  void raise() {
    if (count(stack_) < 2 || formula_.steps[stack_.back()] != Step{.number = 2}) {
      return apply("^", 2);
    }
    stack_.back() = stack_[stack_.size() - 2];
    apply("*", 2);
  }

  void call(const mu::SToken& token) {
    void* const address = reinterpret_cast<void*>(token.Fun.cb._pRawFun);
    if (address == reinterpret_cast<void*>(plus)) return;
    if (address == reinterpret_cast<void*>(minus)) return apply("negate", 1);
    const auto& functions = parser_.GetFunDef();
    const std::string& name = std::find_if(functions.begin(), functions.end(), [&](const auto& f) {
                                return f.second.GetAddr() == address;
                              })->first;
    if (token.Fun.argc >= 0) return apply(name, token.Fun.argc);

    // sum, avg, min and max take any number of arguments.
    const Index arguments = -token.Fun.argc;
    for (Index k = 1; k < arguments; ++k) apply(name == "sum" || name == "avg" ? "+" : name, 2);
    if (name == "avg") {
      push({.number = static_cast<double>(arguments)});
      apply("/", 2);
    }
  }

  std::string label_;
  std::deque<double> variables_;
  mu::Parser parser_;
  Formula formula_;
  std::vector<Index> stack_;
};

}  // namespace

Formula parse(const std::string& text, const std::string& label) {
  return Translator(text, label).translate();
}

}  // namespace tutti::expression
