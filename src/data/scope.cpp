#include "data/scope.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "data/field_quantity.hpp"
#include "data/mesh_array.hpp"
#include "data/scattered.hpp"
#include "expression/tokens.hpp"
#include "mesh/geometry.hpp"
#include "mesh/position.hpp"
#include "parallel/collective_errors.hpp"
#include "random/hash.hpp"
#include "text/file.hpp"
#include "text/labels.hpp"
#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

bool is_among(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// By its name, so that no other variable changes a field's samples.
std::uint64_t field_key(std::uint64_t seed, const std::string& name) {
  std::uint64_t key = random::stream_key(seed, ~std::uint64_t{0});
  for (const unsigned char letter : name) key = random::random_word(key, letter);
  return key;
}

/// Whether the points all lie further from the mesh than it is large.
bool lies_elsewhere(const PointTable& table, const mesh::MeshSummary& mesh) {
  const double size = mesh::norm(mesh::difference(mesh.upper, mesh.lower));
  return std::all_of(table.points.begin(), table.points.end(), [&](const mesh::Point& point) {
    return std::any_of(table.axes.begin(), table.axes.end(), [&](int axis) {
      return point[axis] < mesh.lower[axis] - size || point[axis] > mesh.upper[axis] + size;
    });
  });
}

class ScopeMaker {
 public:
  ScopeMaker(const Names& names, const random::Inputs& inputs, const mesh::MeshSource& source,
             const mesh::LocalMesh& part)
      : names_(names),
        inputs_(inputs),
        source_(source),
        part_(part),
        axes_(random::varying_axes(source.summary())),
        interpolations_(part),
        scope_{random::names_of(inputs.sampler.slots())} {}

  MadeScope make(const parallel::Grid& grid) {
    for (const auto& [name, field] : inputs_.untruncated) {
      add(name, untruncated_field(field, field_key(inputs_.seed, name), axes_, part_, grid));
    }
    parallel::fail_together(grid.all, [&] {
      for (const Declaration& declared : names_.declared) add_declared(declared);
    });
    for (Index view = 0; view < count(source_.summary().views); ++view) add_view(view);
    return {std::make_shared<expression::Scope>(std::move(scope_)), std::move(notices_)};
  }

 private:
  void add(const std::string& name, QuantityPointer quantity) {
    scope_.quantities[name] = std::move(quantity);
    if (std::erase(scope_.others, name) == 0) return;
    notices_.push_back(fmt::format(
        "samples.file: the column '{}' is ignored, because the problem declares that name", name));
  }

  void add_declared(const Declaration& declared) {
    labelling_errors(declared.label, [&] {
      const auto* measurements = std::get_if<Measurements>(&declared.contents);
      add(declared.name, measurements != nullptr
                             ? read_measurements(declared, *measurements)
                             : read_mesh_array(declared, source_.summary(), inputs_.sampler.size(),
                                               interpolations_));
    });
    if (names_.has_callables || is_among(names_.used, declared.name)) return;
    notices_.push_back(fmt::format("{}: no expression uses it", declared.label));
  }

  QuantityPointer read_measurements(const Declaration& declared, const Measurements& wanted) {
    const PointTable table =
        parse_point_table(text::read_text(declared.file), declared.file.string(), wanted, axes_);
    if (lies_elsewhere(table, source_.summary())) {
      notices_.push_back(fmt::format(
          "{}: all its points lie far from the mesh, such as {}. Check their units and origin",
          declared.label, mesh::position(table.points.front())));
    }
    return shared_quantity(declared.label, interpolate_scattered(table, wanted.interpolation),
                           table.values);
  }

  void add_view(Index index) {
    const mesh::View& view = source_.summary().views[index];
    const std::string name = view_name(view);
    if (random::is_built_in(name) || is_among(scope_.names(), name)) return;
    const bool is_used = is_among(names_.used, name);
    if (!is_used && !names_.has_callables) return scope_.others.push_back(name);

    const auto interpolation = interpolations_.of(view.is_nodal ? Entity::node : Entity::cell);
    try {
      add(name, shared_quantity(fmt::format("{}: the view '{}'", names_.mesh_label, view.name),
                                interpolation, source_.view(index, interpolation->ids())));
    } catch (const InputError& error) {
      // A callable is unlikely to want a view that cannot be read.
      if (is_used) throw InputError(fmt::format("{}: {}", names_.mesh_label, error.what()));
    }
  }

  const Names& names_;
  const random::Inputs& inputs_;
  const mesh::MeshSource& source_;
  const mesh::LocalMesh& part_;
  std::vector<int> axes_;
  MeshInterpolations interpolations_;
  expression::Scope scope_;
  std::vector<std::string> notices_;
};

}  // namespace

std::string view_name(const mesh::View& view) {
  std::string name = view.name;
  for (char& letter : name) {
    if (!expression::is_name(std::string{'_', letter})) letter = '_';
  }
  return expression::is_name(name) ? name : "_" + name;
}

bool needs_origins(const Names& names, const mesh::MeshSummary& mesh) {
  const auto is_array = [](const Declaration& declared) {
    return std::holds_alternative<Array>(declared.contents);
  };
  const auto may_be_used = [&](const mesh::View& view) {
    return names.has_callables || is_among(names.used, view_name(view));
  };
  return std::any_of(names.declared.begin(), names.declared.end(), is_array) ||
         std::any_of(mesh.views.begin(), mesh.views.end(), may_be_used);
}

MadeScope make_scope(const Names& names, const random::Inputs& inputs,
                     const mesh::MeshSource& source, const mesh::LocalMesh& part,
                     const parallel::Grid& grid) {
  return ScopeMaker(names, inputs, source, part).make(grid);
}

}  // namespace tutti::data
