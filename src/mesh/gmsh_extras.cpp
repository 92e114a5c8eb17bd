#include "mesh/gmsh_extras.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <optional>

#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

/// The count before the strings, reals or integers that head a view. It is text in any file.
GlobalIndex read_heading_count(Scanner& in) {
  return in.checked_count(in.text<GlobalIndex>(), 1, "tags");
}

std::optional<Transform> read_transform(Scanner& in, bool is_version_2) {
  const GlobalIndex entries = is_version_2 ? (in.accept("Affine") ? 16 : 0) : in.size();
  if (entries == 0) return std::nullopt;
  if (entries != 16) in.fail("a periodic transform must have 16 entries, or none");
  Transform transform;
  for (auto& row : transform) {
    for (double& entry : row) {
      if (entry = in.real(); !std::isfinite(entry)) in.fail("a periodic transform is not finite");
    }
  }
  for (int k = 0; k < 4; ++k) in.skip_real();
  return transform;
}

}  // namespace

void GmshExtras::read_pairs(Scanner in, bool is_version_2) {
  if (is_version_2) in.encoding = {};
  try {
    for (GlobalIndex links = in.checked_count(in.size(), 4, "links"); links > 0; --links) {
      for (int k = 0; k < 3; ++k) in.integer();  // The dimension and the two entities.
      const std::optional<Transform> transform = read_transform(in, is_version_2);
      const GlobalIndex pairs = in.checked_count(in.size(), 2, "pairs");
      for (GlobalIndex k = 0; k < pairs; ++k) pairs_.push_back({in.size(), in.size(), links_});
      if (pairs == 0 && transform) bare_transforms_.insert(*transform);
      ++links_;
    }
    in.leave();
  } catch (const InputError& error) {
    pairs_fault_ = error.what();
  }
}

void GmshExtras::read_view(Scanner in, bool is_nodal) {
  TaggedView* view = nullptr;
  try {
    const GlobalIndex strings = read_heading_count(in);
    if (strings == 0) return;
    const auto [entry, is_new] = views_.try_emplace(std::string(in.quoted_line()));
    view = &entry->second;
    for (GlobalIndex k = 1; k < strings; ++k) in.quoted_line();
    read_values(in, is_nodal, is_new, *view);
  } catch (const InputError& error) {
    if (view != nullptr) view->fault = error.what();
  }
}

/// A partitioned mesh has a section for each partition of a view.
void GmshExtras::read_values(Scanner& in, bool is_nodal, bool is_new, TaggedView& view) {
  if (is_new) view.is_nodal = is_nodal;
  if (view.is_nodal != is_nodal) in.fail("both nodes and elements have a view of that name");
  for (GlobalIndex left = read_heading_count(in); left > 0; --left) in.word();  // The time.
  const GlobalIndex integers = read_heading_count(in);
  if (integers < 3) in.fail("a view must give its time step, components and length");
  const int step = in.text<int>();
  if (is_new) view.step = step;
  if (view.step != step) in.fail("it has several time steps, and must have one");
  const int components = in.text<int>();
  if (components != 1) in.fail(fmt::format("it has {} components, and must have 1", components));
  const GlobalIndex length = in.checked_count(in.text<GlobalIndex>(), 2, "values");
  for (GlobalIndex k = 3; k < integers; ++k) in.word();
  in.rest_of_line();
  for (GlobalIndex k = 0; k < length; ++k) {
    const GlobalIndex tag = in.encoding.is_binary ? in.integer() : in.size();
    const double value = in.real();
    const Index place = view.tags.insert(tag);
    view.values.resize(view.tags.size(), value);
    if (view.values[place] < value || view.values[place] > value) {
      in.fail(fmt::format("it has two values for {} {}", is_nodal ? "node" : "element", tag));
    }
  }
  in.leave();
}

void GmshExtras::add_pairs(const Numbering& nodes, Listing& listing) const {
  listing.bare_transforms = bare_transforms_;
  listing.pairs_fault = pairs_fault_;
  for (const TaggedPair& tagged : pairs_) {
    const NodePair pair{nodes.find(tagged.image), nodes.find(tagged.master), tagged.link};
    if (pair.image >= 0 && pair.master >= 0) listing.pairs.push_back(pair);
  }
}

void GmshExtras::add_views(const Numbering& nodes,
                           const std::function<GlobalIndex(Index)>& element_tag,
                           Listing& listing) const {
  for (const auto& [name, tagged] : views_) {
    listing.views.push_back({name, tagged.is_nodal, {}, tagged.fault});
    std::vector<double>& values = listing.views.back().values;
    values.resize(tagged.is_nodal ? nodes.size() : count(listing.cell_elements));
    for (Index k = 0; k < count(values); ++k) {
      const Index place = tagged.tags.find(tagged.is_nodal ? nodes.ids()[k]
                                                           : element_tag(listing.cell_elements[k]));
      values[k] = place < 0 ? std::numeric_limits<double>::quiet_NaN() : tagged.values[place];
    }
  }
}

}  // namespace tutti::mesh
