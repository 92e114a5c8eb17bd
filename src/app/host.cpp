#include "app/host.hpp"

#include <omp.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>

namespace tutti::app {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double kibibyte = 1024;
constexpr double mebibyte = 1024 * kibibyte;

/// From a file of lines such as "VmRSS:  1234 kB".
std::optional<double> status_entry(const fs::path& file, const std::string& name, double unit) {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(name)) return unit * std::stod(line.substr(name.size()));
  }
  return std::nullopt;
}

std::optional<double> bytes_entry(const char* file, const std::string& name) {
  return status_entry(file, name, kibibyte);
}

/// The positive numbers with which a file begins. Control groups spell "no limit" as max or -1.
std::vector<double> limits_in(const fs::path& file) {
  std::ifstream words(file);
  std::vector<double> numbers;
  for (double number = 0; words >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

/// The folders of this process's control groups and of those above them, in either version.
std::vector<fs::path> control_groups(const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream lines("/proc/self/cgroup");
  for (std::string line; std::getline(lines, line);) {  // As in "4:cpu,cpuacct:/slurm/job_7".
    const auto first = line.find(':') + 1;
    const auto second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    const bool is_listed = ("," + controllers + ",").find("," + controller + ",") != line.npos;
    if (!controllers.empty() && !is_listed) continue;
    folders.push_back(fs::path("/sys/fs/cgroup") / controllers);
    for (const fs::path& part : fs::path(line.substr(second + 1)).relative_path()) {
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

double control_group_bytes() {
  double least = unlimited;
  for (const fs::path& folder : control_groups("memory")) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      for (const double bytes : limits_in(folder / name)) least = std::min(least, bytes);
    }
  }
  return least;
}

double slurm_bytes() {
  const double mebibytes = environment_number("SLURM_MEM_PER_NODE")
                               .value_or(environment_number("SLURM_MEM_PER_CPU").value_or(0) *
                                         environment_number("SLURM_CPUS_ON_NODE").value_or(0));
  return mebibytes > 0 ? mebibytes * mebibyte : unlimited;
}

}  // namespace

std::optional<double> environment_number(const char* name) {
  const char* text = std::getenv(name);
  if (text == nullptr) return std::nullopt;
  char* end = nullptr;
  const double number = std::strtod(text, &end);
  return end != text ? std::optional(number) : std::nullopt;
}

double resident_bytes() { return bytes_entry("/proc/self/status", "VmRSS:").value_or(0); }

double peak_resident_bytes() { return bytes_entry("/proc/self/status", "VmHWM:").value_or(0); }

MemoryLimit host_memory_limit(double used_bytes) {
  const double available = bytes_entry("/proc/meminfo", "MemAvailable:").value_or(unlimited);
  return std::min({MemoryLimit{available + used_bytes, "the host's free memory"},
                   MemoryLimit{control_group_bytes(), "the control group's limit"},
                   MemoryLimit{slurm_bytes(), "SLURM's --mem"}},
                  [](const MemoryLimit& a, const MemoryLimit& b) { return a.bytes < b.bytes; });
}

MemoryLimit process_memory_limit() {
  rlimit limit{};
  const bool is_set = ::getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  const double mapped = bytes_entry("/proc/self/status", "VmSize:").value_or(0);
  return {is_set ? static_cast<double>(limit.rlim_cur) - mapped + resident_bytes() : unlimited,
          "ulimit -v"};
}

std::vector<int> allowed_processors() {
  std::vector<int> processors;
  // With OMP_PROC_BIND this thread is already pinned to the first place, so ask for them all.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    const std::size_t before = processors.size();
    processors.resize(before + omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, &processors[before]);
  }
  if (!processors.empty()) return processors;
  cpu_set_t mask;
  const bool is_known = ::sched_getaffinity(0, sizeof mask, &mask) == 0;
  for (int processor = 0; processor < (is_known ? CPU_SETSIZE : omp_get_num_procs()); ++processor) {
    if (!is_known || CPU_ISSET(processor, &mask)) processors.push_back(processor);
  }
  return processors;
}

// Open MPI 5 does not say whether it has bound a rank. Each rank leads a group of processes, so the
// leader's parent is mpirun or its daemon, even if a script stands between.
int processors_of_mpirun() {
  if (!environment_number("OMPI_COMM_WORLD_RANK")) return 0;
  const auto parent = status_entry("/proc/" + std::to_string(::getpgrp()) + "/status", "PPid:", 1);
  cpu_set_t mask;
  if (!parent || ::sched_getaffinity(static_cast<pid_t>(*parent), sizeof mask, &mask) != 0)
    return 0;
  return CPU_COUNT(&mask);
}

double processor_quota() {
  double least = unlimited;
  for (const fs::path& folder : control_groups("cpu")) {
    std::vector<double> quota_and_period = limits_in(folder / "cpu.max");
    for (const char* name : {"cpu.cfs_quota_us", "cpu.cfs_period_us"}) {
      for (const double value : limits_in(folder / name)) quota_and_period.push_back(value);
    }
    if (quota_and_period.size() != 2) continue;
    least = std::min(least, quota_and_period[0] / quota_and_period[1]);
  }
  return least;
}

}  // namespace tutti::app
