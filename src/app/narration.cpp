#include "app/narration.hpp"

#include <fmt/core.h>
#include <omp.h>

namespace tutti::app {
namespace {

std::string extent_of(const mesh::MeshSummary& mesh) {
  std::string text;
  for (const int axis : random::varying_axes(mesh)) {
    text += fmt::format("{}{} from {:.8g} to {:.8g}", text.empty() ? "" : ", ", "xyz"[axis],
                        mesh.lower[axis], mesh.upper[axis]);
  }
  return text;
}

std::string verdict(const io::Summary& summary) {
  std::string work = counted(summary.linear_iterations, "cycle");
  if (summary.newton_iterations > 1) {
    work = counted(summary.newton_iterations, "Newton step") + " and " + work;
  }
  const char* outcome = summary.status == optimize::Status::converged     ? "Converged"
                        : summary.status == optimize::Status::interrupted ? "Interrupted"
                                                                          : "Not converged";
  return fmt::format("{} after {}, with residual {:.2e}.", outcome, work, summary.residual);
}

void tell_costs(const io::Summary& summary, const Reporter& reporter) {
  const auto tell = [&](const std::string& name, const io::Estimate& estimate) {
    const std::string error =
        summary.command != "solve" ? fmt::format(" +- {:.2g}", estimate.standard_error) : "";
    reporter.say(fact(name, fmt::format("{:.6g}{}", estimate.value, error)));
  };
  tell("mean cost", summary.cost.mean);
  tell("its deviation", summary.cost.std);
  if (const auto& tail = summary.cost.tail) {
    tell(fmt::format("VaR at {}", tail->level), tail->value_at_risk);
    tell(fmt::format("CVaR at {}", tail->level), tail->cvar);
  }
}

void tell_devices(const io::Summary& summary, const Reporter& reporter) {
  const auto place = [&](const mesh::Point& centre) {
    const std::string z = summary.dimension > 2 ? fmt::format(", {:.4g}", centre[2]) : "";
    const std::string y = summary.dimension > 1 ? fmt::format(", {:.4g}", centre[1]) : "";
    return std::isnan(centre[0]) ? "" : fmt::format("  at ({:.4g}{}{})", centre[0], y, z);
  };
  for (const io::ActuatorSummary& actuator : summary.actuators) {
    reporter.say(fact("actuator", fmt::format("{} = {:.7g}{}", actuator.name, actuator.value,
                                              place(actuator.centre))));
  }
  for (const io::ReadingSummary& reading : summary.readings) {
    reporter.say(fact(reading.limit ? "limit" : "sensor",
                      fmt::format("{}: mean {:.6g}, deviation {:.3g}{}", reading.name, reading.mean,
                                  reading.std, place(reading.centre))));
    if (!reading.limit) continue;
    const io::ReadingSummary::Limit& limit = *reading.limit;
    const double level = limit.bounds.level;
    const std::string held = level == 0 ? "the mean"
                             : level == 1
                                 ? "the worst sample"
                                 : fmt::format("the mean of the worst {:.4g}%", 100 * (1 - level));
    if (limit.worst_low)
      reporter.say(fact("", fmt::format("{} reads {:.6g}, for at least {}", held, *limit.worst_low,
                                        limit.bounds.lower)));
    if (limit.worst_high)
      reporter.say(fact("", fmt::format("{} reads {:.6g}, for at most {}", held, *limit.worst_high,
                                        limit.bounds.upper)));
    const std::string more = limit.shadow_price
                                 ? fmt::format("; shadow price {:.6g}", *limit.shadow_price)
                                 : fmt::format(" ({:.3g}% to {:.3g}%, at 95% confidence)",
                                               100 * limit.interval[0], 100 * limit.interval[1]);
    reporter.say(fact(
        "", fmt::format("it fails in {:.3g}% of the samples{}", 100 * limit.probability, more)));
  }
}

std::string duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

void tell_accuracy(const io::Accuracy& accuracy, const Reporter& reporter) {
  const auto tell = [&](const char* name, const std::optional<double>& error) {
    if (error) reporter.say(fact(name, fmt::format("about {:.1e} of the control's norm", *error)));
  };
  tell("sampling error", accuracy.sampling_error);
  tell("mesh error", accuracy.mesh_error);
  if (const std::string cause = accuracy.limited_by(); !cause.empty()) {
    reporter.say(fact("to do better", cause == "mesh" ? "refine the mesh" : "take more samples"));
  }
  if (accuracy.levels.empty()) return;
  std::string levels;
  for (const io::Accuracy::Level& level : accuracy.levels) {
    levels += fmt::format("{}{} on {} nodes", levels.empty() ? "" : ", ",
                          counted(level.samples, "sample"), level.nodes);
  }
  reporter.say(fact("formed from", levels));
  if (!accuracy.is_combined) return;
  reporter.say(fact(
      "", fmt::format("The control, the objective and the state's moments combine these. The costs "
                      "and readings are of the first {} alone.",
                      accuracy.levels[0].samples)));
}

}  // namespace

std::string counted(GlobalIndex number, const char* noun) {
  return fmt::format("{} {}{}", number, noun, number == 1 ? "" : "s");
}

std::string fact(const std::string& name, const std::string& value) {
  return fmt::format("  {:<15} {}", name, value);
}

void tell_sizes(const Discretisation& discrete, const Reporter& reporter) {
  const mesh::MeshSummary& mesh = discrete.mesh_summary();
  const fem::Outline& outline = discrete.assembler().outline();
  const parallel::Grid& grid = discrete.grid();
  reporter.say(fact(
      "mesh",
      fmt::format("{}D, {} ({} free), {}", mesh.dimension, counted(mesh.nodes, "node"),
                  mesh.nodes - mesh.images - outline.fixed_nodes, counted(mesh.cells, "cell"))));
  reporter.say(fact("extent", extent_of(mesh)));
  reporter.say(fact("samples", std::to_string(discrete.samples())));
  for (const auto& [name, field] : discrete.inputs().fields) {
    reporter.say(
        fact("field " + name, fmt::format("{}, with {:.1f}% of the variance",
                                          counted(field.terms(), "term"), 100 * field.energy())));
  }
  for (const auto& entry : discrete.inputs().untruncated) {
    reporter.say(fact("field " + entry.first, "not truncated, with all of the variance"));
  }
  reporter.say(
      fact("layout", fmt::format("{} x {} x {}", counted(grid.samples.size(), "sample group"),
                                 counted(grid.space.size(), "space rank"),
                                 counted(omp_get_max_threads(), "thread"))));
  reporter.say(fact("memory", fmt::format("{} per rank, and at most {}",
                                          format_bytes(discrete.memory().usual_bytes),
                                          format_bytes(discrete.memory().most_bytes))));
}

void tell_ranges(const Discretisation& discrete, const Reporter& reporter) {
  for (const auto& [label, values] : discrete.assembler().ranges()) {
    reporter.say(fact("range", label.substr(label.rfind(' ') + 1) + ": " + describe_range(values)));
  }
}

std::string describe_range(const fem::ValueRange& range) {
  // Adding zero takes the sign from -0.
  const std::string least = fmt::format("{:.6g}", range.least + 0.0);
  const std::string most = fmt::format("{:.6g}", range.most + 0.0);
  return least == most ? least : least + " to " + most;
}

std::string progress_line(const optimize::Step& step, double seconds) {
  std::string line = fmt::format("  cycle {:>4}  residual {:.3e}", step.cycles, step.residual);
  if (step.newton_iteration > 0) {
    line += fmt::format("  Newton {:>3}  step {:<7.3g}", step.newton_iteration, step.step_length);
  }
  if (step.parameter > 0) line += fmt::format("  at {:.1e}", step.parameter);
  return line + fmt::format("  {:7.2f} s", seconds);
}

void BatchClock::operator()(Index done, Index total) {
  constexpr Index most_lines = 20;
  const double now = run_.seconds();
  if (done == 1) first_done_at_ = now;
  if (total == 1) return;
  std::string line = fmt::format("  {}: batch {:>4} of {}  {:7.2f} s", work_, done, total, now);
  // The first batch also sets the solver up, so it says little of the others.
  if (done > 1 && done < total) {
    line += fmt::format(", about {} left",
                        duration((now - first_done_at_) / (done - 1) * (total - done)));
  }
  const Reporter& reporter = run_.reporter;
  if (reporter.on_passing_line && done < total) {
    reporter.on_passing_line(line);
  } else if (done == total || done % (1 + total / most_lines) == 0) {
    reporter.say(line);
  }
}

void tell_outcome(const io::Summary& summary, const std::filesystem::path& folder,
                  const Reporter& reporter) {
  const io::Usage& usage = summary.usage;
  reporter.say(verdict(summary));
  reporter.say(fact("objective", fmt::format("{:.10g}", summary.objective)));
  reporter.say(fact("control norm", fmt::format("{:.8g}", summary.control_norm)));
  if (const auto& shares = summary.control_shares;
      shares && shares->zero + shares->lower + shares->upper > 0) {
    reporter.say(
        fact("control", fmt::format("{:.1f}% at zero, {:.1f}% at its lower bound, {:.1f}% "
                                    "at its upper",
                                    100 * shares->zero, 100 * shares->lower, 100 * shares->upper)));
  }
  if (summary.is_local && summary.status == optimize::Status::converged) {
    reporter.say(
        fact("minimum", "local: this problem need not be convex, so a lower one may exist"));
  }
  if (summary.smoothing > 0)
    reporter.say(fact("smoothing", fmt::format("{:g}", summary.smoothing)));
  if (summary.accuracy) tell_accuracy(*summary.accuracy, reporter);
  tell_devices(summary, reporter);
  if (summary.cost.mean.value > 0 || summary.actuators.empty()) tell_costs(summary, reporter);
  reporter.say(fact("time", fmt::format("{:.2f} s (set-up {:.2f}, solve {:.2f}, output {:.2f})",
                                        usage.seconds.at("total"), usage.seconds.at("setup"),
                                        usage.seconds.at("solve"), usage.seconds.at("output"))));
  reporter.say(fact("peak memory", format_bytes(static_cast<double>(usage.peak_memory_bytes))));
  reporter.say(fact("results", folder.string()));
}

}  // namespace tutti::app
