#include "io/readers.hpp"

namespace tutti::io {
namespace {

std::vector<double> read_scale(Section& table) {
  std::vector<double> factors;
  for (const Scalar& item : table.list(keys().mesh.scale)) {
    const std::optional<double> factor = to_number(item);
    if (!(factor >= 1e-15 && factor <= 1e15)) {
      table.reject(keys().mesh.scale,
                   "a factor must be a positive number from 1e-15 to 1e15, not " + to_toml(item));
    }
    factors.push_back(*factor);
  }
  if (factors.empty() || factors.size() > 3) {
    table.reject(keys().mesh.scale, "give one factor, or a list with one for each axis");
  }
  return factors;
}

}  // namespace

void read_mesh(const Section& top, Problem& problem) {
  using mesh::Shape;
  Section table = top.within(keys().mesh.name);
  mesh::MeshOptions& options = problem.mesh;
  const bool from_file = table.prevails(keys().mesh.file, keys().mesh.shape);
  if (from_file) {
    options.file = table.file(keys().mesh.file);
  } else if (table.has(keys().mesh.shape)) {
    options.shape = table.choice<Shape>(keys().mesh.shape, {{"interval", Shape::interval},
                                                            {"square", Shape::square},
                                                            {"l-shape", Shape::l_shape},
                                                            {"cube", Shape::cube}});
    options.cells = table.integer(keys().mesh.cells, 1);
  } else {
    table.reject("", "give either a shape with its cells, or a file");
  }
  options.refine = table.integer(keys().mesh.refine, 0, 0);
  // Defaults of these would enter the fingerprint, which older checkpoints lack them in.
  if (table.has(keys().mesh.scale)) options.scale = read_scale(table);
  options.weld = from_file && table.has(keys().mesh.weld) && table.flag(keys().mesh.weld, false);
  options.periodic = table.has(keys().mesh.periodic) && table.flag(keys().mesh.periodic, false);
  const Key& revolved = keys().mesh.axisymmetric;
  options.axisymmetric = table.has(revolved) && table.flag(revolved, false);
  if (options.periodic && !from_file) {
    table.reject(keys().mesh.periodic,
                 "needs a mesh file with a $Periodic section, and not a shape");
  }
  table.warn_of_unread(from_file ? keys().mesh.file : keys().mesh.shape);
}

}  // namespace tutti::io
