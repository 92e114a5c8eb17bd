#pragma once

#include <Eigen/Core>
#include <cmath>
#include <vector>

#include "fem/side.hpp"
#include "optimize/actuators/gram.hpp"

namespace tutti::optimize {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// How this group's samples respond to the actuators near the control `origin`. With z = (1, u -
/// origin), each reading is a row times z, and the cost apart from the sensors' is ½ zᵀGz. That is
/// exact for a linear equation, unless a cost on the whole field is one-sided.
struct Responses {
  struct Sensor {
    double weight;
    fem::Side side;
  };

  VectorXd origin;
  std::vector<Sensor> sensors;
  Index limits = 0;
  bool has_field_cost = false;
  /// A row for each sample: its weight, which is NaN until the rest is known, the sensors' targets,
  /// the readings of the sensors and the limits, and the lower triangle of G.
  std::vector<double> table = {};
  /// What a nonlinear equation adds to the Hessian of the Lagrangian, over all samples, or empty.
  MatrixXd curvature = {};

  Index actuators() const { return count(origin); }
  Index readings() const { return count(sensors) + limits; }
  /// The readings, and the cost on the field.
  Index outputs() const { return readings() + Index{has_field_cost}; }
  Index width() const {
    return reading_at(readings()) + (has_field_cost ? packed(actuators() + 1, 0) : 0);
  }
  Index samples() const { return static_cast<Index>(table.size() / width()); }

  // Positions in a row.
  static Index target_at(Index sensor) { return 1 + sensor; }
  Index reading_at(Index reading) const { return 1 + count(sensors) + reading * (actuators() + 1); }
  Index quadratic_at() const { return reading_at(readings()); }

  double* row(Index sample) { return &table[std::size_t{1} * sample * width()]; }
  const double* row(Index sample) const { return &table[std::size_t{1} * sample * width()]; }
  double weight(Index sample) const { return *row(sample); }
  bool is_known(Index sample) const { return !std::isnan(weight(sample)); }
  /// Whether nothing of the sample changes with the control.
  bool is_flat(Index sample) const {
    for (Index k = 1; has_field_cost && k <= actuators(); ++k) {
      if (row(sample)[quadratic_at() + packed(k, k)] != 0) return false;
    }
    for (Index r = 0; r < readings(); ++r) {
      if (!slopes(sample, r).isZero(0)) return false;
    }
    return true;
  }
  /// At the origin.
  double value(Index sample, Index reading) const { return row(sample)[reading_at(reading)]; }
  Eigen::Map<const VectorXd> slopes(Index sample, Index reading) const {
    return {row(sample) + reading_at(reading) + 1, actuators()};
  }
};

/// The derivatives of the Lagrangian by what each of this group's samples gives.
struct Multipliers {
  VectorXd costs;
  MatrixXd readings;  ///< A row for each sample.
};

}  // namespace tutti::optimize
