#pragma once

#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

/// The levels for a hard medium. Their nodes are chosen from the mean of Aⱼ, each sample finds its
/// own weights between them, and any of them can be the coarsest. They are made when first needed.
/// All functions but `bytes` are collective.
class AdaptedHierarchy {
 public:
  /// Starts from the finest level of a hierarchy, and keeps the nodes of its next mesh, if any.
  explicit AdaptedHierarchy(const Hierarchy& plain);

  /// The index of the finest level whose factor has at most so many entries. It makes the levels
  /// down to there, for `blocks` blocks of samples.
  Index depth_for(double entries, Index blocks);
  /// The levels down to one that has been made, if its factor has at most so many entries.
  /// They last as long as the hierarchy.
  std::optional<Levels> down_to(Index depth, double entries);

  /// What it holds on this rank.
  double bytes() const;

 private:
  void coarsen(Index blocks);

  ensemble::Pattern::Storage storage_;
  std::vector<Level> levels_;
  std::vector<Index> seeds_;
};

}  // namespace tutti::multigrid
