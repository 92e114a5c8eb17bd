#include "fem/tile_sums.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "tutti/errors.hpp"

namespace tutti::fem {
namespace {

using Limits = std::numeric_limits<double>;

struct Requirement {
  double lowest;
  const char* words;

  /// False for NaN.
  bool admits(double value) const { return value >= lowest && value <= Limits::max(); }
};

/// Without bounds if any value is not finite.
ValueRange range_of(std::span<const TileSums::Lanes> values) {
  TileSums::Lanes least = values.front();
  TileSums::Lanes most = values.front();
  TileSums::Lanes zeros{};  // Or NaN, after any value that is not finite.
  for (const TileSums::Lanes& value : values) {
    zeros += 0.0 * value;
    TileSums::Lanes::each([&](int r) {
      least.part[r] = value.part[r] < least.part[r] ? value.part[r] : least.part[r];
      most.part[r] = value.part[r] > most.part[r] ? value.part[r] : most.part[r];
    });
  }
  if (std::isnan(ensemble::sum(zeros))) return {-Limits::infinity(), Limits::infinity()};
  ValueRange range;
  for (Index lane = 0; lane < ensemble::lane_count; ++lane) range.add({least[lane], most[lane]});
  return range;
}

Requirement requirement(Datum::Range range) {
  switch (range) {
    case Datum::Range::positive:
      return {Limits::min(), "positive and finite"};
    case Datum::Range::not_negative:
      return {0, "finite and not negative"};
    default:
      return {Limits::lowest(), "finite"};
  }
}

}  // namespace

std::string describe(const mesh::Point& point) {
  return fmt::format("({:g}, {:g}, {:g})", point[0], point[1], point[2]);
}

void TileSums::reset(Index sums) {
  sums_.resize(sums);
  for (Part& part : parts_) {
    part.sites.clear();
    part.anchors.clear();
    part.terms.clear();
  }
}

void TileSums::compute_blocks(const std::function<void(Index, std::span<const Lanes>)>& use) {
  if (batch_.size() == 0) return;
  const std::vector<Index> present = move_to_sites();
  for (Index block = 0; block < batch_.blocks(); ++block) {
    std::fill(sums_.begin(), sums_.end(), 0.0);
    for (const Index datum : present) {
      Part& part = parts_[datum];
      if (values_.size() < part.sites.size()) values_.resize(part.sites.size());
      const std::span values(values_.data(), part.sites.size());
      part.evaluator->evaluate(block, values);
      part.range.add(range_of(values));
      if (!requirement(data_[datum].range).admits(part.range.least)) {
        check(
            datum, block,
            {reinterpret_cast<const double*>(values.data()), values.size() * ensemble::lane_count});
      }
      Lanes* const sums = sums_.data();
      for (const Term& term : part.terms) sums[term.sum] += term.weight * values[term.site];
    }
    use(block, sums_);
  }
}

void TileSums::compute_shared(std::span<double> sums) {
  std::fill(sums.begin(), sums.end(), 0.0);
  for (const Index datum : move_to_sites()) {
    Part& part = parts_[datum];
    std::vector<double> values(part.sites.size());
    part.evaluator->evaluate(values);
    check(datum, 0, values);
    for (const double value : values) part.range.add(value);
    for (const Term& term : part.terms) sums[term.sum] += term.weight * values[term.site];
  }
}

std::vector<Index> TileSums::move_to_sites() {
  std::vector<Index> present;
  for (Index datum = 0; datum < count(parts_); ++datum) {
    Part& part = parts_[datum];
    if (part.sites.empty()) continue;
    if (!part.evaluator) part.evaluator = data_[datum].coefficient.evaluator(batch_);
    part.evaluator->move_to({part.sites, part.anchors});
    present.push_back(datum);
  }
  return present;
}

void TileSums::check(Index datum, Index block, std::span<const double> values) const {
  const Requirement required = requirement(data_[datum].range);
  const auto fault = std::find_if(values.begin(), values.end(),
                                  [&](double value) { return !required.admits(value); });
  if (fault == values.end()) return;

  const auto position = static_cast<Index>(fault - values.begin());
  const std::vector<mesh::Point>& sites = parts_[datum].sites;
  const Index lanes = count(values) / count(sites);
  const Coefficient& coefficient = data_[datum].coefficient;
  std::string message =
      fmt::format("{}: must be {}, but is {}", coefficient.label(), required.words,
                  std::isnan(*fault) ? "NaN" : fmt::format("{:g}", *fault));
  if (!coefficient.constant()) message += " at " + describe(sites[position / lanes]);
  if (coefficient.is_random()) {
    message += fmt::format(" in sample {}", batch_.index(block, position % lanes));
  }
  throw InputError(message + ".");
}

}  // namespace tutti::fem
