#pragma once

#include "fem/model.hpp"
#include "io/keys.hpp"
#include "io/section.hpp"

// The kinds of value that several tables of the model share. All throw InputError.
namespace tutti::io {

fem::Coefficient read_coefficient(Section& table, const Key& key,
                                  std::optional<double> fallback = {});
std::optional<fem::Coefficient> read_if_given(Section& table, const Key& key);

/// The groups of an `on`.
fem::Selector read_groups(Section& table, const Key& on);
fem::Selector read_selector(Section& table, const SelectorKeys& key);
fem::Entity read_entity(Section& table, const Key& kind);
fem::Place read_point(Section& table, const Key& at);
fem::Place read_place(Section& table, const PlaceKeys& key);

/// The name of an entry, which must differ from those `taken`, and is added to them.
std::string read_name(Section& table, const PlaceKeys& key, std::vector<std::string>& taken);

/// Numbers, of which the first is not the larger. Either may be left out, or infinite.
std::pair<double, double> read_range(Section& table, const Key& lower, const Key& upper);
extern const Range lower_bound;
extern const Range upper_bound;

}  // namespace tutti::io
