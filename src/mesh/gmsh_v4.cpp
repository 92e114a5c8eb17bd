// The sections of version 4.1, in which elements come in blocks, one for each geometric entity, and
// entities name the physical groups.

#include <fmt/core.h>

#include "mesh/gmsh_listing.hpp"

namespace tutti::mesh {
namespace {

std::vector<int> read_list(Scanner& in, std::string_view things) {
  std::vector<int> list(in.checked_count(in.size(), 1, things));
  for (int& item : list) item = in.integer();
  return list;
}

int read_dimension(Scanner& in) {
  const int dimension = in.integer();
  if (dimension < 0 || dimension > 3) in.fail("the dimension of an entity must be from 0 to 3");
  return dimension;
}

void read_entity(Scanner& in, GmshListing& listing, int dimension, bool is_partitioned) {
  const Index label = listing.label(dimension, in.integer());
  int parent_dimension = dimension;
  if (is_partitioned) {
    parent_dimension = in.integer();
    in.integer();  // The parent.
    for (const int partition : read_list(in, "partitions")) {
      listing.partitions_of(label).push_back(partition);
    }
  }
  for (int k = 0; k < (dimension == 0 ? 3 : 6); ++k) in.skip_real();  // The bounding box.
  for (const int group : read_list(in, "physical groups")) {
    // A seam between partitions lists the groups of the entity that it cuts through.
    if (parent_dimension == dimension) listing.add_group(label, group);
  }
  if (dimension > 0) read_list(in, "bounding entities");
}

/// `read_block` returns the number of `things` that it read.
template <class ReadBlock>
void read_blocks(Scanner& in, std::string_view things, ReadBlock read_block) {
  const GlobalIndex blocks = in.checked_count(in.size(), 4, "blocks");
  const GlobalIndex total = in.checked_count(in.size(), 2, things);
  in.size();  // The least and greatest tag.
  in.size();
  GlobalIndex found = 0;
  for (GlobalIndex block = 0; block < blocks; ++block) found += read_block();
  if (found != total) {
    in.fail(fmt::format("the section is inconsistent: it announces {} {}, but its blocks hold {}",
                        total, things, found));
  }
}

}  // namespace

void read_entities_v4(Scanner& in, GmshListing& listing, bool is_partitioned) {
  if (is_partitioned) {
    listing.announce_partitions(in.size());
    const GlobalIndex ghosts = in.checked_count(in.size(), 2, "ghost entities");
    for (GlobalIndex k = 0; k < 2 * ghosts; ++k) in.integer();
  }
  std::array<GlobalIndex, 4> entities{};
  for (GlobalIndex& number : entities) number = in.checked_count(in.size(), 5, "entities");
  for (int dimension = 0; dimension < 4; ++dimension) {
    for (GlobalIndex k = 0; k < entities[dimension]; ++k) {
      read_entity(in, listing, dimension, is_partitioned);
    }
  }
}

void read_nodes_v4(Scanner& in, GmshListing& listing) {
  read_blocks(in, "nodes", [&] {
    const int dimension = read_dimension(in);
    in.integer();  // The entity.
    const int parameters = in.integer() != 0 ? dimension : 0;
    const GlobalIndex nodes = in.checked_count(in.size(), 4, "nodes");
    for (GlobalIndex k = 0; k < nodes; ++k) listing.read_node_tag();
    for (GlobalIndex k = 0; k < nodes; ++k) {
      listing.read_point(parameters);
      in.end_record();
    }
    return nodes;
  });
}

void read_elements_v4(Scanner& in, GmshListing& listing) {
  read_blocks(in, "elements", [&] {
    const int dimension = read_dimension(in);
    const Index label = listing.label(dimension, in.integer());
    const ElementType type = listing.element_type(in.integer());
    const GlobalIndex elements = in.checked_count(in.size(), 1 + type.nodes, "elements");
    for (const int partition : listing.partitions_of(label)) {
      if (elements > 0) listing.add_partition(dimension, partition);
    }
    for (GlobalIndex k = 0; k < elements; ++k) listing.read_element_nodes(in.size(), type, label);
    return elements;
  });
}

}  // namespace tutti::mesh
