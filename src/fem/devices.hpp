#pragma once

#include <functional>

#include "fem/discrete_problem.hpp"
#include "fem/terms.hpp"

namespace tutti::fem {

/// Assembles what lies on a part of the mesh and is kept apart from Aⱼ and fⱼ: actuators, sensors,
/// limits, bounds and nonlinear terms. What it is given must outlive it.
class Devices {
 public:
  /// Does all that needs no samples. Collective over `grid.all`; throws InputError on all ranks.
  Devices(const mesh::LocalMesh& mesh, const Model& model, const Placement& placement,
          const SharedOperators& operators, const std::vector<Tile>& tiles,
          const parallel::NodeMap& nodes);

  /// Adds them to the problem for a batch. Collective and throws likewise.
  void assemble(const expression::Batch& batch, DiscreteProblem& problem) const;

  /// The centres of the actuators, and of the readings: the sensors' and then the limits'.
  const std::vector<mesh::Point>& centres() const { return centres_; }
  /// What may not be meant. The same on all ranks.
  const std::vector<std::string>& notices() const { return notices_; }
  /// The fields that the random profiles and parameters fill for each sample, at the most.
  int random_fields() const;

 private:
  using Sums = std::function<TileSums&(const Tile&, Terms&)>;
  /// The sums of some rows, in which only `datum` takes part.
  ensemble::NodalData evaluate(const expression::Batch& batch, Index datum,
                               const std::vector<Index>& rows, const Sums& sums) const;
  /// For each owned node, its lumped mass in a spot, or its share of the spot's points.
  ensemble::NodalVector masses(const Spot& spot) const;
  /// Those at the free nodes.
  ensemble::SparseVector free_masses(const Spot& spot) const;
  ensemble::SparseVector reading(const Spot& spot, const std::string& label);
  std::shared_ptr<const SparseData> column(const expression::Batch& batch, Index actuator) const;
  std::optional<ensemble::NodalVector> bound(Index datum, double elsewhere) const;
  void add_centre(const ensemble::NodalVector& weights);

  const mesh::LocalMesh& mesh_;
  const Model& model_;
  const Placement& placement_;
  const SharedOperators& operators_;
  const std::vector<Tile>& tiles_;
  const parallel::NodeMap& nodes_;
  std::vector<std::shared_ptr<const SparseData>> columns_;  ///< Only the rows of a random one.
  std::vector<ensemble::SparseVector> readings_;
  std::vector<double> totals_;  ///< The sums of their masses.
  std::vector<std::shared_ptr<const NonlinearTerms::Sites>> sites_;
  std::optional<ensemble::NodalVector> lower_;
  std::optional<ensemble::NodalVector> upper_;
  std::vector<mesh::Point> centres_;
  std::vector<std::string> notices_;
};

}  // namespace tutti::fem
