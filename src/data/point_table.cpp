#include "data/point_table.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <map>

#include "text/table.hpp"
#include "text/words.hpp"

namespace tutti::data {
namespace {

std::vector<double> column_named(const text::Table& table, const std::string& name,
                                 std::string_view purpose) {
  if (const auto column = table.find(name)) return table.numbers(*column);
  table.refuse(table.header_line(), fmt::format("there is no column '{}' among {}. {}.{}", name,
                                                fmt::join(table.names(), ", "), purpose,
                                                text::did_you_mean(name, table.names())));
}

/// The name of the column of each axis that has one.
std::map<int, std::string> coordinate_columns(const Measurements& wanted,
                                              const std::vector<int>& mesh_axes) {
  std::map<int, std::string> columns;
  for (int axis = 0; axis < count(wanted.coordinates); ++axis) {
    if (!wanted.coordinates[axis].empty()) columns[axis] = wanted.coordinates[axis];
  }
  if (!columns.empty()) return columns;
  for (const int axis : mesh_axes) columns[axis] = std::string(1, "xyz"[axis]);
  return columns;
}

}  // namespace

PointTable parse_point_table(std::string_view text, const std::string& source,
                             const Measurements& wanted, const std::vector<int>& mesh_axes) {
  constexpr double furthest = 1e50;  // Volumes, and their squares, must not overflow.
  const std::map<int, std::string> columns = coordinate_columns(wanted, mesh_axes);
  std::vector<std::string> expected{wanted.column};
  for (const auto& entry : columns) expected.push_back(entry.second);
  const text::Table table(text, source, expected);

  PointTable distinct;
  std::vector<mesh::Point> points(table.rows().size());
  for (const auto& [axis, name] : columns) {
    distinct.axes.push_back(axis);
    const std::vector<double> along = column_named(
        table, name,
        R"(Name the columns of x, y and z as in coordinates = ["east", "north"], with "" for an )"
        "axis along which the values do not vary");
    for (std::size_t row = 0; row < points.size(); ++row) {
      if (std::abs(along[row]) > furthest) {
        table.refuse(table.rows()[row].line, fmt::format("{:g} is no coordinate", along[row]));
      }
      points[row][axis] = along[row];
    }
  }
  const std::vector<double> values =
      column_named(table, wanted.column, "The key 'column' names that of the values");

  std::map<mesh::Point, std::size_t> first_rows;
  for (std::size_t row = 0; row < points.size(); ++row) {
    const std::size_t first = first_rows.try_emplace(points[row], row).first->second;
    if (first == row) {
      distinct.points.push_back(points[row]);
      distinct.values.push_back(values[row]);
    } else if (values[first] != values[row]) {
      table.refuse(table.rows()[row].line,
                   fmt::format("the point has the value {}, but on line {} it has {}. Keep one, or "
                               "their mean",
                               values[row], table.rows()[first].line, values[first]));
    }
  }
  return distinct;
}

}  // namespace tutti::data
