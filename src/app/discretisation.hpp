#pragma once

#include <memory>
#include <optional>

#include "app/memory.hpp"
#include "app/run.hpp"
#include "fem/assembler.hpp"
#include "io/problem.hpp"

namespace tutti::app {

/// A problem's mesh, samples and finite elements, spread over the ranks of a run.
class Discretisation {
 public:
  enum class Holding { all_samples, one_batch };

  /// Collective. Throws InputError on all ranks if the problem is not well posed or, before any
  /// large allocation, if it would not fit in memory.
  /// The inputs may be `known` from a problem with the same variables and domain.
  Discretisation(const io::Problem& problem, Run& run, Holding holding = Holding::all_samples,
                 const random::Inputs* known = nullptr);
  Discretisation(const Discretisation&) = delete;
  Discretisation& operator=(const Discretisation&) = delete;

  const parallel::Grid& grid() const { return plan_.grid; }
  const mesh::MeshSummary& mesh_summary() const { return plan_.mesh; }
  const Workload& workload() const { return plan_.work; }
  const mesh::LocalMesh& mesh() const { return mesh_; }
  const random::Inputs& inputs() const { return plan_.inputs; }
  const fem::Assembler& assembler() const { return assembler_; }

  GlobalIndex samples() const { return inputs().sampler.size(); }
  /// The samples of this rank's group.
  Interval share() const { return grid().sample_share(samples()); }
  /// What a rank will take, and the options that keep it to that.
  const MemoryPlan& memory() const { return memory_; }

  /// Turns to other samples, or to other options, of a problem that is otherwise the same. If they
  /// do not fit in memory it changes nothing, and says why. Collective.
  [[nodiscard]] std::string take(const random::Sampler& sampler, const optimize::Options& options,
                                 Holding holding = Holding::all_samples);

  /// Has later plans count on a rank's holding this much before a solve.
  void allow_for(double bytes);

  /// The share in pieces of at most `size`. All groups get equally many, so some may be empty.
  std::vector<Interval> batches(GlobalIndex size) const;
  /// The weights of the share.
  std::vector<double> weights() const;
  /// Some of this group's samples, with their rows of the arrays. Collective.
  expression::Batch draw(std::span<const GlobalIndex> samples) const;
  /// Their operators. Collective.
  fem::DiscreteProblem assemble(std::span<const GlobalIndex> samples) const;

 private:
  /// What is settled before the mesh is made.
  struct Plan {
    std::optional<mesh::MeshSource> source;
    mesh::MeshSummary mesh;
    random::Inputs inputs;
    Workload work;
    Allowance allowance;
    parallel::Grid grid;
  };
  static Plan make_plan(const io::Problem& problem, Run& run, Holding holding,
                        const random::Inputs* known);
  mesh::LocalMesh distribute(const io::Problem& problem) const;
  void plan_for_memory();
  /// It then frees what only the data needed of the mesh.
  std::shared_ptr<const expression::Scope> read_data(const io::Problem& problem,
                                                     Reporter& reporter);

  Plan plan_;
  mesh::LocalMesh mesh_;
  std::shared_ptr<const expression::Scope> scope_;
  fem::Assembler assembler_;
  MemoryPlan memory_;
};

}  // namespace tutti::app
