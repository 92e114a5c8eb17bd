// Shares a lattice by recursive bisection. A rank follows only the halves that lead to its own
// part, and describes each by a few blocks of nodes, so it needs no message and no list of the
// others.

#include <algorithm>

#include "mesh/lattice.hpp"

namespace tutti::mesh {
namespace {

struct Block {
  Site begin;
  Site end;
};
using Region = std::vector<Block>;

GlobalIndex nodes_in(const Region& region) {
  GlobalIndex nodes = 0;
  for (const auto& [begin, end] : region) {
    nodes += (end[0] - begin[0]) * (end[1] - begin[1]) * (end[2] - begin[2]);
  }
  return nodes;
}

Block bounds_of(const Region& region) {
  Block bounds = region.front();
  for (const Block& block : region) {
    for (int axis = 0; axis < 3; ++axis) {
      bounds.begin[axis] = std::min(bounds.begin[axis], block.begin[axis]);
      bounds.end[axis] = std::max(bounds.end[axis], block.end[axis]);
    }
  }
  return bounds;
}

/// What lies on the given grid lines of an axis.
Region slice(const Region& region, int axis, Interval lines) {
  Region inside;
  for (Block block : region) {
    block.begin[axis] = std::max(block.begin[axis], lines.begin);
    block.end[axis] = std::min(block.end[axis], lines.end);
    if (block.begin[axis] < block.end[axis]) inside.push_back(block);
  }
  return inside;
}

/// The first `nodes` along the longest axis, and the rest. A layer that the cut falls within is
/// cut likewise.
std::array<Region, 2> bisect(const Region& region, GlobalIndex nodes) {
  if (nodes == 0) return {Region(), region};
  if (nodes == nodes_in(region)) return {region, Region()};
  const auto [begin, end] = bounds_of(region);
  int axis = 2;
  for (const int other : {1, 0}) {
    if (end[other] - begin[other] > end[axis] - begin[axis]) axis = other;
  }
  const auto below = [&, axis](GlobalIndex line) { return slice(region, axis, {0, line}); };
  Interval cut{begin[axis], end[axis]};
  while (cut.size() > 1) {
    const GlobalIndex middle = cut.begin + cut.size() / 2;
    (nodes_in(below(middle)) <= nodes ? cut.begin : cut.end) = middle;
  }
  std::array halves{below(cut.begin), slice(region, axis, {cut.end, end[axis]})};
  const std::array layer = bisect(slice(region, axis, cut), nodes - nodes_in(halves[0]));
  for (const int k : {0, 1}) halves[k].insert(halves[k].end(), layer[k].begin(), layer[k].end());
  return halves;
}

Region all_nodes(const Lattice& lattice) {
  const GlobalIndex lines = lattice.intervals + 1;
  const GlobalIndex notch = lattice.intervals / 2 + 1;
  if (lattice.notched) return {{{}, {lines, notch, 1}}, {{0, notch, 0}, {notch, lines, 1}}};
  return {{{}, {lines, lattice.dimension > 1 ? lines : 1, lattice.dimension > 2 ? lines : 1}}};
}

}  // namespace

std::vector<Site> owned_sites(const Lattice& lattice, int part, int parts) {
  Region region = all_nodes(lattice);
  const GlobalIndex total = nodes_in(region);
  const auto nodes_before = [&](GlobalIndex k) {
    return total / parts * k + total % parts * k / parts;
  };
  for (Interval sharers{0, parts}; sharers.size() > 1;) {
    const GlobalIndex middle = sharers.begin + sharers.size() / 2;
    region =
        bisect(region, nodes_before(middle) - nodes_before(sharers.begin))[part < middle ? 0 : 1];
    (part < middle ? sharers.end : sharers.begin) = middle;
  }

  std::vector<Site> sites;
  sites.reserve(nodes_in(region));
  for (const Block& block : region) {
    for_each_site(block.begin, block.end, [&](const Site& site) { sites.push_back(site); });
  }
  return sites;
}

}  // namespace tutti::mesh
