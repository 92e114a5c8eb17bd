#include <fmt/core.h>

#include <algorithm>

#include "data/array_file.hpp"
#include "expression/tokens.hpp"
#include "io/readers.hpp"
#include "tutti/errors.hpp"

namespace tutti::io {
namespace {

/// Runs `work`, and blames its InputError on the key `file`.
template <class Work>
auto reading_file(const Section& table, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    table.reject(keys().data.file, error.what());
  }
}

data::Array read_array(Section& table, data::Format format) {
  using Per = data::Array::Per;
  data::Array array;
  if (format == data::Format::hdf5 && table.has(keys().data.dataset))
    array.dataset = table.text(keys().data.dataset);
  if (table.has(keys().data.per))
    array.per = table.choice<Per>(keys().data.per, {{"cell", Per::cell}, {"node", Per::node}});
  return array;
}

data::Measurements read_measurements(Section& table, const std::string& name) {
  using Method = data::Measurements::Method;
  data::Measurements measurements{table.text(keys().data.column, name)};
  for (const Scalar& item : table.list(keys().data.coordinates)) {
    const auto* column = std::get_if<std::string>(&item);
    if (column == nullptr || measurements.coordinates.size() == 3) {
      table.reject(keys().data.coordinates,
                   R"(give the columns of x, y and z, as in ["east", "north"])");
    }
    measurements.coordinates.push_back(*column);
  }
  measurements.interpolation = table.choice<Method>(
      keys().data.interpolation, {{"linear", Method::linear}, {"nearest", Method::nearest}},
      Method::linear);
  return measurements;
}

void read_declaration(Section table, const std::string& name, Problem& problem) {
  if (!expression::is_name(name) || random::is_built_in(name)) {
    table.reject("", "a name has letters, digits and _, and is none of x, y, z and pi");
  }
  const std::filesystem::path file = table.file(keys().data.file);
  const data::Format format = reading_file(table, [&] { return data::format_of(file); });
  data::Declaration& declared = problem.data.emplace_back();
  declared = {name, table.locate(""), file, {}};
  if (format == data::Format::text) {
    declared.contents = read_measurements(table, name);
  } else {
    const data::Array array = read_array(table, format);
    declared.contents = array;
    const auto opened = reading_file(table, [&] { return data::open_array(file, array.dataset); });
    if (opened->has_rows() && !problem.realisations) problem.realisations = opened->extents().rows;
  }
  const char* kind = format == data::Format::text  ? "a table of points"
                     : format == data::Format::npy ? "a .npy file"
                                                   : "an HDF5 file";
  for (const std::string& key : table.unread(keys().data.file)) {
    table.reject(key, fmt::format("does not apply to {}", kind));
  }
}

}  // namespace

void read_data(const Section& top, Problem& problem) {
  const std::vector<std::string> random_names = top.tables(keys().random.name);
  for (const std::string& name : top.tables(keys().data.name)) {
    if (std::count(random_names.begin(), random_names.end(), name) > 0) {
      top.reject("data." + name, fmt::format("random.{} has the same name", name));
    }
    read_declaration(top.within("data." + name), name, problem);
  }
}

}  // namespace tutti::io
