#include "multigrid/levels/local_product.hpp"

#include <algorithm>
#include <utility>

namespace tutti::multigrid {
namespace {

using ensemble::Pattern;
using ensemble::widened;

/// The terms of a row of PᵀAP from this rank's fine rows, in two stages: a row of PᵀA is summed
/// first, which spares most of the products where P is wide. They are listed once for all samples.
class RowTerms {
 public:
  /// sums[to] += weights[entry] × values[from], for an entry of P.
  struct Term {
    Index from;
    Index to;
    Index entry;
  };

  RowTerms(const Transfer& transfer, const Pattern& fine)
      : r_(transfer.restriction), p_(transfer.prolongation), fine_(fine), place_(p_.rows(), -1) {}

  /// Lists the terms of a row of PᵀA, from slots of A to places in `columns()`.
  std::span<const Term> first_stage(Index row) {
    for (const Index k : columns()) place_[k] = -1;
    used_ = 0;
    Index terms = 0;
    for (Index left = begin_of(row); left < begin_of(row + 1); ++left) {
      const Index i = r_.columns[left];
      const Index first = fine_.starts[i];
      const Index end = fine_.starts[i + 1];
      if (const Index room = terms + end - first; count(terms_) < room) {
        terms_.resize(room);
        columns_.resize(room);
      }
      Index used = used_;
      for (Index e = first; e < end; ++e) {
        // Whether a column is new cannot be predicted, so nothing branches on it.
        const Index k = columns_[used] = fine_.columns[e];
        const bool is_new = place_[k] < 0;
        terms_[terms++] = {fine_.slots[e], place_[k] += is_new * (used + 1), r_.origins[left]};
        used += is_new;
      }
      used_ = used;
    }
    return std::span(terms_).first(terms);
  }
  std::span<const Index> columns() const { return std::span(columns_).first(used_); }

  /// Calls `use` with the terms of that row times P, from those places to coarse columns.
  template <class Use>
  void second_stage(const Use& use) const {
    for (Index place = 0; place < used_; ++place) {
      const Index k = columns_[place];
      for (Index e = p_.starts[k], end = p_.starts[k + 1]; e < end; ++e)
        use(Term{place, p_.columns[e], e});
    }
  }

 private:
  Index begin_of(Index row) const { return r_.starts[std::min(row, r_.rows())]; }

  const SparseRows& r_;
  const SparseRows& p_;
  const Pattern& fine_;
  std::vector<Index> place_;  ///< Of each fine node in `columns_`, or -1.
  std::vector<Index> columns_;
  Index used_ = 0;
  std::vector<Term> terms_;
};

/// The terms of some consecutive rows, which are summed for one block after another.
class Recipe {
 public:
  Recipe(const Transfer& transfer, const Pattern& from, const Pattern& to)
      : to_(to), row_terms_(transfer, from), slot_of_(transfer.coarse->size(), -1) {}

  void list(Index first_row, Index end_row) {
    rows_.clear();
    terms_.clear();
    for (Index row = first_row; row < end_row; ++row) {
      if (to_.starts[row] < to_.starts[row + 1]) add_row(row);
    }
  }

  template <class Weight, class Value>
  void add_products(const Weight* weights, const Value* fine, Value* coarse,
                    std::vector<Value>& sums) const {
    const Term* term = terms_.data();
    for (const Row& row : rows_) {
      sums.assign(row.places, 0.0);
      Value* sum = sums.data();
      for (const Term* end = term + row.first_terms; term != end; ++term)
        sum[term->to] += widened(weights[term->entry]) * fine[term->from];
      for (const Term* end = term + row.second_terms; term != end; ++term)
        coarse[term->to] += widened(weights[term->entry]) * sum[term->from];
    }
  }

 private:
  using Term = RowTerms::Term;
  struct Row {
    Index places;
    Index first_terms;
    Index second_terms;
  };

  /// Leaves out the terms for entries that the row does not store.
  void add_row(Index row) {
    const std::span<const Term> first = row_terms_.first_stage(row);
    terms_.insert(terms_.end(), first.begin(), first.end());
    const Index before = count(terms_);
    for (Index e = to_.starts[row]; e < to_.starts[row + 1]; ++e) {
      if (to_.stores(row, e)) slot_of_[to_.columns[e]] = to_.slots[e];
    }
    row_terms_.second_stage([&](const Term& term) {
      if (const Index slot = slot_of_[term.to]; slot >= 0)
        terms_.push_back({term.from, slot, term.entry});
    });
    for (Index e = to_.starts[row]; e < to_.starts[row + 1]; ++e) slot_of_[to_.columns[e]] = -1;
    rows_.push_back({count(row_terms_.columns()), count(first), count(terms_) - before});
  }

  const Pattern& to_;
  RowTerms row_terms_;
  std::vector<Index> slot_of_;  ///< For each column that the present row stores; else -1.
  std::vector<Row> rows_;
  std::vector<Term> terms_;
};

}  // namespace

Pattern product_pattern(const Transfer& transfer, const Pattern& fine, Index first, Index end,
                        Index column_count, const std::vector<std::vector<Index>>& extra) {
  std::vector<Index> starts(first + 1, 0);
  std::vector<Index> columns;
  std::vector<Index> last_row(column_count, -1);
  RowTerms terms(transfer, fine);
  for (Index row = first; row < end; ++row) {
    const auto add = [&](Index column) {
      if (std::exchange(last_row[column], row) != row) columns.push_back(column);
    };
    add(row);
    terms.first_stage(row);
    terms.second_stage([&](const RowTerms::Term& term) { add(term.to); });
    if (!extra.empty()) std::for_each(extra[row].begin(), extra[row].end(), add);
    std::sort(columns.begin() + starts.back() + 1, columns.end());
    starts.push_back(count(columns));
  }
  return {std::move(starts), std::move(columns), Pattern::Storage::general};
}

template <class Value>
void add_local_products(const Transfer& transfer, const Pattern& from, const Value* fine,
                        const Pattern& to, Value* coarse, Index blocks, const OwnWeights* own) {
  const Index rows_at_once = std::clamp(to.rows() / 16, 1, 128);
#pragma omp parallel if (GlobalIndex{to.entries()} * blocks > 1000)
  {
    Recipe recipe(transfer, from, to);
    std::vector<Value> sums;
#pragma omp for schedule(static)
    for (Index row = 0; row < to.rows(); row += rows_at_once) {
      recipe.list(row, std::min(row + rows_at_once, to.rows()));
      for (std::ptrdiff_t b = 0; b < blocks; ++b) {
        const auto add = [&](const auto* weights) {
          recipe.add_products(weights, fine + b * from.slot_count, coarse + b * to.slot_count,
                              sums);
        };
        if (own == nullptr) add(transfer.prolongation.weights.data());
        if constexpr (!std::is_same_v<Value, double>) {
          if (own != nullptr) add((*own)[static_cast<Index>(b)]);
        }
      }
    }
  }
}

template void add_local_products(const Transfer&, const Pattern&, const double*, const Pattern&,
                                 double*, Index, const OwnWeights*);
template void add_local_products(const Transfer&, const Pattern&, const Lanes<double>*,
                                 const Pattern&, Lanes<double>*, Index, const OwnWeights*);

}  // namespace tutti::multigrid
