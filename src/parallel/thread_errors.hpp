#pragma once

#include <atomic>
#include <exception>
#include <limits>

#include "parallel/index.hpp"

namespace tutti::parallel {

/// Carries an exception out of a threaded loop, which none may leave. It is that of the first step
/// to fail in the loop's own order, whichever thread takes that.
class ThreadErrors {
 public:
  /// Runs `work`, unless an earlier step has failed.
  template <class Work>
  void guard(Index step, const Work& work) {
    if (step > first_failure_) return;
    try {
      work();
    } catch (...) {
#pragma omp critical(tutti_thread_errors)
      if (step < first_failure_) {
        first_failure_ = step;
        error_ = std::current_exception();
      }
    }
  }

  /// After the loop.
  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  std::atomic<Index> first_failure_ = std::numeric_limits<Index>::max();
  std::exception_ptr error_;
};

}  // namespace tutti::parallel
