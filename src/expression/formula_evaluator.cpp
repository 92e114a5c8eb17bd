#include <algorithm>

#include "expression/evaluators.hpp"

namespace tutti::expression {
namespace {

using ensemble::lane_count;

/// What a step depends on, which decides how often it is computed and what its lanes hold.
enum Stage {
  once = 0,
  per_point = 1,   ///< Once for a tile, with a point in each lane.
  per_sample = 2,  ///< Once for a block.
  per_both = per_point | per_sample,
};

/// The points that `per_both` steps take at a time, so that their values stay in the first cache.
constexpr Index chunk = 32;

/// Where a name gets its values, and what it keeps of the present tile and block.
struct NameState {
  Stage stage = per_sample;
  const random::Slot* slot = nullptr;

  // For a Karhunen-Loève field.
  const random::KarhunenLoeve* expansion = nullptr;
  std::vector<double> modes;
  std::vector<Lanes> factors;

  // For a quantity, which has no slot.
  std::unique_ptr<Evaluator> quantity;
  std::vector<Lanes> values;

  NameState(const std::string& name, const Scope& scope, const Batch& batch) {
    if (const Quantity* found = scope.find(name)) {
      stage = found->is_random() ? per_both : per_point;
      quantity = found->evaluator(batch);
      return;
    }
    slot = &*std::find_if(batch.slots.begin(), batch.slots.end(),
                          [&](const random::Slot& s) { return s.name == name; });
    if (!slot->is_field) return;
    stage = per_both;
    expansion = &batch.fields.at(name);
  }
};

class FormulaEvaluator final : public Evaluator {
 public:
  FormulaEvaluator(const Formula& formula, const Scope& scope, const Batch& batch)
      : steps_(formula.steps), batch_(batch) {
    for (const std::string& name : formula.names) names_.emplace_back(name, scope, batch);
    assign_stages();
    assign_buffers();
    resize_buffers(once, 1);
    resize_buffers(per_sample, 1);
    resize_buffers(per_both, chunk);
    run(once, 0, 1);
  }

  void move_to(const Sites& sites) override {
    points_ = sites.points;
    const Index groups = ensemble::blocks_for(sites.size());
    for (NameState& name : names_) {
      if (name.quantity) name.quantity->move_to(sites);
      if (name.expansion == nullptr) continue;
      const std::size_t terms = name.expansion->terms();
      name.modes.resize(terms * groups * lane_count);
      name.expansion->modes(points_, std::span(name.modes).first(terms * points_.size()));
    }
    resize_buffers(per_point, groups);
    run(per_point, 0, groups);
  }

  void evaluate(Index block, std::span<Lanes> values) override {
    block_ = block;
    for (NameState& name : names_) {
      if (name.expansion != nullptr) {
        name.factors.resize(name.slot->width);
        for (int k = 0; k < name.slot->width; ++k) name.factors[k] = column(name.slot->first + k);
      } else if (name.stage == per_both) {
        name.values.resize(values.size());
        name.quantity->evaluate(block, name.values);
      }
    }
    run(per_sample, 0, 1);
    for (Index first = 0; first < count(values); first += chunk) {
      const Index size = std::min(chunk, count(values) - first);
      run(per_both, first, size);
      copy_({operand(count(steps_) - 1, per_both, first)}, values.subspan(first, size));
    }
  }

  void evaluate(std::span<double> values) override {
    const Operand result = operand(count(steps_) - 1, per_both, 0);
    for (Index i = 0; i < count(values); ++i) {
      values[i] = result.scalars != nullptr ? result.scalars[i] : (*result.lanes)[0];
    }
  }

 private:
  void assign_stages() {
    for (const Step& step : steps_) {
      int stage = step.kind == Step::Kind::coordinate ? per_point : once;
      if (step.kind == Step::Kind::name) stage = names_[step.index].stage;
      for (const Index source : step.operands) stage |= stage_of_[source];
      steps_in_[stage].push_back(count(stage_of_));
      stage_of_.push_back(static_cast<Stage>(stage));
    }
  }

  /// A buffer is free after the last step that reads it, unless a later stage does.
  void assign_buffers() {
    const Index never = count(steps_);
    std::vector<Index> last_read(steps_.size(), 0);
    for (Index s = 0; s < count(steps_); ++s) {
      for (const Index source : steps_[s].operands) {
        last_read[source] =
            std::max(last_read[source], stage_of_[source] == stage_of_[s] ? s : never);
      }
    }
    std::array<std::vector<Index>, 4> free;
    for (Index s = 0; s < count(steps_); ++s) {
      std::vector<Index>& spare = free[stage_of_[s]];
      for (const Index source : steps_[s].operands) {
        if (last_read[source] != s) continue;
        spare.push_back(buffer_of_[source]);
        last_read[source] = never;  // It may be both operands.
      }
      if (spare.empty()) {
        spare.push_back(count(buffers_[stage_of_[s]]));
        buffers_[stage_of_[s]].emplace_back();
      }
      buffer_of_.push_back(spare.back());
      spare.pop_back();
    }
  }

  void resize_buffers(Stage stage, Index size) {
    for (std::vector<Lanes>& buffer : buffers_[stage]) buffer.resize(size);
  }
  Lanes* buffer(Index step) { return buffers_[stage_of_[step]][buffer_of_[step]].data(); }

  /// How a step of stage `reader` sees the values of `step`, from the tile's point `first` on.
  Operand operand(Index step, Stage reader, Index first) {
    const Stage stage = stage_of_[step];
    if (stage == per_point && reader == per_both) {
      return {.scalars = reinterpret_cast<const double*>(buffer(step)) + first};
    }
    return {.lanes = buffer(step), .stride = (stage & per_point) != 0 ? 1 : 0};
  }

  void run(Stage stage, Index first, Index size) {
    for (const Index s : steps_in_[stage]) {
      const Step& step = steps_[s];
      const std::span results(buffer(s), size);
      switch (step.kind) {
        case Step::Kind::number:
          results[0] = step.number;
          break;
        case Step::Kind::coordinate:
          load_coordinates(step.index, results);
          break;
        case Step::Kind::name:
          load_name(names_[step.index], first, results);
          break;
        case Step::Kind::operation:
          Operands operands;
          for (Index k = 0; k < count(step.operands); ++k) {
            operands[k] = operand(step.operands[k], stage, first);
          }
          step.kernel(operands, results);
      }
    }
  }

  void load_coordinates(Index axis, std::span<Lanes> results) const {
    for (Index i = 0; i < count(results) * lane_count; ++i) {
      results[i / lane_count][i % lane_count] = points_[std::min(i, count(points_) - 1)][axis];
    }
  }

  void load_name(const NameState& name, Index first, std::span<Lanes> results) const {
    if (name.expansion != nullptr) {
      combine_modes(&name.modes[first * name.factors.size()], name.factors, results);
    } else if (name.stage == per_sample) {
      results[0] = column(name.slot->first);
    } else if (name.stage == per_point) {
      name.quantity->evaluate({reinterpret_cast<double*>(results.data()), points_.size()});
    } else {
      std::copy_n(&name.values[first], results.size(), results.begin());
    }
  }

  Lanes column(int index) const {
    Lanes values{};
    for (Index lane = 0; lane < lane_count; ++lane) {
      values[lane] = batch_.table[batch_.row(block_, lane)][index];
    }
    return values;
  }

  const std::vector<Step>& steps_;
  const Batch& batch_;
  Kernel copy_ = find_kernel("copy");
  std::vector<NameState> names_;
  // For each step.
  std::vector<Stage> stage_of_;
  std::vector<Index> buffer_of_;
  // For each stage.
  std::array<std::vector<Index>, 4> steps_in_;
  std::array<std::vector<std::vector<Lanes>>, 4> buffers_;

  std::span<const mesh::Point> points_;
  Index block_ = 0;
};

}  // namespace

std::unique_ptr<Evaluator> make_evaluator(const Formula& formula, const Scope& scope,
                                          const Batch& batch) {
  return std::make_unique<FormulaEvaluator>(formula, scope, batch);
}

}  // namespace tutti::expression
