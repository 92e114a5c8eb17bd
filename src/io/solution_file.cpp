#include "io/solution_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/summary.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::io {
namespace {

/// One rank's slab of a dataset.
template <class T>
struct Piece {
  Block block;
  std::vector<T> values;
};

Piece<double> point_slab(const mesh::LocalMesh& mesh, const parallel::Communicator& space) {
  const std::vector<Index> places = mesh.owned_places();
  std::vector<GlobalIndex> ids;
  ids.reserve(places.size());
  for (const Index place : places) ids.push_back(mesh.id_at(place));
  const Slabs points(space, ids, mesh.total_nodes);
  return {rows(points.slab(), 3),
          points.collect(3, [&](Index row, Index axis) { return mesh.points[places[row]][axis]; })};
}

Piece<GlobalIndex> cell_slab(const mesh::LocalMesh& mesh, const parallel::Communicator& space) {
  std::vector<Index> owned;
  std::vector<GlobalIndex> ids;
  for (Index cell = 0; cell < mesh.cells.size(); ++cell) {
    if (!mesh.owns(mesh.cells[cell])) continue;
    owned.push_back(cell);
    ids.push_back(mesh.cell_ids[cell]);
  }
  const Slabs cells(space, ids, mesh.total_cells);
  const Index corners = mesh.dimension + 1;
  return {rows(cells.slab(), corners), cells.collect(corners, [&](Index row, Index corner) {
            return mesh.id_at(mesh.cells.places(owned[row])[corner]);
          })};
}

/// Facets have no ids, so they are put in the order of their sorted nodes.
Piece<GlobalIndex> facet_slab(const mesh::LocalMesh& mesh, const std::vector<Index>& facets,
                              const parallel::Communicator& space) {
  using Corners = std::array<GlobalIndex, 3>;
  std::vector<std::vector<Corners>> outgoing(space.size());
  for (const Index facet : facets) {
    Corners ids;
    ids.fill(mesh.total_nodes);
    for (int k = 0; k < mesh.dimension; ++k) ids[k] = mesh.id_at(mesh.facets.places(facet)[k]);
    std::sort(ids.begin(), ids.end());
    outgoing[slab_of(ids[0], mesh.total_nodes, space.size())].push_back(ids);
  }
  std::vector<Corners> sorted;
  for (const auto& part : space.exchange(outgoing)) {
    sorted.insert(sorted.end(), part.begin(), part.end());
  }
  std::sort(sorted.begin(), sorted.end());
  const GlobalIndex first = space.offset(count(sorted));
  Piece<GlobalIndex> piece{rows({first, first + count(sorted)}, mesh.dimension), {}};
  for (const Corners& ids : sorted) {
    piece.values.insert(piece.values.end(), ids.begin(), ids.begin() + mesh.dimension);
  }
  return piece;
}

/// A user may give any name, but a slash or a lone dot has a meaning here.
std::string dataset_in(const char* group, const std::string& name) {
  return fmt::format(
      "{}/{}", group,
      name == "." ? "%2E" : text::replaced(text::replaced(name, "%", "%25"), "/", "%2F"));
}

std::string values_dataset(const random::Slot& slot) {
  return dataset_in("/samples/values", slot.name);
}

std::string state_dataset(GlobalIndex sample) { return fmt::format("/states/{}", sample); }

/// Equal but for rounding, which may differ from one machine to another.
bool same_points(const std::vector<double>& ours, const std::vector<double>& stored,
                 const parallel::Communicator& ranks) {
  double largest = 0;
  for (const double coordinate : ours) largest = std::max(largest, std::abs(coordinate));
  const double tolerance = 1e-13 * ranks.max(largest);
  return !ranks.any(!std::equal(ours.begin(), ours.end(), stored.begin(),
                                [&](double a, double b) { return std::abs(a - b) <= tolerance; }));
}

/// How the stored mesh differs from `mesh`; empty if it does not.
std::string mesh_difference(Hdf5File& file, const mesh::LocalMesh& mesh,
                            const parallel::Grid& grid) {
  const Shape points_shape = file.shape("/mesh/points");
  const Shape cells_shape = file.shape("/mesh/cells");
  if (points_shape.empty() || cells_shape.empty()) return "the file holds no mesh";
  if (points_shape != Shape{mesh.total_nodes, 3} ||
      cells_shape != Shape{mesh.total_cells, mesh.dimension + 1}) {
    return fmt::format("it has {} nodes and {} cells, and this problem's has {} and {}",
                       points_shape[0], cells_shape[0], mesh.total_nodes, mesh.total_cells);
  }
  const Piece<double> points = point_slab(mesh, grid.space);
  const Piece<GlobalIndex> cells = cell_slab(mesh, grid.space);
  const auto stored_points = file.read<double>("/mesh/points", points.block);
  const auto stored_cells = file.read<GlobalIndex>("/mesh/cells", cells.block);
  file.check();
  if (!same_points(points.values, stored_points, grid.all)) return "its nodes lie elsewhere";
  return grid.all.any(cells.values != stored_cells) ? "its cells join other nodes" : "";
}

}  // namespace

Slabs node_slabs(const mesh::LocalMesh& mesh, const parallel::Communicator& space) {
  std::vector<Slabs::Copy> copies;
  for (const mesh::Image& image : mesh.images) {
    if (image.node < mesh.owned_nodes) copies.push_back({image.id, image.node});
  }
  return {space, std::span(mesh.node_ids).first(mesh.owned_nodes), mesh.total_nodes, copies};
}

SolutionWriter::SolutionWriter(const std::filesystem::path& path, const mesh::LocalMesh& mesh,
                               const parallel::Grid& grid, const random::Sampler& sampler,
                               std::vector<GlobalIndex> saved_states)
    : mesh_(mesh),
      grid_(grid),
      sampler_(sampler),
      saved_states_(std::move(saved_states)),
      file_(path, Hdf5File::Mode::create, grid.all),
      nodes_(node_slabs(mesh, grid.space)) {
  file_.set_attribute("format_version", results_format_version);
  write_mesh();
  const GlobalIndex samples = sampler.size();
  file_.create<double>("/samples/weights", {samples});
  file_.create<double>("/samples/cost", {samples});
  for (const random::Slot& slot : sampler.slots()) {
    file_.create<double>(values_dataset(slot),
                         slot.is_field ? Shape{samples, slot.width} : Shape{samples});
  }
  for (const GlobalIndex sample : saved_states_) {
    file_.create<double>(state_dataset(sample), {mesh.total_nodes});
  }
}

void SolutionWriter::write_control_region(const std::string& kind,
                                          const std::vector<Index>& facets) {
  file_.set_attribute("control_kind", kind);
  const GlobalIndex total = grid_.space.sum(GlobalIndex{count(facets)});
  if (total == 0) return;
  file_.create<GlobalIndex>("/mesh/control_facets", {total, mesh_.dimension});
  if (!in_first_group()) return;
  const Piece<GlobalIndex> piece = facet_slab(mesh_, facets, grid_.space);
  file_.write("/mesh/control_facets", piece.block, piece.values);
}

void SolutionWriter::write_field(const std::string& name, const ensemble::NodalVector& values) {
  const std::string dataset = "/" + name;
  fields_.push_back({name, dataset});
  file_.create<double>(dataset, {mesh_.total_nodes});
  if (!in_first_group()) return;
  file_.write(dataset, rows(nodes_.slab()),
              nodes_.collect(1, [&](Index node, Index) { return values[node]; }));
}

void SolutionWriter::write_actuators(const std::vector<std::string>& names,
                                     const std::vector<double>& values) {
  if (!values.empty()) file_.set_attribute("actuators", count(values));
  for (Index k = 0; k < count(values); ++k) {
    const std::string dataset = dataset_in("/actuators", names[k]);
    file_.create<double>(dataset, {1});
    if (grid_.all.rank() == 0) file_.write(dataset, rows({0, 1}), std::vector{values[k]});
  }
}

void SolutionWriter::write_samples(Interval range, const std::vector<double>& costs) {
  if (grid_.space.rank() == 0) {
    file_.write("/samples/cost", rows(range), costs);
    write_values(range);
  }
  file_.check();
}

void SolutionWriter::write_reading(const std::string& name, const std::vector<double>& values) {
  const std::string dataset = dataset_in("/readings", name);
  file_.create<double>(dataset, {sampler_.size()});
  if (grid_.space.rank() == 0)
    file_.write(dataset, rows(grid_.sample_share(sampler_.size())), values);
}

void SolutionWriter::write_state(GlobalIndex sample, const ensemble::NodalVector& values) {
  file_.write(state_dataset(sample), rows(nodes_.slab()),
              nodes_.collect(1, [&](Index node, Index) { return values[node]; }));
}

std::string SolutionWriter::finish() {
  file_.close();
  std::vector<NodalField> fields = fields_;
  for (const GlobalIndex sample : saved_states_) {
    fields.push_back({fmt::format("state_{}", sample), state_dataset(sample)});
  }
  return xdmf_text(mesh_, fields);
}

void SolutionWriter::write_mesh() {
  file_.create<double>("/mesh/points", {mesh_.total_nodes, 3});
  file_.create<GlobalIndex>("/mesh/cells", {mesh_.total_cells, mesh_.dimension + 1});
  if (!in_first_group()) return;
  const Piece<double> points = point_slab(mesh_, grid_.space);
  file_.write("/mesh/points", points.block, points.values);
  const Piece<GlobalIndex> cells = cell_slab(mesh_, grid_.space);
  file_.write("/mesh/cells", cells.block, cells.values);
}

void SolutionWriter::write_values(Interval range) {
  const random::SampleTable table = sampler_.draw(range);
  file_.write("/samples/weights", rows(range), table.weights);
  for (const random::Slot& slot : sampler_.slots()) {
    std::vector<double> values;
    for (Index row = 0; row < table.size(); ++row) {
      const auto columns = table[row].subspan(slot.first, slot.width);
      values.insert(values.end(), columns.begin(), columns.end());
    }
    file_.write(values_dataset(slot), rows(range, slot.is_field ? slot.width : 0), values);
  }
}

std::vector<double> read_actuators(const std::filesystem::path& path,
                                   const std::vector<std::string>& names,
                                   const parallel::Communicator& ranks) {
  Hdf5File file(path, Hdf5File::Mode::read, ranks);
  file.require_version(results_format_version);
  std::vector<double> values;
  std::optional<std::string> missing;
  for (const std::string& name : names) {
    const std::string dataset = dataset_in("/actuators", name);
    const bool is_there = file.shape(dataset) == Shape{1};
    values.push_back(is_there ? file.read<double>(dataset, rows({0, 1})).front() : std::nan(""));
    if (!missing && !std::isfinite(values.back())) missing = name;
  }
  file.close();
  if (missing)
    throw InputError(
        fmt::format("{}: it holds no value for the actuator '{}'", path.string(), *missing));
  return values;
}

StoredControl read_control(const std::filesystem::path& path, const mesh::LocalMesh& mesh,
                           const parallel::Grid& grid) {
  Hdf5File file(path, Hdf5File::Mode::read, grid.all);
  file.require_version(results_format_version);
  if (file.text_attribute("control_kind") == "actuators") {
    file.close();
    throw InputError(path.string() + ": it holds actuators, but this problem's control is a field");
  }
  const Slabs nodes = node_slabs(mesh, grid.space);
  const std::string difference = mesh_difference(file, mesh, grid);
  if (!difference.empty()) {
    throw InputError(
        fmt::format("{}: the control is from another mesh: {}", path.string(), difference));
  }
  const std::vector<double> stored = file.read<double>("/control", rows(nodes.slab()));
  StoredControl control{file.text_attribute("control_kind"), nodes.distribute(stored)};
  const bool repeats =
      nodes.collect(1, [&](Index node, Index) { return control.values[node]; }) == stored;
  file.close();
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (grid.all.any(!std::all_of(control.values.begin(), control.values.end(), is_finite))) {
    throw InputError(fmt::format("{}: the control is not finite", path.string()));
  }
  if (grid.all.any(!repeats)) {
    throw InputError(
        fmt::format("{}: the control is not periodic, but mesh.periodic is true", path.string()));
  }
  return control;
}

GlobalIndex count_actuators(const std::filesystem::path& path,
                            const parallel::Communicator& ranks) {
  Hdf5File file(path, Hdf5File::Mode::read, ranks);
  const GlobalIndex actuators = file.integer_attribute("actuators");
  file.close();
  return actuators;
}

}  // namespace tutti::io
