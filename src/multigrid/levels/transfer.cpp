#include "multigrid/levels/transfer.hpp"

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"

namespace tutti::multigrid {
namespace {

NodalVector multiply(const SparseRows& matrix, Index rows, const NodalVector& x) {
  NodalVector product(rows);
  ensemble::for_each_row(
      1, rows, [&](Index, Index i) { product[i] = row_times<double>(matrix, i, x.data()); });
  return product;
}

template <class Real>
[[gnu::always_inline]] inline Lanes<Real> row_times(const SparseRows& matrix, const OwnWeights* own,
                                                    Index block, Index row, const Field<Real>& x) {
  if (own == nullptr) return multigrid::row_times<Real>(matrix, row, x[block]);
  const bool is_transpose = !matrix.origins.empty();
  Lanes<Real> total{};
  for (Index e = matrix.starts[row]; e < matrix.starts[row + 1]; ++e) {
    total += ensemble::convert<Real>((*own)[block][is_transpose ? matrix.origins[e] : e]) *
             x[block][matrix.columns[e]];
  }
  return total;
}

}  // namespace

NodalVector Transfer::restricted(const NodalVector& r) const {
  NodalVector result = multiply(restriction, coarse->size(), r);
  coarse->add_to_owners(result);
  result.resize(coarse->owned());
  return result;
}

NodalVector Transfer::prolonged(NodalVector x) const {
  return multiply(prolongation, fine->owned(), ensemble::with_ghosts(*coarse, std::move(x)));
}

template <class Real>
void Transfer::restrict(std::span<const Field<Real>> from, std::span<Field<Real>> to,
                        const OwnWeights* own) const {
  ensemble::for_each_row(to[0].blocks(), coarse->size(), [&](Index b, Index i) {
    for (Index f = 0; f < count(to); ++f) to[f][b][i] = row_times(restriction, own, b, i, from[f]);
  });
  ensemble::add_to_owners(*coarse, to);
}

template <class Real>
void Transfer::add_prolonged(std::span<Field<Real>> from, std::span<Field<Real>> to,
                             const OwnWeights* own) const {
  ensemble::update_ghosts(*coarse, from);
  ensemble::for_each_row(to[0].blocks(), fine->owned(), [&](Index b, Index i) {
    for (Index f = 0; f < count(to); ++f) {
      to[f][b][i] += row_times(prolongation, own, b, i, from[f]);
    }
  });
}

Field<double> Transfer::restricted(const Field<double>& r, const OwnWeights* own) const {
  Field<double> result(r.blocks(), coarse->size());
  restrict<double>({&r, 1}, {&result, 1}, own);
  return result;
}

template void Transfer::restrict(std::span<const Field<float>>, std::span<Field<float>>,
                                 const OwnWeights*) const;
template void Transfer::restrict(std::span<const Field<double>>, std::span<Field<double>>,
                                 const OwnWeights*) const;
template void Transfer::add_prolonged(std::span<Field<float>>, std::span<Field<float>>,
                                      const OwnWeights*) const;
template void Transfer::add_prolonged(std::span<Field<double>>, std::span<Field<double>>,
                                      const OwnWeights*) const;

}  // namespace tutti::multigrid
