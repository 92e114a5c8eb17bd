#include "multigrid/levels/interpolation.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace tutti::multigrid {
namespace {

/// The owner of each column that this rank does not own, or -1 if there is none.
struct ForeignColumns {
  ForeignColumns(const parallel::Grid& grid, const Prolongator& given, const Numbering& owned) {
    for (const GlobalIndex id : given.columns) {
      if (owned.find(id) < 0) numbering.insert(id);
    }
    owners = grid.space.size() == 1
                 ? std::vector<int>(numbering.ids().size(), -1)
                 : parallel::NodeMap(grid, given.coarse_ids, {}).owners(numbering.ids());
  }
  int owner(GlobalIndex id) const { return owners[numbering.find(id)]; }

  Numbering numbering;
  std::vector<int> owners;
};

/// On the target, the items of all ranks that name it, in the order of the ranks.
template <class T>
void hand_over(const parallel::Communicator& space, int target, std::vector<T>& items) {
  std::vector<std::vector<T>> outgoing(space.size());
  outgoing[target].swap(items);
  for (const auto& part : space.exchange(outgoing)) {
    items.insert(items.end(), part.begin(), part.end());
  }
}

/// Every how many ranks one should keep nodes, if there are `total` nodes with `blocks` each.
int rank_stride(int ranks, GlobalIndex total, Index blocks) {
  // With less work or fewer nodes than these, a rank would spend its time on halos.
  constexpr Index least_rows = 400;
  constexpr Index fewest_nodes = 25;
  const GlobalIndex wanted =
      std::clamp<GlobalIndex>(total / std::max(fewest_nodes, least_rows / blocks), 1, ranks);
  return static_cast<int>(std::bit_ceil(static_cast<std::uint64_t>((ranks + wanted - 1) / wanted)));
}

}  // namespace

void append_ghost_rows(const parallel::NodeMap& fine, SparseRows& rows, Numbering& coarse) {
  struct Entry {
    GlobalIndex id = -1;
    double weight = 0;
  };
  Index longest = 1;
  for (const Index i : fine.exports()) {
    longest = std::max(longest, rows.starts[i + 1] - rows.starts[i]);
  }
  const std::size_t length = fine.grid().space.max(longest);

  std::vector<Entry> sent(fine.exports().size() * length);
  for (Index k = 0; k < count(fine.exports()); ++k) {
    const Index i = fine.exports()[k];
    for (Index e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      sent[k * length + (e - rows.starts[i])] = {coarse.ids()[rows.columns[e]], rows.weights[e]};
    }
  }
  std::vector<Entry> received(fine.imports().size() * length);
  constexpr auto to_ghosts = parallel::NodeMap::Direction::to_ghosts;
  fine.start(to_ghosts, std::as_bytes(std::span(sent)), length * sizeof(Entry),
             std::as_writable_bytes(std::span(received)));
  fine.finish(to_ghosts);

  std::vector<Index> arrival(fine.imports().size());
  for (Index k = 0; k < count(arrival); ++k) arrival[fine.imports()[k] - fine.owned()] = k;
  for (const Index k : arrival) {
    for (const Entry& entry : std::span(received).subspan(k * length, length)) {
      if (entry.id < 0) break;
      rows.columns.push_back(coarse.insert(entry.id));
      rows.weights.push_back(entry.weight);
    }
    rows.starts.push_back(count(rows.columns));
  }
}

SparseRows SparseRows::transposed(Index kept_rows, Index column_count) const {
  SparseRows result;
  result.starts.assign(column_count + 1, 0);
  for (Index e = 0; e < starts[kept_rows]; ++e) ++result.starts[columns[e] + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  result.columns.resize(starts[kept_rows]);
  result.weights.resize(starts[kept_rows]);
  result.origins.resize(starts[kept_rows]);
  std::vector<Index> next = result.starts;
  for (Index i = 0; i < kept_rows; ++i) {
    for (Index e = starts[i]; e < starts[i + 1]; ++e) {
      const Index at = next[columns[e]]++;
      result.columns[at] = i;
      result.weights[at] = weights[e];
      result.origins[at] = e;
    }
  }
  return result;
}

Interpolation::Interpolation(const parallel::NodeMap& fine, const Prolongator& given)
    : coarse(given.coarse_ids.size()), coarse_owned(count(given.coarse_ids)) {
  for (const GlobalIndex id : given.coarse_ids) coarse.insert(id);
  const ForeignColumns foreign(fine.grid(), given, coarse);
  rows.columns.reserve(given.columns.size());
  rows.weights.reserve(given.columns.size());
  for (Index i = 0; i < fine.owned(); ++i) {
    for (Index e = given.starts[i]; e < given.starts[i + 1]; ++e) {
      const GlobalIndex id = given.columns[e];
      Index column = coarse.find(id);
      if (column < 0) {
        if (foreign.owner(id) < 0) continue;
        ghost_owners.push_back(foreign.owner(id));
        column = coarse.insert(id);
      }
      rows.columns.push_back(column);
      rows.weights.push_back(given.weights[e]);
    }
    rows.starts.push_back(count(rows.columns));
  }
  append_ghost_rows(fine, rows, coarse);
}

void gather_coarse_levels(const parallel::Communicator& space, Index blocks,
                          std::span<Prolongator> levels) {
  const int stride =
      rank_stride(space.size(), space.sum(GlobalIndex{count(levels[0].coarse_ids)}), blocks);
  if (stride == 1) return;
  const int target = space.rank() / stride * stride;
  for (Prolongator& level : levels) hand_over(space, target, level.coarse_ids);
  for (Prolongator& level : levels.subspan(1)) {
    std::vector<Index> lengths(level.starts.size() - 1);
    for (Index i = 0; i < count(lengths); ++i) lengths[i] = level.starts[i + 1] - level.starts[i];
    hand_over(space, target, lengths);
    hand_over(space, target, level.columns);
    hand_over(space, target, level.weights);
    level.starts.assign(lengths.size() + 1, 0);
    std::partial_sum(lengths.begin(), lengths.end(), level.starts.begin() + 1);
  }
}

}  // namespace tutti::multigrid
