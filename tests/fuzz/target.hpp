#pragma once

#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "tutti/errors.hpp"

inline void require(bool holds) {
  if (!holds) std::abort();
}

/// Each target defines this. It may refuse the bytes by an InputError, but in no other way.
void read(std::string_view bytes);

// NOLINTNEXTLINE(misc-definitions-in-headers): a target is one source file.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    read({reinterpret_cast<const char*>(data), size});
  } catch (const tutti::InputError&) {
    return 0;
  }
  return 0;
}
