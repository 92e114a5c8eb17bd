#pragma once

#include "app/accuracy/gauge.hpp"
#include "fem/mesh_transfer.hpp"

namespace tutti::app {

/// `sum` grows with zeros if it is the shorter.
void add_multiple(double factor, const NodalVector& values, NodalVector& sum);

/// What a solve gives, on the finest mesh; or a sum of multiples of that.
struct Finding {
  enum Part { adjoint, control, state_mean, state_variance, parts };

  /// For actuators the first two hold their values, and the others nothing.
  std::array<NodalVector, parts> fields;
  double objective = 0;

  /// An empty finding counts as zero.
  Finding& add(double factor, const Finding& other);
};

/// A solve that did not converge.
struct Setback : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One problem on its own mesh, which is rung 0, and on coarser ones. All functions that are not
/// const are collective.
class Ladder {
 public:
  /// All must outlive it. It changes the samples of `finest`.
  Ladder(const io::Problem& problem, Discretisation& finest, const Run& run);

  Index rungs() const { return count(rungs_); }
  GlobalIndex nodes(Index rung) const { return rungs_[rung].discrete->mesh_summary().nodes; }
  /// Adds a mesh of half the cells a side, if the problem can be posed on one of `fewest_nodes` or
  /// more. Its ranks are laid out for about so many `samples`.
  bool descend(GlobalIndex samples, GlobalIndex fewest_nodes);
  void keep(Index rungs) { rungs_.resize(rungs); }

  /// Turns a rung to these samples. If they do not fit in memory, it says why.
  [[nodiscard]] std::string load(Index rung, const random::Sampler& sampler);
  /// For the samples that were loaded. Throws InputError or Setback.
  Finding solve(Index rung);

  /// Over all solves.
  struct Tally {
    GlobalIndex cycles = 0;
    double work = 0;      ///< Nodes × samples.
    double residual = 0;  ///< The largest.
  };
  Tally& tally() { return tally_; }

 private:
  struct Rung {
    io::Problem problem;
    Discretisation* discrete = nullptr;
    std::unique_ptr<Discretisation> own = {};
    std::optional<fem::MeshTransfer> to_finest = {};
  };

  Run quiet_;
  std::vector<Rung> rungs_;
  Tally tally_;
};

}  // namespace tutti::app
