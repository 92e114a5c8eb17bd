#include "mesh/tags.hpp"

#include <algorithm>

#include "mesh/arrange.hpp"
#include "mesh/topology.hpp"

namespace tutti::mesh {
namespace {

/// Calls `visit` with the indices of each set of elements that have the same nodes, lowest first.
template <class Visit>
void for_each_distinct(const Simplices& elements, Index nodes, Visit visit) {
  const Buckets<Index> buckets = by_lowest_node(elements, nodes);
  std::vector<std::pair<std::array<Index, 4>, Index>> sorted;
  std::vector<Index> same;
  for (Index node = 0; node < nodes; ++node) {
    sorted.clear();
    for (const Index k : buckets[node]) sorted.emplace_back(sorted_nodes(elements[k]), k);
    std::sort(sorted.begin(), sorted.end());
    for (std::size_t k = 0; k < sorted.size(); ++k) {
      same.push_back(sorted[k].second);
      if (k + 1 < sorted.size() && sorted[k + 1].first == sorted[k].first) continue;
      visit(same);
      same.clear();
    }
  }
}

}  // namespace

Index Tags::tag_of(int dimension, const std::vector<Index>& labels) {
  std::vector<GroupKey> groups;
  for (const Index label : labels) {
    for (const int number : listing_.labels[label]) groups.emplace_back(dimension, number);
  }
  std::sort(groups.begin(), groups.end());
  groups.erase(std::unique(groups.begin(), groups.end()), groups.end());
  const Index tag = tags_.try_emplace(std::move(groups), count(tags_)).first->second;
  sizes_.resize(tags_.size());
  return tag;
}

std::vector<Index> Tags::merge_repeats(Simplices& elements, Index nodes) {
  std::vector<Index> firsts(elements.size());
  std::vector<Index> labels;
  std::map<std::vector<Index>, Index> known;
  for_each_distinct(elements, nodes, [&](const std::vector<Index>& same) {
    labels.clear();
    for (const Index k : same) {
      labels.push_back(elements.tags[k]);
      firsts[k] = same.front();
    }
    const auto [entry, is_new] = known.try_emplace(labels);
    if (is_new) entry->second = tag_of(elements.corners - 1, labels);
    elements.tags[same.front()] = entry->second;
  });

  std::vector<Index> kept;
  for (Index k = 0; k < elements.size(); ++k) {
    if (firsts[k] == k) kept.push_back(k);
  }
  keep_simplices(elements, kept);
  return firsts;
}

void Tags::tally(const Simplices& simplices) {
  for (const Index tag : simplices.tags) ++sizes_[tag];
}

void Tags::describe(LocalMesh& mesh) const {
  std::map<GroupKey, std::string> names = listing_.names;
  for (const auto& tag : tags_) {
    for (const GroupKey& key : tag.first) names.try_emplace(key);
  }
  std::map<GroupKey, int> indices;
  for (const auto& [key, name] : names) {
    indices[key] = count(mesh.groups);
    mesh.groups.push_back({key.first, key.second, name, 0});
  }
  mesh.tag_groups.resize(tags_.size());
  for (const auto& [keys, tag] : tags_) {
    for (const GroupKey& key : keys) {
      mesh.tag_groups[tag].push_back(indices[key]);
      mesh.groups[indices[key]].size += sizes_[tag];
    }
  }
}

}  // namespace tutti::mesh
