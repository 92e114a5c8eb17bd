#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "expression/evaluator.hpp"
#include "fem/placement.hpp"
#include "fem/value_range.hpp"

namespace tutti::fem {

/// "(x, y, z)", for messages.
std::string describe(const mesh::Point& point);

/// Weighted sums of the values of coefficients at points, which is what every matrix entry and load
/// is. The weights are found once for a tile and serve all blocks of samples. For one thread.
class TileSums {
 public:
  using Lanes = ensemble::Lanes<double>;

  /// Both must outlive this.
  TileSums(const std::vector<Datum>& data, const expression::Batch& batch)
      : data_(data), batch_(batch), parts_(data.size()) {}

  /// Begins anew, with this many sums of no terms.
  void reset(Index sums);
  /// A point at which to evaluate a datum. Each datum numbers its own from zero.
  Index add_site(Index datum, const mesh::Point& point, const expression::Anchor& anchor) {
    Part& part = parts_[datum];
    part.sites.push_back(point);
    part.anchors.push_back(anchor);
    return count(part.sites) - 1;
  }
  void add_term(Index sum, double weight, Index datum, Index site) {
    parts_[datum].terms.push_back({sum, site, weight});
  }

  // Both throw InputError if a datum takes a value outside its range.
  /// Calls `use(block, sums)` for each block of the batch.
  void compute_blocks(const std::function<void(Index, std::span<const Lanes>)>& use);
  /// Writes the sums, of data that are not random.
  void compute_shared(std::span<double> sums);

  /// Of the values that a datum has taken so far.
  const ValueRange& range(Index datum) const { return parts_[datum].range; }

 private:
  struct Term {
    Index sum;
    Index site;
    double weight;
  };
  struct Part {
    std::vector<mesh::Point> sites;
    std::vector<expression::Anchor> anchors;
    std::vector<Term> terms;
    std::unique_ptr<expression::Evaluator> evaluator;
    ValueRange range;
  };

  /// Readies the evaluators of the data that have sites, and lists those.
  std::vector<Index> move_to_sites();
  /// `values` has the same number of lanes for each site.
  void check(Index datum, Index block, std::span<const double> values) const;

  const std::vector<Datum>& data_;
  const expression::Batch& batch_;
  std::vector<Part> parts_;
  std::vector<Lanes> values_;
  std::vector<Lanes> sums_;
};

}  // namespace tutti::fem
