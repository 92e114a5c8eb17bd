#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "expression/evaluators.hpp"
#include "text/words.hpp"
#include "tutti/problem.hpp"

namespace tutti::expression {
namespace {

class PointFunctionEvaluator final : public Evaluator {
 public:
  explicit PointFunctionEvaluator(const Coefficient::PointFunction& function)
      : function_(function) {}

  void move_to(const Sites& sites) override {
    values_.clear();
    for (const mesh::Point& point : sites.points) values_.push_back(function_(point));
  }
  void evaluate(Index /*block*/, std::span<Lanes> values) override {
    std::copy(values_.begin(), values_.end(), values.begin());
  }
  void evaluate(std::span<double> values) override {
    std::copy(values_.begin(), values_.end(), values.begin());
  }

 private:
  const Coefficient::PointFunction& function_;
  std::vector<double> values_;
};

/// It is also the sample that the function sees. A name is evaluated for the whole tile and block
/// when the function first asks for it.
class RandomFunctionEvaluator final : public Evaluator, Sample {
 public:
  RandomFunctionEvaluator(const Coefficient::RandomFunction& function, const Scope& scope,
                          const Batch& batch)
      : function_(function), scope_(scope), batch_(batch) {}

  void move_to(const Sites& sites) override {
    sites_ = sites;
    for (auto& entry : asked_) entry.second.block = Asked::unmoved;
  }

  void evaluate(Index block, std::span<Lanes> values) override {
    block_ = block;
    for (site_ = 0; site_ < count(values); ++site_) {
      for (lane_ = 0; lane_ < ensemble::lane_count; ++lane_) {
        const bool repeats = lane_ > 0 && batch_.row(block, lane_) == batch_.row(block, lane_ - 1);
        values[site_][lane_] =
            repeats ? values[site_][lane_ - 1] : function_(sites_.points[site_], *this);
      }
    }
  }

  void evaluate(std::span<double> /*values*/) override { throw Error("the callable is random"); }

 private:
  struct Asked {
    static constexpr Index unmoved = -1;

    Formula formula;
    std::unique_ptr<Evaluator> evaluator;
    Index block = unmoved;
    std::vector<Lanes> values;
  };

  std::int64_t index() const override { return batch_.index(block_, lane_); }

  double operator[](std::string_view name) const override {
    const auto found = asked_.find(name);
    Asked& asked = found != asked_.end() ? found->second : look_up(name);
    if (asked.block != block_) {
      if (asked.block == Asked::unmoved) asked.evaluator->move_to(sites_);
      asked.values.resize(sites_.size());
      asked.evaluator->evaluate(block_, asked.values);
      asked.block = block_;
    }
    return asked.values[site_][lane_];
  }

  Asked& look_up(std::string_view spelling) const {
    const std::string name(spelling);
    const std::vector<std::string> known = Scope{batch_.names(), scope_.quantities}.names();
    if (std::find(known.begin(), known.end(), name) == known.end()) {
      throw InputError(fmt::format(
          "a callable asks for '{}', which is neither declared under random or data nor "
          "a column of the scenarios.{}",
          name, text::did_you_mean(name, known)));
    }
    Asked& asked = asked_[name];
    asked.formula.add_name(name);
    asked.evaluator = make_evaluator(asked.formula, scope_, batch_);
    return asked;
  }

  const Coefficient::RandomFunction& function_;
  const Scope& scope_;
  const Batch& batch_;
  mutable std::map<std::string, Asked, std::less<>> asked_;
  Sites sites_;
  // Of the call in progress.
  Index block_ = 0;
  Index site_ = 0;
  Index lane_ = 0;
};

}  // namespace

std::unique_ptr<Evaluator> make_evaluator(const Coefficient::PointFunction& function) {
  return std::make_unique<PointFunctionEvaluator>(function);
}

std::unique_ptr<Evaluator> make_evaluator(const Coefficient::RandomFunction& function,
                                          const Scope& scope, const Batch& batch) {
  return std::make_unique<RandomFunctionEvaluator>(function, scope, batch);
}

}  // namespace tutti::expression
