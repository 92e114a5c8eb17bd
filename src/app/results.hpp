#pragma once

#include <filesystem>

#include "app/outcome.hpp"
#include "app/statistics.hpp"
#include "app/usage.hpp"
#include "io/output_folder.hpp"
#include "io/solution_file.hpp"

namespace tutti::app {

const char* control_kind(const io::Problem& problem);
std::vector<std::string> actuator_names(const io::Problem& problem);

/// The costs of all samples, from those of this group's. Collective.
Costs gather_costs(const Discretisation& discrete, const std::vector<double>& own_costs);

/// All of the summary but its command, usage and warnings. Warns of the outcome's notice, and if
/// the tail at `level` holds too few samples. Collective.
io::Summary summarise(const io::Problem& problem, const Discretisation& discrete,
                      const Outcome& outcome, std::optional<double> level, Reporter& reporter);

/// Completes `summary` with the usage and the warnings of the run, and puts the four files of a
/// result in the place of those in `folder`. Collective.
void publish(const std::filesystem::path& folder, const io::Problem& problem,
             const Discretisation& discrete, const Outcome& outcome, io::Summary& summary,
             const Milestones& ends, const Run& run);

}  // namespace tutti::app
