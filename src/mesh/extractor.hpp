#pragma once

#include <span>
#include <vector>

#include "mesh/coarse_part.hpp"
#include "mesh/topology.hpp"

namespace tutti::mesh {

/// A set of indices below a bound, which costs only its size to empty.
class Selection {
 public:
  explicit Selection(Index bound) : places_(bound, -1) {}

  const std::vector<Index>& members() const { return members_; }
  /// Among the members, or -1.
  Index place(Index index) const { return places_[index]; }
  void add(Index index) {
    if (places_[index] >= 0) return;
    places_[index] = count(members_);
    members_.push_back(index);
  }
  void clear() {
    for (const Index index : members_) places_[index] = -1;
    members_.clear();
  }

 private:
  std::vector<Index> places_;
  std::vector<Index> members_;
};

/// Copies chosen cells of a whole mesh into a part, with their nodes, facets and twins.
class Extractor {
 public:
  Extractor(const WholeMesh& whole, bool with_entities);

  /// Without the claims.
  CoarsePart extract(std::span<const Index> cells);

 private:
  CoarsePart::Twin twin(const Repeat& repeat) const;
  /// Also appends its entities.
  CoarsePart::Element element(const Simplices& simplices, Index index, Index detail,
                              std::vector<Index>& entities) const;
  Index entity(std::span<const Index> simplex, unsigned set) const;

  const LocalMesh& whole_;
  bool with_entities_;
  std::vector<Subsimplices> subsimplices_;
  Buckets<Index> facets_at_;
  Buckets<Repeat> repeats_at_;
  Selection nodes_;
};

}  // namespace tutti::mesh
