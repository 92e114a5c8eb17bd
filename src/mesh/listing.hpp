#pragma once

#include <array>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "mesh/local_mesh.hpp"

namespace tutti::mesh {

/// A node, and the one that it repeats across a periodic side.
struct NodePair {
  Index image = 0;
  Index master = 0;
  Index link = 0;  ///< The same for the pairs that the file lists together, as those of one side.
};

/// The rows of an affine map, each with its shift last.
using Transform = std::array<std::array<double, 4>, 3>;

/// Values for the nodes or for the cells, with NaN where there is none.
struct ViewValues {
  std::string name;
  bool is_nodal = false;
  std::vector<double> values;
  std::string fault;  ///< Why it cannot be used, if it cannot.
};

/// A mesh as a file lists it: perhaps with unused points, repeated elements and only some facets.
struct Listing {
  std::vector<Point> points;
  /// By dimension. Their tags are indices into `labels`.
  std::array<Simplices, 4> elements;
  /// For each cell, the element that it is part of, counted from 0.
  std::vector<Index> cell_elements;
  /// For each label, the numbers of its groups.
  std::vector<std::vector<int>> labels;
  /// By the dimension and number of the group.
  std::map<std::pair<int, int>, std::string> names;
  std::vector<NodePair> pairs;
  std::set<Transform> bare_transforms;  ///< From master to image, of the links with no pairs.
  std::string pairs_fault;              ///< Why they could not be read, if they could not.
  std::vector<ViewValues> views;
  std::vector<std::string> notices;

  /// The highest dimension that has an element.
  int dimension() const {
    int highest = 3;
    while (highest > 0 && elements[highest].size() == 0) --highest;
    return highest;
  }
};

}  // namespace tutti::mesh
