#pragma once

#include <string>

#include "app/discretisation.hpp"
#include "io/summary.hpp"

// What a run says to a person. Only `tell_ranges` communicates.
namespace tutti::app {

/// The mesh, the samples, the layout and the memory.
void tell_sizes(const Discretisation& discrete, const Reporter& reporter);

/// Those of the coefficients, over all that has been assembled or validated. Collective.
void tell_ranges(const Discretisation& discrete, const Reporter& reporter);
/// As in "0.5 to 2".
std::string describe_range(const fem::ValueRange& range);

std::string progress_line(const optimize::Step& step, double seconds);

/// Tells of work in batches, with the time that it will still take: on a terminal in one line, and
/// otherwise for some of them.
class BatchClock {
 public:
  /// The run must outlive it.
  BatchClock(std::string work, const Run& run) : work_(std::move(work)), run_(run) {}
  void operator()(Index done, Index total);

 private:
  std::string work_;
  const Run& run_;
  double first_done_at_ = 0;
};

void tell_outcome(const io::Summary& summary, const std::filesystem::path& folder,
                  const Reporter& reporter);

/// As in "2 cells".
std::string counted(GlobalIndex number, const char* noun);
/// A line of a table of facts.
std::string fact(const std::string& name, const std::string& value);

}  // namespace tutti::app
