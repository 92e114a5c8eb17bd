#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>

#include "bench/child_task.hpp"
#include "bench/comparison.hpp"
#include "bench/kernels.hpp"
#include "process/process.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

namespace fs = std::filesystem;

/// The folder that the user wants kept, or else a temporary one.
class WorkFolder {
 public:
  explicit WorkFolder(const std::string& kept) : is_kept_(!kept.empty()) {
    std::string name = is_kept_ ? fs::path(kept) : fs::temp_directory_path() / "tutti-bench-XXXXXX";
    if (!is_kept_ && ::mkdtemp(name.data()) == nullptr) throw Error("cannot make " + name);
    path_ = fs::absolute(name);
    fs::create_directories(path_);
  }
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder() {
    std::error_code ignored;
    if (!is_kept_) fs::remove_all(path_, ignored);
  }

  const fs::path& path() const { return path_; }

 private:
  bool is_kept_;
  fs::path path_;
};

int with_mpi(char** argv, const std::function<void(app::Run&)>& work) {
  return process::run(argv, [&](app::Run& run) {
    work(run);
    return process::success;
  });
}

int benchmark(const Options& options, char** argv) {
  std::vector<Suite> suites;
  for (const std::string& target : options.targets) suites.push_back(find_suite(target));
  const WorkFolder folder(options.keep);
  if (!options.kernels) {
    if (compare_solvers(suites, options, folder.path())) return process::success;
    throw Error("the answers disagree");
  }
  std::vector<Case> cases;
  for (const Suite& suite : suites) {
    for (const Case& work : suite.cases) {
      cases.push_back(prepare(work, options.overrides, folder.path()));
    }
  }
  return with_mpi(argv, [&](app::Run& run) { time_kernels(cases, options, run); });
}

}  // namespace
}  // namespace tutti::bench

int main(int argc, char** argv) {
  using namespace tutti;
  const bench::Options options = bench::parse_options(argc, argv);
  if (options.exit_code) return *options.exit_code;
  if (!options.child_task.role.empty()) {
    return bench::with_mpi(argv, [&](app::Run& run) { bench::run_child_task(options, run); });
  }
  try {
    return bench::benchmark(options, argv);
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return dynamic_cast<const InputError*>(&error) ? process::bad_input : process::failure;
  }
}
