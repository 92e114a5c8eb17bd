#pragma once

#include <filesystem>

#include "io/problem.hpp"

namespace tutti::io {

/// The values of a sweep, their folders of results, and sweep.csv. Nothing here communicates.
class SweepTable {
 public:
  /// From KEY=V1,V2,... Commas within brackets or quotes belong to a value. Throws InputError.
  SweepTable(const std::string& over, std::filesystem::path folder);

  Index size() const { return count(values_); }
  const std::string& key() const { return key_; }
  std::string assignment(Index k) const { return key_ + "=" + values_[k]; }
  std::filesystem::path folder(Index k) const;
  std::filesystem::path path() const { return folder_ / "sweep.csv"; }

  /// Whether its folder holds converged results of this problem.
  bool is_finished(Index k, const Problem& problem) const;
  /// A row for each of the first values that has converged, from its summary.
  void write(Index values) const;

 private:
  std::string key_;
  std::vector<std::string> values_;
  std::filesystem::path folder_;
};

}  // namespace tutti::io
