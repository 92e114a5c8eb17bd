#include "mesh/gmsh.hpp"

#include <fmt/core.h>

#include "mesh/gmsh_listing.hpp"
#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

enum class Version { v2, v4 };

void find_format(Scanner& in) {
  std::string_view heading = in.word();
  if (heading.empty()) throw InputError("the file is empty");
  for (; heading == "$Comments"; heading = in.word()) {
    in.enter(heading);
    in.skip_contents();
    in.leave();
  }
  if (heading != "$MeshFormat") {
    in.fail(fmt::format(
        "this is not a Gmsh mesh of version 2.2 or 4.1: it starts with '{}' instead of "
        "$MeshFormat. `tutti-mesh FILE mesh.msh` converts a mesh of another format, and "
        "`gmsh -3 FILE -o mesh.msh` meshes a geometry",
        shown(heading)));
  }
  in.enter(heading);
}

Version read_format(Scanner& in) {
  find_format(in);
  const auto number = in.text<double>();
  if (number != 4.1 && number != 2.2 && number != 2.1 && number != 2) {
    in.fail(
        fmt::format("version {} of the Gmsh format is not supported; save the mesh as version "
                    "4.1 or 2.2, with `-format msh41`",
                    number));
  }
  const Version version = number == 4.1 ? Version::v4 : Version::v2;
  const int file_type = in.text<int>();
  const int data_size = in.text<int>();
  in.end_record();
  if (file_type != 0 && file_type != 1) in.fail("the file type must be 0 (text) or 1 (binary)");
  if (file_type == 1) {
    // The data size is that of a real in version 2, and of a count or tag in version 4.
    if (data_size != 8 && (data_size != 4 || version == Version::v2)) {
      in.fail(fmt::format("a data size of {} bytes is not supported", data_size));
    }
    in.encoding = {.is_binary = true, .size_bytes = version == Version::v4 ? data_size : 4};
    const int one = in.integer();
    in.encoding.is_swapped = one == 1 << 24;
    if (one != 1 && !in.encoding.is_swapped) in.fail("the mark of the byte order is damaged");
  }
  in.leave();
  return version;
}

void read_section(std::string_view heading, Version version, Scanner& in, GmshListing& listing) {
  if (heading == "$PhysicalNames") return listing.read_names();
  if (heading == "$Periodic") listing.extras.read_pairs(in, version == Version::v2);
  if (heading == "$NodeData") listing.extras.read_view(in, true);
  if (heading == "$ElementData") listing.extras.read_view(in, false);
  if (version == Version::v2) {
    if (heading == "$Nodes") return read_nodes_v2(in, listing, false);
    if (heading == "$ParametricNodes") return read_nodes_v2(in, listing, true);
    if (heading == "$Elements") return read_elements_v2(in, listing);
  } else {
    if (heading == "$Entities") return read_entities_v4(in, listing, false);
    if (heading == "$PartitionedEntities") return read_entities_v4(in, listing, true);
    if (heading == "$Nodes") return read_nodes_v4(in, listing);
    if (heading == "$Elements") return read_elements_v4(in, listing);
  }
  in.skip_contents();
}

}  // namespace

Listing read_gmsh(std::string_view bytes) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (bytes.starts_with(byte_order_mark)) bytes.remove_prefix(byte_order_mark.size());
  Scanner in(bytes);
  const Version version = read_format(in);
  GmshListing listing(in);
  for (std::string_view heading = in.word(); !heading.empty(); heading = in.word()) {
    in.enter(heading);
    read_section(heading, version, in, listing);
    in.leave();
  }
  return std::move(listing).finish();
}

}  // namespace tutti::mesh
