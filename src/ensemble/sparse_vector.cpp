#include "ensemble/sparse_vector.hpp"

#include "ensemble/loops.hpp"

namespace tutti::ensemble {

SparseVector::SparseVector(std::span<const double> dense) {
  for (Index i = 0; i < count(dense); ++i) {
    if (dense[i] == 0) continue;
    rows.push_back(i);
    values.push_back(dense[i]);
  }
}

NodalVector SparseVector::dense(Index nodes) const {
  NodalVector all(nodes);
  for (Index k = 0; k < count(rows); ++k) all[rows[k]] = values[k];
  return all;
}

template <class Real>
std::vector<SampleValues> products(const parallel::Communicator& space,
                                   std::span<const SparseVector> vectors, const Field<Real>& x,
                                   Index samples) {
  std::vector<SampleValues> sums;
  for (const SparseVector& c : vectors) {
    sums.push_back(sum_over_rows(samples, count(c.rows), [&](Index b, Index k) {
      return c.values[k] * convert<double>(x[b][c.rows[k]]);
    }));
  }
  sum_each(space, sums);
  return sums;
}
template std::vector<SampleValues> products(const parallel::Communicator&,
                                            std::span<const SparseVector>, const Field<float>&,
                                            Index);
template std::vector<SampleValues> products(const parallel::Communicator&,
                                            std::span<const SparseVector>, const Field<double>&,
                                            Index);

void add_multiples(const SampleValues& factors, const SparseVector& c, Field<double>& x) {
  for_each_row(factors.blocks(), count(c.rows),
               [&](Index b, Index k) { x[b][c.rows[k]] += c.values[k] * factors.block(b); });
}

void sum_each(const parallel::Communicator& ranks, std::span<SampleValues> values) {
  if (ranks.size() == 1) return;
  std::vector<double> all;
  for (const SampleValues& some : values) {
    for (Index j = 0; j < some.size(); ++j) all.push_back(some[j]);
  }
  ranks.sum_each(all);
  auto next = all.begin();
  for (SampleValues& some : values) {
    for (Index j = 0; j < some.size(); ++j) some[j] = *next++;
  }
}

}  // namespace tutti::ensemble
