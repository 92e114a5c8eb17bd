// The expression parser: any bytes give a well-formed formula or an InputError.
#include "expression/formula.hpp"
#include "target.hpp"

void read(std::string_view bytes) {
  using tutti::expression::Step;
  const auto formula = tutti::expression::parse(std::string(bytes), "fuzz");
  require(!formula.steps.empty());
  for (tutti::Index s = 0; s < tutti::count(formula.steps); ++s) {
    const Step& step = formula.steps[s];
    require((step.kind == Step::Kind::operation) == (step.kernel != nullptr));
    require(step.kind != Step::Kind::name || step.index < tutti::count(formula.names));
    require(step.operands.size() <= 3);
    for (const tutti::Index operand : step.operands) require(operand < s);
  }
  require(tutti::expression::parse("(" + formula.text + ")", "fuzz").steps == formula.steps);
}
