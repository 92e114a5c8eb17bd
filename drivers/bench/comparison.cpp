#include "bench/comparison.hpp"

#include <fmt/core.h>

#include "bench/case_runner.hpp"
#include "bench/table.hpp"

namespace tutti::bench {
namespace {

std::vector<Table::Column> columns() {
  return {{"case", 12},      {"nodes", 7},      {"samples"},      {"solver", 13},    {"seconds", 8},
          {"time_ratio"},    {"peak_MB"},       {"memory_ratio"}, {"B/node/sample"}, {"work", 5},
          {"objective", 16}, {"control_error"}, {"agrees"}};
}

std::vector<std::string> row(const Case& work, const CaseRunner& runner, const Result& result,
                             const Result& baseline) {
  const char* verdict = runner.agrees(result) ? "yes" : "NO";
  return {work.name,
          fmt::format("{:.0f}", runner.nodes()),
          fmt::format("{:.0f}", runner.samples()),
          result.solver,
          fmt::format("{:.3f}", result.seconds),
          fmt::format("{:.2f}", result.seconds / baseline.seconds),
          fmt::format("{:.0f}", result.peak_bytes / 1e6),
          fmt::format("{:.2f}", result.peak_bytes / baseline.peak_bytes),
          fmt::format("{:.0f}", result.peak_bytes / runner.nodes() / runner.samples()),
          result.work ? fmt::format("{:.4g}", *result.work) : "",
          fmt::format("{:.12g}", result.objective),
          result.control_error ? fmt::format("{:.1e}", *result.control_error) : "",
          runner.peers().empty() ? "" : verdict};
}

}  // namespace

bool compare_solvers(const std::vector<Suite>& suites, const Options& options,
                     const std::filesystem::path& folder) {
  Table table(columns(), options.csv);
  bool all_agree = true;
  for (const Suite& suite : suites) {
    std::optional<Result> first;
    for (const Case& work : suite.cases) {
      const CaseRunner runner(prepare(work, options.overrides, folder),
                              options.peers.value_or(suite.peers), options, folder);
      if (!first) first = runner.tutti();
      table.add(row(work, runner, runner.tutti(), *first));
      for (const std::string& peer : runner.peers()) {
        const Result result = runner.run(peer);
        table.add(row(work, runner, result, runner.tutti()));
        all_agree = all_agree && runner.agrees(runner.tutti()) && runner.agrees(result);
      }
    }
  }
  return all_agree;
}

}  // namespace tutti::bench
