#pragma once

#include <array>
#include <map>
#include <set>
#include <vector>

#include "mesh/gmsh_extras.hpp"
#include "mesh/gmsh_scanner.hpp"
#include "mesh/listing.hpp"
#include "mesh/polytopes.hpp"
#include "parallel/numbering.hpp"

namespace tutti::mesh {

/// A kind of element that we accept. Its corners come first among its nodes.
struct ElementType {
  int dimension;
  int corners;
  int nodes;
};

/// Reads the records that all versions of the format share into a listing.
class GmshListing {
 public:
  explicit GmshListing(Scanner& scanner) : in_(scanner) {}

  GmshExtras extras;

  void read_names();
  /// Announces the next node. Points follow in the order of their tags.
  void read_node_tag();
  /// Passes `parameters` more numbers after the coordinates.
  void read_point(int parameters);
  /// Throws InputError unless Gmsh's `code` is one that we know.
  ElementType element_type(int code) const;
  void read_element_nodes(GlobalIndex element, const ElementType& type, Index label);

  /// The label for the elements of one entity or group, which starts without physical groups.
  Index label(int dimension, int key);
  /// Ignores the sign, which is an orientation, and 0, which is no group.
  void add_group(Index label, int number);

  void announce_partitions(GlobalIndex partitions) { announced_partitions_ = partitions; }
  /// Notes that a partition has elements of this dimension.
  void add_partition(int dimension, int partition) { partitions_[dimension].insert(partition); }
  /// Those that an entity lies in. A piece may list the entities of the others too, but empty.
  std::vector<int>& partitions_of(Index label) { return partitions_of_labels_[label]; }

  /// Splits the elements into simplices. Throws InputError if there is no cell, or one of zero
  /// size, or if the file holds only one partition of a mesh.
  Listing finish() &&;

 private:
  /// What a message needs to point at an element.
  struct Origin {
    GlobalIndex element;
    std::size_t position;
  };

  Index read_node(GlobalIndex element);
  void require_whole(int dimension) const;
  void require_sized_cells(int dimension) const;

  Scanner& in_;
  Listing listing_;
  Numbering nodes_;
  Index nodes_in_order_ = 0;  ///< The first nodes, if tagged 1, 2, 3 and so on, need no search.
  Numbering labels_;
  // By dimension.
  std::array<Polytopes, 4> elements_;
  std::array<std::vector<Origin>, 4> origins_;
  std::array<std::set<int>, 4> partitions_;
  std::map<Index, std::vector<int>> partitions_of_labels_;
  GlobalIndex announced_partitions_ = 0;  ///< Version 2 does not say.
};

// The sections that differ between versions, each from after its heading to before its end.
void read_nodes_v2(Scanner& in, GmshListing& listing, bool is_parametric);
void read_elements_v2(Scanner& in, GmshListing& listing);
void read_entities_v4(Scanner& in, GmshListing& listing, bool is_partitioned);
void read_nodes_v4(Scanner& in, GmshListing& listing);
void read_elements_v4(Scanner& in, GmshListing& listing);

}  // namespace tutti::mesh
