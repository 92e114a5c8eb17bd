#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

#include "tutti/errors.hpp"

namespace tutti {

inline ::testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "'" << part << "' is not in: " << text;
}

/// The message of the InputError that `work` throws.
template <class Work>
std::string refusal(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

/// Expects `action` to throw an InputError whose message has each of `phrases`.
inline void expect_input_error(const std::function<void()>& action,
                               const std::vector<std::string>& phrases) {
  try {
    action();
    ADD_FAILURE() << "No error about: " << phrases.back();
  } catch (const InputError& error) {
    const std::string message = error.what();
    for (const std::string& phrase : phrases) {
      EXPECT_NE(message.find(phrase), std::string::npos) << message << "\nlacks: " << phrase;
    }
  }
}

}  // namespace tutti
