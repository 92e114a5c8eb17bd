#include "multigrid/direct/factor_plan.hpp"

#include <metis.h>

#include <algorithm>
#include <new>
#include <numeric>
#include <utility>

#include "parallel/buckets.hpp"

namespace tutti::multigrid {
namespace {

std::size_t triangle(std::size_t side) { return side * (side + 1) / 2; }

/// Each node's neighbours, both ways and without itself.
Buckets<Index> neighbours_in(const ensemble::Pattern& pattern) {
  return {pattern.rows(), [&](auto put) {
            for (Index i = 0; i < pattern.rows(); ++i) {
              for (Index e = pattern.starts[i] + 1; e < pattern.starts[i + 1]; ++e) {
                const Index k = pattern.columns[e];
                if (k > i || pattern.is_isolated(k)) continue;
                put(i, k);
                put(k, i);
              }
            }
          }};
}

std::vector<Index> nested_dissection(const Buckets<Index>& graph) {
  auto size = static_cast<idx_t>(graph.starts.size() - 1);
  std::vector<idx_t> starts(graph.starts.begin(), graph.starts.end());
  std::vector<idx_t> columns(graph.items.begin(), graph.items.end());
  std::vector<idx_t> order(size);
  std::vector<idx_t> places(size);
  std::iota(order.begin(), order.end(), 0);
  if (!columns.empty() && METIS_NodeND(&size, starts.data(), columns.data(), nullptr, nullptr,
                                       order.data(), places.data()) != METIS_OK) {
    throw std::bad_alloc();
  }
  return {order.begin(), order.end()};
}

/// For each node, the first later one that its elimination touches. Roots have the node count.
std::vector<Index> elimination_tree(const Buckets<Index>& graph, const std::vector<Index>& order) {
  const Index n = count(order);
  std::vector<Index> parent(n, n);
  std::vector<Index> ancestor(n, -1);  // Shortcuts up the tree, for the nodes met so far.
  for (const Index i : order) {
    ancestor[i] = i;
    for (Index k : graph[i]) {
      while (ancestor[k] >= 0 && k != i) {
        const Index next = std::exchange(ancestor[k], i);
        if (next == k) parent[k] = i;
        k = next == k ? i : next;
      }
    }
  }
  return parent;
}

/// The nodes with each subtree's together, which leaves the factor as it is.
std::vector<Index> children_first(const std::vector<Index>& parent) {
  const Index n = count(parent);
  const Buckets<Index> children(n + 1, [&](auto put) {
    for (Index i = 0; i < n; ++i) put(parent[i], i);
  });
  std::vector<Index> order;
  for (std::vector<Index> open(children[n].begin(), children[n].end()); !open.empty();) {
    order.push_back(open.back());
    open.pop_back();
    open.insert(open.end(), children[order.back()].begin(), children[order.back()].end());
  }
  std::ranges::reverse(order);
  return order;
}

}  // namespace

FactorPlan::FactorPlan(const ensemble::Pattern& pattern) : rows(pattern.rows()) {
  const Buckets<Index> graph = neighbours_in(pattern);
  const std::vector<Index> order =
      children_first(elimination_tree(graph, nested_dissection(graph)));
  std::vector<Index> turn(rows);
  for (Index t = 0; t < rows; ++t) turn[order[t]] = t;

  std::vector<Index> waiting;             // Fronts whose parent is still to come.
  std::vector<Index> front_of(rows, -1);  // The last front that each node was put in.
  const auto rest_of = [&](Index f) { return nodes_of(fronts[f]).subspan(fronts[f].pivots); };
  for (const Index i : order) {
    Index children = 0;
    while (children < count(waiting) && rest_of(waiting.rbegin()[children]).front() == i)
      ++children;

    // A node that brings nothing new to its only child's front is one more pivot of it.
    const Index last = count(fronts) - 1;
    const auto is_known = [&](Index k) { return turn[k] < turn[i] || front_of[k] == last; };
    if (children == 1 && waiting.back() == last && std::ranges::all_of(graph[i], is_known)) {
      if (++fronts.back().pivots == fronts.back().size) waiting.pop_back();
      continue;
    }
    std::vector<Index> members;
    const auto add = [&](Index k) {
      if (turn[k] >= turn[i] && std::exchange(front_of[k], last + 1) != last + 1) {
        members.push_back(k);
      }
    };
    add(i);
    std::ranges::for_each(graph[i], add);
    for (Index child = 0; child < children; ++child) {
      std::ranges::for_each(rest_of(waiting.back()), add);
      waiting.pop_back();
    }
    std::ranges::sort(members, {}, [&](Index k) { return turn[k]; });
    fronts.push_back({1, count(members), children, nodes.size()});
    nodes.insert(nodes.end(), members.begin(), members.end());
    if (count(members) > 1) waiting.push_back(last + 1);
  }

  std::vector<std::size_t> held{0};
  for (Front& front : fronts) {
    const std::size_t rest = front.size - front.pivots;
    front.first_entry = entries;
    entries += triangle(front.pivots) + rest * front.pivots;
    for (Index k = 0; k < front.pivots; ++k) {
      products += static_cast<double>(triangle(front.size - k));
    }
    largest_front = std::max(largest_front, front.size);
    held.resize(held.size() - front.children);
    if (rest > 0) held.push_back(held.back() + triangle(rest));
    most_waiting = std::max(most_waiting, held.back());
  }
}

}  // namespace tutti::multigrid
