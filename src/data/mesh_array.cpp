#include "data/mesh_array.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "data/array_file.hpp"
#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

std::optional<Entity> entity_with(GlobalIndex length, std::optional<Array::Per> per,
                                  const mesh::MeshSummary& mesh) {
  if (per != Array::Per::cell && length == mesh.unrefined.nodes) return Entity::node;
  if (per == Array::Per::node) return std::nullopt;
  if (length == mesh.unrefined.cells) return Entity::cell;
  if (length == mesh.unrefined.elements) return Entity::element;
  return std::nullopt;
}

Entity find_entity(const ArrayFile& file, std::optional<Array::Per> per,
                   const mesh::MeshSummary& mesh) {
  const auto [rows, columns] = file.extents();
  const std::optional<Entity> entity = entity_with(columns, per, mesh);
  if (!per && entity == Entity::node && entity_with(columns, Array::Per::cell, mesh)) {
    throw InputError(fmt::format(
        R"(the mesh has {} nodes and as many cells. Say which are meant, by per = "node" or "cell")",
        columns));
  }
  if (entity) return *entity;

  const auto& [nodes, cells, elements] = mesh.unrefined;
  const char* hint = "";
  if (file.has_rows() && entity_with(rows, per, mesh)) {
    hint = ". The first axis runs over the samples, so transpose it";
  } else if (entity_with(rows * columns, per, mesh)) {
    hint = ". The first of two axes runs over the samples, so flatten it";
  } else if (columns == mesh.nodes || columns == mesh.cells) {
    hint = per ? "" : ". It would fit the refined mesh";
  }
  throw InputError(fmt::format(
      "the array has the shape {}, but its last axis needs a value for each {}. Before refinement, "
      "the mesh has {} nodes and {} cells{}{}",
      file.shape(),
      !per                      ? "node or cell"
      : per == Array::Per::node ? "node"
                                : "cell",
      nodes, cells, elements == cells ? "" : fmt::format(", split from {} in its file", elements),
      hint));
}

/// Calls `put(row, k, value)` for each of the rows, and for the column `ids[k]` for each k. It
/// holds one block of the file at a time.
template <class Put>
void read_entries(ArrayFile& file, Interval rows, const std::vector<GlobalIndex>& ids,
                  const Put& put) {
  const ArrayFile::Extents block = file.block();
  const auto next_multiple = [](GlobalIndex at, GlobalIndex step) {
    return (at / step + 1) * step;
  };
  for (auto first = ids.begin(); first != ids.end();) {
    const auto last = std::lower_bound(first, ids.end(), next_multiple(*first, block.columns));
    const Interval columns{*first, *(last - 1) + 1};
    for (Interval part{rows.begin, rows.begin}; part.end < rows.end;) {
      part = {part.end, std::min(rows.end, next_multiple(part.end, block.rows))};
      const std::vector<double> values = file.read(part, columns);
      for (GlobalIndex row = part.begin; row < part.end; ++row) {
        for (auto id = first; id != last; ++id) {
          const double value = values[(row - part.begin) * columns.size() + *id - columns.begin];
          if (!std::isfinite(value)) {
            throw InputError(fmt::format("entry [{}{}] of the array is {}, but all must be finite",
                                         file.has_rows() ? fmt::format("{}, ", row) : "", *id,
                                         std::isnan(value) ? "NaN" : "infinite"));
          }
          put(row, static_cast<Index>(id - ids.begin()), value);
        }
      }
    }
    first = last;
  }
}

ensemble::Field<double> read_realisations(ArrayFile& file, Interval samples,
                                          const std::vector<GlobalIndex>& ids) {
  const auto size = static_cast<Index>(samples.size());
  ensemble::Field<double> values(ensemble::blocks_for(size), count(ids));
  read_entries(file, samples, ids, [&](GlobalIndex sample, Index k, double value) {
    values.at(k, static_cast<Index>(sample - samples.begin)) = value;
  });
  for (Index k = 0; k < count(ids); ++k) {
    for (Index spare = size; spare % ensemble::lane_count != 0; ++spare) {
      values.at(k, spare) = values.at(k, size - 1);
    }
  }
  return values;
}

}  // namespace

QuantityPointer read_mesh_array(const Declaration& declared, const mesh::MeshSummary& mesh,
                                GlobalIndex samples, MeshInterpolations& interpolations) {
  const Array& array = std::get<Array>(declared.contents);
  const std::shared_ptr file = open_array(declared.file, array.dataset);
  const auto interpolation = interpolations.of(find_entity(*file, array.per, mesh));
  if (!file->has_rows()) {
    std::vector<double> values(interpolation->ids().size());
    read_entries(*file, {0, 1}, interpolation->ids(),
                 [&](GlobalIndex /*row*/, Index k, double value) { values[k] = value; });
    return shared_quantity(declared.label, interpolation, std::move(values));
  }
  if (file->extents().rows != samples) {
    throw InputError(fmt::format(
        "the array has the shape {}, with a row for each of {} samples, but the problem has {}. "
        "Make them equal, or leave [samples] out",
        file->shape(), file->extents().rows, samples));
  }
  return realised_quantity(declared.label, interpolation, [file, interpolation](Interval range) {
    return read_realisations(*file, range, interpolation->ids());
  });
}

}  // namespace tutti::data
