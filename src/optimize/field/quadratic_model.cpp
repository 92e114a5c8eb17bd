#include "optimize/field/quadratic_model.hpp"

#include "ensemble/loops.hpp"
#include "multigrid/operator.hpp"

namespace tutti::optimize {
namespace {

Expansion scaled_free_part(Expansion cost, double unit, const std::vector<bool>& fixed) {
  cost.matrix = scaled_free_rows(std::move(cost.matrix), unit, fixed);
  const auto factor = [&](Index i) { return fixed[i] ? 0 : 1 / unit; };
  const auto scale = [&](Field<double>& field) {
    ensemble::for_each_row(field.blocks(), field.rows(),
                           [&](Index b, Index i) { field[b][i] *= factor(i); });
  };
  if (cost.diagonal) scale(*cost.diagonal);
  scale(cost.source.random);
  for (Index i = 0; i < count(cost.source.shared); ++i) cost.source.shared[i] *= factor(i);
  for (Expansion::Reading& reading : cost.readings) {
    reading.weights = 1 / unit * reading.weights;
    ensemble::SparseVector& c = reading.vector;
    for (Index k = 0; k < count(c.rows); ++k) c.values[k] = fixed[c.rows[k]] ? 0 : c.values[k];
  }
  return cost;
}

/// B H and u₀.
struct LinearProx {
  LinearProx(const SharedMatrix& actuation, const std::vector<Prox::Line>& lines)
      : matrix(actuation) {
    for (const Prox::Line& line : lines) intercepts.push_back(line.intercept);
    for (Index e = 0; e < matrix.pattern->entries(); ++e) {
      matrix.values[e] *= lines[matrix.pattern->columns[e]].slope;
    }
  }
  SharedMatrix matrix;
  NodalVector intercepts;
};

}  // namespace

QuadraticModel::QuadraticModel(const FieldProblem& problem, Equation tangent, Unknowns& x,
                               RiskWeights risk, Curvature curvature)
    : problem_(problem),
      tangent_(std::move(tangent)),
      risk_(std::move(risk)),
      cost_(std::make_unique<Expansion>(scaled_free_part(problem.costs.expansion(x.state()),
                                                         problem.cost_unit, tangent_.fixed()))),
      coupling_{.observation = {risk_.slopes, cost_->matrix},
                .gradient = {-1 * problem.weights},
                .actuation = {SampleValues(problem.weights.size(), -1)}},
      b_{.adjoint = {risk_.slopes, cost_->source.shared, &cost_->source.random}} {
  SampleValues& factors = coupling_.observation.factors;
  for (Index j = 0; curvature == Curvature::convex && j < factors.size(); ++j) {
    overstates_curvature_ |= factors[j] < 0;
    factors[j] = std::max(factors[j], 0.0);
  }
  overstates_curvature_ = problem.grid().samples.any(overstates_curvature_);
  const Index blocks = factors.blocks();
  const Index rows = problem.nodes().owned();
  if (!problem.equation.is_linear()) {
    Field<double>& bends =
        bends_.emplace(std::move(problem.equation.nonlinear_terms(x.state(), 2)[2]));
    ensemble::for_each_row(blocks, rows, [&](Index b, Index i) {
      bends[b][i] *= x.adjoint()[b][i];
      if (curvature == Curvature::convex) bends[b][i] = max(bends[b][i], 0.0);
    });
  }
  if (bends_ || cost_->diagonal) {
    Field<double>& diagonal = coupling_.diagonal.emplace(blocks, rows);
    ensemble::for_each_row(blocks, rows, [&](Index b, Index i) {
      if (bends_) diagonal[b][i] = (*bends_)[b][i];
      if (cost_->diagonal) diagonal[b][i] += factors.block(b) * (*cost_->diagonal)[b][i];
    });
  }
  if (bends_ || overstates_curvature_) fold_sources(x.state());
  if (!cost_->readings.empty()) add_readings(x.state());
}

void QuadraticModel::fold_sources(const Field<double>& state) {
  const SampleValues& factors = coupling_.observation.factors;
  SampleValues left_out = risk_.slopes;
  left_out -= factors;
  folded_ = std::make_unique<Field<double>>(
      overstates_curvature_ ? cost_->gradient(state)
                            : Field<double>(factors.blocks(), problem_.nodes().owned()));
  Field<double>& source = *folded_;
  ensemble::for_each_row(source.blocks(), source.rows(), [&](Index b, Index i) {
    source[b][i] = factors.block(b) * cost_->source(b, i) - left_out.block(b) * source[b][i];
    if (bends_) source[b][i] += (*bends_)[b][i] * state[b][i];
  });
  b_.adjoint = {SampleValues(factors.size(), 1), {}, folded_.get()};
}

void QuadraticModel::add_readings(const Field<double>& state) {
  std::vector<ensemble::SparseVector> vectors;
  std::vector<SampleValues> weights;
  for (const Expansion::Reading& reading : cost_->readings) {
    vectors.push_back(reading.vector);
    weights.push_back(coupling_.observation.factors * reading.weights);
  }
  coupling_.readings.emplace(problem_.nodes().owned(), std::move(vectors), std::move(weights));
  const multigrid::TermValues here = multigrid::projections(problem_.nodes(), coupling_, state);
  for (Index k = 0; k < count(here.readings); ++k) {
    b_.projection_offsets.readings.push_back(cost_->readings[k].misfits);
    b_.projection_offsets.readings.back() -= here.readings[k];
  }
}

void QuadraticModel::add_risk_curvature(const Field<double>& state, Threshold threshold) {
  const SampleValues bending = problem_.weights * risk_.curvatures;
  const double total = ensemble::dot(problem_.grid().samples, problem_.weights, risk_.curvatures);
  if (total == 0) return;
  // The optimal t follows the costs of the samples where g bends, in proportion to ζⱼ g''ⱼ.
  coupling_.rank_one = {cost_->gradient(state), problem_.cost_unit * risk_.curvatures,
                        (threshold == Threshold::eliminated ? 1 / total : 0) * bending};
  b_.projection_offsets.rank_one = 1 / problem_.cost_unit * risk_.shifts;
  b_.projection_offsets.rank_one -=
      multigrid::projections(problem_.nodes(), coupling_, state).rank_one;
}

void QuadraticModel::use_lines(const std::vector<Prox::Line>& lines) {
  LinearProx linear(problem_.control.actuation(), lines);
  coupling_.actuation.shared = std::move(linear.matrix);
  b_.state = problem_.control.drive(tangent_, linear.intercepts).source();
}

void QuadraticModel::use_lines_with_control(const std::vector<Prox::Line>& lines) {
  const SharedMatrix& actuation = problem_.control.actuation();
  LinearProx linear(actuation, lines);
  coupling_.actuation.shared = actuation;
  coupling_.gradient.shared = std::move(linear.matrix);
  SharedMatrix& g = coupling_.regularisation.emplace(actuation);
  b_.state = tangent_.source();
  b_.control = ensemble::multiply(actuation, linear.intercepts);
  // At a fixed node q is zero, and the control prox(0). Any positive diagonal will say so.
  const double typical =
      problem_.grid().space.max(g.values.empty() ? 0 : std::ranges::max(g.values));
  for (Index i = 0; i < g.pattern->rows(); ++i) {
    if (problem_.control.measure()[i] == 0 || g.diagonal(i) != 0) continue;
    g.values[g.pattern->starts[i]] = typical;
    b_.control[i] = typical * problem_.prox(i)(0);
  }
}

double QuadraticModel::curvature(const Field<double>& from, const Field<double>& to) const {
  const parallel::NodeMap& nodes = problem_.nodes();
  SampleValues curvatures =
      coupling_.observation.factors *
      ensemble::sum_over_nodes(nodes.grid().space, problem_.weights.size(), nodes.owned(),
                               [&](Index b, Index i) {
                                 const auto step = [&](Index k) { return to[b][k] - from[b][k]; };
                                 return step(i) * cost_->times(b, i, step);
                               });
  multigrid::TermValues changes = multigrid::projections(nodes, coupling_, to);
  const multigrid::TermValues before = multigrid::projections(nodes, coupling_, from);
  changes.rank_one -= before.rank_one;
  for (Index k = 0; k < count(changes.readings); ++k) changes.readings[k] -= before.readings[k];
  const multigrid::TermValues amplitudes = coupling_.amplitudes(nodes.grid().samples, changes);
  if (coupling_.rank_one) curvatures += amplitudes.rank_one * changes.rank_one;
  for (Index k = 0; k < count(changes.readings); ++k)
    curvatures += amplitudes.readings[k] * changes.readings[k];
  return ensemble::dot(nodes.grid().samples, problem_.weights, curvatures) +
         equation_curvature(from, to);
}

double QuadraticModel::equation_curvature(const Field<double>& from,
                                          const Field<double>& to) const {
  if (!bends_) return 0;
  const parallel::Grid& grid = problem_.grid();
  const auto term = [&](Index b, Index i) {
    const Lanes<double> step = to[b][i] - from[b][i];
    return (*bends_)[b][i] * step * step;
  };
  return ensemble::dot(
      grid.samples, problem_.weights,
      ensemble::sum_over_nodes(grid.space, problem_.weights.size(), bends_->rows(), term));
}

std::vector<Prox::Line> tangents_at(const FieldProblem& problem, const NodalVector& q) {
  std::vector<Prox::Line> lines(q.size());
  for (Index i = 0; i < count(q); ++i) lines[i] = problem.prox(i).tangent(q[i]);
  return lines;
}

}  // namespace tutti::optimize
