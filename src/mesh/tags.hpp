#pragma once

#include <map>
#include <utility>
#include <vector>

#include "mesh/listing.hpp"

namespace tutti::mesh {

/// Turns the labels of a listing into tags, one for each distinct set of groups. Tag 0 has none.
class Tags {
 public:
  explicit Tags(const Listing& listing) : listing_(listing) {}

  /// Keeps the first of the elements that have the same nodes, with the groups of them all, and
  /// replaces labels by tags. Returns for each element the former index of the one that is kept.
  std::vector<Index> merge_repeats(Simplices& elements, Index nodes);
  /// Adds the simplices to the sizes of their groups.
  void tally(const Simplices& simplices);

  /// Sets `groups`, sorted by dimension and number, and `tag_groups`.
  void describe(LocalMesh& mesh) const;

 private:
  using GroupKey = std::pair<int, int>;  ///< The dimension and the number.

  Index tag_of(int dimension, const std::vector<Index>& labels);

  const Listing& listing_;
  std::map<std::vector<GroupKey>, Index> tags_{{{}, 0}};
  std::vector<GlobalIndex> sizes_{0};
};

}  // namespace tutti::mesh
