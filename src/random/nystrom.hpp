#pragma once

#include <vector>

#include "random/centres.hpp"
#include "random/orbits.hpp"

namespace tutti::random {

/// An amount of one of an expansion's columns in one of its modes.
struct Ingredient {
  Index mode;
  Index column;
  double amount;
};

/// Eigenpairs of a correlation, which is a covariance of unit variance. A mode, sqrt(eigenvalue) ×
/// eigenfunction, is a sum of columns, and a column is the sum over the centres of a coefficient
/// times the correlation with that centre.
struct Expansion {
  std::vector<double> eigenvalues;
  std::vector<Ingredient> ingredients;  ///< A mode has several if its eigenvalue is repeated.
  std::vector<int> parities;            ///< Of each column.
  std::vector<double> columns;          ///< For one after another, a coefficient for each orbit.
};

/// Nyström's method: the eigenproblem with its integral replaced by the centres' rule.
///
/// Signs, and the basis for a repeated eigenvalue, are not left to rounding: they are those of
/// fixed probes, projected onto the eigenspace and orthonormalised in turn.
Expansion expand(const Field& field, int terms, const Centres& centres, const Orbits& orbits,
                 const mesh::MeshSummary& domain);

}  // namespace tutti::random
