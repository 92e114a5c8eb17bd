// Data and random inputs on every layout. A problem with data is compared with the same problem
// stated by formulas, which the direct solver's cases cover.

#include <fmt/core.h>

#include <cmath>

#include "app/check.hpp"
#include "app/solve.hpp"
#include "data/npy_writer.hpp"
#include "io/problem_file.hpp"
#include "io/shared_scratch.hpp"
#include "mesh/geometry.hpp"

namespace tutti::test {
namespace {

using Keys = std::vector<std::string>;
using Formula = std::function<double(const mesh::Point&, int sample)>;

Keys joined(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class Data : public SharedScratch {
 protected:
  void write(const std::string& name, const std::string& bytes) const {
    world.any(true);  // No rank may still be reading the old file.
    if (world.rank() == 0) save(folder / name, bytes);
    world.any(true);
  }

  io::Problem problem(const Keys& keys) const {
    return io::parse_problem(
        "mesh = {shape = 'square', cells = 4}\npde = {diffusion = 1}\n"
        "boundary = [{on = 'left', dirichlet = 0}]\nobjective = {target = 'x', l2 = 1e-3}",
        folder / "p.toml", keys);
  }

  /// Saves a formula's values on the mesh of `keys`, with a row for each sample unless they are 0.
  void write_array(const std::string& name, const Keys& keys, bool on_nodes, const Formula& formula,
                   int samples = 0) const {
    const mesh::LocalMesh whole =
        mesh::build_mesh(problem(keys).mesh, parallel::Communicator(MPI_COMM_SELF));
    const GlobalIndex size = on_nodes ? whole.total_nodes : whole.total_cells;
    std::vector<double> values(size * std::max(samples, 1));
    for (int j = 0; j < std::max(samples, 1); ++j) {
      for (Index k = 0; k < size; ++k) {
        values[j * size + (on_nodes ? whole.node_ids[k] : whole.cell_ids[k])] = formula(
            on_nodes ? whole.points[k] : mesh::Simplex(whole.points, whole.cells[k]).centroid(), j);
      }
    }
    write(name,
          npy_of(samples > 0 ? fmt::format("{}, {}", samples, size) : fmt::format("{},", size),
                 values));
  }

  double objective(const Keys& keys, int groups = 1, MPI_Comm ranks = MPI_COMM_WORLD) const {
    app::Run run{parallel::Communicator(ranks), groups};
    const io::Problem stated = problem(keys);
    const app::Discretisation discrete(stated, run);
    EXPECT_EQ(run.reporter.warnings, Keys{});
    return app::optimise(stated, discrete, run).objective;
  }

  void expect_same(const Keys& common, const Keys& by_data, const Keys& by_formula) const {
    const double expected = objective(joined(common, by_formula), 1, MPI_COMM_SELF);
    for (const int groups : group_counts()) {
      EXPECT_NEAR(objective(joined(common, by_data), groups) / expected, 1, 1e-8) << groups;
    }
  }

  /// All that `check` says, with its warnings.
  std::string checked(const Keys& keys, int groups = 1) const {
    std::string said;
    const auto note = [&](const std::string& line) { said += line + "\n"; };
    app::Run run{world, groups, {note, note, {}}};
    app::check(problem(keys), run);
    return said;
  }

  void expect_refused(const Keys& keys, const Keys& words) const {
    for (const int groups : {1, world.size()})
      expect_input_error([&] { checked(keys, groups); }, words);
  }
};

/// Uses `k` in every key that takes an expression.
Keys everywhere(const std::string& k) {
  return {"pde.diffusion=exp(" + k + ")",
          "pde.reaction=" + k + "^2",
          "pde.source=5*" + k,
          "boundary.0.dirichlet=" + k,
          "boundary.1.on=right",
          "boundary.1.robin=1+" + k + "^2",
          "boundary.1.neumann=-2*" + k,
          "objective.target=sin(3*" + k + ")"};
}

TEST_F(Data, NodalArraysGiveTheirFormulasObjective) {
  for (const char* shape : {"interval", "square", "cube"}) {
    const Keys mesh{fmt::format("mesh.shape={}", shape)};
    write_array("k.npy", mesh, true,
                [](auto p, int) { return std::abs(p[0] - 0.5) + p[1] - p[2]; });
    for (const char* refine : {"mesh.refine=0", "mesh.refine=1"}) {
      expect_same(joined(mesh, {refine}), joined(everywhere("k"), {"data.k.file=k.npy"}),
                  everywhere("(abs(x - 0.5) + y - z)"));
    }
  }
}

TEST_F(Data, CellArraysGiveTheObjectiveOfRegions) {
  write_array("k.npy", {}, false, [](auto p, int) { return p[1] > 0.5 ? 3 : 1; });
  for (const char* refine : {"mesh.refine=0", "mesh.refine=2"}) {
    expect_same(
        {refine, "boundary.1.on=right", "boundary.1.neumann=1", "boundary.1.robin=1"},
        {"data.k.file=k.npy", "pde.diffusion=k", "pde.source=k + x", "boundary.1.neumann=k",
         "boundary.1.robin=k", "control.where=k == 1", "objective.where=k > 2",
         "objective.target=k*x", "boundary.0.dirichlet=k*(y > 0.6)"},
        {"pde.source=1 + x", "pde.region=[{where='y > 0.5', diffusion=3, source='3 + x'}]",
         "boundary.2={where='x > 0.99 and y > 0.5', neumann=3, robin=3}", "control.where=y < 0.5",
         "objective.where=y > 0.5", "objective.target=3*x", "boundary.0.dirichlet=3*(y > 0.6)"});
  }
}

TEST_F(Data, RowsAreSamples) {
  std::string scenarios = "a\n";
  for (int j = 0; j < 19; ++j) scenarios += fmt::format("{}\n", std::cos(j));
  write("a.csv", scenarios);
  write_array(
      "nodes.npy", {}, true, [](auto p, int j) { return std::cos(j) * p[0] + p[1]; }, 19);
  write_array(
      "cells.npy", {}, false, [](auto p, int j) { return std::cos(j) * p[0] * p[1]; }, 19);
  expect_same({"mesh.refine=1"}, joined(everywhere("k"), {"data.k.file=nodes.npy"}),
              joined(everywhere("(a*x + y)"), {"samples.file=a.csv"}));
  expect_same({"samples.file=a.csv", "pde.source=a"},
              {"data.k.file=cells.npy", "pde.diffusion=exp(k)"}, {"pde.diffusion=exp(a*x*y)"});
  EXPECT_TRUE(mentions(checked({"data.k.file=cells.npy", "pde.source=k*b", "random.b.type=normal"}),
                       "samples         19"));
}

TEST_F(Data, TablesGiveTheirFormulasObjective) {
  write("t.csv", "Survey\nX;Y;k (m/s)\n-1;-1;0,5\n2;-1;3,5\n-1;2;-1\n2;2;2\n0,3;0,4;1,1\n");
  expect_same({}, joined(everywhere("k"), {"data.k.file=t.csv"}), everywhere("(1 + x - y/2)"));
  write("two.csv", "east,north,value\n0.2,0.5,1\n0.9,0.5,4\n");
  expect_same({},
              joined(everywhere("k"), {"data.k={file='two.csv', column='value', "
                                       "interpolation='nearest', coordinates=['east', 'north']}"}),
              everywhere("if(x < 0.55, 1, 4)"));
}

TEST_F(Data, ViewsAreNamesUnlessTheProblemHasThem) {
  const std::string tags = "\"\n1\n0\n3\n0\n1\n";
  write("m.msh",
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 "
        "0\n$EndNodes\n"
        "$Elements\n2\n7 2 0 1 2 3\n9 2 0 1 3 4\n$EndElements\n"
        "$ElementData\n1\n\"perm" +
            tags +
            "2\n9 5\n7 2\n$EndElementData\n"
            "$ElementData\n1\n\"half" +
            tags +
            "1\n7 2\n$EndElementData\n"
            "$NodeData\n1\n\"wall heat" +
            tags + "4\n1 0\n2 1\n3 3\n4 2\n$EndNodeData\n");
  const Keys mesh{"mesh={file='m.msh', refine=3}", "boundary=[{dirichlet=0}]"};
  expect_same(mesh, {"pde.diffusion=perm", "objective.target=wall_heat"},
              {"pde.diffusion=y > x ? 5 : 2", "objective.target=x + 2*y"});
  expect_same(
      mesh,
      {"pde.diffusion=perm", "random.perm={type='normal', mean=3, std=0}", "samples.points=1"},
      {"pde.diffusion=3"});
  expect_same(mesh, {"pde.region=[{where='y < x', diffusion='half'}]"},
              {"pde.diffusion=y > x ? 1 : 2"});
  expect_refused(joined(mesh, {"pde.diffusion=half"}), {"view 'half'", "no value at ("});
  expect_refused(joined(mesh, {"pde.diffusion=prem"}), {"Did you mean 'perm'?"});
}

TEST_F(Data, FaultsAreRefusedOnEveryRank) {
  const auto expect_array_refused = [&](const std::string& shape, const std::vector<double>& values,
                                        const Keys& more, const Keys& words) {
    write("k.npy", npy_of(shape, values));
    expect_refused(joined({"data.k.file=k.npy", "pde.source=k"}, more), joined({"data.k"}, words));
  };
  std::vector<double> rows(64, 1);
  expect_array_refused("64,", rows, {}, {"shape (64,)", "25 nodes and 32 cells"});
  expect_array_refused("32, 2", rows, {}, {"transpose"});
  expect_array_refused("2, 32", rows, {"samples.count=3"}, {"2 samples", "has 3"});
  expect_array_refused("2, 32", rows, {"data.k.per=node"}, {"for each node."});
  expect_array_refused("2, 32", rows, {"data.k.column=k"}, {"does not apply to a .npy file"});
  expect_array_refused("2, 32", rows, {"random.k.type=normal"}, {"same name"});
  rows.back() = std::nan("");
  expect_array_refused("2, 32", rows, {}, {"[1, 31]", "NaN"});
  write("t.csv", "x,y,k\n0,0,1\n1,0,1\n0,1,1\n0.95,0.95,1\n");
  expect_refused({"data.k.file=t.csv", "objective.target=k"}, {"data.k", "outside the data"});
}

TEST_F(Data, DoubtfulDataGetsAWarning) {
  write("t.csv", "x,y,k\n500,500,1\n");
  const std::string said = checked({"data.k={file='t.csv', interpolation='nearest'}"});
  EXPECT_TRUE(mentions(said, "far from the mesh"));
  EXPECT_TRUE(mentions(said, "no expression uses it"));
}

TEST_F(Data, RandomInputsAreTheSameOnEveryLayout) {
  const Keys keys =
      joined(everywhere("(g*a + b)"),
             {"mesh.cells=12", "samples={method='sobol', count=21, seed=4}",
              "random.g={type='field', covariance='exponential', variance=0.3, length=[0.3, 0.1]}",
              "random.a={type='normal', min=0}", "random.b={type='uniform', min=0, max=1}",
              "correlation=[{between=['a', 'b'], value=0.5}]"});
  expect_same(keys, {}, {});
  EXPECT_NE(objective(joined(keys, {"samples.seed=5"})), objective(keys));
  expect_refused(joined(keys, {"samples={points=2}"}), {"random.g", "terms or energy"});
  expect_refused(joined(keys, {"random.g.length=[1, 2, 3]"}), {"random.g.length", "2 axes"});
}

TEST_F(Data, CheckTellsTheExtentTheRangesAndTheTotals) {
  write("a.csv", "a,weight\n1,3\n5,1\n");
  for (const int groups : group_counts()) {
    const std::string said =
        checked({"mesh.scale=[2, 3]", "samples.file=a.csv", "pde.diffusion=a*(x < 1 ? 1 : 10)",
                 "pde.source=a*x", "boundary.1={on='top', neumann=-4}"},
                groups);
    for (const char* line :
         {"x from 0 to 2, y from 0 to 3\n", "pde.diffusion: 1 to 50\n", "pde.source: 0 to 10\n",
          "objective.target: 0 to 2\n", "total source    12 on average, from 6 to 30\n",
          "total neumann   -8\n"}) {
      EXPECT_TRUE(mentions(said, line));
    }
  }
  // Only Dirichlet nodes lie around this corner, so the problem needs no value there.
  EXPECT_TRUE(mentions(checked({"boundary=[{dirichlet=0}]", "pde.source=1/(1 - x + y)"}),
                       "total source    not defined"));
}

}  // namespace
}  // namespace tutti::test
