#include "multigrid/strategy.hpp"

#include <algorithm>
#include <cmath>

#include "multigrid/adapted_hierarchy.hpp"
#include "multigrid/bytes.hpp"
#include "multigrid/contrast.hpp"
#include "multigrid/cycle.hpp"
#include "parallel/timers.hpp"

namespace tutti::multigrid {
namespace {

constexpr int quick_basis = 5;
constexpr int adapted_basis = 8;

/// Plain levels lock where they interpolate across a jump of more than this.
constexpr double tolerable_contrast = 300;

// The factors of the coarsest level: their entries at first, for each finest node and in all, and
// the most products that they may ever take for each such node, which cost a hundred cycles.
constexpr double cheap_entries_per_node = 4;
constexpr double ever_cheap_entries = 1.5e5;
constexpr double most_cheap_entries = 5e5;
constexpr double most_products_per_node = 3e4;

/// In plain cycles: the work of an entry of the factors, for each finest node, in a step of the
/// control; and that which levels may do before they are judged.
constexpr double work_of_entry = 0.012;
constexpr double shortest_trial = 20;

}  // namespace

Strategy::Strategy(const Hierarchy& hierarchy, const Stiffness<double>& stiffness, Index samples,
                   const SolverOptions& options)
    : hierarchy_(hierarchy),
      stiffness_(stiffness),
      options_(options),
      blocks_(std::max(1, hierarchy.nodes().grid().samples.max(ensemble::blocks_for(samples)))),
      coarsest_blocks_((blocks_ - 1) / hierarchy.nodes().grid().space.size() + 1),
      nodes_(static_cast<double>(hierarchy.nodes().total()) * blocks_ /
             hierarchy.nodes().grid().space.size() / coarsest_blocks_),
      budget_(options.memory.bytes(1.0 * ensemble::lane_count * blocks_ *
                                   hierarchy.nodes().grid().space.max(hierarchy.nodes().size()))),
      may_strengthen_(options.chooses_levels() && !stiffness.transposed),
      needs_{options.precision,
             options.restart > 0 ? options.restart : quick_basis,
             nullptr,
             {hierarchy.levels()}},
      longest_basis_(std::max(2, steps_that_fit(needs_))) {
  if (may_strengthen_ && interpolated_contrast(hierarchy, stiffness.matrix) > tolerable_contrast) {
    strengthen();
  }
}

bool Strategy::is_quick() const {
  return options_.restart == 0 && needs_.basis_length == quick_basis;
}

double Strategy::work_of_cycle() const { return needs_.adapted ? 2 : 1; }

// Plain cycles are fair while 17 of them gain 1e-9. A finer coarsest level has a higher price.
Pace Strategy::pace() const {
  if (needs_.stronger_yield) return {4, *needs_.stronger_yield * work_of_cycle(), shortest_trial};
  return needs_.adapted ? Pace(4, 0.9, 8) : Pace(2, 1.2, 3);
}

void Strategy::record(double gain, int cycles, int control_steps) {
  if (std::isfinite(gain)) needs_.gain += gain;
  needs_.work += cycles * work_of_cycle();
  if (control_steps == 0) return;
  // Every rank also solves for the typical sample, which costs as much as a block.
  needs_.work += control_steps * work_of_entry * static_cast<double>(needs_.levels.plan->entries) /
                 nodes_ * (coarsest_blocks_ + 1) / coarsest_blocks_;
}

bool Strategy::retreat() {
  if (!needs_.weaker || needs_.work < shortest_trial) return false;
  Needs next = *needs_.weaker;
  const double yield = needs_.gain / needs_.work;
  if (yield >= next.gain / next.work) return false;
  next.stronger_yield = std::max(yield, 1e-3);
  next.precision = needs_.precision;
  may_strengthen_ = true;
  return take(std::move(next));
}

int Strategy::steps_that_fit(const Needs& needs) const {
  const bool single = needs.precision != Precision::full;
  const auto cycle_bytes = single ? &Cycle<float>::bytes : &Cycle<double>::bytes;
  const Footprint cycle = cycle_bytes(needs.levels, stiffness_, blocks_, options_.cycle);
  const double left = budget_ - cycle.held - (needs.adapted ? needs.adapted->bytes() : 0);
  // The residual is one vector, and each step adds two. The set-up is over before the second.
  const double rows = std::max(1, hierarchy_.nodes().size());
  const double vector = 2 * (single ? field_bytes<float> : field_bytes<double>)(blocks_, rows);
  const double steps = left < vector + cycle.passing ? 0 : (left / vector - 1) / 2;
  return hierarchy_.nodes().grid().all.min(static_cast<int>(std::min(steps, 1e6)));
}

bool Strategy::take(Needs needs) {
  const int fitting = steps_that_fit(needs);
  if (fitting < 1) {
    has_lacked_memory_ = true;
    return false;
  }
  needs_ = std::move(needs);
  longest_basis_ = fitting;
  return true;
}

bool Strategy::strengthen() {
  const parallel::PhaseTimer timer("hierarchy");
  const double room = std::min(budget_ / field_bytes<float>(coarsest_blocks_, 1), 1e9);

  Needs next{needs_.precision, options_.restart > 0 ? options_.restart : adapted_basis,
             needs_.adapted};
  if (needs_.work > 0) next.weaker = std::make_shared<Needs>(needs_);
  const auto take_depth = [&](Index depth, double fewest_entries) {
    const std::optional<Levels> levels = next.adapted->down_to(depth, room);
    if (!levels || levels->plan->products > most_products_per_node * nodes_ + 1e7) return false;
    next.levels = *levels;
    return static_cast<double>(levels->plan->entries) >= fewest_entries && take(next);
  };
  if (needs_.adapted) {
    // A level that is hardly finer would not be worth its set-up.
    const auto enough = 2.5 * static_cast<double>(needs_.levels.plan->entries);
    for (Index depth = count(needs_.levels.list) - 2; depth >= 0; --depth) {
      if (take_depth(depth, depth == 0 ? 0 : enough)) return true;
    }
    return may_strengthen_ = false;
  }
  next.adapted = hierarchy_.adapted();
  const double cheap =
      std::clamp(cheap_entries_per_node * nodes_, ever_cheap_entries / std::max(1, blocks_ / 8),
                 most_cheap_entries);
  const Index depth = next.adapted->depth_for(std::min(cheap, room / 4), blocks_);
  return may_strengthen_ = take_depth(std::min(depth, options_.hierarchy.max_levels - 1), 0);
}

bool Strategy::use_double_precision() {
  if (needs_.precision != Precision::automatic) return false;
  Needs next = needs_;
  next.precision = Precision::full;
  return take(next);
}

void Strategy::lengthen_basis() {
  if (options_.restart > 0) return;
  needs_.basis_length = std::min(2 * needs_.basis_length, SolverOptions::longest_own_basis);
}

}  // namespace tutti::multigrid
