#pragma once

#include <algorithm>
#include <cmath>
#include <deque>

#include "parallel/index.hpp"

namespace tutti::multigrid {

/// Tells when other levels would repay their set-up. It adds up the cycles that have been lost
/// against a fair rate, over all solves, and those that the present one will lose at its pace.
class Pace {
 public:
  /// A cycle's gain is the logarithm of the factor by which it lowers the norm, as a mean over
  /// `window` cycles. `price` is that of a change, in cycles.
  Pace(int window, double fair_gain, double price)
      : window_(window), fair_gain_(fair_gain), price_(price) {}

  /// A solve's first cycle says little of the rate, so only the norms after it are recorded.
  void begin_solve() { logarithms_.clear(); }
  void record(double norm) {
    logarithms_.push_back(std::log(norm));
    if (count(logarithms_) > window_ + 1) logarithms_.pop_front();
    if (has_rate()) lost_ = std::max(0.0, lost_ + 1 - gain() / fair_gain_);
  }
  /// The last norm was an estimate. What it missed is for rounding to answer, not for the levels.
  void correct(double norm) {
    const double change = logarithms_.empty() ? 0 : std::log(norm) - logarithms_.back();
    for (double& value : logarithms_) value += change;
  }

  bool is_poor(double target) const {
    if (!has_rate()) return false;
    const double needed = logarithms_.back() - std::log(target);
    if (needed <= 0) return false;
    return !(gain() > 0) || lost_ + needed / gain() - needed / fair_gain_ > price_;
  }

 private:
  bool has_rate() const { return count(logarithms_) > window_; }
  double gain() const { return (logarithms_.front() - logarithms_.back()) / window_; }

  int window_;
  double fair_gain_;
  double price_;
  std::deque<double> logarithms_;
  double lost_ = 0;
};

}  // namespace tutti::multigrid
