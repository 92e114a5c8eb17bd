#include "multigrid/strategy.hpp"

#include <algorithm>
#include <cmath>

#include "multigrid/bytes.hpp"
#include "multigrid/cycle.hpp"
#include "multigrid/levels/adapted_hierarchy.hpp"
#include "multigrid/levels/contrast.hpp"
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

/// Plain levels are unstable in a flow whose cell Péclet number on the coarsest passes this.
constexpr double tolerable_peclet_number = 2;

// Plain cycles are fair while 17 of them gain 1e-9.
constexpr double fair_plain_gain = 1.2;
constexpr double fair_adapted_gain = 0.9;
/// Other levels must be set up anew for each coupling, so Newton methods put up with less.
constexpr double tolerable_gain_in_newton_steps = 0.6;
/// In plain ones, at least, where the coarsest adapted level struggles with the control.
constexpr double cost_of_struggling_cycle = 4;

}  // namespace

Strategy::Strategy(const Hierarchy& hierarchy, const Stiffness<double>& stiffness, Index samples,
                   const SolverOptions& options, const Needs* known)
    : hierarchy_(hierarchy),
      stiffness_(stiffness),
      options_(options),
      blocks_(std::max(1, hierarchy.nodes().grid().samples.max(ensemble::blocks_for(samples)))),
      coarsest_blocks_((blocks_ - 1) / hierarchy.nodes().grid().space.size() + 1),
      nodes_(static_cast<double>(hierarchy.nodes().total()) * blocks_ /
             hierarchy.nodes().grid().space.size() / coarsest_blocks_),
      budget_(options.memory.bytes(1.0 * ensemble::lane_count * blocks_ *
                                   hierarchy.nodes().grid().space.max(hierarchy.nodes().size()))),
      may_strengthen_(options.chooses_levels()),
      needs_{options.precision,
             options.restart > 0 ? options.restart : quick_basis,
             nullptr,
             {hierarchy.levels()}},
      longest_basis_(std::max(2, steps_that_fit(needs_))) {
  if (known != nullptr) {
    take(*known);
  } else if (may_strengthen_ &&
             (interpolated_contrast(hierarchy, stiffness.matrix) > tolerable_contrast ||
              coarsest_peclet_number(hierarchy, stiffness) > tolerable_peclet_number)) {
    strengthen();
  }
}

bool Strategy::is_quick() const {
  return options_.restart == 0 && needs_.basis_length == quick_basis;
}

// Where the control slows the cycle and not the medium, a finer coarsest level must learn the
// control's equation anew at each Newton step. That repays only if the cycle hardly moves.
Pace Strategy::pace() const {
  if (needs_.abandoned_gain && !needs_.adapted)
    return {8, std::max(*needs_.abandoned_gain / cost_of_struggling_cycle, 0.01), 20};
  if (needs_.suit_the_medium.value_or(false)) return {8, 0.1, 100};
  return needs_.adapted ? Pace(4, fair_adapted_gain, 8) : Pace(2, fair_plain_gain, 3);
}

void Strategy::judge_medium(double gain) {
  needs_.suit_the_medium = gain >= tolerable_gain_in_newton_steps;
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

bool Strategy::strengthen(double gain, Index control_directions) {
  const parallel::PhaseTimer timer("hierarchy");
  const double room = std::min(budget_ / field_bytes<float>(coarsest_blocks_, 1), 1e9);

  Needs next{needs_.precision, options_.restart > 0 ? options_.restart : adapted_basis,
             needs_.adapted};
  next.abandoned_gain = needs_.abandoned_gain;
  const auto take_depth = [&](Index depth, double fewest_entries) {
    const std::optional<Levels> levels = next.adapted->down_to(depth, room);
    if (!levels || levels->plan->products > most_products_per_node * nodes_ + 1e7) return false;
    next.levels = *levels;
    return static_cast<double>(levels->plan->entries) >= fewest_entries && take(next);
  };
  if (needs_.adapted) {
    const Index finer = count(needs_.levels.list) - 2;
    const auto nodes = static_cast<Index>(needs_.levels.list[std::max(finer, 0)].nodes->total());
    // A finer level would need more directions, and can hold fewer.
    if (2 * control_directions > ControlIteration::most_directions(nodes) && !needs_.abandoned_gain)
      return return_to_plain_levels(gain);
    // A level that is hardly finer would not be worth its set-up.
    const auto enough = 2.5 * static_cast<double>(needs_.levels.plan->entries);
    for (Index depth = finer; depth >= 0; --depth) {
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

// The coarse masses are not those of the samples' own weights, and a very cheap control amplifies
// the difference. Plain levels have none, and there the medium matters less.
bool Strategy::return_to_plain_levels(double gain) {
  return may_strengthen_ = take({.precision = needs_.precision,
                                 .basis_length = needs_.basis_length,
                                 .levels = {hierarchy_.levels()},
                                 .abandoned_gain = std::isfinite(gain) ? gain : 0});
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
