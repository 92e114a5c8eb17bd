#pragma once

#include "io/problem.hpp"
#include "io/section.hpp"

// Each reads the tables of one subject from the top of a problem file.
namespace tutti::io {

/// [mesh].
void read_mesh(const Section& top, Problem& problem);
/// [random.NAME] and [samples].
void read_random(const Section& top, Problem& problem);
/// [pde], [[boundary]], [control] and [objective].
void read_model(const Section& top, Problem& problem);
/// [solver].
void read_solver(const Section& top, Problem& problem);

}  // namespace tutti::io
