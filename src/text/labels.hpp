#pragma once

#include <string>

#include "tutti/errors.hpp"

namespace tutti {

/// Runs `work`, which knows no problem file, and begins the message of its InputError with `label`,
/// unless it does already.
template <class Work>
auto labelling_errors(const std::string& label, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (std::string(error.what()).starts_with(label + ":")) throw;
    throw InputError(label + ": " + error.what());
  }
}

}  // namespace tutti
