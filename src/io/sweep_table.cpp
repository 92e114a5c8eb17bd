#include "io/sweep_table.hpp"

#include <fmt/core.h>

#include "io/output_folder.hpp"
#include "io/problem_file.hpp"
#include "io/summary.hpp"
#include "text/file.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::io {
namespace {

std::string without_blanks(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

std::vector<std::string> split_values(std::string_view list) {
  std::vector<std::string> values(1);
  int depth = 0;
  char quote = 0;
  for (const char c : list) {
    if (c == '"' || c == '\'') quote = quote == 0 ? c : quote == c ? '\0' : quote;
    if (quote == 0)
      depth += int{c == '(' || c == '[' || c == '{'} - int{c == ')' || c == ']' || c == '}'};
    if (c == ',' && depth == 0 && quote == 0) {
      values.emplace_back();
    } else {
      values.back() += c;
    }
  }
  std::ranges::transform(values, values.begin(), without_blanks);
  return values;
}

std::string csv_cell(const std::string& text) {
  if (text.find_first_of(",\"\n") == std::string::npos) return text;
  return '"' + text::replaced(text, "\"", "\"\"") + '"';
}

bool has_converged(const std::filesystem::path& folder) {
  return summary_entry(folder / summary_name, "status") == "converged";
}

}  // namespace

SweepTable::SweepTable(const std::string& over, std::filesystem::path folder)
    : folder_(std::move(folder)) {
  const std::size_t equals = over.find('=');
  key_ = without_blanks(over.substr(0, equals));
  values_ = split_values(equals == std::string::npos ? "" : over.substr(equals + 1));
  if (key_.empty() || std::ranges::any_of(values_, &std::string::empty)) {
    throw InputError(fmt::format(
        "--over: '{}' is not of the form KEY=V1,V2,..., as in objective.l2=1e-4,1e-5", over));
  }
}

std::filesystem::path SweepTable::folder(Index k) const {
  constexpr std::size_t longest = 40;
  std::string name = values_[k].substr(0, longest);
  const auto is_unsafe = [](unsigned char c) {
    return c > 127 || (std::isalnum(c) == 0 && c != '.' && c != '-' && c != '+');
  };
  std::ranges::replace_if(name, is_unsafe, '_');
  return folder_ / fmt::format("{:02}_{}", k + 1, name);
}

bool SweepTable::is_finished(Index k, const Problem& problem) const {
  if (!has_converged(folder(k))) return false;
  try {
    const std::filesystem::path stored = folder(k) / problem_name;
    const Problem solved = parse_problem(text::read_text(stored), stored);
    return fingerprint(solved) == fingerprint(problem) &&
           solved.options.tolerance <= problem.options.tolerance;
  } catch (const InputError&) {
    return false;
  }
}

void SweepTable::write(Index values) const {
  constexpr std::array<std::pair<const char*, const char*>, 6> columns{
      {{"objective", "/objective"},
       {"control_norm", "/control_norm"},
       {"cost_mean", "/cost/mean"},
       {"cost_std", "/cost/std"},
       {"cvar", "/cost/cvar"},
       {"linear_iterations", "/linear_iterations"}}};
  std::string table = csv_cell(key_);
  for (const auto& column : columns) table += std::string(",") + column.first;
  table += ",folder\n";
  for (Index k = 0; k < values; ++k) {
    if (!has_converged(folder(k))) continue;
    table += csv_cell(values_[k]);
    for (const auto& column : columns) {
      const std::optional<double> number = summary_number(folder(k) / summary_name, column.second);
      table += number ? fmt::format(",{}", *number) : ",";
    }
    table += "," + folder(k).filename().string() + "\n";
  }
  const std::filesystem::path draft = folder_ / ".sweep.csv";
  write_file(draft, table);
  std::filesystem::rename(draft, path());
}

}  // namespace tutti::io
