#include "random/copula.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "tutti/errors.hpp"

namespace tutti::random {
namespace {

/// A correlated column, and its row of the Cholesky factor, up to the diagonal.
struct Member {
  int column = 0;
  Marginal marginal;
  std::vector<double> factors;
};

class CopulaRule final : public Rule {
 public:
  /// The members' columns of `independent` are standard normal.
  CopulaRule(std::unique_ptr<Rule> independent, std::vector<Member> members)
      : Rule(independent->size(), independent->width()),
        independent_(std::move(independent)),
        members_(std::move(members)) {}

  double sample(GlobalIndex j, std::span<double> values) const override {
    const double weight = independent_->sample(j, values);
    // Last first, because each needs the independent values of those before it.
    for (auto member = members_.rbegin(); member != members_.rend(); ++member) {
      double normal = 0;
      for (Index k = 0; k < count(member->factors); ++k) {
        normal += member->factors[k] * values[members_[k].column];
      }
      values[member->column] = member->marginal.from_normal(normal);
    }
    return weight;
  }

 private:
  std::unique_ptr<Rule> independent_;
  std::vector<Member> members_;
};

/// The row of the Cholesky factor that follows those of `members`, from that of the matrix without
/// its diagonal. Empty if the matrix is not positive definite.
std::vector<double> next_factors(const std::vector<Member>& members, std::vector<double> row) {
  constexpr double rounding = 1e-12;
  for (Index k = 0; k < count(row); ++k) {
    const std::vector<double>& above = members[k].factors;
    row[k] -= std::inner_product(row.begin(), row.begin() + k, above.begin(), 0.0);
    row[k] /= above[k];
  }
  const double rest = 1 - std::inner_product(row.begin(), row.end(), row.begin(), 0.0);
  if (!(rest > rounding)) return {};
  row.push_back(std::sqrt(rest));
  return row;
}

}  // namespace

std::unique_ptr<Rule> correlated_rule(const std::vector<Variable>& variables,
                                      const std::vector<Slot>& slots, std::vector<Marginal> columns,
                                      const MakeRule& independent) {
  std::map<std::string, std::map<std::string, double>> matrix;
  for (const Variable& variable : variables) {
    for (const auto& [other, value] : variable.correlations) {
      if (value != 0) matrix[variable.name][other] = matrix[other][variable.name] = value;
    }
  }
  if (matrix.empty()) return independent(columns);

  std::vector<Member> members;
  std::vector<std::string> names;
  for (const Slot& slot : slots) {
    if (!matrix.contains(slot.name)) continue;
    std::vector<double> row;
    for (const std::string& earlier : names) row.push_back(matrix[slot.name][earlier]);
    names.push_back(slot.name);
    row = next_factors(members, std::move(row));
    if (row.empty()) {
      throw InputError(fmt::format(
          "correlation: the correlations of {} are not positive definite, so no variables can have "
          "them all. A pair that is not listed has correlation 0",
          fmt::join(names, ", ")));
    }
    members.push_back({slot.first, std::exchange(columns[slot.first], {}), std::move(row)});
  }
  return std::make_unique<CopulaRule>(independent(columns), std::move(members));
}

}  // namespace tutti::random
