#include "app/accuracy/combination.hpp"

#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

/// Below this, what each sample costs apart from its nodes outweighs them.
constexpr GlobalIndex fewest_nodes = 50;
constexpr double overhead_in_nodes = 50;
/// A coarser mesh repays if it leaves no more than this of a rung's error to the difference.
constexpr double useful_share = 0.7;

}  // namespace

Combination::Combination(Ladder& ladder, const Gauge& gauge, random::Sampler sequence,
                         GlobalIndex first, double tolerance)
    : ladder_(ladder),
      gauge_(gauge),
      sequence_(std::move(sequence)),
      first_(first),
      tolerance_(tolerance),
      rungs_{{0, 2 * first}} {}

bool Combination::is_whole() const {
  return !may_descend_ &&
         std::ranges::all_of(rungs_, [](const Progress& p) { return p.done == p.wanted; });
}

Index Combination::last(Index rung) const {
  const Index k = count(rungs_[rung].sums) - 1;
  return k >= 0 && rungs_[rung].done < samples_at(k) ? k - 1 : k;
}

Combination::Multiple Combination::mean(Index rung, Index k, double sign) const {
  return {sign / static_cast<double>(samples_at(k)), &rungs_[rung].sums[k]};
}

void Combination::add_term(Sum& sum, double sign, Index rung, Index k, Index rungs) const {
  sum.push_back(mean(rung, k, sign));
  if (rung + 1 < rungs) sum.push_back(mean(rung + 1, k, -sign));
}

Combination::Sum Combination::best() const {
  Index rungs = 1;
  while (rungs < count(rungs_) && last(rungs) >= last(rungs - 1)) ++rungs;
  Sum sum;
  for (Index rung = 0; rung < rungs && last(rung) >= 0; ++rung)
    add_term(sum, 1, rung, last(rung), rungs);
  return sum;
}

NodalVector Combination::total(const Sum& sum, Finding::Part part, NodalVector start) {
  for (const auto& [factor, finding] : sum) add_multiple(factor, finding->fields[part], start);
  return start;
}

Finding Combination::answer() const {
  Finding sum;
  for (const auto& [factor, finding] : best()) sum.add(factor, *finding);
  return sum;
}

double Combination::error_of(Index rung, Index rungs, const NodalVector& adjoint,
                             const NodalVector& control) const {
  std::vector<double> changes;
  for (Index k = std::max(1, last(rung) - 2); k <= last(rung); ++k) {
    Sum undone;
    add_term(undone, 1, rung, k - 1, rungs);
    add_term(undone, -1, rung, k, rungs);
    changes.push_back(
        gauge_.distance(gauge_.control_for(total(undone, Finding::adjoint, adjoint)), control));
  }
  return error_after(changes,
                     sequence_.method() == random::Method::sobol ? sobol_gain : monte_carlo_gain);
}

double Combination::sampling_error() const {
  double error = 0;
  for (const Progress& rung : rungs_) error = std::hypot(error, rung.error);
  return error;
}

std::optional<double> Combination::gap_between_meshes() const {
  if (count(rungs_) < 2) return {};
  return gauge_.distance(total({mean(1, last(0))}, Finding::control),
                         total({mean(0, last(0))}, Finding::control));
}

std::vector<io::Accuracy::Level> Combination::levels() const {
  std::vector<io::Accuracy::Level> levels;
  for (Index rung = 0; rung < count(rungs_); ++rung)
    levels.push_back({ladder_.nodes(rung), rungs_[rung].done});
  return levels;
}

bool Combination::add_rung() {
  const GlobalIndex likely_samples =
      2 * first_ * ladder_.nodes(0) / ladder_.nodes(ladder_.rungs() - 1) * 4;
  if (!ladder_.descend(likely_samples, fewest_nodes)) return false;
  rungs_.push_back({0, rungs_.back().wanted});
  return true;
}

void Combination::give_up_rungs_from(Index rung) {
  may_descend_ = false;
  rungs_.resize(rung);
  ladder_.keep(rung);
}

void Combination::solve_piece(Index rung) {
  Progress& progress = rungs_[rung];
  const Index k = last(rung) + 1;
  const GlobalIndex missing = samples_at(k) - progress.done;
  GlobalIndex size = std::min(missing, samples_at(std::max(k - 1, 0)));
  std::string shortfall;
  while (true) {
    std::string cause = ladder_.load(rung, sequence_.window({progress.done, progress.done + size}));
    if (cause.empty()) break;
    if (size <= first_) throw Setback(cause);
    shortfall = std::move(cause);
    size = (size + 1) / 2;
  }
  const Finding found = ladder_.solve(rung);
  if (!shortfall.empty()) {
    const double error = gauge_.distance(found.fields[Finding::control],
                                         total({mean(rung, k - 1)}, Finding::control));
    if (error * error > 2 * tolerance_) {
      throw Setback(
          "the samples that fit in memory are too few for their averages to be so accurate. " +
          shortfall);
    }
  }
  if (count(progress.sums) == k) progress.sums.push_back(k > 0 ? progress.sums.back() : Finding());
  progress.sums[k].add(static_cast<double>(size), found);
  progress.done += size;
}

void Combination::judge() {
  const NodalVector adjoint = total(best(), Finding::adjoint);
  const NodalVector control = gauge_.control_for(adjoint);
  for (Index rung = 0; rung < count(rungs_); ++rung) {
    const auto error_among = [&](Index rungs) { return error_of(rung, rungs, adjoint, control); };
    const double error = rungs_[rung].error = error_among(count(rungs_));
    if (rung + 1 == count(rungs_) || error <= useful_share * error_among(rung + 1)) continue;
    give_up_rungs_from(rung + 1);
    return judge();
  }
}

void Combination::advance() {
  if (is_whole()) {
    const auto gain = [&](Index rung) {
      const double work = static_cast<double>(rungs_[rung].done) *
                          (static_cast<double>(ladder_.nodes(rung)) + overhead_in_nodes);
      return rungs_[rung].error * rungs_[rung].error / work;
    };
    Index best = 0;
    for (Index rung = 1; rung < count(rungs_); ++rung)
      best = gain(rung) >= gain(best) ? rung : best;
    const GlobalIndex wanted = 2 * rungs_[best].done;
    for (Index rung = best; rung < count(rungs_); ++rung)
      rungs_[rung].wanted = std::max(rungs_[rung].wanted, wanted);
  }
  // The coarsest goes first, so that each finer one finds the means that it is compared with.
  Index rung = count(rungs_) - 1;
  while (rung > 0 && rungs_[rung].done == rungs_[rung].wanted) --rung;
  try {
    solve_piece(rung);
  } catch (const InputError&) {
    if (rung == 0) throw;
    give_up_rungs_from(rung);
  } catch (const Setback&) {
    if (rung == 0) throw;
    give_up_rungs_from(rung);
  }
  if (may_descend_ && rungs_.back().done == rungs_.back().wanted) may_descend_ = add_rung();
  if (is_whole()) judge();
}

io::Ledger Combination::save() const {
  io::Ledger ledger{{may_descend_ ? 1.0 : 0.0}, {}};
  for (const Progress& rung : rungs_) {
    ledger.numbers.insert(ledger.numbers.end(),
                          {static_cast<double>(rung.done), static_cast<double>(rung.wanted),
                           static_cast<double>(rung.sums.size())});
    for (const Finding& sum : rung.sums) {
      ledger.numbers.push_back(sum.objective);
      ledger.fields.insert(ledger.fields.end(), sum.fields.begin(), sum.fields.end());
    }
  }
  return ledger;
}

void Combination::restore(const io::Ledger& ledger) {
  auto number = ledger.numbers.begin();
  auto field = ledger.fields.begin();
  may_descend_ = *number++ != 0;
  for (Index rung = 0; number != ledger.numbers.end(); ++rung) {
    if (rung > 0 && !add_rung()) {
      may_descend_ = false;
      break;
    }
    Progress& progress = rungs_[rung];
    progress.done = static_cast<GlobalIndex>(*number++);
    progress.wanted = static_cast<GlobalIndex>(*number++);
    progress.sums.resize(static_cast<std::size_t>(*number++));
    for (Finding& sum : progress.sums) {
      sum.objective = *number++;
      for (NodalVector& part : sum.fields) part = *field++;
    }
  }
  if (is_whole()) judge();
}

}  // namespace tutti::app
