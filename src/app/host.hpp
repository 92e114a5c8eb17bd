#pragma once

#include <optional>
#include <string>
#include <vector>

// What Linux and the batch system say of this process and its host. Nothing here communicates.
namespace tutti::app {

/// The number with which an environment variable begins.
std::optional<double> environment_number(const char* name);

double resident_bytes();
double peak_resident_bytes();

struct MemoryLimit {
  double bytes = 0;
  std::string source;  ///< As in "the host's free memory".
};

/// The tightest limit on the processes of this job on this host, which now use `used_bytes`.
MemoryLimit host_memory_limit(double used_bytes);
/// The resident size that `ulimit -v` lets this process reach, or infinity.
MemoryLimit process_memory_limit();

/// The processors on which this process may run.
std::vector<int> allowed_processors();
/// How many Open MPI's launcher had to deal out on this host; 0 if it did not start this process.
int processors_of_mpirun();
/// The processors' worth of time that a control group grants, or infinity.
double processor_quota();

}  // namespace tutti::app
