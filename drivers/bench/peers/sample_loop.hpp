#pragma once

#include <omp.h>

#include "bench/peers/sparse.hpp"
#include "parallel/thread_errors.hpp"

namespace tutti::bench {

/// Calls `work(j)` for each j below `samples`, on whichever thread is free. Throws what it throws.
template <class Work>
void for_each_sample(Index samples, const Work& work) {
  parallel::ThreadErrors errors;
#pragma omp parallel for schedule(dynamic)
  for (Index j = 0; j < samples; ++j) errors.guard(j, [&] { work(j); });
  errors.rethrow();
}

/// The sum of what each `term(j, sum)` adds to a vector of that size.
template <class Term>
Vector sum_over_samples(Index samples, Index size, const Term& term) {
  Vector total(size);
  std::vector<Vector> sums(omp_get_max_threads(), total);
  for_each_sample(samples, [&](Index j) { term(j, sums[omp_get_thread_num()]); });
  for (const Vector& sum : sums) add(1, sum, total);
  return total;
}

}  // namespace tutti::bench
