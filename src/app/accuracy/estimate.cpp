#include "app/accuracy/estimate.hpp"

#include <fmt/core.h>

#include "app/accuracy/accurate_solve.hpp"
#include "app/accuracy/combination.hpp"
#include "app/accuracy/first_samples.hpp"
#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

using random::Method;

/// How many times the nodes × samples of the result a better answer may take.
constexpr double affordable_work = 24;

Finding solve_on(Ladder& ladder, Index rung, const random::Sampler& sampler) {
  if (const std::string shortfall = ladder.load(rung, sampler); !shortfall.empty())
    throw Setback(shortfall);
  return ladder.solve(rung);
}

class Estimator {
 public:
  Estimator(const io::Problem& problem, Discretisation& discrete, Run& run)
      : problem_(problem),
        discrete_(discrete),
        run_(run),
        own_(discrete.inputs().sampler),
        gauge_(problem, discrete) {}

  double sampling_error(const NodalVector& control) {
    if (problem_.sampling.method == Method::file || problem_.realisations) return by_parts();
    if (own_.size() == 1 && endless_samples(problem_, discrete_.inputs()).size() == 1) return 0;
    const std::optional<double> error =
        problem_.sampling.method == Method::gauss ? by_higher_rule(control) : std::nullopt;
    return error ? *error : by_better_answer(control);
  }

  /// A finer mesh tells more than a coarser one, which may miss what this one just resolves.
  double mesh_error() {
    const random::Sampler samples = few_samples();
    io::Problem finer = problem_;
    ++finer.mesh.refine;
    finer.saved_states.clear();
    Run quiet{run_.ranks, run_.sample_groups};
    std::string cause;
    try {
      Discretisation fine(finer, quiet, Discretisation::Holding::one_batch, &discrete_.inputs());
      const Gauge gauge(finer, fine);
      Ladder ladder(finer, fine, run_);
      return (1 + error_per_gap) * gap(ladder, gauge, samples);
    } catch (const InputError& error) {
      cause = error.what();
    } catch (const Setback& setback) {
      cause = setback.what();
    }
    Ladder ladder(problem_, discrete_, run_);
    return error_per_gap * gap(ladder, gauge_, samples, cause);
  }

 private:
  /// The first of the result's own where they are in no order, and otherwise all.
  random::Sampler few_samples() const {
    const GlobalIndex size = is_combinable(problem_)
                                 ? 2 * first_samples(problem_)
                                 : std::max(first_samples(problem_), own_.size() / 4);
    if (own_.size() <= size) return own_;
    if (problem_.sampling.method == Method::gauss)
      return endless_samples(problem_, discrete_.inputs()).window({0, size});
    return own_.window({0, size});
  }

  static double gap(Ladder& ladder, const Gauge& gauge, const random::Sampler& samples,
                    const std::string& cause = "") {
    if (!ladder.descend(samples.size(), 1))
      throw Setback("there is no coarser mesh, and a finer one fails: " + cause);
    const Finding fine = solve_on(ladder, 0, samples);
    return gauge.distance(solve_on(ladder, 1, samples).fields[Finding::control],
                          fine.fields[Finding::control]);
  }

  /// No more samples can be had, so it takes the scatter between parts of them.
  double by_parts() {
    constexpr GlobalIndex fewest_in_a_part = 4;
    const GlobalIndex parts = std::clamp<GlobalIndex>(own_.size() / fewest_in_a_part, 2, 8);
    if (own_.size() < parts) throw Setback("one scenario says nothing of the others");
    Ladder ladder(problem_, discrete_, run_);
    std::vector<Finding> found;
    Finding mean;
    for (int part = 0; part < parts; ++part) {
      found.push_back(
          solve_on(ladder, 0, own_.window(even_share(own_.size(), part, static_cast<int>(parts)))));
      mean.add(1 / static_cast<double>(parts), found.back());
    }
    double scatter = 0;
    for (const Finding& part : found) {
      scatter = std::hypot(
          scatter, gauge_.distance(part.fields[Finding::control], mean.fields[Finding::control]));
    }
    return scatter / std::sqrt(static_cast<double>(parts * (parts - 1)));
  }

  /// Two more points gain digits even where the error has no part of the next degree.
  std::optional<double> by_higher_rule(const NodalVector& control) {
    Ladder ladder(problem_, discrete_, run_);
    for (const int more : {2, 1}) {
      random::Sampling sampling = problem_.sampling;
      sampling.points += more;
      const double size = std::pow(sampling.points, own_.width());
      if (size > affordable_work * static_cast<double>(own_.size())) continue;
      if (!ladder.load(0, discrete_.inputs().sampler_for(sampling)).empty()) continue;
      return gauge_.distance(control, ladder.solve(0).fields[Finding::control]);
    }
    return {};
  }

  /// The distance from a combination that has a much smaller error than that distance.
  double by_better_answer(const NodalVector& control) {
    constexpr double clear_margin = 2.5;
    constexpr double ever_affordable = 3e7;
    const double budget = ever_affordable + affordable_work * static_cast<double>(own_.size()) *
                                                static_cast<double>(discrete_.mesh_summary().nodes);
    GlobalIndex first = first_samples(problem_) / 2;
    while (!is_combinable(problem_) && 4 * first <= own_.size()) first *= 2;
    Ladder ladder(problem_, discrete_, run_);
    Combination better(ladder, gauge_, endless_samples(problem_, discrete_.inputs()), first, 1);
    while (true) {
      better.advance();
      if (!better.is_whole() || better.levels().back().samples < 8 * first) continue;
      const double distance =
          gauge_.distance(control, gauge_.control_for(better.answer().fields[Finding::adjoint]));
      const double doubt = better.sampling_error();
      run_.reporter.say(fmt::format("  {:.1e} from an answer that is good to {:.1e}  {:7.2f} s",
                                    distance, doubt, run_.seconds()));
      if (clear_margin * doubt <= distance || doubt < 1e-7 || ladder.tally().work > budget / 2)
        return std::hypot(distance, doubt);
    }
  }

  const io::Problem& problem_;
  Discretisation& discrete_;
  Run& run_;
  random::Sampler own_;
  Gauge gauge_;
};

}  // namespace

io::Accuracy estimate_errors(const io::Problem& problem, Discretisation& discrete,
                             const NodalVector& control, Run& run) {
  const random::Sampler own = discrete.inputs().sampler;
  Estimator estimator(problem, discrete, run);
  const auto attempt = [&](const char* error, const auto& work) -> std::optional<double> {
    try {
      return work();
    } catch (const Setback& setback) {
      run.reporter.warn(fmt::format("the {} error cannot be estimated: {}", error, setback.what()));
      return {};
    }
  };
  io::Accuracy accuracy;
  accuracy.sampling_error = attempt("sampling", [&] { return estimator.sampling_error(control); });
  accuracy.mesh_error = attempt("mesh", [&] { return estimator.mesh_error(); });
  const std::string shortfall =
      discrete.take(own, problem.options, Discretisation::Holding::one_batch);
  if (!shortfall.empty()) throw InputError(fmt::format("{}: {}", problem.name, shortfall));
  return accuracy;
}

}  // namespace tutti::app
