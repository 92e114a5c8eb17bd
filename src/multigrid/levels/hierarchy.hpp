#pragma once

#include <optional>

#include "multigrid/levels/galerkin.hpp"
#include "multigrid/options.hpp"

namespace tutti::multigrid {

class AdaptedHierarchy;
struct FactorPlan;

struct Level {
  std::shared_ptr<const parallel::NodeMap> nodes;
  /// The mean of Aⱼ. It lies on the level's graph, which holds the entries of every block.
  SharedMatrix mean;
  /// The entries that Aⱼ has.
  std::shared_ptr<const ensemble::Pattern> pattern;
  bool is_aggregated = false;  ///< Whether its nodes are MueLu's aggregates.
  /// The way to the next level; the coarsest has none.
  std::optional<Galerkin> coarser = {};
  /// That of the mean, once a smoother has needed it.
  mutable std::optional<double> spectral_bound = {};
  /// That of its factor, once a solver has weighed ending here.
  mutable std::shared_ptr<const FactorPlan> plan = {};
};

/// The entries above a share of their diagonal.
std::shared_ptr<const ensemble::Pattern> significant_entries(const SharedMatrix& matrix,
                                                             double share,
                                                             ensemble::Pattern::Storage storage);

/// The levels that a cycle visits, finest first.
struct Levels {
  static constexpr Index fewest_directions = 48;

  std::span<const Level> list;
  /// That of the coarsest, unless it is solved with dense inverses.
  const FactorPlan* plan = nullptr;
  bool are_adapted = false;  ///< Whether each sample has its own weights between them.
  /// Those that a factored coarsest level may keep for the control.
  Index most_directions = fewest_directions;
};

/// The plain levels, two or more and finest first, whose transfers all samples share.
class Hierarchy {
 public:
  /// Uses the given prolongators, and below them MueLu's for the mean of Aⱼ under `weights`.
  /// `graph` is structurally symmetric, in general storage, and includes the pattern of Aⱼ.
  /// Collective. Throws InputError if the options leave too large a coarsest level.
  Hierarchy(const std::shared_ptr<const parallel::NodeMap>& nodes,
            std::shared_ptr<const ensemble::Pattern> graph, const Stiffness<double>& stiffness,
            const SampleValues& weights, std::vector<Prolongator> prolongators,
            const HierarchyOptions& options);

  /// All levels but the finest, of which there must be two or more.
  Hierarchy without_finest() const { return {{levels_.begin() + 1, levels_.end()}, storage_}; }

  /// That of Aⱼ on every level.
  ensemble::Pattern::Storage storage() const { return storage_; }
  const std::vector<Level>& levels() const { return levels_; }
  const parallel::NodeMap& nodes() const { return *levels_.front().nodes; }

  /// Other levels below the same finest one, for when these do not serve. Solvers share them for as
  /// long as any holds them.
  std::shared_ptr<AdaptedHierarchy> adapted() const;

  /// The weights of the residual norm, squared. They divide each node's rows by the mean diagonal
  /// of Aⱼ, or else rounding where the coefficient is largest would drown everything else.
  std::span<const double> squared_weights() const { return squared_weights_; }

 private:
  Hierarchy(std::vector<Level> levels, ensemble::Pattern::Storage storage);

  std::vector<Level> levels_;
  ensemble::Pattern::Storage storage_;
  std::vector<double> squared_weights_;
  mutable std::weak_ptr<AdaptedHierarchy> adapted_;
};

}  // namespace tutti::multigrid
