// The sections of version 2.2, in which each element names its own physical group.

#include "mesh/gmsh_listing.hpp"

namespace tutti::mesh {
namespace {

/// A section's count is a line of text, even in a binary file.
GlobalIndex read_count(Scanner& in, int values_each, std::string_view things) {
  const GlobalIndex number = in.checked_count(in.text<GlobalIndex>(), values_each, things);
  if (!in.rest_of_line().empty()) in.fail("the count of a version 2 section must stand alone");
  return number;
}

void read_element(Scanner& in, GmshListing& listing, GlobalIndex element, const ElementType& type,
                  int tags) {
  in.checked_count(tags, 1, "tags of an element");
  const int group = tags > 0 ? in.integer() : 0;
  // The entity follows, and perhaps the number of partitions and then those, its own first.
  for (int k = 1; k < tags; ++k) {
    const int tag = in.integer();
    if (k == 3 && tag > 0) listing.add_partition(type.dimension, tag);
  }
  const Index label = listing.label(type.dimension, group);
  listing.add_group(label, group);
  listing.read_element_nodes(element, type, label);
}

/// Reads a run of elements of one type, and returns how many.
int read_binary_elements(Scanner& in, GmshListing& listing, GlobalIndex left) {
  const ElementType type = listing.element_type(in.integer());
  const int elements = in.integer();
  if (elements < 0 || elements > left) {
    in.fail("the blocks of $Elements are inconsistent with the total that it announces");
  }
  const int tags = in.integer();
  for (int k = 0; k < elements; ++k) read_element(in, listing, in.size(), type, tags);
  return elements;
}

}  // namespace

void read_nodes_v2(Scanner& in, GmshListing& listing, bool is_parametric) {
  for (GlobalIndex left = read_count(in, 4, "nodes"); left > 0; --left) {
    listing.read_node_tag();
    listing.read_point(0);
    if (is_parametric) {
      const int dimension = in.integer();
      in.integer();  // The entity.
      for (int k = 0; k < dimension && dimension < 3; ++k) in.real();
    }
    in.end_record();
  }
}

void read_elements_v2(Scanner& in, GmshListing& listing) {
  for (GlobalIndex left = read_count(in, 2, "elements"); left > 0;) {
    if (in.encoding.is_binary) {
      left -= read_binary_elements(in, listing, left);
    } else {
      const GlobalIndex element = in.size();
      const ElementType type = listing.element_type(in.integer());
      read_element(in, listing, element, type, in.integer());
      --left;
    }
  }
}

}  // namespace tutti::mesh
