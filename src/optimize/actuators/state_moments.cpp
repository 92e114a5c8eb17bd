#include "optimize/actuators/state_moments.hpp"

#include <cmath>
#include <numeric>

#include "ensemble/loops.hpp"
#include "optimize/actuators/gram.hpp"

namespace tutti::optimize {

StateMoments::StateMoments(Index nodes, Index fields)
    : nodes_(nodes),
      fields_(fields),
      origins_(std::size_t{1} * nodes * fields),
      sums_(origins_.size()),
      products_(std::size_t{1} * nodes * packed(fields, 0)) {}

void StateMoments::add(std::span<const Field<double>> fields, const SampleValues& weights) {
  ensemble::for_each_row(1, nodes_, [&](Index, Index i) {
    const std::size_t node = i;
    double* origins = &origins_[node * fields_];
    std::array<Lanes<double>, most_fields> values;
    for (Index b = 0; b < weights.blocks(); ++b) {
      double* product = &products_[node * packed(fields_, 0)];
      for (Index k = 0; k < fields_; ++k) {
        if (weight_ == 0 && b == 0) origins[k] = fields[k][0][i][0];
        values[k] = fields[k][b][i] - origins[k];
        const Lanes<double> weighted = weights.block(b) * values[k];
        sums_[node * fields_ + k] += sum(weighted);
        for (Index l = 0; l <= k; ++l) *product++ += sum(weighted * values[l]);
      }
    }
  });
  for (Index j = 0; j < weights.size(); ++j) weight_ += weights[j];
}

std::array<NodalVector, 2> StateMoments::at(std::span<const double> z,
                                            const parallel::Communicator& groups) const {
  const auto combined = [&](const std::vector<double>& values, std::size_t node) {
    return std::inner_product(z.begin(), z.begin() + fields_, &values[node * fields_], 0.0);
  };
  NodalVector mean(nodes_);
  for (Index i = 0; i < nodes_; ++i) mean[i] = weight_ * combined(origins_, i) + combined(sums_, i);
  groups.sum_each(mean);
  NodalVector spread(nodes_);
  const double* product = products_.data();
  for (Index i = 0; i < nodes_; ++i) {
    const double offset = combined(origins_, i) - mean[i];
    spread[i] = offset * (weight_ * offset + 2 * combined(sums_, i));
    for (Index k = 0; k < fields_; ++k) {
      for (Index l = 0; l <= k; ++l) spread[i] += (l < k ? 2 : 1) * z[k] * z[l] * *product++;
    }
  }
  groups.sum_each(spread);
  for (double& value : spread) value = std::sqrt(std::max(value, 0.0));
  return {mean, spread};
}

}  // namespace tutti::optimize
