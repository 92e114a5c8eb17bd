#include "multigrid/levels/own_weights.hpp"

#include <algorithm>
#include <numeric>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"

namespace tutti::multigrid {
namespace {

using ensemble::convert;
using ensemble::Pattern;

/// Copies the weights of the owners' rows to the ghosts' rows, one position at a time.
void update_ghost_rows(const Transfer& transfer, OwnWeights& weights) {
  const parallel::NodeMap& nodes = *transfer.fine;
  if (nodes.grid().space.size() == 1) return;
  const std::vector<Index>& starts = transfer.prolongation.starts;
  Index longest = 0;
  for (const Index i : nodes.exports()) longest = std::max(longest, starts[i + 1] - starts[i]);
  longest = nodes.grid().space.max(longest);
  Field<float> passing(weights.blocks(), nodes.size());
  for (Index k = 0; k < longest; ++k) {
    const auto for_each = [&](std::span<const Index> rows, const auto& action) {
      for (Index b = 0; b < weights.blocks(); ++b) {
        for (const Index i : rows) {
          if (starts[i] + k < starts[i + 1]) action(weights[b][starts[i] + k], passing[b][i]);
        }
      }
    };
    for_each(nodes.exports(), [](const auto& weight, auto& passed) { passed = weight; });
    ensemble::update_ghosts(nodes, passing);
    for_each(nodes.imports(), [](auto& weight, const auto& passed) { weight = passed; });
  }
}

/// A Gauss-Seidel sweep on the chances that a walk ends at each coarse node of its row, and that it
/// survives at all. Positive entries, which obtuse cells bring, are no steps.
void lengthen_walks(const Transfer& transfer, const Pattern& pattern, const Lanes<double>* a,
                    const Lanes<double>* transposed, Lanes<float>* chances,
                    Lanes<float>* survival) {
  const SparseRows& p = transfer.prolongation;
  // Place 0 takes the walks that end outside the row.
  std::vector<Index> place(transfer.coarse->size(), 0);
  std::vector<Lanes<float>> sums;
  for (Index i = 0; i < pattern.rows(); ++i) {
    const Index first = p.starts[i];
    const Index width = p.starts[i + 1] - first;
    if (width == 0 || transfer.keeps(i)) continue;
    sums.assign(width + 1, 0.0F);
    for (Index k = 0; k < width; ++k) place[p.columns[first + k]] = k + 1;
    Lanes<double> row_sum = a[pattern.slots[pattern.starts[i]]];
    Lanes<float> pull{};
    Lanes<float> surviving{};
    for (Index e = pattern.starts[i] + 1; e < pattern.starts[i + 1]; ++e) {
      const Index k = pattern.columns[e];
      // The same weights serve the adjoints, so a step goes by the symmetric part.
      const Lanes<float> step =
          max(-0.5F * convert<float>(a[pattern.slots[e]] + transposed[pattern.slots[e]]), 0.0F);
      row_sum += a[pattern.slots[e]];
      pull += step;
      surviving += step * survival[k];
      for (Index end = p.starts[k]; end < p.starts[k + 1]; ++end) {
        sums[place[p.columns[end]]] += step * chances[end];
      }
    }
    pull += max(convert<float>(row_sum), 1e-35F);
    survival[i] = surviving / pull;
    const Lanes<float> inverse = 1.0F / pull;
    for (Index k = 0; k < width; ++k) {
      chances[first + k] = inverse * sums[k + 1];
      place[p.columns[first + k]] = 0;
    }
  }
}

/// Scales a row to its sum, exactly, so that the coarse level of an insulated body holds constants.
void share_out(const Lanes<float>& total, std::span<Lanes<float>> row) {
  if (row.empty()) return;
  for (Lanes<float>& weight : row) weight += 1e-30F;
  const Lanes<float> scale = total / std::reduce(row.begin(), row.end());
  row[0] = total;
  for (Lanes<float>& weight : row.subspan(1)) {
    weight = (scale * weight + 1.0F) - 1.0F;  // Multiples of 2⁻²³ add without rounding.
    row[0] -= weight;
  }
}

}  // namespace

OwnWeights own_weights(const Transfer& transfer, const Stiffness<double>& stiffness) {
  const EnsembleMatrix<double>& a = stiffness.matrix;
  constexpr int sweeps = 3;
  const parallel::NodeMap& nodes = *transfer.fine;
  const SparseRows& p = transfer.prolongation;
  const Index blocks = a.values.blocks();
  // From zero, since any guess would leave some weight on the far side of a jump.
  OwnWeights weights(blocks, count(p.columns));
  Field<float> survival(blocks, nodes.size());
  ensemble::for_each_row(blocks, nodes.size(), [&](Index b, Index i) {
    if (transfer.keeps(i)) weights[b][p.starts[i]] = 1;
    if (p.starts[i] < p.starts[i + 1]) survival[b][i] = 1;
  });
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    ensemble::for_each_task(blocks, p.rows(), [&](GlobalIndex task) {
      const auto b = static_cast<Index>(task);
      lengthen_walks(transfer, *a.pattern, a.values[b], stiffness.adjoint().values[b], weights[b],
                     survival[b]);
    });
    update_ghost_rows(transfer, weights);
    ensemble::update_ghosts(nodes, survival);
  }
  ensemble::for_each_row(blocks, nodes.size(), [&](Index b, Index i) {
    share_out(survival[b][i], {weights[b] + p.starts[i], weights[b] + p.starts[i + 1]});
  });
  return weights;
}

}  // namespace tutti::multigrid
