#include "api/callables.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tutti::api {

void insert_callables(const std::map<std::string, Callable>& callables, fem::Model& model) {
  using expression::Coefficient;
  const std::vector<Coefficient*> all = model.coefficients();
  for (const auto& [key, callable] : callables) {
    const auto stated = std::find_if(all.begin(), all.end(), [end = " " + key](Coefficient* c) {
      return c->label().ends_with(end);
    });
    if (stated == all.end()) {
      throw InputError(fmt::format("{}: {}: only a key that takes an expression takes a callable",
                                   model.label, key));
    }
    const std::string label = (*stated)->label();
    const auto to_coefficient = [&](const auto& function) {
      if (!function) throw InputError(label + ": the callable is empty");
      return Coefficient(function, label);
    };
    **stated = std::visit(to_coefficient, callable);
  }
}

}  // namespace tutti::api
