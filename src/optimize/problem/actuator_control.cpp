#include "optimize/problem/actuator_control.hpp"

#include <numeric>

#include "ensemble/loops.hpp"

namespace tutti::optimize {

void add_column(double factor, const fem::SparseData& column, Index blocks, Field<double>& field) {
  ensemble::for_each_row(blocks, count(column.rows), [&](Index b, Index r) {
    field[b][column.rows[r]] += factor * column.values(b, r);
  });
}

Equation drive(const Equation& equation, Columns columns, std::span<const double> u) {
  NodalData forcing{NodalVector(equation.nodes().owned()), {}};
  for (Index k = 0; k < count(columns); ++k) {
    const fem::SparseData& column = *columns[k];
    const double factor = u[k] / equation.unit();
    const Index blocks = column.values.random.blocks();
    if (blocks > forcing.random.blocks()) forcing.random = {blocks, equation.nodes().owned()};
    add_column(factor, column, blocks, forcing.random);
    for (Index r = 0; r < count(column.values.shared); ++r) {
      forcing.shared[column.rows[r]] += factor * column.values.shared[r];
    }
  }
  return equation.loaded(forcing);
}

double actuator_cost(const Options& options, std::span<const double> u) {
  double total = 0;
  for (Index k = 0; k < count(u); ++k) {
    total += (options.control.l2 / 2 * u[k] + options.actuators[k].price) * u[k] +
             options.control.l1 * std::abs(u[k]);
  }
  return total;
}

bool ActuatorControl::breaks_bounds(const NodalVector& u) const {
  for (Index k = 0; k < count(u); ++k) {
    if (u[k] < options_.actuators[k].lower || u[k] > options_.actuators[k].upper) return true;
  }
  return false;
}

double ActuatorControl::norm(const NodalVector& u) const {
  return std::sqrt(std::inner_product(u.begin(), u.end(), u.begin(), 0.0));
}

}  // namespace tutti::optimize
