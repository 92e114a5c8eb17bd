#pragma once

#include <optional>

namespace tutti::process {

/// The rank that mpirun or srun gave this process; none if it was started alone.
std::optional<int> launcher_rank();

/// Starts MPI in a process that is not ours. Alone it starts as quickly as our programs do, and
/// then leaves the environment as it was, for the programs that the process may start.
void start_mpi_as_guest();

/// Sets the variables that let a lone process start quickly, and that keep an oversubscribed host
/// from spinning. The user's own values stay. It may start the program again with `argv`.
void prepare_environment(char** argv);

}  // namespace tutti::process
