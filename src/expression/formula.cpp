#include "expression/formula.hpp"

#include <algorithm>
#include <utility>

namespace tutti::expression {
namespace {

template <class T>
Index find_or_append(std::vector<T>& items, const T& item) {
  const auto position = std::find(items.begin(), items.end(), item) - items.begin();
  if (position == count(items)) items.push_back(item);
  return static_cast<Index>(position);
}

}  // namespace

Index Formula::add(const Step& step) { return find_or_append(steps, step); }

Index Formula::add_name(const std::string& name) {
  return add({.kind = Step::Kind::name, .index = find_or_append(names, name)});
}

Index Formula::add(std::string_view operation, std::vector<Index> operands) {
  if (operation == "^" && steps[operands[1]] == Step{.number = 2}) {
    return add("*", {operands[0], operands[0]});
  }
  return add({.kind = Step::Kind::operation,
              .kernel = find_kernel(operation),
              .operands = std::move(operands)});
}

Index Formula::add_from(const Formula& other, Index last,
                        const std::function<Index(Index)>& known) {
  std::vector<Index> here(last + 1, -1);
  std::vector<bool> is_needed(last + 1);
  is_needed[last] = true;
  for (Index s = last; s >= 0; --s) {
    if (!is_needed[s] || (here[s] = known(s)) >= 0) continue;
    for (const Index operand : other.steps[s].operands) is_needed[operand] = true;
  }
  for (Index s = 0; s <= last; ++s) {
    if (!is_needed[s] || here[s] >= 0) continue;
    Step step = other.steps[s];
    for (Index& operand : step.operands) operand = here[operand];
    here[s] = step.kind == Step::Kind::name ? add_name(other.names[step.index]) : add(step);
  }
  return here[last];
}

void Formula::substitute(const std::string& name, double value) {
  const Index position = find_or_append(names, name);
  names.erase(names.begin() + position);
  for (Step& step : steps) {
    if (step.kind != Step::Kind::name || step.index < position) continue;
    step = step.index == position ? Step{.number = value}
                                  : Step{.kind = step.kind, .index = step.index - 1};
  }
}

}  // namespace tutti::expression
