#include "io/problem_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/files.hpp"
#include "io/keys.hpp"
#include "io/readers.hpp"
#include "parallel/collective_errors.hpp"
#include "text/file.hpp"

namespace tutti::io {
namespace {

constexpr int problem_format_version = 1;
constexpr std::string_view resolved_heading =
    "# Written by Tutti: the problem as it was run, with every default and --set resolved.\n";

void read_version(Section& top) {
  const int version = top.integer(keys().top.format_version, 1, problem_format_version);
  if (version > problem_format_version) {
    top.reject(keys().top.format_version,
               fmt::format("version {} needs a newer Tutti; this one reads {}", version,
                           problem_format_version));
  }
}

std::vector<GlobalIndex> read_saved_states(Section table) {
  std::vector<GlobalIndex> samples;
  for (const Scalar& item : table.list(keys().output.states)) {
    const auto sample = to_whole(item);
    if (!sample || *sample < 0) {
      table.reject(keys().output.states,
                   to_toml(item) + " is not the index of a sample, as in [0, 5]");
    }
    samples.push_back(*sample);
  }
  std::sort(samples.begin(), samples.end());
  samples.erase(std::unique(samples.begin(), samples.end()), samples.end());
  return samples;
}

std::string heading(const std::string& table) {
  const std::string parent = table.substr(0, table.rfind('.'));
  if (is_array_of_tables(parent)) return fmt::format("[[{}]]", parent);
  const bool is_bare = std::all_of(table.begin(), table.end(), [](unsigned char c) {
    return (c < 128 && std::isalnum(c) != 0) || c == '_' || c == '.';
  });
  if (is_bare) return fmt::format("[{}]", table);
  return fmt::format("[{}.{}]", parent, to_toml(table.substr(parent.size() + 1)));
}

std::string value_of(const Setting& setting) {
  return setting.kind == Setting::Kind::list ? to_toml(setting.values, setting.row_length)
                                             : to_toml(setting.values.front());
}

bool shapes_the_iterate(const std::string& key) {
  if (key.starts_with("solver.")) return key == "solver.preset" || key == "solver.continuation";
  return !key.starts_with("output.") && key != "format_version";
}

}  // namespace

Problem parse_problem(std::string_view text, const std::filesystem::path& path,
                      const std::vector<std::string>& overrides) {
  Problem problem;
  problem.name = path.string();
  Document document(text, problem.name);
  for (const std::string& assignment : overrides) document.set(assignment);

  Reading reading{document, path.parent_path()};
  Section top(reading, "");
  read_version(top);
  check_keys(document);
  read_mesh(top, problem);
  read_data(top, problem);
  read_random(top, problem);
  read_samples(top, problem);
  read_equation(top, problem);
  read_controls(top, problem);
  read_objective(top, problem);
  read_solver(top, problem);
  problem.saved_states = read_saved_states(top.within(keys().output.name));
  problem.resolved = std::move(reading.resolved);
  problem.warnings = std::move(reading.warnings);
  return problem;
}

Problem read_problem(const std::filesystem::path& path, const std::vector<std::string>& overrides,
                     const parallel::Communicator& ranks) {
  std::string text;
  parallel::fail_together(ranks, [&] {
    if (ranks.rank() == 0) text = text::read_text(path);
  });
  ranks.broadcast(text);
  Problem problem;
  parallel::fail_together(ranks, [&] { problem = parse_problem(text, path, overrides); });
  return problem;
}

std::string resolved_toml(const Problem& problem) {
  std::string text(resolved_heading);
  for (const Setting& setting : problem.resolved) {
    if (setting.kind == Setting::Kind::table) {
      text += fmt::format("\n{}\n", heading(setting.key));
    } else {
      const std::string name = setting.key.substr(setting.key.rfind('.') + 1);
      text += fmt::format("{} = {}\n", name, value_of(setting));
    }
  }
  return text;
}

bool is_resolved_toml(std::string_view text) { return text.starts_with(resolved_heading); }

std::string fingerprint(const Problem& problem) {
  std::string lines;
  for (const Setting& setting : problem.resolved) {
    if (setting.kind == Setting::Kind::table || !shapes_the_iterate(setting.key)) continue;
    const std::string value =
        setting.key.ends_with(".file")
            ? "a file with digest " + digest_of_file(std::get<std::string>(setting.values.front()))
            : value_of(setting);
    lines += fmt::format("{} = {}\n", setting.key, value);
  }
  return lines;
}

}  // namespace tutti::io
