#include "fem/devices.hpp"

#include <fmt/core.h>

#include <numeric>

#include "ensemble/algebra.hpp"
#include "ensemble/loops.hpp"
#include "parallel/collective_errors.hpp"
#include "tutti/errors.hpp"

namespace tutti::fem {

using ensemble::NodalData;
using ensemble::NodalVector;
using ensemble::SparseVector;

Devices::Devices(const mesh::LocalMesh& mesh, const Model& model, const Placement& placement,
                 const SharedOperators& operators, const std::vector<Tile>& tiles,
                 const parallel::NodeMap& nodes)
    : mesh_(mesh),
      model_(model),
      placement_(placement),
      operators_(operators),
      tiles_(tiles),
      nodes_(nodes) {
  const parallel::Grid& grid = nodes.grid();
  for (Index k = 0; k < count(placement.actuators); ++k) {
    const Spot& spot = placement.actuators[k];
    NodalVector weights = masses(spot);
    columns_.push_back(std::make_shared<SparseData>(SparseData{free_masses(spot).rows, {}}));
    bool acts = !columns_[k]->rows.empty();
    if (!placement.is_random(spot.datum)) {
      parallel::fail_together(grid.all, [&] { columns_[k] = column({}, k); });
      const NodalVector& values = columns_[k]->values.shared;
      acts = std::ranges::any_of(values, [](double value) { return value != 0; });
      if (!spot.is_points) std::ranges::fill(weights, 0);
      for (Index r = 0; !spot.is_points && r < count(values); ++r)
        weights[columns_[k]->rows[r]] = std::abs(values[r]);
    }
    add_centre(weights);
    if (!grid.space.any(acts)) {
      notices_.push_back(
          "the actuator '" + model.actuators[k].name +
          "' has no effect: it acts only on Dirichlet nodes, or its profile is zero");
    }
  }
  for (Index k = 0; k < count(placement.sensors); ++k) {
    readings_.push_back(reading(placement.sensors[k], model.sensors[k].place.selector.label));
  }
  for (Index k = 0; k < count(placement.limits); ++k) {
    readings_.push_back(reading(placement.limits[k], model.limits[k].place.selector.label));
  }
  for (const PlacedFunction& term : placement.nonlinear) {
    const SparseVector lumped = free_masses(term.spot);
    NonlinearTerms::Sites sites{
        std::make_shared<StateFunction>(*term.function), lumped.rows, lumped.values, {}};
    for (const Index node : sites.nodes) sites.points.push_back(mesh.points[node]);
    sites_.push_back(std::make_shared<NonlinearTerms::Sites>(std::move(sites)));
  }
  lower_ = bound(placement.lower, -std::numeric_limits<double>::infinity());
  upper_ = bound(placement.upper, std::numeric_limits<double>::infinity());
  if (!lower_ || !upper_) return;
  parallel::fail_together(grid.all, [&] {
    for (Index i = 0; i < nodes.owned(); ++i) {
      if ((*lower_)[i] <= (*upper_)[i]) continue;
      throw InputError(fmt::format("{}: {:g} is above control.upper = {:g} at {}.",
                                   model.control.lower->label(), (*lower_)[i], (*upper_)[i],
                                   describe(mesh.points[i])));
    }
  });
}

NodalVector Devices::masses(const Spot& spot) const {
  NodalVector lumped(nodes_.owned());
  for (const PointShare& share : spot.shares) lumped[share.node] += share.weight;
  const mesh::Simplices& simplices = simplices_of(mesh_, spot.entity);
  for (Index s = 0; s < count(spot.picked); ++s) {
    if (!spot.picked[s]) continue;
    const double share = Simplex(mesh_, simplices.places(s)).measure() / simplices.corners;
    for (const Index node : simplices[s]) {
      if (node < nodes_.owned()) lumped[node] += share;
    }
  }
  return lumped;
}

SparseVector Devices::free_masses(const Spot& spot) const {
  NodalVector lumped = masses(spot);
  for (Index i = 0; i < count(lumped); ++i) lumped[i] = placement_.is_fixed(i) ? 0 : lumped[i];
  return SparseVector(lumped);
}

void Devices::add_centre(const NodalVector& weights) {
  std::vector<double> moments(4);
  for (Index i = 0; i < count(weights); ++i) {
    for (int axis = 0; axis < 3; ++axis) moments[axis] += weights[i] * mesh_.points[i][axis];
    moments[3] += weights[i];
  }
  nodes_.grid().space.sum_each(moments);
  centres_.push_back({moments[0] / moments[3], moments[1] / moments[3], moments[2] / moments[3]});
}

SparseVector Devices::reading(const Spot& spot, const std::string& label) {
  const parallel::Communicator& space = nodes_.grid().space;
  NodalVector weights = masses(spot);
  const double total = totals_.emplace_back(space.sum(std::reduce(weights.begin(), weights.end())));
  if (total == 0) throw InputError(label + ": it lies on the axis, and so has no area. Use `at`.");
  for (double& weight : weights) weight /= total;
  add_centre(weights);
  if (!space.any(!free_masses(spot).rows.empty())) {
    notices_.push_back(label + ": it reads only Dirichlet nodes, so no control changes it");
  }
  return SparseVector(weights);
}

NodalData Devices::evaluate(const expression::Batch& batch, Index datum,
                            const std::vector<Index>& rows, const Sums& sums) const {
  const bool is_random = placement_.is_random(datum);
  NodalData data{NodalVector(is_random ? 0 : rows.size()),
                 {is_random ? batch.blocks() : 0, count(rows)}};
  const auto work = [&](Index t, Terms& terms) {
    const Tile& tile = tiles_[t];
    const auto position = [&](Index row) {
      return static_cast<Index>(std::ranges::lower_bound(rows, row) - rows.begin());
    };
    const Index first = position(tile.begin);
    const Index end = position(tile.end);
    if (first == end) return;
    const auto keep = [&](const auto& values, auto* kept) {
      for (Index r = first; r < end; ++r) kept[r] = values[rows[r] - tile.begin];
    };
    if (is_random) {
      sums(tile, terms).compute_blocks([&](Index b, auto values) { keep(values, data.random[b]); });
      return;
    }
    NodalVector values(tile.size());
    sums(tile, terms).compute_shared(values);
    keep(values, data.shared.data());
  };
  for_each_tile(
      tiles_, [&] { return Terms(mesh_, placement_, operators_, batch); }, work);
  return data;
}

std::shared_ptr<const SparseData> Devices::column(const expression::Batch& batch,
                                                  Index actuator) const {
  const Spot& spot = placement_.actuators[actuator];
  const std::vector<Index>& rows = columns_[actuator]->rows;
  return std::make_shared<SparseData>(SparseData{
      rows, evaluate(batch, spot.datum, rows, [&](const Tile& tile, Terms& terms) -> TileSums& {
        return terms.spread(tile, spot);
      })});
}

std::optional<NodalVector> Devices::bound(Index datum, double elsewhere) const {
  if (datum == Placement::none) return {};
  const std::vector<Index> rows = SparseVector(masses(placement_.controlled)).rows;
  NodalVector values(nodes_.owned(), elsewhere);
  parallel::fail_together(nodes_.grid().all, [&] {
    const NodalData data =
        evaluate({}, datum, rows, [&](const Tile& tile, Terms& terms) -> TileSums& {
          return terms.nodal_values(tile, placement_.controlled, datum);
        });
    for (Index r = 0; r < count(rows); ++r) values[rows[r]] = data.shared[r];
  });
  return ensemble::with_ghosts(nodes_, std::move(values));
}

void Devices::assemble(const expression::Batch& batch, DiscreteProblem& problem) const {
  const auto values_on = [&](const Spot& spot, Index datum, const std::vector<Index>& rows) {
    return evaluate(batch, datum, rows, [&](const Tile& tile, Terms& terms) -> TileSums& {
      return spot.is_points ? terms.spread(tile, spot) : terms.nodal_values(tile, spot, datum);
    });
  };
  std::vector<ensemble::SampleValues> targets;
  parallel::fail_together(nodes_.grid().all, [&] {
    for (Index k = 0; k < count(columns_); ++k) {
      const bool is_random = placement_.is_random(placement_.actuators[k].datum);
      problem.actuators.push_back(is_random ? column(batch, k) : columns_[k]);
    }
    // A target is averaged as its reading is. At points, the values carry their shares already.
    for (Index k = 0; k < count(placement_.sensors); ++k) {
      const Spot& spot = placement_.sensors[k];
      const SparseVector& c = readings_[k];
      const NodalData values = values_on(spot, spot.datum, c.rows);
      targets.push_back(ensemble::sum_over_rows(batch.size(), count(c.rows), [&](Index b, Index r) {
        return (spot.is_points ? 1 / totals_[k] : c.values[r]) * values(b, r);
      }));
    }
    for (Index k = 0; k < count(sites_); ++k) {
      const PlacedFunction& placed = placement_.nonlinear[k];
      NonlinearTerms::Term& term = problem.nonlinear.terms.emplace_back();
      term.sites = sites_[k];
      for (Index p = 0; p < count(placed.function->parameters); ++p) {
        term.parameters.push_back(
            values_on(placed.spot, placed.first_parameter + p, sites_[k]->nodes));
      }
    }
  });
  ensemble::sum_each(nodes_.grid().space, targets);
  for (Index k = 0; k < count(targets); ++k) {
    const Sensor& sensor = model_.sensors[k];
    problem.sensors.push_back({readings_[k], std::move(targets[k]), sensor.weight, sensor.side});
  }
  problem.limits.assign(readings_.begin() + count(targets), readings_.end());
  problem.nonlinear.samples = batch.indices;
  problem.lower = lower_;
  problem.upper = upper_;
}

int Devices::random_fields() const {
  int fields = 0;
  for (const Spot& spot : placement_.actuators) fields += placement_.is_random(spot.datum) ? 1 : 0;
  for (const PlacedFunction& term : placement_.nonlinear) {
    for (const Coefficient& parameter : term.function->parameters)
      fields += parameter.is_random() ? 1 : 0;
  }
  return fields;
}

}  // namespace tutti::fem
