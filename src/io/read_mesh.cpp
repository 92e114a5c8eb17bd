#include "io/readers.hpp"

namespace tutti::io {

void read_mesh(const Section& top, Problem& problem) {
  using mesh::Shape;
  Section table = top.within("mesh");
  mesh::MeshOptions& options = problem.mesh;
  const bool from_file = table.prevails("file", "shape");
  if (from_file) {
    options.file = table.file("file");
  } else if (table.has("shape")) {
    options.shape = table.choice<Shape>("shape", {{"interval", Shape::interval},
                                                  {"square", Shape::square},
                                                  {"l-shape", Shape::l_shape},
                                                  {"cube", Shape::cube}});
    options.cells = table.integer("cells", 1);
  } else {
    table.reject("", "give either a shape with its cells, or a file");
  }
  options.refine = table.integer("refine", 0, 0);
  table.warn_of_unread(from_file ? "file" : "shape");
}

}  // namespace tutti::io
