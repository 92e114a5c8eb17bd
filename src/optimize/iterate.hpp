#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ensemble/field.hpp"

namespace tutti::optimize {

/// One line of the history: a cycle of a linear-quadratic problem, or a Newton step of any other.
struct Step {
  int newton_iteration = 0;
  int cycles = 0;       ///< In all, so far.
  double residual = 0;  ///< Relative.
  double step_length = 1;
  double parameter = 0;  ///< The ε, 1/θ or ν that continuation has reached; 0 without any.
};

/// What a method must remember beside its point. Each uses only some of it.
struct Bookmark {
  std::optional<double> reference = {};     ///< The norm against which residuals are measured.
  std::optional<double> width = {};         ///< Of the risk's bend, in the present stage.
  std::optional<double> forcing = {};       ///< What a linear solve may leave of its residual.
  std::optional<double> l2 = {};            ///< ν in the present stage.
  std::optional<double> threshold = {};     ///< t, where it is not eliminated.
  std::optional<double> uses_secants = {};  ///< Set once tangents of the prox have not served.
  std::optional<double> stale = {};         ///< Not zero while only some states are the control's.
};

/// How far a solve has come. It is the same on all ranks.
struct Progress {
  Bookmark bookmark = {};
  int cycles = 0;
  int newton_iterations = 0;
  std::vector<Step> history = {};
};

/// What the adjoints of a solution depend on, beside its states.
struct AdjointScale {
  double unit = 1;
  double l2 = 1;
};

/// Everything from which a solve can go on, on any layout of ranks. Only the values at owned nodes
/// and real samples count; ghosts and spare lanes may be left zero.
struct Iterate : Progress {
  ensemble::Field<double> state = {};    ///< yⱼ.
  ensemble::Field<double> adjoint = {};  ///< pⱼ, in a unit that the problem fixes.
  ensemble::NodalVector control = {};    ///< Or the values of all actuators.
  /// With actuators, in place of the fields: a row of `Responses` for each of this group's samples.
  std::vector<double> responses = {};
  Index response_width = 0;
  /// Set if it solves a problem nearby, and is only a guess for this one. It may then lack all but
  /// the control.
  std::optional<AdjointScale> guessed_from = {};
};

/// Optional callbacks, which all ranks call at the same points.
struct Observer {
  std::function<void(const Step&)> progress;
  /// Called every few cycles with an iterate that is fit for a checkpoint, and only after progress
  /// since the start. To stop the solve it returns true, on all ranks or none.
  std::function<bool(const Iterate&)> should_stop;
  /// Called after each batch, with the number that are done and their total.
  std::function<void(Index, Index)> batch_done = {};
  /// Called as soon as a solve sees why it will be slow.
  std::function<void(const std::string&)> warn = {};
};

}  // namespace tutti::optimize
