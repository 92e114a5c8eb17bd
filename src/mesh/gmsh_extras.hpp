#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "mesh/gmsh_scanner.hpp"
#include "mesh/listing.hpp"
#include "parallel/numbering.hpp"

namespace tutti::mesh {

/// The sections that a problem need not use: periodic pairs and views. A fault in one is kept for
/// whoever does use it. Each is read from a copy of the scanner, which stands after the heading.
class GmshExtras {
 public:
  void read_pairs(Scanner in, bool is_version_2);
  void read_view(Scanner in, bool is_nodal);

  // Both pass over tags that the mesh lacks: a file may hold only a part of what was meshed.
  void add_pairs(const Numbering& nodes, Listing& listing) const;
  /// `element_tag` takes the values of the listing's `cell_elements`.
  void add_views(const Numbering& nodes, const std::function<GlobalIndex(Index)>& element_tag,
                 Listing& listing) const;

 private:
  struct TaggedPair {
    GlobalIndex image;
    GlobalIndex master;
    Index link;
  };
  struct TaggedView {
    bool is_nodal = false;
    int step = 0;
    Numbering tags;
    std::vector<double> values;
    std::string fault;
  };

  static void read_values(Scanner& in, bool is_nodal, bool is_new, TaggedView& view);

  std::vector<TaggedPair> pairs_;
  std::set<Transform> bare_transforms_;
  Index links_ = 0;
  std::string pairs_fault_;
  std::map<std::string, TaggedView> views_;
};

}  // namespace tutti::mesh
