#include <algorithm>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "optimize/problem/cost.hpp"

namespace tutti::optimize {

// Each is in the file of its name.
Cost::Pointer tracking_cost(fem::DiscreteProblem& discrete);
Cost::Pointer excess_cost(fem::DiscreteProblem& discrete);
Cost::Pointer sensor_cost(fem::DiscreteProblem& discrete);

const std::vector<CostKind>& cost_kinds() {
  static const std::vector<CostKind> kinds{
      {"tracking", tracking_cost}, {"excess", excess_cost}, {"sensor", sensor_cost}};
  return kinds;
}

Field<double> Expansion::gradient(const Field<double>& state) const {
  Field<double> result(state.blocks(), matrix.pattern->rows());
  ensemble::for_each_row(result.blocks(), result.rows(), [&](Index b, Index i) {
    result[b][i] = times(b, i, [&](Index k) { return state[b][k]; }) - source(b, i);
  });
  for (const Reading& reading : readings) {
    ensemble::add_multiples(reading.weights * reading.misfits, reading.vector, result);
  }
  return result;
}

Costs::Costs(fem::DiscreteProblem& discrete)
    : nodes_(discrete.nodes),
      graph_(discrete.observation.pattern),
      samples_(discrete.weights.size()) {
  for (const CostKind& kind : cost_kinds()) {
    if (Cost::Pointer term = kind.make(discrete)) terms_.push_back(std::move(term));
  }
}

SampleValues Costs::operator()(Field<double>& state) const {
  ensemble::update_ghosts(*nodes_, state);
  SampleValues total(samples_, 0);
  for (const Cost::Pointer& term : terms_) total += term->values(state);
  return total;
}

Expansion Costs::expansion(Field<double>& state) const {
  ensemble::update_ghosts(*nodes_, state);
  Expansion sum{{graph_, std::vector<double>(graph_->entries())}};
  sum.source.shared.resize(nodes_->owned());
  for (const Cost::Pointer& term : terms_) term->expand(state, sum);
  return sum;
}

std::function<CostOnLine(double)> Costs::along(Field<double>& from, Field<double>& to) const {
  ensemble::update_ghosts(*nodes_, from);
  ensemble::update_ghosts(*nodes_, to);
  std::vector<std::function<CostOnLine(double)>> lines;
  for (const Cost::Pointer& term : terms_) lines.push_back(term->along(from, to));
  return [lines, zero = SampleValues(samples_, 0)](double s) {
    CostOnLine sum{zero, zero, zero};
    for (const auto& line : lines) {
      const CostOnLine term = line(s);
      sum.change += term.change;
      sum.slope += term.slope;
      sum.curvature += term.curvature;
    }
    return sum;
  };
}

bool Costs::is_quadratic() const { return std::ranges::all_of(terms_, &Cost::is_quadratic); }

Cost::Pull Costs::pull() const {
  Cost::Pull sum{0, SampleValues(samples_, 0)};
  for (const Cost::Pointer& term : terms_) {
    const Cost::Pull pull = term->pull();
    sum.stiffness += pull.stiffness;
    sum.levels += pull.stiffness * pull.levels;
  }
  if (sum.stiffness > 0) sum.levels = 1 / sum.stiffness * sum.levels;
  return sum;
}

Costs Costs::select(std::span<const Index> samples) const {
  Costs part = *this;
  part.samples_ = count(samples);
  for (Cost::Pointer& term : part.terms_) term = term->select(samples);
  return part;
}

std::optional<Costs> Costs::coarsened(const multigrid::Galerkin& galerkin, double level) const {
  Costs coarse = *this;
  coarse.nodes_ = galerkin.transfer().coarse;
  coarse.graph_ = galerkin.graph();
  for (Cost::Pointer& term : coarse.terms_) {
    if (!(term = term->coarsened(galerkin, level))) return {};
  }
  return coarse;
}

void Costs::move_to_target(const std::vector<bool>& fixed, Field<double>& state) const {
  for (const Cost::Pointer& term : terms_) term->move_to_target(fixed, state);
}

}  // namespace tutti::optimize
