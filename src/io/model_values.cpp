#include "io/model_values.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tutti::io {
namespace {

constexpr double no_bound = std::numeric_limits<double>::infinity();

}  // namespace

const Range lower_bound{[](double x) { return x < no_bound; }, "a number or -inf"};
const Range upper_bound{[](double x) { return x > -no_bound; }, "a number or inf"};

fem::Coefficient read_coefficient(Section& table, const Key& key, std::optional<double> fallback) {
  return std::visit([&](const auto& value) { return fem::Coefficient(value, table.locate(key)); },
                    table.formula(key, fallback));
}

std::optional<fem::Coefficient> read_if_given(Section& table, const Key& key) {
  return table.has(key) ? std::optional(read_coefficient(table, key)) : std::nullopt;
}

fem::Selector read_groups(Section& table, const Key& on) {
  fem::Selector selector;
  selector.label = table.locate(on);
  for (const Scalar& item : table.list(on)) {
    const auto number = to_whole(item);
    if (const auto* name = std::get_if<std::string>(&item)) {
      selector.on.emplace_back(*name);
    } else if (number && *number == static_cast<int>(*number)) {
      selector.on.emplace_back(static_cast<int>(*number));
    } else {
      table.reject(on, to_toml(item) + " is neither the name nor the number of a group");
    }
  }
  if (selector.on.empty()) table.reject(on, "an empty list picks nothing");
  return selector;
}

fem::Selector read_selector(Section& table, const SelectorKeys& key) {
  if (table.prevails(key.on, key.where)) return read_groups(table, key.on);
  return {{}, read_if_given(table, key.where), table.locate(table.has(key.where) ? key.where : "")};
}

fem::Entity read_entity(Section& table, const Key& kind) {
  using fem::Entity;
  if (!table.has(kind)) return Entity::cell;
  return table.choice<Entity>(kind, {{"volume", Entity::cell}, {"boundary", Entity::facet}});
}

fem::Place read_point(Section& table, const Key& at) {
  return {table.numbers(at, finite), {{}, {}, table.locate(at)}};
}

fem::Place read_place(Section& table, const PlaceKeys& key) {
  if (!table.prevails(key.at, key.on) || !table.prevails(key.at, key.where)) {
    return {{}, read_selector(table, key), read_entity(table, key.kind)};
  }
  if (table.has(key.kind)) table.warn(key.kind, "has no effect on a point");
  return read_point(table, key.at);
}

std::string read_name(Section& table, const PlaceKeys& key, std::vector<std::string>& taken) {
  const std::string name = table.text(key.label);
  if (name.empty()) table.reject(key.label, "cannot be empty");
  if (std::ranges::count(taken, name) > 0) {
    table.reject(key.label,
                 fmt::format("{} is repeated; each needs a name of its own", to_toml(name)));
  }
  return taken.emplace_back(name);
}

std::pair<double, double> read_range(Section& table, const Key& lower, const Key& upper) {
  const double least = table.number(lower, lower_bound, -no_bound);
  const double most = table.number(upper, upper_bound, no_bound);
  if (least > most)
    table.reject(lower, fmt::format("{} is above {} = {}", least, table.key(upper), most));
  return {least, most};
}

}  // namespace tutti::io
