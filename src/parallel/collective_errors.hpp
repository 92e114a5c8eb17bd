#pragma once

#include <functional>

#include "parallel/communicator.hpp"

namespace tutti::parallel {

/// Runs `work`. If it throws on any rank, every rank throws the error of the lowest such rank, as
/// an InputError if it was one and as an Error otherwise. Ranks that communicate within `work` must
/// leave it together. Collective.
void fail_together(const Communicator& ranks, const std::function<void()>& work);

}  // namespace tutti::parallel
