#include "optimize/actuators/survey.hpp"

#include <utility>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "optimize/problem/actuator_control.hpp"
#include "parallel/timers.hpp"

namespace tutti::optimize {

/// Some samples, and the rows of the responses that they fill.
struct Survey::Batch {
  Batch(fem::DiscreteProblem given, std::span<const Index> its_rows, Responses& all)
      : rows(its_rows),
        responses(all),
        discrete(std::move(given)),
        readings(readings_of(discrete)),
        sensors(std::exchange(discrete.sensors, {})),  // The programme keeps them apart.
        problem(discrete),
        equation(drive(problem.equation, discrete.actuators,
                       {all.origin.data(), discrete.actuators.size()})) {}

  Index size() const { return problem.weights.size(); }
  void store(Index position, const SampleValues& values) {
    for (Index j = 0; j < size(); ++j) responses.row(rows[j])[position] = values[j];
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

  std::span<const Index> rows;
  Responses& responses;
  fem::DiscreteProblem discrete;
  std::vector<ensemble::SparseVector> readings;
  std::vector<fem::DiscreteSensor> sensors;
  SampledProblem problem;
  Equation equation;  ///< Under the control at the origin.
};

Survey::Survey(const Batches& batches, const Options& options)
    : batches_(batches), options_(options), solver_(options, count(options.actuators) + 1) {
  fem::DiscreteProblem none = batches.assemble({});
  for (const fem::DiscreteSensor& sensor : std::exchange(none.sensors, {})) {
    shape_.sensors.push_back({sensor.weight, sensor.side});
  }
  shape_.limits = count(none.limits);
  nodes_ = none.nodes->owned();
  const bool is_linear = none.nonlinear.terms.empty();
  if (!is_linear) {
    has_state_.resize(batches.share.size());
    states_ = {ensemble::blocks_for(count(has_state_)), nodes_};
  }
  const Costs costs(none);
  shape_.has_field_cost = !costs.is_empty();
  is_exact_ = is_linear && costs.is_quadratic();
  uses_adjoints_ = is_linear && costs.is_empty() && shape_.readings() <= count(options.actuators);
  const Index fields = count(options.actuators) + 1;
  if (is_exact_ && !uses_adjoints_ && fields <= StateMoments::most_fields)
    moments_.emplace(nodes_, fields);
}

Responses Survey::blank(const VectorXd& origin) const {
  Responses responses = shape_;
  responses.origin = origin;
  responses.table.assign(batches_.share.size() * responses.width(), std::nan(""));
  return responses;
}

std::vector<std::vector<Index>> Survey::pending(const Responses& responses) const {
  std::vector<std::vector<Index>> batches;
  for (Index j = 0; j < responses.samples(); ++j) {
    if (responses.is_known(j)) continue;
    if (batches.empty() || count(batches.back()) == batches_.size) batches.emplace_back();
    batches.back().push_back(j);
  }
  batches.resize(batches_.grid.samples.max(count(batches)));
  return batches;
}

auto Survey::for_each_batch(Responses& responses, const std::function<std::string(Batch&)>& fill,
                            const AfterBatch& after_batch) -> Result {
  solver_.reset_tally();
  const std::vector<std::vector<Index>> batches = pending(responses);
  GlobalIndex known = responses.samples();
  for (const std::vector<Index>& rows : batches) known -= count(rows);
  if (batches_.grid.samples.any(known > 0)) moments_.reset();
  for (Index k = 0; k < count(batches); ++k) {
    std::vector<GlobalIndex> samples(batches[k].begin(), batches[k].end());
    for (GlobalIndex& sample : samples) sample += batches_.share.begin;
    Batch batch(batches_.assemble(samples), batches[k], responses);
    solver_.prepare(batch.problem, std::move(batch.discrete.prolongators));
    if (std::string fault = fill(batch); !fault.empty()) return {false, std::move(fault)};
    if (!solver_.tally().has_converged) return {};
    for (Index s = 0; s < count(batch.sensors); ++s)
      batch.store(Responses::target_at(s), batch.sensors[s].targets);
    batch.store(0, batch.problem.weights);
    if (after_batch(k + 1, count(batches))) return {true};
  }
  return {};
}

auto Survey::complete(Responses& responses, const Multipliers* multipliers,
                      const AfterBatch& after_batch) -> Result {
  if (!is_exact_) moments_.reset();
  const auto fill = [&](Batch& batch) {
    return uses_adjoints_ ? by_adjoints(batch) : by_states(batch, multipliers);
  };
  Result result = for_each_batch(responses, fill, after_batch);
  if (MatrixXd& curvature = responses.curvature; multipliers != nullptr)
    batches_.grid.samples.reduce(std::span<double>(curvature.data(), curvature.size()), MPI_SUM);
  return result;
}

auto Survey::complete_slopes(Responses& responses, const Responses& near,
                             const AfterBatch& after_batch) -> Result {
  moments_.reset();
  responses.curvature = near.curvature;
  const auto fill = [&](Batch& batch) {
    for (const Index j : batch.rows)
      std::copy_n(near.row(j) + 1, near.width() - 1, responses.row(j) + 1);
    return by_adjoints(batch);
  };
  return for_each_batch(responses, fill, after_batch);
}

auto Survey::complete_values(Responses& responses, double tolerance, const AfterBatch& after_batch)
    -> Result {
  moments_.emplace(nodes_, 1);
  const auto fill = [&](Batch& batch) {
    Unknowns x = batch.problem.guess();
    if (std::string fault = solve_states(batch, tolerance, x); !fault.empty()) return fault;
    const parallel::PhaseTimer timer("responses");
    for (const Index j : batch.rows) std::fill_n(responses.row(j) + 1, responses.width() - 1, 0.0);
    if (responses.has_field_cost)
      batch.store(responses.quadratic_at(), 2 * batch.problem.costs(x.state()));
    const std::vector<SampleValues> values = batch.read(x.state());
    for (Index r = 0; r < count(values); ++r) batch.store(responses.reading_at(r), values[r]);
    moments_->add({&x.state(), 1}, batch.problem.weights);
    return std::string();
  };
  return for_each_batch(responses, fill, after_batch);
}

std::string Survey::solve_states(Batch& batch, double tolerance, Unknowns& x) {
  const bool keeps = !batch.equation.is_linear();
  const auto for_each_lane = [&](const auto& action) {
    ensemble::for_each_row(keeps ? x.blocks() : 0, nodes_, [&](Index b, Index i) {
      const Index first = b * ensemble::lane_count;
      for (Index j = first; j < std::min(first + ensemble::lane_count, batch.size()); ++j)
        action(batch.rows[j], states_.at(i, batch.rows[j]), x.state().at(i, j));
    });
  };
  for_each_lane([&](Index row, double kept, double& own) { own = has_state_[row] ? kept : own; });
  std::string fault = solver_.solve_states(batch.problem, batch.equation, tolerance, x);
  if (!fault.empty() || !keeps) return fault;
  for_each_lane([](Index, double& kept, double own) { kept = own; });
  for (const Index row : batch.rows) has_state_[row] = true;
  return "";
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

// A linear function cᵀy is cᵀy₀ + pᵀ(f - A y₀) for any y₀, where Aᵀp = c.
std::string Survey::by_adjoints(Batch& batch) {
  const SampledProblem& problem = batch.problem;
  const Responses& responses = batch.responses;
  Unknowns x = problem.guess();
  if (!is_exact_) {
    if (std::string fault = solve_states(batch, state_tolerance(), x); !fault.empty()) return fault;
  }
  const Equation tangent = batch.equation.linearised(x.state());
  const Field<double>& residual = x.adjoint();
  tangent.residual(x.state(), x.adjoint());
  std::vector<SampleValues> values = batch.read(x.state());
  const std::span<Field<double>> adjoints = zero_fields(responses.outputs(), problem);
  for (Index r = 0; r < responses.readings(); ++r)
    ensemble::add_multiples(SampleValues(batch.size(), 1), batch.readings[r], adjoints[r]);
  if (responses.has_field_cost) {
    values.push_back(problem.costs(x.state()));
    adjoints.back() = problem.costs.expansion(x.state()).gradient(x.state());
  }
  for (Field<double>& source : adjoints) batch.clear_fixed_rows(source);
  solver_.solve_each(tangent, multigrid::Rows::adjoint, adjoints);

  const parallel::PhaseTimer timer("responses");
  for (Index r = 0; r < count(adjoints); ++r) {
    const Field<double>& p = adjoints[r];
    std::vector sums{ensemble::sum_over_rows(
        batch.size(), nodes_, [&](Index b, Index i) { return p[b][i] * residual[b][i]; })};
    for (const auto& column : batch.discrete.actuators) {
      const auto term = [&](Index b, Index k) {
        return p[b][column->rows[k]] * column->values(b, k);
      };
      sums.push_back(1 / tangent.unit() *
                     ensemble::sum_over_rows(batch.size(), count(column->rows), term));
    }
    ensemble::sum_each(problem.grid().space, sums);
    sums[0] += values[r];
    const bool is_cost = r == responses.readings();
    if (is_cost) sums[0] = 2 * sums[0];
    for (Index k = 0; k < count(sums); ++k) {
      batch.store(is_cost ? responses.quadratic_at() + packed(k, 0) : responses.reading_at(r) + k,
                  sums[k]);
    }
  }
  return "";
}

std::string Survey::by_states(Batch& batch, const Multipliers* multipliers) {
  const SampledProblem& problem = batch.problem;
  const Responses& responses = batch.responses;
  const Index blocks = problem.weights.blocks();
  Unknowns x = problem.guess();
  if (!batch.equation.is_linear()) {
    if (std::string fault = solve_states(batch, state_tolerance(), x); !fault.empty()) return fault;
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
    SampleValues values(batch.size(), 0);
    for (Index j = 0; j < batch.size(); ++j) values[j] = column[batch.rows[j]];
    return values;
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
