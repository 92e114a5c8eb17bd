#include "random/mode_sums.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <set>

#include "ensemble/vector_math.hpp"

namespace tutti::random {
namespace {

using ensemble::lane_count;
using ensemble::Pack;
using Doubles = ensemble::Lanes<double>;

/// The sums of this many columns, over two registers' worth of points, fill most of the registers.
constexpr Index panel = 6;
/// The correlations with this many orbits stay in the first cache.
constexpr Index chunk = 32;
constexpr Index padding = -1;

/// sums[k] += Σᵢ coefficients[i × panel + k] row[i].
void add_panel(const double* coefficients, std::span<const Doubles> row, Doubles* sums) {
  for (int r = 0; r < Doubles::registers; r += 2) {
    std::array<Pack, panel> low{};
    std::array<Pack, panel> high{};
    for (std::size_t i = 0; i < row.size(); ++i) {
#pragma GCC unroll 8
      for (Index k = 0; k < panel; ++k) {
        low[k] += coefficients[i * panel + k] * row[i].part[r];
        high[k] += coefficients[i * panel + k] * row[i].part[r + 1];
      }
    }
#pragma GCC unroll 8
    for (Index k = 0; k < panel; ++k) {
      sums[k].part[r] += low[k];
      sums[k].part[r + 1] += high[k];
    }
  }
}

}  // namespace

ModeSums::ModeSums(const Field& field, const Centres& centres, const Orbits& orbits,
                   const Expansion& expansion)
    : correlation_(field, centres.rule.points, orbits),
      terms_(expansion.eigenvalues.size()),
      ingredients_(expansion.ingredients) {
  std::set<Index> used;
  for (const Ingredient& ingredient : ingredients_) used.insert(ingredient.column);
  std::vector<Index> columns;
  for (int parity = 0; parity < orbits.images; ++parity) {
    std::copy_if(used.begin(), used.end(), std::back_inserter(columns),
                 [&](Index column) { return expansion.parities[column] == parity; });
    while (count(columns) % panel != 0) columns.push_back(padding);
    parities_.resize(columns.size() / panel, parity);
  }
  for (Ingredient& ingredient : ingredients_) {
    ingredient.column = static_cast<Index>(
        std::find(columns.begin(), columns.end(), ingredient.column) - columns.begin());
  }
  coefficients_.reserve(columns.size() * orbits.size());
  for (Index first = 0; first < orbits.size(); first += chunk) {
    for (Index start = 0; start < count(columns); start += panel) {
      for (Index orbit = first; orbit < std::min(first + chunk, orbits.size()); ++orbit) {
        for (const Index column : std::span(columns).subspan(start, panel)) {
          coefficients_.push_back(
              column == padding ? 0 : expansion.columns[column * orbits.size() + orbit]);
        }
      }
    }
  }
}

/// For a point in each lane.
void ModeSums::sum_columns(std::span<const mesh::Point> points, std::vector<Lanes>& rows,
                           std::vector<Lanes>& sums) const {
  const Correlation::Points in_lanes = correlation_.in_lanes(points);
  sums.assign(parities_.size() * panel, 0.0);
  const double* coefficient = coefficients_.data();
  for (Index first = 0; first < correlation_.orbits(); first += chunk) {
    const Index size = std::min(chunk, correlation_.orbits() - first);
    correlation_.by_parity(in_lanes, first, size, rows);
    for (std::size_t p = 0; p < parities_.size(); ++p, coefficient += std::size_t{panel} * size) {
      add_panel(coefficient, std::span(rows).subspan(parities_[p] * size, size), &sums[p * panel]);
    }
  }
}

void ModeSums::evaluate(std::span<const mesh::Point> points, std::span<double> out) const {
  std::vector<Lanes> rows;
  std::vector<Lanes> sums;
  std::vector<Lanes> modes;
  for (Index first = 0; first < count(points); first += lane_count) {
    const Index size = std::min(lane_count, count(points) - first);
    sum_columns(points.subspan(first, size), rows, sums);
    modes.assign(terms_, 0.0);
    for (const auto& [mode, column, amount] : ingredients_) modes[mode] += amount * sums[column];
    for (Index lane = 0; lane < size; ++lane) {
      for (std::size_t k = 0; k < terms_; ++k) out[(first + lane) * terms_ + k] = modes[k][lane];
    }
  }
}

}  // namespace tutti::random
