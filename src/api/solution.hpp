#pragma once

#include "app/discretisation.hpp"
#include "tutti/problem.hpp"

namespace tutti::api {

/// Optimises, and gives the result its public form. Collective. Throws InputError or NotConverged.
Solution find_solution(const io::Problem& problem, app::Discretisation& discrete, app::Run& run);

}  // namespace tutti::api
