#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "ensemble/matrix.hpp"
#include "ensemble/sparse_vector.hpp"
#include "fem/nonlinear_terms.hpp"
#include "fem/side.hpp"
#include "multigrid/levels/prolongator.hpp"
#include "parallel/node_map.hpp"

namespace tutti::fem {

/// Data at some of the owned nodes.
struct SparseData {
  std::vector<Index> rows;     ///< Ascending.
  ensemble::NodalData values;  ///< With a row for each of them.
};

/// Adds  ½ weight (cᵀyⱼ - targetⱼ)²  to Qⱼ, or that part of it which `side` counts.
struct DiscreteSensor {
  ensemble::SparseVector reading;
  ensemble::SampleValues targets;
  double weight = 1;
  Side side = Side::both;
};

/// The operators of  Aⱼ yⱼ + Nⱼ(yⱼ) = fⱼ + B u  and  Qⱼ = ½ (yⱼ - dⱼ)ᵀ M (yⱼ - dⱼ),  for this
/// rank's nodes and samples, in the user's units. Fixed (Dirichlet) nodes are kept, and the state
/// equation holds in the other rows. Nodal vectors and data have a row for each local node, with
/// ghosts filled. Lanes past the last sample repeat it.
struct DiscreteProblem {
  std::shared_ptr<const parallel::NodeMap> nodes;
  ensemble::SampleValues weights;  ///< ζⱼ. They sum to one over all groups.

  /// Aⱼ, in symmetric storage unless there is a flow, without the entries that are zero for any
  /// coefficient. The row of a fixed node holds only its (positive) diagonal; the other rows keep
  /// their fixed columns.
  ensemble::EnsembleMatrix<double> stiffness;
  /// With a flow, Aⱼᵀ. Its fixed rows and columns are treated likewise.
  std::optional<ensemble::EnsembleMatrix<double>> transposed;
  NonlinearTerms nonlinear;
  /// M and B, fixed rows included, on one pattern in general storage: the graph of the mesh.
  ensemble::SharedMatrix observation;
  ensemble::SharedMatrix actuation;
  /// The row sums m of B: positive just where there is a control.
  ensemble::NodalVector control_measure;
  // Bounds that vary in space. They are infinite where there is no control.
  std::optional<ensemble::NodalVector> lower;
  std::optional<ensemble::NodalVector> upper;
  /// The columns of Bⱼ at the free nodes, if the control is not a field. Then B above is zero.
  std::vector<std::shared_ptr<const SparseData>> actuators;

  std::vector<bool> fixed;
  /// fⱼ at the free nodes (source and fluxes), and the Dirichlet value at the fixed ones.
  ensemble::NodalData load;
  bool has_target = true;      ///< Without one, M is zero.
  ensemble::NodalData target;  ///< dⱼ.
  Side side = Side::both;
  std::vector<DiscreteSensor> sensors;
  std::vector<ensemble::SparseVector> limits;  ///< Their readings.

  /// The mesh's own hierarchy, finest first; it may be empty. Fixed nodes have empty rows in the
  /// first, and are in none of the `coarse_ids`.
  std::vector<multigrid::Prolongator> prolongators;
};

}  // namespace tutti::fem
