#include "optimize/actuators/shortlist.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "ensemble/lanes.hpp"

namespace tutti::optimize {
namespace {

/// The weight of the list over that of the tail. A miss costs a pass over all samples.
constexpr double usual_margin = 2.8;
/// The tail of few samples shifts most, since the control can fit itself to them.
constexpr GlobalIndex spare_samples = ensemble::lane_count / 2;

}  // namespace

bool Shortlist::repays(const Options& options, GlobalIndex samples) {
  const RiskOptions& risk = options.risk;
  const auto all = static_cast<double>(samples);
  return risk.kind == RiskKind::cvar && risk.mix == 1 && options.limits.empty() &&
         usual_margin * (1 - risk.level) * all + 2 * spare_samples < 0.6 * all;
}

Shortlist::Shortlist(const parallel::Communicator& groups, std::vector<double> weights,
                     double level)
    : groups_(groups),
      weights_(std::move(weights)),
      all_weights_(groups.all_gather(weights_)),
      first_(groups.offset(count(weights_))),
      tail_(1 - level),
      is_listed_(weights_.size()) {
  std::vector<double> spread(weights_.size());
  for (Index j = 0; j < count(spread); ++j)
    spread[j] = std::fmod(static_cast<double>(first_ + j) * std::numbers::phi, 1);
  add_largest(spread, 1);
}

void Shortlist::recover(const Responses& responses) {
  for (Index j = 0; j < count(is_listed_); ++j)
    is_listed_[j] = is_listed_[j] || !responses.is_known(j) || !responses.is_flat(j);
}

void Shortlist::choose(const std::vector<double>& costs) {
  std::fill(is_listed_.begin(), is_listed_.end(), false);
  add_largest(costs, usual_margin);
}

bool Shortlist::extend(const std::vector<double>& costs, const Risk& risk) {
  const double threshold = risk.threshold(groups_.all_gather(costs), all_weights_);
  bool is_short = false;
  for (Index j = 0; j < count(costs); ++j) {
    if (is_listed_[j] || risk(costs[j] - threshold).slope == 0) continue;
    is_short = is_listed_[j] = true;
  }
  if (!groups_.any(is_short)) return false;
  add_largest(costs, usual_margin);
  return true;
}

void Shortlist::add_largest(const std::vector<double>& costs, double margin) {
  const std::vector<double> all = groups_.all_gather(costs);
  std::vector<GlobalIndex> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](GlobalIndex j) { return all[j]; });
  double weight = 0;
  GlobalIndex spares = 0;
  for (GlobalIndex taken = 0; const GlobalIndex j : order) {
    // The rest of the last block comes free.
    const bool begins_block = taken++ % ensemble::lane_count == 0;
    if (weight >= margin * tail_ && ++spares > spare_samples && begins_block) break;
    weight += all_weights_[j];
    if (j >= first_ && j - first_ < count(is_listed_)) is_listed_[j - first_] = true;
  }
}

void Shortlist::apply(Responses& responses) const {
  for (Index j = 0; j < count(is_listed_); ++j) {
    if (is_listed_[j] && !responses.is_flat(j)) continue;
    double* row = responses.row(j);
    std::fill_n(row, responses.width(), 0.0);
    *row = is_listed_[j] ? std::nan("") : weights_[j];
  }
}

}  // namespace tutti::optimize
