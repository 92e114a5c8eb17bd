#include "multigrid/strategy.hpp"

#include <algorithm>
#include <cmath>

#include "multigrid/bytes.hpp"
#include "multigrid/cycle.hpp"
#include "multigrid/levels/adapted_hierarchy.hpp"
#include "multigrid/levels/contrast.hpp"
#include "multigrid/levels/factored_levels.hpp"
#include "parallel/timers.hpp"

namespace tutti::multigrid {
namespace {

constexpr int quick_basis = 5;
constexpr int later_basis = 8;

/// The control's equation on a larger level would take so many directions that it slows easy
/// solves.
constexpr GlobalIndex most_nodes_at_first = 1500;
/// A control that takes more directions than this is what slows the cycle, whatever the medium.
constexpr Index many_directions = 25;
constexpr Index most_further_directions = 1500;

/// Plain levels lock where they interpolate across a jump of more than this.
constexpr double tolerable_contrast = 300;
/// GMRES makes up for a few nodes that they cannot move.
constexpr double tolerable_loose_share = 1e-4;

// The factors of an adapted coarsest level: their entries at first, for each finest node and in
// all, and the most products that they may ever take for each such node, which cost a hundred
// cycles.
constexpr double cheap_entries_per_node = 4;
constexpr double ever_cheap_entries = 1.5e5;
constexpr double most_cheap_entries = 5e5;
constexpr double most_products_per_node = 3e4;

/// Plain levels are unstable in a flow whose cell Péclet number on the coarsest passes this.
constexpr double tolerable_peclet_number = 2;

// The first levels are fair while 17 cycles gain 1e-9.
constexpr double fair_first_gain = 1.2;
constexpr double fair_later_gain = 0.9;
/// Other levels must be set up anew for each coupling, so Newton methods put up with less.
constexpr double tolerable_gain_in_newton_steps = 0.6;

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
      needs_{.precision = options.precision,
             .basis_length = options.restart > 0 ? options.restart : quick_basis,
             .levels = {hierarchy.levels()},
             .plain = hierarchy.levels()},
      longest_basis_(std::max(2, static_cast<int>(steps_that_fit(needs_)))) {
  if (known != nullptr) {
    take(*known);
  } else if (may_strengthen_) {
    const parallel::PhaseTimer timer("hierarchy");
    if (!options.may_be_indefinite) end_at_cheap_factor();
    if (interpolated_contrast(hierarchy, stiffness.matrix) > tolerable_contrast ||
        share_of_loose_nodes(hierarchy) > tolerable_loose_share ||
        coarsest_peclet_number(needs_.levels, stiffness) > tolerable_peclet_number) {
      needs_.plain = {};
      may_strengthen_ = adapt_levels();
    }
  }
}

bool Strategy::is_quick() const {
  return options_.restart == 0 && needs_.basis_length == quick_basis;
}

// Only the levels of a mesh can be searched for jumps and loose nodes beforehand.
bool Strategy::suspects_medium() const {
  return needs_.has_first_levels && hierarchy_.levels()[1].is_aggregated;
}

// Where the control slows the cycle and not the medium, a finer coarsest level must learn the
// control's equation anew at each Newton step. That repays only if the cycle hardly moves.
Pace Strategy::pace() const {
  if (needs_.suit_the_medium.value_or(false)) return {8, 0.1, 100};
  return needs_.has_first_levels ? Pace(2, fair_first_gain, 3) : Pace(4, fair_later_gain, 8);
}

void Strategy::judge_medium(double gain) {
  needs_.suit_the_medium = gain >= tolerable_gain_in_newton_steps;
}

double Strategy::room_for_entries() const {
  return std::min(budget_ / field_bytes<float>(coarsest_blocks_, 1), 1e9);
}

double Strategy::vector_bytes(const Needs& needs) const {
  const double rows = std::max(1, hierarchy_.nodes().size());
  const bool single = needs.precision != Precision::full;
  return 2 * (single ? field_bytes<float> : field_bytes<double>)(blocks_, rows);
}

double Strategy::steps_that_fit(const Needs& needs) const {
  const bool single = needs.precision != Precision::full;
  const auto cycle_bytes = single ? &Cycle<float>::bytes : &Cycle<double>::bytes;
  const Footprint cycle = cycle_bytes(needs.levels, stiffness_, blocks_, options_.cycle);
  const double left = budget_ - cycle.held - (needs.adapted ? needs.adapted->bytes() : 0);
  // The residual is one vector, and each step adds two. The set-up is over before the second.
  const double vector = vector_bytes(needs);
  const double steps = left < vector + cycle.passing ? 0 : (left / vector - 1) / 2;
  return hierarchy_.nodes().grid().all.min(std::min(steps, 1e6));
}

bool Strategy::take(Needs needs) {
  if (const FactorPlan* plan = needs.levels.plan) {
    // The control's directions may have half of what a short basis leaves.
    needs.levels.most_directions = Levels::fewest_directions;
    const double spare = (steps_that_fit(needs) - quick_basis) * vector_bytes(needs);
    const double useful = std::min(plan->rows, most_further_directions);
    needs.levels.most_directions += hierarchy_.nodes().grid().all.min(static_cast<Index>(
        std::clamp(spare / ControlIteration::bytes_per_direction(plan->rows), 0.0, useful)));
  }
  const auto fitting = static_cast<int>(steps_that_fit(needs));
  if (fitting < 1) {
    has_lacked_memory_ = true;
    return false;
  }
  needs_ = std::move(needs);
  longest_basis_ = fitting;
  return true;
}

bool Strategy::change_levels(Levels levels, const std::shared_ptr<AdaptedHierarchy>& owner) {
  return levels.plan->products <= most_products_per_node * nodes_ + 1e7 &&
         take({.precision = needs_.precision,
               .basis_length = options_.restart > 0 ? options_.restart : later_basis,
               .levels = levels,
               .adapted = owner,
               .plain = owner ? needs_.plain : levels.list,
               .has_first_levels = false});
}

// A factor with an entry for each finest node costs no more than the levels that it replaces.
void Strategy::end_at_cheap_factor() {
  for (std::size_t size = 2; size < needs_.plain.size(); ++size) {
    const std::span<const Level> list = needs_.plain.first(size);
    if (list.back().nodes->total() > most_nodes_at_first) continue;
    if (const std::optional<Levels> levels = factored_levels(list, nodes_)) {
      if (take({needs_.precision, needs_.basis_length, *levels, nullptr, list})) return;
    }
  }
}

bool Strategy::adapt_levels() {
  const std::shared_ptr<AdaptedHierarchy> adapted = hierarchy_.adapted();
  const double cheap =
      std::clamp(cheap_entries_per_node * nodes_, ever_cheap_entries / std::max(1, blocks_ / 8),
                 most_cheap_entries);
  const Index depth = adapted->depth_for(std::min(cheap, room_for_entries() / 4), blocks_);
  const std::optional<Levels> levels =
      adapted->down_to(std::min(depth, options_.hierarchy.max_levels - 1), room_for_entries());
  return levels && change_levels(*levels, adapted);
}

bool Strategy::refine_coarsest(std::span<const Level> list,
                               const std::shared_ptr<AdaptedHierarchy>& owner) {
  if (list.empty()) return false;
  // A level that is hardly finer would not be worth its set-up.
  const auto entries = [](const Level& level) { return level.plan ? level.plan->entries : 0; };
  const std::size_t enough =
      std::max(5 * entries(list.back()) / 2, entries(needs_.levels.list.back()));
  for (Index size = count(list) - 1; size > 0; --size) {
    const std::optional<Levels> levels =
        owner ? owner->down_to(size - 1, room_for_entries())
              : factored_levels(list.first(size), room_for_entries());
    if (!levels) return false;
    if ((size == 1 || levels->plan->entries >= enough) && change_levels(*levels, owner))
      return true;
  }
  return false;
}

// The coarse masses of adapted levels are not those of the samples' own weights, and a very cheap
// control amplifies the difference. Plain levels have none.
bool Strategy::strengthen(Index control_directions) {
  const parallel::PhaseTimer timer("hierarchy");
  if (count(needs_.levels.list) == 1) return may_strengthen_ = false;
  if (!suspects_medium() && control_directions > many_directions) {
    if (refine_coarsest(needs_.plain, nullptr)) return true;
    needs_.plain = {};
  }
  const std::shared_ptr<AdaptedHierarchy> adapted = needs_.adapted;
  return may_strengthen_ = adapted ? refine_coarsest(needs_.levels.list, adapted) : adapt_levels();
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
