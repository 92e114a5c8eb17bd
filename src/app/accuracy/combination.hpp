#pragma once

#include "app/accuracy/ladder.hpp"
#include "io/checkpoint.hpp"
#include "io/summary.hpp"

namespace tutti::app {

/// The solution for many samples on the coarsest mesh, plus for each finer mesh the difference that
/// it makes on fewer. All take their samples from the start of one sequence.
///
/// A rung doubles its samples by solving for the new half alone, and averaging. That repeats no
/// work, and errs only by the square of a half's own error. The same serves where even that half
/// must be split to fit in memory. All functions are collective, and may throw like
/// `Ladder::solve`.
class Combination {
 public:
  /// The first two must outlive it. Each rung begins with two solves, of `first` samples each.
  /// `tolerance` is the relative error that averaging over pieces may add.
  Combination(Ladder& ladder, const Gauge& gauge, random::Sampler sequence, GlobalIndex first,
              double tolerance);

  /// Whether there is an answer with an error, and no doubling is half done.
  bool is_whole() const;
  /// Makes one more solve: what is pending, or else what lowers the error most for its work.
  void advance();

  /// The best that is known, which may be empty. Only its adjoint gives a feasible control.
  Finding answer() const;
  /// These need it whole.
  double sampling_error() const;
  /// The relative distance of the second rung's control from the first's, if there are two.
  std::optional<double> gap_between_meshes() const;
  std::vector<io::Accuracy::Level> levels() const;

  /// For a field.
  io::Ledger save() const;
  void restore(const io::Ledger& ledger);

 private:
  struct Progress {
    GlobalIndex done = 0;
    GlobalIndex wanted = 0;
    /// The sum of samples × finding, over the first `first` 2ᵏ samples. The last may be unfinished.
    std::vector<Finding> sums = {};
    double error = 0;  ///< Of its term, when all was last whole.
  };

  /// Sums are left unformed, since the errors need only one of their fields, and that often.
  struct Multiple {
    double factor;
    const Finding* finding;
  };
  using Sum = std::vector<Multiple>;
  static NodalVector total(const Sum& sum, Finding::Part part, NodalVector start = {});

  GlobalIndex samples_at(Index k) const { return first_ << k; }
  /// The last k that a rung has finished, or -1.
  Index last(Index rung) const;
  Multiple mean(Index rung, Index k, double sign = 1) const;
  /// That mean, less the next rung's if it is among the first `rungs`.
  void add_term(Sum& sum, double sign, Index rung, Index k, Index rungs) const;
  Sum best() const;
  /// Of a term, from how far its last doublings have moved the best adjoint and its control.
  double error_of(Index rung, Index rungs, const NodalVector& adjoint,
                  const NodalVector& control) const;
  bool add_rung();
  void solve_piece(Index rung);
  void give_up_rungs_from(Index rung);
  /// Finds the errors of the terms, and gives up meshes that are too coarse to help.
  void judge();

  Ladder& ladder_;
  const Gauge& gauge_;
  random::Sampler sequence_;
  GlobalIndex first_;
  double tolerance_;
  std::vector<Progress> rungs_;
  bool may_descend_ = true;
};

}  // namespace tutti::app
