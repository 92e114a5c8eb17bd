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

void tell_outcome(const io::Summary& summary, const std::filesystem::path& folder,
                  const Reporter& reporter);

/// A line of a table of facts.
std::string fact(const std::string& name, const std::string& value);

}  // namespace tutti::app
