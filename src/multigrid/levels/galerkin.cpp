#include "multigrid/levels/galerkin.hpp"

#include <array>
#include <utility>

#include "multigrid/levels/local_product.hpp"

namespace tutti::multigrid {

using ensemble::Pattern;

Galerkin::Galerkin(std::shared_ptr<const parallel::NodeMap> fine, const Pattern& fine_graph,
                   const Prolongator& prolongator) {
  Interpolation interpolation(*fine, prolongator);
  const auto known_nodes = [&] { return count(interpolation.coarse.ids()); };
  const Index owned = interpolation.coarse_owned;
  foreign_owners_ = interpolation.ghost_owners;
  transfer_.fine = std::move(fine);
  transfer_.prolongation = std::move(interpolation.rows);
  transfer_.restriction = transfer_.prolongation.transposed(transfer_.fine->owned(), known_nodes());

  foreign_ =
      product_pattern(transfer_, fine_graph, owned, owned + count(foreign_owners_), known_nodes());
  arrivals_ = send_foreign_positions(interpolation);
  std::vector<std::vector<Index>> arriving_columns(owned);
  for (const auto& positions : arrivals_) {
    for (const Position& at : positions) arriving_columns[at.row].push_back(at.column);
  }
  graph_ = std::make_shared<Pattern>(
      product_pattern(transfer_, fine_graph, 0, owned, known_nodes(), arriving_columns));

  const std::vector<GlobalIndex>& ids = interpolation.coarse.ids();
  transfer_.coarse = std::make_shared<parallel::NodeMap>(
      transfer_.fine->grid(), prolongator.coarse_ids, std::vector(ids.begin() + owned, ids.end()));
  std::vector<Index>& starts = transfer_.restriction.starts;
  starts.resize(ids.size() + 1, Index{starts.back()});
}

std::vector<std::vector<Galerkin::Position>> Galerkin::send_foreign_positions(
    Interpolation& interpolation) const {
  const parallel::Communicator& space = transfer_.fine->grid().space;
  Numbering& numbering = interpolation.coarse;
  std::vector<std::vector<std::array<GlobalIndex, 2>>> outgoing(space.size());
  for (Index ghost = 0; ghost < count(foreign_owners_); ++ghost) {
    const Index row = interpolation.coarse_owned + ghost;
    for (Index e = foreign_.starts[row]; e < foreign_.starts[row + 1]; ++e) {
      outgoing[foreign_owners_[ghost]].push_back(
          {numbering.ids()[row], numbering.ids()[foreign_.columns[e]]});
    }
  }
  std::vector<std::vector<Position>> arrivals;
  for (const auto& from_rank : space.exchange(outgoing)) {
    std::vector<Position>& positions = arrivals.emplace_back();
    for (const auto& [row, column] : from_rank) {
      positions.push_back({numbering.find(row), numbering.insert(column)});
    }
  }
  return arrivals;
}

template <class Value>
void Galerkin::multiply(const Pattern& from, const Value* fine, const Pattern& to, Value* coarse,
                        Index blocks, const OwnWeights* own) const {
  add_local_products(transfer_, from, fine, to, coarse, blocks, own);
  const parallel::Communicator& space = transfer_.fine->grid().space;
  if (space.size() == 1) return;

  std::vector<Value> foreign(std::size_t{1} * blocks * foreign_.entries(), 0.0);
  add_local_products(transfer_, from, fine, foreign_, foreign.data(), blocks, own);
  std::vector<std::vector<Value>> outgoing(space.size());
  for (Index ghost = 0; ghost < count(foreign_owners_); ++ghost) {
    const Index row = to.rows() + ghost;
    for (Index e = foreign_.starts[row]; e < foreign_.starts[row + 1]; ++e) {
      for (std::size_t b = 0; b < static_cast<std::size_t>(blocks); ++b) {
        outgoing[foreign_owners_[ghost]].push_back(foreign[b * foreign_.entries() + e]);
      }
    }
  }
  const std::vector<std::vector<Value>> incoming = space.exchange(outgoing);
  for (int rank = 0; rank < space.size(); ++rank) {
    const Value* values = incoming[rank].data();
    for (const Position& at : arrivals_[rank]) {
      const Index e = to.find(at.row, at.column);
      for (std::ptrdiff_t b = 0; b < blocks && e >= 0 && to.stores(at.row, e); ++b) {
        coarse[b * to.slot_count + to.slots[e]] += values[b];
      }
      values += blocks;
    }
  }
}

SharedMatrix Galerkin::operator()(const SharedMatrix& fine) const {
  SharedMatrix coarse{graph_, std::vector<double>(graph_->entries())};
  multiply(*fine.pattern, fine.values.data(), *graph_, coarse.values.data(), 1, nullptr);
  return coarse;
}

EnsembleMatrix<double> Galerkin::operator()(const EnsembleMatrix<double>& fine,
                                            std::shared_ptr<const Pattern> pattern,
                                            const OwnWeights* own) const {
  Field<double> values(fine.values.blocks(), pattern->slot_count);
  multiply(*fine.pattern, fine.values[0], *pattern, values[0], values.blocks(), own);
  return {std::move(pattern), std::move(values)};
}

}  // namespace tutti::multigrid
