#pragma once

#include "app/outcome.hpp"
#include "app/watch.hpp"

namespace tutti::app {

struct Checkpointing {
  Watch* watch = nullptr;  ///< Null for none.
  bool resumes = false;
};

/// Takes samples until the problem's `accuracy` is reached. It leaves `discrete` with those that
/// the outcome's costs are of. Collective.
Outcome solve_accurately(const io::Problem& problem, Discretisation& discrete, Run& run,
                         const Checkpointing& checkpointing = {});

/// The samples of the problem's own method and seed, or else Sobol points, without an end.
random::Sampler endless_samples(const io::Problem& problem, const random::Inputs& inputs);

/// The error on a mesh, over the distance of its control from that on the next coarser one. It is
/// 1/3 at the second order, and 1 at the first.
inline constexpr double error_per_gap = 0.4;

}  // namespace tutti::app
