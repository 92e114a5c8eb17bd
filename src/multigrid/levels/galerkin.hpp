#pragma once

#include "multigrid/levels/transfer.hpp"

namespace tutti::multigrid {

/// Forms PᵀAP for matrices whose pattern lies within a level's graph. Each rank adds up what its
/// own fine rows contribute, and sends the owners their share. All functions are collective.
class Galerkin {
 public:
  /// Finds the coarse graph, and with it the coarse level's ghosts.
  Galerkin(std::shared_ptr<const parallel::NodeMap> fine, const ensemble::Pattern& fine_graph,
           const Prolongator& prolongator);

  const Transfer& transfer() const { return transfer_; }
  const std::shared_ptr<const ensemble::Pattern>& graph() const { return graph_; }

  /// The product, on the coarse graph.
  SharedMatrix operator()(const SharedMatrix& fine) const;
  /// The entries of each sample's product that `pattern`, a part of the coarse graph, holds.
  EnsembleMatrix<double> operator()(const EnsembleMatrix<double>& fine,
                                    std::shared_ptr<const ensemble::Pattern> pattern,
                                    const OwnWeights* own = nullptr) const;

 private:
  struct Position {
    Index row;
    Index column;
  };

  std::vector<std::vector<Position>> send_foreign_positions(Interpolation& interpolation) const;
  template <class Value>
  void multiply(const ensemble::Pattern& from, const Value* fine, const ensemble::Pattern& to,
                Value* coarse, Index blocks, const OwnWeights* own) const;

  Transfer transfer_;
  std::shared_ptr<const ensemble::Pattern> graph_;
  /// What this rank contributes to the rows of its coarse ghosts; the owned rows are empty.
  ensemble::Pattern foreign_;
  std::vector<int> foreign_owners_;
  std::vector<std::vector<Position>> arrivals_;  ///< What each rank contributes here.
};

}  // namespace tutti::multigrid
