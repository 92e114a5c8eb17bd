#include "app/accuracy/gauge.hpp"

#include "optimize/control_kind.hpp"

namespace tutti::app {

Gauge::Gauge(const io::Problem& problem, const Discretisation& discrete)
    : groups_(discrete.grid().samples) {
  const Interval share = discrete.share();
  fem::DiscreteProblem one =
      discrete.assemble(Interval{share.begin, std::min(share.begin + 1, share.end)}.list());
  const optimize::Equation equation(one);
  control_ = optimize::stated_kind(problem.options).control(one, equation, problem.options);
}

double Gauge::distance(const NodalVector& u, const NodalVector& v) const {
  NodalVector gap(std::min(count(u), count(v)));  // Either may have ghosts.
  for (Index i = 0; i < count(gap); ++i) gap[i] = u[i] - v[i];
  const double size = norm(gap);
  // Groups may differ in their last bits, and must not decide differently.
  return groups_.max(size == 0 ? 0 : size / std::max(norm(v), size / 10));
}

double error_after(std::span<const double> changes, double gain) {
  constexpr Index pooled = 3;
  double squares = 0;
  double weights = 0;
  double weight = 1;
  // The square of a change is what that doubling took from the square of the error.
  double left = 1 / (gain - 1);
  for (Index k = count(changes) - 1; k >= std::max(0, count(changes) - pooled); --k, weight /= 2) {
    squares += weight * left * changes[k] * changes[k];
    weights += weight;
    left /= gain;
  }
  return std::sqrt(squares / weights);
}

}  // namespace tutti::app
