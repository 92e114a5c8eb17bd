#include "io/readers.hpp"

namespace tutti::io {
namespace {

std::vector<double> read_scale(Section& table) {
  std::vector<double> factors;
  for (const Scalar& item : table.list("scale")) {
    const std::optional<double> factor = to_number(item);
    if (!(factor >= 1e-15 && factor <= 1e15)) {
      table.reject("scale",
                   "a factor must be a positive number from 1e-15 to 1e15, not " + to_toml(item));
    }
    factors.push_back(*factor);
  }
  if (factors.empty() || factors.size() > 3) {
    table.reject("scale", "give one factor, or a list with one for each axis");
  }
  return factors;
}

}  // namespace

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
  // Defaults of these would enter the fingerprint, which older checkpoints lack them in.
  if (table.has("scale")) options.scale = read_scale(table);
  options.weld = from_file && table.has("weld") && table.flag("weld", false);
  options.periodic = table.has("periodic") && table.flag("periodic", false);
  if (options.periodic && !from_file) {
    table.reject("periodic", "needs a mesh file with a $Periodic section, and not a shape");
  }
  table.warn_of_unread(from_file ? "file" : "shape");
}

}  // namespace tutti::io
