#pragma once

#include <memory>
#include <string>
#include <vector>

#include "expression/batch.hpp"
#include "fem/discrete_problem.hpp"
#include "fem/entity.hpp"
#include "fem/model.hpp"
#include "fem/value_range.hpp"
#include "mesh/local_mesh.hpp"

namespace tutti::fem {

/// What is known of a discrete problem before any sample is drawn. The same on all ranks.
struct Outline {
  GlobalIndex fixed_nodes = 0;
  GlobalIndex control_nodes = 0;
  double stiffness_slots_per_node = 0;    ///< Values of Aⱼ that are stored.
  double stiffness_entries_per_node = 0;  ///< Entries of its pattern.
  bool controls_free_nodes = false;
  bool observes_free_nodes = false;
  bool random_load = false;
  bool random_target = false;
  int other_random_fields = 0;  ///< Of profiles and nonlinear terms.
  double domain_measure = 0;
  double control_measure = 0;  ///< Of its cells, or of its facets for a boundary control.
  double observed_measure = 0;
  std::vector<mesh::Point> centres = {};  ///< Of the actuators, the sensors and the limits.
  std::vector<std::string> notices = {};  ///< For the user: what may not be meant.
};

struct CoefficientRange {
  std::string label;
  ValueRange values;
};

/// P1 finite elements for a model on a mesh. Construction does all that needs no samples.
/// The constructor, and all from `assemble` on, are collective over `grid.all`, so a group that has
/// run out of samples passes an empty batch. They throw InputError on all ranks or on none.
class Assembler {
 public:
  /// `mesh` is this rank's part within `grid.space`, and must outlive the assembler.
  Assembler(const mesh::LocalMesh& mesh, const Model& model, const parallel::Grid& grid);
  ~Assembler();

  const Outline& outline() const;
  std::shared_ptr<const parallel::NodeMap> nodes() const;
  /// The facets of a boundary control that this rank owns, as indices into `mesh.facets`.
  const std::vector<Index>& control_facets() const;

  /// The problem for this group's `batch`, with the batch's weights. It outlives the assembler.
  DiscreteProblem assemble(const expression::Batch& batch) const;
  /// Throws what `assemble` would, without the memory for its result.
  void validate(const expression::Batch& batch) const;

  /// The values that each coefficient has taken so far, on any rank. Those that are absent or zero
  /// are left out.
  std::vector<CoefficientRange> ranges() const;
  /// For each sample, the integral of the source over the cells, or of `neumann` over the facets.
  std::vector<double> total_load(const expression::Batch& batch, Entity entity) const;

 private:
  struct Parts;
  std::unique_ptr<const Parts> parts_;
};

}  // namespace tutti::fem
