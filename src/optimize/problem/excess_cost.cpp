// Qⱼ = ½ Σ mᵢ max(yᵢ - dᵢ, 0)², or the same with min.

#include "ensemble/loops.hpp"
#include "optimize/problem/cost.hpp"

namespace tutti::optimize {
namespace {

class ExcessCost final : public Cost {
 public:
  ExcessCost(std::shared_ptr<const parallel::NodeMap> nodes, Index samples, NodalVector masses,
             NodalData target, fem::Side side)
      : nodes_(std::move(nodes)),
        samples_(samples),
        masses_(std::move(masses)),
        target_(std::move(target)),
        side_(side) {}

  SampleValues values(const Field<double>& state) const override {
    return integral([&](Index b, Index i) {
      const Lanes<double> over = excess(state[b][i], b, i);
      return 0.5 * over * over;
    });
  }

  void expand(const Field<double>& state, Expansion& sum) const override {
    const Index blocks = ensemble::blocks_for(samples_);
    if (!sum.diagonal) sum.diagonal.emplace(blocks, nodes_->owned());
    if (sum.source.random.blocks() == 0) sum.source.random = {blocks, nodes_->owned()};
    ensemble::for_each_row(blocks, nodes_->owned(), [&](Index b, Index i) {
      const Lanes<double> mass = masses_[i] * is_not_zero(excess(state[b][i], b, i));
      (*sum.diagonal)[b][i] += mass;
      sum.source.random[b][i] += mass * target_(b, i);
    });
  }

  std::function<CostOnLine(double)> along(const Field<double>& from,
                                          const Field<double>& to) const override {
    return [&](double s) {
      const auto step = [&](Index b, Index i) { return to[b][i] - from[b][i]; };
      const auto over = [&](Index b, Index i) { return excess(from[b][i] + s * step(b, i), b, i); };
      return CostOnLine{integral([&](Index b, Index i) {
                          const Lanes<double> before = excess(from[b][i], b, i);
                          return 0.5 * (over(b, i) - before) * (over(b, i) + before);
                        }),
                        integral([&](Index b, Index i) { return over(b, i) * step(b, i); }),
                        integral([&](Index b, Index i) {
                          return is_not_zero(over(b, i)) * step(b, i) * step(b, i);
                        })};
    };
  }

  bool is_quadratic() const override { return false; }

  Pull pull() const override {
    const double total = ensemble::dot(*nodes_, masses_, NodalVector(masses_.size(), 1));
    return {total, 1 / total * integral(std::cref(target_))};
  }

  Pointer select(std::span<const Index> samples) const override {
    return std::make_shared<ExcessCost>(nodes_, count(samples), masses_,
                                        ensemble::gather(target_, samples), side_);
  }

 private:
  static Lanes<double> is_not_zero(Lanes<double> values) {
    for (Index lane = 0; lane < ensemble::lane_count; ++lane)
      values[lane] = values[lane] != 0 ? 1 : 0;
    return values;
  }
  Lanes<double> excess(const Lanes<double>& y, Index block, Index node) const {
    return fem::counted(side_, y - target_(block, node));
  }
  template <class Term>
  SampleValues integral(const Term& term) const {
    return ensemble::sum_over_nodes(nodes_->grid().space, samples_, nodes_->owned(),
                                    [&](Index b, Index i) { return masses_[i] * term(b, i); });
  }

  std::shared_ptr<const parallel::NodeMap> nodes_;
  Index samples_;
  NodalVector masses_;
  NodalData target_;
  fem::Side side_;
};

}  // namespace

Cost::Pointer excess_cost(fem::DiscreteProblem& discrete) {
  if (!discrete.has_target || discrete.side == fem::Side::both) return nullptr;
  return std::make_shared<ExcessCost>(discrete.nodes, discrete.weights.size(),
                                      ensemble::row_sums(discrete.observation),
                                      std::move(discrete.target), discrete.side);
}

}  // namespace tutti::optimize
