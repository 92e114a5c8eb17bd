#include "random/scale_mixture.hpp"

#include <cmath>

namespace tutti::random {

// A Matérn correlation of smoothness ν is the mean of exp(-ν r²/2t) over a gamma variable t of
// shape ν. This is the trapezoidal rule for it in log t, whose error falls like exp(-π²/step).
std::vector<Scale> scale_mixture(Covariance covariance) {
  if (covariance == Covariance::gaussian) return {{1, 1}};
  constexpr double least_share = 2e-4;
  const double nu = twice_smoothness(covariance) / 2;
  const double step = covariance == Covariance::exponential ? 1.2 : 0.85;

  std::vector<Scale> scales;
  double total = 0;
  for (int k = 0;; ++k) {
    const double t = 2 * (nu + 1) * std::exp(-k * step);
    const double share = step * std::pow(t, nu) * std::exp(-t) / std::tgamma(nu);
    if (share < least_share) break;
    scales.push_back({std::sqrt(2 * t / nu), share});
    total += share;
  }
  for (Scale& scale : scales) scale.share /= total;
  return scales;
}

}  // namespace tutti::random
