#include "optimize/actuators/survey.hpp"

#include <utility>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "optimize/problem/actuator_control.hpp"
#include "parallel/timers.hpp"

namespace tutti::optimize {

/// A range of samples, and the rows of the responses that it fills.
struct Survey::Batch {
  Batch(fem::DiscreteProblem given, Interval its_range, Index its_first, Responses& all)
      : range(its_range),
        first(its_first),
        responses(all),
        discrete(std::move(given)),
        readings(readings_of(discrete)),
        sensors(std::exchange(discrete.sensors, {})),  // The programme keeps them apart.
        problem(discrete),
        equation(drive(problem.equation, discrete.actuators,
                       {all.origin.data(), discrete.actuators.size()})) {}

  Index size() const { return problem.weights.size(); }
  void store(Index position, const SampleValues& values) {
    for (Index j = 0; j < size(); ++j) responses.row(first + j)[position] = values[j];
  }
  std::vector<SampleValues> read(const Field<double>& field) const {
    return ensemble::products(problem.grid().space, readings, field, size());
  }
  void clear_fixed_rows(Field<double>& field) const {
    ensemble::for_each_row(problem.weights.blocks(), problem.nodes().owned(),
                           [&](Index b, Index i) {
                             if (equation.fixed()[i]) field[b][i] = 0;
                           });
  }

  Interval range;
  Index first;
  Responses& responses;
  fem::DiscreteProblem discrete;
  std::vector<ensemble::SparseVector> readings;
  std::vector<fem::DiscreteSensor> sensors;
  SampledProblem problem;
  Equation equation;  ///< Under the control at the origin.
};

Survey::Survey(const Batches& batches, const Options& options)
    : batches_(batches), options_(options), solver_(options, count(options.actuators) + 1) {
  fem::DiscreteProblem none = batches.assemble({batches.share.begin, batches.share.begin});
  for (const fem::DiscreteSensor& sensor : std::exchange(none.sensors, {})) {
    shape_.sensors.push_back({sensor.weight, sensor.side});
  }
  shape_.limits = count(none.limits);
  const Index nodes = none.nodes->owned();
  const bool is_linear = none.nonlinear.terms.empty();
  const Costs costs(none);
  shape_.has_field_cost = !costs.is_empty();
  is_exact_ = is_linear && costs.is_quadratic();
  uses_adjoints_ = is_linear && costs.is_empty() && shape_.readings() <= count(options.actuators);
  const Index fields = count(options.actuators) + 1;
  if (is_exact_ && !uses_adjoints_ && fields <= StateMoments::most_fields)
    moments_.emplace(nodes, fields);
}

Responses Survey::blank(const VectorXd& origin) const {
  Responses responses = shape_;
  responses.origin = origin;
  responses.table.assign(batches_.share.size() * responses.width(), std::nan(""));
  return responses;
}

std::vector<Interval> Survey::pending(const Responses& responses) const {
  const GlobalIndex begin = batches_.share.begin;
  std::vector<Interval> ranges;
  for (Index j = 0; j < responses.samples(); ++j) {
    if (responses.is_known(j)) continue;
    if (ranges.empty() || ranges.back().end != begin + j || ranges.back().size() == batches_.size) {
      ranges.push_back({begin + j, begin + j});
    }
    ++ranges.back().end;
  }
  ranges.resize(batches_.grid.samples.max(count(ranges)), {begin, begin});
  return ranges;
}

auto Survey::complete(Responses& responses, const Multipliers* multipliers,
                      const std::function<bool(Index, Index)>& after_batch) -> Result {
  solver_.reset_tally();
  const std::vector<Interval> ranges = pending(responses);
  GlobalIndex known = responses.samples();
  for (const Interval range : ranges) known -= range.size();
  if (batches_.grid.samples.any(known > 0)) moments_.reset();
  for (Index k = 0; k < count(ranges); ++k) {
    Batch batch(batches_.assemble(ranges[k]), ranges[k],
                static_cast<Index>(ranges[k].begin - batches_.share.begin), responses);
    solver_.prepare(batch.problem, std::move(batch.discrete.prolongators));
    if (uses_adjoints_) {
      by_adjoints(batch);
    } else if (std::string fault = by_states(batch, multipliers); !fault.empty()) {
      return {false, std::move(fault)};
    }
    if (!solver_.tally().has_converged) return {};
    for (Index s = 0; s < count(batch.sensors); ++s)
      batch.store(Responses::target_at(s), batch.sensors[s].targets);
    batch.store(0, batch.problem.weights);
    if (after_batch(k + 1, count(ranges))) return {true};
  }
  MatrixXd& curvature = responses.curvature;
  batches_.grid.samples.reduce(std::span<double>(curvature.data(), curvature.size()), MPI_SUM);
  return {};
}

std::span<Field<double>> Survey::zero_fields(Index number, const SampledProblem& problem) {
  const Index blocks = problem.weights.blocks();
  fields_.resize(number);
  for (Field<double>& field : fields_) {
    if (field.blocks() != blocks) field = {blocks, problem.nodes().size()};
    ensemble::for_each_row(blocks, problem.nodes().owned(),
                           [&](Index b, Index i) { field[b][i] = 0; });
  }
  return fields_;
}

void Survey::by_adjoints(Batch& batch) {
  const SampledProblem& problem = batch.problem;
  const std::span<Field<double>> adjoints = zero_fields(count(batch.readings), problem);
  for (Index r = 0; r < count(adjoints); ++r) {
    ensemble::add_multiples(SampleValues(batch.size(), 1), batch.readings[r], adjoints[r]);
    batch.clear_fixed_rows(adjoints[r]);
  }
  solver_.solve_each(batch.equation, multigrid::Rows::adjoint, adjoints);

  const parallel::PhaseTimer timer("responses");
  Unknowns guess = problem.guess();
  const Field<double>& residual = guess.adjoint();
  batch.equation.residual(guess.state(), guess.adjoint());
  const std::vector<SampleValues> at_guess = batch.read(guess.state());
  for (Index r = 0; r < count(adjoints); ++r) {
    const Field<double>& p = adjoints[r];
    std::vector sums{
        ensemble::sum_over_rows(batch.size(), problem.nodes().owned(),
                                [&](Index b, Index i) { return p[b][i] * residual[b][i]; })};
    for (const auto& column : batch.discrete.actuators) {
      const auto term = [&](Index b, Index k) {
        return p[b][column->rows[k]] * column->values(b, k);
      };
      sums.push_back(1 / batch.equation.unit() *
                     ensemble::sum_over_rows(batch.size(), count(column->rows), term));
    }
    ensemble::sum_each(problem.grid().space, sums);
    sums[0] += at_guess[r];
    for (Index k = 0; k < count(sums); ++k) batch.store(batch.responses.reading_at(r) + k, sums[k]);
  }
}

std::string Survey::by_states(Batch& batch, const Multipliers* multipliers) {
  const SampledProblem& problem = batch.problem;
  const Responses& responses = batch.responses;
  const Index blocks = problem.weights.blocks();
  Unknowns x = problem.guess();
  if (!batch.equation.is_linear()) {
    Field<double>& kept = states_[{batch.range.begin, batch.range.end}];
    if (kept.blocks() > 0) x.state() = ensemble::copy_of<double>(kept);
    // The solves below square what this leaves.
    const double tolerance = std::min(1e-6, 100 * options_.tolerance);
    if (std::string fault = solver_.solve_states(problem, batch.equation, tolerance, x);
        !fault.empty())
      return fault;
    kept = ensemble::copy_of<double>(x.state());
  }
  const Equation tangent = batch.equation.linearised(x.state());
  const std::span<Field<double>> fields = zero_fields(responses.actuators() + 1, problem);
  tangent.residual(x.state(), fields[0]);
  for (Index k = 0; k < responses.actuators(); ++k) {
    add_column(1 / tangent.unit(), *batch.discrete.actuators[k], blocks, fields[k + 1]);
  }
  solver_.solve_each(tangent, multigrid::Rows::state, fields);
  Field<double>& state = fields[0];
  ensemble::for_each_row(blocks, problem.nodes().owned(),
                         [&](Index b, Index i) { state[b][i] += x.state()[b][i]; });

  Field<double> gradient;
  {
    const parallel::PhaseTimer timer("responses");
    for (Index k = 0; k < count(fields); ++k) {
      ensemble::update_ghosts(problem.nodes(), fields[k]);
      const std::vector<SampleValues> values = batch.read(fields[k]);
      for (Index r = 0; r < count(values); ++r) batch.store(responses.reading_at(r) + k, values[r]);
    }
    if (moments_) moments_->add(fields, problem.weights);
    const Expansion cost = problem.costs.expansion(state);
    gradient = cost.gradient(state);
    if (responses.has_field_cost) {
      std::vector<SampleValues> g =
          gram_matrices(problem.nodes(), batch.size(), cost, fields, &gradient);
      g[0] = 2 * problem.costs(state);
      for (Index e = 0; e < count(g); ++e) batch.store(responses.quadratic_at() + e, g[e]);
    }
  }
  if (multipliers != nullptr && !batch.equation.is_linear()) {
    add_curvature(batch, tangent, *multipliers, std::move(gradient), state);
  }
  return "";
}

// With the adjoint p of the Lagrangian, the second derivatives of the state come to -Yᵀ diag(N'' p)
// Y.
void Survey::add_curvature(Batch& batch, const Equation& tangent, const Multipliers& multipliers,
                           Field<double> source, const Field<double>& state) {
  const parallel::NodeMap& nodes = tangent.nodes();
  const auto of_batch = [&](const auto& column) {
    return SampleValues(std::span<const double>(column.data() + batch.first, batch.size()));
  };
  const SampleValues factors = of_batch(multipliers.costs);
  ensemble::for_each_row(source.blocks(), nodes.owned(),
                         [&](Index b, Index i) { source[b][i] *= factors.block(b); });
  for (Index r = 0; r < count(batch.readings); ++r) {
    ensemble::add_multiples(of_batch(multipliers.readings.col(r)), batch.readings[r], source);
  }
  batch.clear_fixed_rows(source);
  solver_.solve_each(tangent, multigrid::Rows::adjoint, {&source, 1});

  const parallel::PhaseTimer timer("responses");
  Expansion bends{{}, std::move(batch.equation.nonlinear_terms(state, 2)[2])};
  ensemble::for_each_row(source.blocks(), nodes.owned(),
                         [&](Index b, Index i) { (*bends.diagonal)[b][i] *= -source[b][i]; });
  const std::vector<SampleValues> g =
      gram_matrices(nodes, batch.size(), bends, std::span(fields_).subspan(1));
  const Index n = batch.responses.actuators();
  MatrixXd& sum = batch.responses.curvature;
  if (sum.size() == 0) sum.setZero(n, n);
  for (Index k = 0; k < n; ++k) {
    for (Index l = 0; l < n; ++l) {
      for (Index j = 0; j < batch.size(); ++j)
        sum(k, l) += g[packed(std::max(k, l), std::min(k, l))][j];
    }
  }
}

}  // namespace tutti::optimize
