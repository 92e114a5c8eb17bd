#pragma once

// The saddle-point system, for samples j = 1 … N:
//
//   state rows      Aⱼ yⱼ + Eⱼ u             = fⱼ
//   adjoint rows    Aⱼᵀ pⱼ + Cⱼ yⱼ + Lⱼ(y)   = gⱼ
//   control rows    G u + Σⱼ Dⱼ pⱼ           = h
//
// Lⱼ is a sum of dense terms of low rank, each a vector times an amplitude.
// It is given in two pieces, because Newton methods change the coupling and keep the stiffness.
// Without a coupling, the state rows are solved alone.

#include <optional>
#include <span>

#include "ensemble/algebra.hpp"
#include "ensemble/sparse_vector.hpp"
#include "parallel/buckets.hpp"

namespace tutti::multigrid {

using ensemble::EnsembleMatrix;
using ensemble::Field;
using ensemble::Lanes;
using ensemble::NodalVector;
using ensemble::SampleValues;
using ensemble::SharedMatrix;

template <class Real>
struct Stiffness {
  EnsembleMatrix<Real> matrix;
  /// Aⱼᵀ, on the same pattern. Absent if Aⱼ is symmetric.
  std::optional<EnsembleMatrix<Real>> transposed;

  const EnsembleMatrix<Real>& adjoint() const { return transposed ? *transposed : matrix; }
};

/// Cⱼ, Dⱼ or Eⱼ: a factor for each sample times a matrix, which is shared, or varies with the
/// sample, or is the identity if neither is given. Both kinds lie on the graph of their level.
struct Block {
  SampleValues factors;
  SharedMatrix shared = {};
  EnsembleMatrix<double> varying = {};

  bool is_shared() const { return shared.pattern != nullptr; }
  bool varies() const { return varying.pattern != nullptr; }

  template <class Real>
  Lanes<Real> diagonal(Index block, Index row) const {
    const Lanes<Real> factor = ensemble::convert<Real>(factors.block(block));
    if (varies()) return factor * ensemble::convert<Real>(varying.diagonal(block, row));
    return is_shared() ? factor * static_cast<Real>(shared.diagonal(row)) : factor;
  }
};

/// The terms vⱼ σⱼ, with amplitudes  σⱼ = γⱼ (sⱼ - Σₖ πₖ sₖ)  of the projections  sⱼ = vⱼᵀyⱼ.
struct RankOne {
  Field<double> vectors;    ///< vⱼ.
  SampleValues curvatures;  ///< γⱼ.
  SampleValues centring;    ///< πⱼ: all zero, or summing to one.

  /// Collective over the groups.
  SampleValues amplitudes(const parallel::Communicator& groups, SampleValues projections) const {
    const double centre = ensemble::dot(groups, centring, projections);
    for (Index j = 0; j < projections.size(); ++j) {
      projections[j] = curvatures[j] * (projections[j] - centre);
    }
    return projections;
  }
};

/// The terms cₖ σⱼₖ, with amplitudes  σⱼₖ = wⱼₖ cₖᵀyⱼ.  All samples share the vectors cₖ.
class Readings {
 public:
  Readings(Index nodes, std::vector<ensemble::SparseVector> vectors,
           std::vector<SampleValues> weights);

  const std::vector<ensemble::SparseVector>& vectors() const { return vectors_; }
  const std::vector<SampleValues>& weights() const { return weights_; }

  /// Row `node` of the sum of the terms.
  Lanes<double> source(const std::vector<SampleValues>& amplitudes, Index block, Index node) const {
    Lanes<double> total{};
    for (const Entry& entry : rows_[node]) total += entry.value * amplitudes[entry.k].block(block);
    return total;
  }

 private:
  struct Entry {
    Index k;
    double value;
  };
  std::vector<ensemble::SparseVector> vectors_;
  std::vector<SampleValues> weights_;
  Buckets<Entry> rows_;
};

/// For each term of low rank, its projections or its amplitudes. What is empty stands for zero.
struct TermValues {
  SampleValues rank_one = {};
  std::vector<SampleValues> readings = {};

  TermValues& operator+=(const TermValues& other);
};

struct Coupling {
  Block observation;  ///< Cⱼ, without `diagonal`.
  Block gradient;     ///< Dⱼ.
  Block actuation;    ///< Eⱼ.
  /// G; nodes without a control have zero rows. If it is absent, G and the matrix of Dⱼ are the
  /// identity and h is zero on every level. Then u is a weighted sum of the adjoints, which
  /// vectors need not hold.
  std::optional<SharedMatrix> regularisation = {};
  std::optional<RankOne> rank_one = {};
  std::optional<Readings> readings = {};
  /// A further part of Cⱼ, as from a one-sided cost or a nonlinear equation.
  std::optional<Field<double>> diagonal = {};

  template <class Real>
  Lanes<Real> observation_diagonal(Index block, Index row) const {
    const Lanes<Real> own = observation.diagonal<Real>(block, row);
    return diagonal ? own + ensemble::convert<Real>((*diagonal)[block][row]) : own;
  }
  /// Those of the terms that it has. Collective over the groups.
  TermValues amplitudes(const parallel::Communicator& groups, TermValues projections) const;
  /// A zero for each term that it has.
  TermValues zeros() const;
};

/// fⱼ or gⱼ: a factor for each sample times the sum of a shared and a random part. Each of the
/// three may be left out, and without factors it is zero.
struct Source {
  SampleValues factors = {};
  NodalVector shared = {};
  const Field<double>* random = nullptr;

  /// One block, for loops over its rows.
  struct Rows {
    Lanes<double> factors{};
    const double* shared = nullptr;
    const Lanes<double>* random = nullptr;

    Lanes<double> operator[](Index row) const {
      const Lanes<double> common = shared == nullptr ? 0.0 : shared[row];
      return factors * (random == nullptr ? common : common + random[row]);
    }
  };
  Rows operator[](Index block) const {
    if (factors.size() == 0) return {};
    return {factors.block(block), shared.empty() ? nullptr : shared.data(),
            random != nullptr && random->blocks() > 0 ? (*random)[block] : nullptr};
  }
};

struct RightHandSide {
  Source state = {};
  Source adjoint = {};
  NodalVector control = {};  ///< h, or empty.
  /// Added to the projections. This keeps large terms such as -γⱼ vⱼ vⱼᵀ y₀ out of gⱼ.
  TermValues projection_offsets = {};
};

}  // namespace tutti::multigrid
