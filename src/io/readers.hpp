#pragma once

#include "io/keys.hpp"
#include "io/problem.hpp"
#include "io/section.hpp"

// Each reads the tables of one subject from the top of a problem file.
namespace tutti::io {

/// [mesh].
void read_mesh(const Section& top, Problem& problem);
/// [data.NAME]. It looks at the head of each file.
void read_data(const Section& top, Problem& problem);
/// [random.NAME] and [[correlation]].
void read_random(const Section& top, Problem& problem);
/// [samples], after both of those.
void read_samples(const Section& top, Problem& problem);
/// [pde] and [[boundary]].
void read_equation(const Section& top, Problem& problem);
/// [control] or [[actuator]].
void read_controls(const Section& top, Problem& problem);
/// [objective], [[sensor]] and [[limit]], after the control.
void read_objective(const Section& top, Problem& problem);
/// [solver].
void read_solver(const Section& top, Problem& problem);

}  // namespace tutti::io
