#pragma once

#include "app/discretisation.hpp"
#include "io/checkpoint.hpp"

namespace tutti::app {

/// Saves the work when that is due, and stops it on a request or at its time limit. Its arguments
/// must outlive it. All functions but `reason` are collective.
class Watch {
 public:
  Watch(const std::filesystem::path& folder, const io::Problem& problem,
        const Discretisation& discrete, const Run& run);

  io::Checkpoint& checkpoint() { return checkpoint_; }
  /// `ledger` is asked only if the work is saved.
  bool should_stop(const optimize::Iterate& iterate,
                   const std::function<io::Ledger()>& ledger = {});
  std::string reason() const;

 private:
  enum class Need { nothing, checkpoint, stop_for_time, stop_on_request };
  Need own_need() const;

  io::Checkpoint checkpoint_;
  const io::Schedule& schedule_;
  const Run& run_;
  double last_saved_;
  Need need_ = Need::nothing;
};

}  // namespace tutti::app
