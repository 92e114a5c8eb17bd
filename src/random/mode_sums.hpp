#pragma once

#include <span>
#include <vector>

#include "random/covariance.hpp"
#include "random/nystrom.hpp"

namespace tutti::random {

/// The modes of an expansion, as their sums over all centres. Not even the rounding of a value
/// depends on the points that come with it.
class ModeSums {
 public:
  ModeSums(const Field& field, const Centres& centres, const Orbits& orbits,
           const Expansion& expansion);

  /// Writes one row for each point. Thread-safe.
  void evaluate(std::span<const mesh::Point> points, std::span<double> out) const;

 private:
  using Lanes = ensemble::Lanes<double>;

  void sum_columns(std::span<const mesh::Point> points, std::vector<Lanes>& rows,
                   std::vector<Lanes>& sums) const;

  Correlation correlation_;
  std::size_t terms_;
  /// Columns are summed in panels of one parity, and this is each panel's.
  std::vector<int> parities_;
  std::vector<double> coefficients_;     ///< In the order in which they are read.
  std::vector<Ingredient> ingredients_;  ///< With the columns counted through the panels.
};

}  // namespace tutti::random
