#pragma once

namespace tutti::test {

/// The address sanitizer multiplies the memory and the stack that a program takes.
#ifdef __SANITIZE_ADDRESS__
inline constexpr bool is_sanitized = true;
#else
inline constexpr bool is_sanitized = false;
#endif

}  // namespace tutti::test
