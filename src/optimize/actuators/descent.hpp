#pragma once

#include "optimize/actuators/programme.hpp"
#include "optimize/actuators/shortlist.hpp"
#include "optimize/actuators/survey.hpp"
#include "optimize/journal.hpp"

namespace tutti::optimize {

/// The responses to the actuators make a small programme. Where they hold only near their origin,
/// they are found again at its optimum: sequential programming, in a region that they are trusted
/// in. All functions are collective.
class Descent {
 public:
  /// Is told the responses that are being found, the batches that are done, and their total.
  using ShouldStop = std::function<bool(Responses&, Index, Index)>;

  /// All arguments must outlive it. It moves the origin of `responses`.
  Descent(const parallel::Communicator& groups, const Options& options, Survey& survey,
          const std::optional<Shortlist>& shortlist, Responses& responses, Journal& journal,
          ShouldStop should_stop)
      : groups_(groups),
        options_(options),
        survey_(survey),
        shortlist_(shortlist),
        responses_(responses),
        journal_(journal),
        should_stop_(std::move(should_stop)) {}

  /// Ends early if a step expects to gain no more than the share `enough` of the objective. The
  /// `first` multipliers give the curvature at the start.
  Ending run(double enough = -1, const std::optional<Multipliers>& first = {});

  /// Of the last run, unless that ended while it was finding responses.
  const std::optional<Optimum>& optimum() const { return optimum_; }
  const std::vector<Bound>& bounds() const { return bounds_; }

 private:
  /// The step from the origin to the optimum.
  struct Stride {
    double length;  ///< In scales.
    double gain;    ///< Of the merit, by the responses.
    double unit;    ///< To which gains are relative.
  };

  /// Completes the responses. There is an ending if the solve cannot go on.
  std::optional<Ending> find(Responses& responses, const Multipliers* multipliers,
                             bool keeps_curvature = false);
  /// Sets the optimum near the origin. Returns the objective that it expects.
  double solve_in_region();
  Ending verdict();
  /// What failing bounds add to the merit of a control.
  double fine(const std::vector<double>& excesses) const;
  double merit(const Responses& responses, const Risk& risk) const;
  /// Fines that may fall for ever let the steps go round in a circle.
  void adjust_fines(bool may_fall);
  /// Notes the actuators that have grown beyond all reason.
  bool has_runaways();
  /// Moves to the trial or narrows the region, and returns whether the trial was good. A step along
  /// a curved limit breaks it a little, so one that fails is given a second to make up for that.
  bool judge(Responses trial, const Stride& stride);

  const parallel::Communicator& groups_;
  const Options& options_;
  Survey& survey_;
  const std::optional<Shortlist>& shortlist_;
  Responses& responses_;
  Journal& journal_;
  ShouldStop should_stop_;
  std::optional<Optimum> optimum_;
  std::string fault_;  ///< Of the last survey.
  VectorXd scales_;
  double radius_ = 0;  ///< Of the region, in scales.
  /// Where to go back to if the present step fails too, and the step from there.
  std::optional<std::pair<Responses, Stride>> retreat_;
  // Those of the first programme serve all.
  VectorXd first_scales_;
  double cost_scale_ = 0;
  std::vector<Bound> bounds_;
  std::vector<double> fines_;  ///< For each unit by which a bound fails.
};

}  // namespace tutti::optimize
