#pragma once

#include "multigrid/levels/hierarchy.hpp"
#include "multigrid/smoothers/smoother.hpp"

namespace tutti::multigrid {

/// Relaxes the states, adjoints and control of a node together. Eliminating the first two leaves
/// one equation for the control, so a node costs O(N).
template <class Real>
class CollectiveSmoother final : public LevelSmoother<Real> {
 public:
  /// `residual` is work space, which must outlive the smoother, like the level and the system.
  CollectiveSmoother(const Level& level, const Operator<Real>& system, const CycleOptions& options,
                     Vector<Real>& residual, const OwnWeights* own = nullptr);

  void descend(const Vector<Real>& b, Vector<Real>& x, Vector<Real>& coarse_b) override;
  void ascend(const Vector<Real>& b, Vector<Real>& coarse_x, const TermValues& amplitudes,
              Vector<Real>& x) override;

  /// x += weight S̃ᵢ⁻¹ r at each listed node i, where S̃ᵢ is the node's diagonal block.
  void relax(const Vector<Real>& r, std::span<const Index> rows, double weight,
             Vector<Real>& x) const;

 private:
  /// That of a block without a part that varies, ready for the inner loops.
  struct Diagonal {
    Diagonal() = default;
    Diagonal(const Block& block, Index rows);
    Lanes<Real> operator()(Index block, Index row) const { return factors[block] * shared[row]; }

    std::vector<Lanes<Real>> factors;
    std::vector<Real> shared;
  };

  /// `diagonals(block, row)` gives the entries of Cⱼ, Dⱼ and Eⱼ.
  template <class Diagonals>
  void relax_coupled(const Vector<Real>& r, std::span<const Index> rows, double weight,
                     const Diagonals& diagonals, Vector<Real>& x) const;
  void sweep(const Vector<Real>& b, const TermValues& amplitudes, double weight, bool from_zero,
             Vector<Real>& x);

  const Transfer& transfer_;
  const OwnWeights* own_;
  Operator<Real> system_;
  Vector<Real>& residual_;
  std::vector<Index> all_rows_;
  Field<Real> inverse_pivots_;               ///< In the matrix, they lie too far apart to stream.
  std::vector<std::vector<Index>> colours_;  ///< Rows that are relaxed at once.
  std::vector<double> pre_weights_;
  std::vector<double> post_weights_;
  NodalVector inverse_schur_;  ///< Of each node's control equation; zero where there is none.
  Diagonal c_;
  Diagonal d_;
  Diagonal e_;
};

}  // namespace tutti::multigrid
