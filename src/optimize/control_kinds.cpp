#include <algorithm>

#include "optimize/control_kind.hpp"

namespace tutti::optimize {

ControlKind actuator_kind();  // actuators/method.cpp
ControlKind field_kind();     // field/solver.cpp

const std::vector<ControlKind>& control_kinds() {
  // Any options state the last.
  static const std::vector kinds{actuator_kind(), field_kind()};
  return kinds;
}

const ControlKind& stated_kind(const Options& options) {
  return *std::ranges::find_if(control_kinds(),
                               [&](const ControlKind& kind) { return kind.is_stated(options); });
}

}  // namespace tutti::optimize
