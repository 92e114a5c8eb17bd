#pragma once

#include <algorithm>
#include <cmath>

namespace tutti::optimize {

/// The optimal control at a node as a function of the mean adjoint q:  clip(shrink(q, β) / ν).
struct Prox {
  double l2;
  double l1;
  double lower;
  double upper;

  double operator()(double q) const { return std::clamp(unclipped(q), lower, upper); }

  struct Line {
    double slope;
    double intercept;
    double operator()(double q) const { return slope * q + intercept; }
  };

  /// The linear piece on which q lies.
  Line tangent(double q) const {
    const double u = unclipped(q);
    const bool flat = std::abs(q) < l1 || u < lower || u > upper || lower == upper;
    return flat ? Line{0, (*this)(q)} : Line{1 / l2, -std::copysign(l1, q) / l2};
  }

  /// Where the tangent is flat, the line from there to the nearest point at which the control is
  /// `other`. A node whose last step aimed for another value thus keeps its freedom to get there.
  Line secant(double q, double other) const {
    const Line piece = tangent(q);
    const double u = piece.intercept;
    if (piece.slope > 0 || u == other) return piece;
    const bool is_positive = other > 0 || (other == 0 && u > 0);
    const double distance = q - (l2 * other + (is_positive ? l1 : -l1));
    const double slope = std::min(std::abs((u - other) / distance), 1 / l2);
    return {slope, u - slope * q};
  }

 private:
  double unclipped(double q) const { return (q - std::clamp(q, -l1, l1)) / l2; }
};

}  // namespace tutti::optimize
