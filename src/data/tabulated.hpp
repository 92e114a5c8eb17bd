#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "data/interpolation.hpp"
#include "expression/scope.hpp"

// Quantities that interpolate a list of values. `label` begins their messages.
namespace tutti::data {

using QuantityPointer = std::shared_ptr<const expression::Quantity>;

/// The same values for all samples. A NaN among them is refused where it is used.
QuantityPointer shared_quantity(std::string label,
                                std::shared_ptr<const Interpolation> interpolation,
                                std::vector<double> values);

/// Returns the values for a range of samples. Lanes past the last repeat it.
using ReadRealisations = std::function<ensemble::Field<double>(Interval samples)>;

/// Other values for each sample, which only a batch holds.
QuantityPointer realised_quantity(std::string label,
                                  std::shared_ptr<const Interpolation> interpolation,
                                  ReadRealisations read);

}  // namespace tutti::data
