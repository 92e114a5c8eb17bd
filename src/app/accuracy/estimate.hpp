#pragma once

#include "app/discretisation.hpp"
#include "io/summary.hpp"

namespace tutti::app {

/// How far a control is from that for endless samples, and how far the latter is from that on an
/// endlessly fine mesh. Warns of an error that cannot be estimated. Collective.
io::Accuracy estimate_errors(const io::Problem& problem, Discretisation& discrete,
                             const ensemble::NodalVector& control, Run& run);

}  // namespace tutti::app
