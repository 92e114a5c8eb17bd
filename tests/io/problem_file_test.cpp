#include "io/problem_file.hpp"

#include <cmath>
#include <random>

#include "io/keys.hpp"
#include "io/scratch.hpp"

namespace tutti::test {
namespace {

using Overrides = std::vector<std::string>;

const std::string plain_problem = R"toml([mesh]
shape = "square"
cells = 4

[random.k]
type = "uniform"
min = 1
max = 2

[samples]
method = "gauss"
points = 3

[pde]
diffusion = "k"

[[boundary]]
dirichlet = 0

[objective]
target = "x"
l2 = 1e-4
)toml";

io::Problem parsed(const Overrides& overrides = {}, const std::string& more = "") {
  return io::parse_problem(plain_problem + more, "p.toml", overrides);
}

TEST(ProblemFile, FillsInDefaults) {
  const io::Problem problem = parsed();
  EXPECT_EQ(problem.mesh.cells, 4);
  EXPECT_EQ(problem.mesh.refine, 0);
  EXPECT_EQ(std::get<random::Uniform>(problem.variables.at(0).law).max, 2);
  EXPECT_TRUE(problem.model.source.is_zero());
  EXPECT_EQ(problem.model.control.mass, fem::Control::Mass::lumped);
  EXPECT_EQ(problem.options.control.l2, 1e-4);
  EXPECT_TRUE(std::isinf(problem.options.control.upper));
  EXPECT_EQ(problem.options.tolerance, 1e-9);
  EXPECT_FALSE(problem.level);
  EXPECT_TRUE(problem.warnings.empty());
}

TEST(ProblemFile, SingleOptionsApplyOnTopOfThePreset) {
  const optimize::Options options = parsed({"solver.pre_sweeps=5", "solver.preset=paper"}).options;
  EXPECT_EQ(options.linear.cycle.smoother, multigrid::Smoother::jacobi);
  EXPECT_EQ(options.linear.cycle.pre_sweeps, 5);
  EXPECT_EQ(options.linear.cycle.post_sweeps, 2);
  EXPECT_EQ(options.control.l2, 1e-4);
}

TEST(ProblemFile, OverridesTakeTomlBareWordsAndPositions) {
  const io::Problem problem =
      parsed({"samples.method=sobol", "samples.count = 1e5", "objective.l2=.5", "pde.source=2*k",
              "boundary.0.dirichlet=3", "boundary[1].on=[\"left\", 2]", "boundary.1.robin=4",
              "control.lower=-inf", "output.states=[2, 0, 2]"});
  EXPECT_EQ(problem.sampling.method, random::Method::sobol);
  EXPECT_EQ(problem.sampling.count, 100000);
  EXPECT_EQ(problem.options.control.l2, 0.5);
  EXPECT_TRUE(problem.model.source.is_random());
  EXPECT_EQ(problem.model.boundaries.at(0).dirichlet.value().constant(), 3);
  EXPECT_EQ(problem.model.boundaries.at(1).facets.on,
            (std::vector<fem::Selector::Group>{"left", 2}));
  EXPECT_EQ(problem.saved_states, (std::vector<GlobalIndex>{0, 2}));
  EXPECT_TRUE(problem.warnings.empty());
}

TEST(ProblemFile, AnOverrideDisplacesWhatItContradicts) {
  const std::string cvar = "risk = 'cvar'\nlevel = 0.9\nsmoothing = 0.1\nwhere = 'x > 0.5'\n";
  const io::Problem problem = parsed(
      {"objective.risk=mean", "boundary.0.neumann=1", "random.k.type=normal", "objective.on=1"},
      cvar);
  EXPECT_EQ(problem.options.risk.kind, optimize::RiskKind::mean);
  EXPECT_EQ(problem.level, 0.9);
  EXPECT_FALSE(problem.model.boundaries.at(0).dirichlet);
  EXPECT_FALSE(problem.model.observed.where);
  EXPECT_TRUE(problem.warnings.empty());
}

TEST(ProblemFile, AScenarioFileThatIsSetDisplacesTheMethod) {
  const auto problem = parsed({"samples.file=" TUTTI_SOURCE_DIR "/tests/cases/scenarios.csv"});
  EXPECT_EQ(problem.sampling.method, random::Method::file);
  EXPECT_EQ(problem.sampling.file.filename(), "scenarios.csv");
  EXPECT_TRUE(problem.warnings.empty());
}

TEST(ProblemFile, WarnsOfAKeyWithoutEffect) {
  EXPECT_EQ(
      parsed({}, "aversion = 3\n").warnings,
      Overrides{"p.toml:23: objective.aversion: has no effect with objective.risk = \"mean\""});
}

TEST(ProblemFile, RefusalsNameTheFileTheKeyAndTheCause) {
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{"objective.l2=0"}, "p.toml: --set objective.l2: must be a positive number, not 0"},
      {{"objective.l2=nan"}, "objective.l2: must be a positive number"},
      {{"objective.l1=-1"}, "objective.l1: must be zero or a positive"},
      {{"objective.level=1"}, "objective.level: must be at least 0 and below 1"},
      {{"objective.risk=cvar"}, "objective.level: is missing"},
      {{"objective.risk=cvra"}, "Did you mean 'cvar'?"},
      {{"control.lower=2", "control.upper=1"}, "control.lower: 2 is above control.upper = 1"},
      {{"control.lower=inf"}, "control.lower: must be a number or -inf"},
      {{"mesh.cells=2.5"}, "mesh.cells: must be a whole number of at least 1, not 2.5"},
      {{"mesh.cells=1e12"}, "mesh.cells: must be a whole number of at most"},
      {{"mesh.cells=[4]"}, "mesh.cells: must be one value"},
      {{"mesh.file=absent.msh"}, "mesh.file: cannot read 'absent.msh'"},
      {{"mesh=3"}, "mesh: expected a table"},
      {{"mesh.cells.x=3"}, "takes a value"},
      {{"solver.tolerence=1"}, "unknown key. Did you mean 'tolerance'?"},
      {{"solvr.tolerance=1"}, "unknown key. Did you mean 'solver'?"},
      {{"control.l2=1"}, "as objective.l2?"},
      {{"boundary.dirichlet=1"}, "as in boundary.0.dirichlet"},
      {{"boundary.2.dirichlet=1"}, "skips entry 1"},
      {{"boundary.1.on=left"}, "boundary.1: give dirichlet, or neumann and/or robin"},
      {{"boundary.0.dirichlet=1", "boundary.0.robin=1"}, "either dirichlet or robin"},
      {{"control.on=1", "control.where=1"}, "either on or where"},
      {{"random.k.std=1"}, "random.k.std: is not a parameter"},
      {{"random.y.type=normal"}, "random.y: x, y, z and pi have their own meaning"},
      {{"pde.diffusion=1+*2"}, "pde.diffusion"},
      {{"output.states=[-1]"}, "output.states: -1 is not the index"},
      {{"format_version=2"}, "needs a newer Tutti"},
      {{"objective.l2"}, "expected KEY=VALUE"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(mentions(refusal([&] { parsed(bad.first); }), bad.second));
  }
  EXPECT_TRUE(mentions(refusal([] { parsed({}, "rsk = 1\n"); }), "p.toml:23: objective.rsk"));
  EXPECT_TRUE(mentions(refusal([] { parsed({}, "risk = cvar\n"); }), "p.toml:23: not valid TOML"));
}

TEST(ProblemFile, TheResolvedFileReadsBackAsItself) {
  const Scratch scratch;
  save(scratch / "a \"b\"\\c.csv", "k\n1\n");
  const io::Problem problem =
      io::parse_problem(plain_problem, scratch / "p.toml",
                        {"samples.method=file", "samples.file=a \"b\"\\c.csv",
                         "objective.l2=0.30000000000000004", "pde.region.0.where=x < 0.5",
                         "pde.region.0.reaction=1e22", "boundary.1.neumann=\"1 +\\n2\""});
  const std::string text = io::resolved_toml(problem);
  const io::Problem again = io::parse_problem(text, "/elsewhere/problem.toml");
  EXPECT_EQ(io::resolved_toml(again), text);
  EXPECT_EQ(again.sampling.file, scratch / "a \"b\"\\c.csv");
  EXPECT_EQ(again.options.control.l2, 0.1 + 0.2);
  EXPECT_EQ(again.model.regions.at(0).reaction.value().constant(), 1e22);
  EXPECT_TRUE(again.warnings.empty());
}

TEST(ProblemFile, ReadsBackTheKeysOfDataAndDependence) {
  const Scratch scratch;
  save(scratch / "t.csv", "x,y,h\n0,0,1\n");
  const io::Problem problem = io::parse_problem(
      plain_problem + "[[correlation]]\nbetween = ['k', 'l']\nvalue = -0.5", scratch / "p.toml",
      {"data.h.file=t.csv",
       "random.l={type='lognormal', arithmetic_mean=50, arithmetic_std=5, max=70}",
       "random.g={type='field', covariance='gaussian', variance=1, length=[2, 0.5]}"});
  const std::string text = io::resolved_toml(problem);
  const io::Problem again = io::parse_problem(text, "/elsewhere/problem.toml");
  EXPECT_EQ(io::resolved_toml(again), text);
  EXPECT_EQ(std::get<random::Field>(again.variables.at(0).law).length[1], 0.5);
  EXPECT_EQ(again.variables.at(1).correlations.at("l"), -0.5);
  EXPECT_EQ(std::get<random::Lognormal>(again.variables.at(2).law).bounds.max, 70);
  EXPECT_TRUE(again.warnings.empty());
  const std::string before = io::fingerprint(again);
  save(scratch / "t.csv", "x,y,h\n0,0,2\n");
  EXPECT_NE(io::fingerprint(again), before);
}

TEST(ProblemFile, RefusesFaultyCorrelationsAndMoments) {
  const std::vector<std::pair<Overrides, std::string>> cases{
      {{"correlation.0.value=1"}, "positive definite"},
      {{"correlation.0.between=['k', 'k']"}, "two different"},
      {{"correlation.0.between=['k', 'll']"}, "Did you mean 'l'?"},
      {{"correlation.1={between=['l', 'k'], value=0.1}"}, "already"},
      {{"random.l={type='field', covariance='gaussian', variance=1, length=1}"}, "is a field"},
      {{"random.l={type='lognormal', arithmetic_mean=5, std=1}"}, "not both"},
      {{"random.l.arithmetic_mean=5"}, "arithmetic_std: is missing"},
      {{"random.l={type='normal', arithmetic_mean=5}"}, "not a parameter"}};
  for (const auto& bad : cases) {
    expect_input_error(
        [&] {
          parsed(bad.first,
                 "[random.l]\ntype = 'lognormal'\nmean = 1\n[[correlation]]\nbetween = ['k', "
                 "'l']\nvalue = 0.5");
        },
        {bad.second});
  }
}

TEST(ProblemFile, ReadsUtf16WithCarriageReturns) {
  const Scratch scratch;
  std::string bytes = "\xff\xfe";
  for (const char c : plain_problem) {
    if (c == '\n') bytes += {'\r', '\0'};
    bytes += {c, '\0'};
  }
  save(scratch / "p.toml", bytes);
  const parallel::Communicator alone(MPI_COMM_SELF);
  EXPECT_EQ(io::resolved_toml(io::read_problem(scratch / "p.toml", {}, alone)),
            io::resolved_toml(parsed()));
}

TEST(ProblemFile, TheFingerprintFollowsTheMathematicsAlone) {
  const Scratch scratch;
  const auto fingerprint = [&](const std::string& file, const std::string& rows,
                               const std::string& change) {
    save(scratch / file, rows);
    return io::fingerprint(
        io::parse_problem(plain_problem, scratch / "p.toml",
                          {"samples.method=file", "samples.file=" + file, change}));
  };
  const std::string original = fingerprint("a.csv", "k\n1\n", "solver.tolerance=1e-3");
  EXPECT_EQ(fingerprint("b.csv", "k\n1\n", "solver.time_limit_seconds=5"), original);
  EXPECT_EQ(fingerprint("a.csv", "k\n1\n", "output.states=[0]"), original);
  EXPECT_NE(fingerprint("a.csv", "k\n2\n", "solver.tolerance=1e-3"), original);
  EXPECT_NE(fingerprint("a.csv", "k\n1\n", "objective.l2=1"), original);
  EXPECT_NE(fingerprint("a.csv", "k\n1\n", "solver.preset=paper"), original);
}

TEST(ProblemFile, ADamagedFileIsReadOrRefused) {
  std::mt19937 generator(1);
  const std::string alphabet = "[]=.,\"'#\n 019ex-{}";
  int refused = 0;
  for (int trial = 0; trial < 500; ++trial) {
    std::string text = plain_problem;
    text[generator() % text.size()] = alphabet[generator() % alphabet.size()];
    const std::string message = refusal([&] { io::parse_problem(text, "p.toml"); });
    if (message == "(accepted)") continue;
    EXPECT_TRUE(message.starts_with("p.toml")) << message;
    ++refused;
  }
  EXPECT_GT(refused, 250);
}

TEST(ProblemFile, TheManualListsEveryKey) {
  const std::string manual = contents(TUTTI_SOURCE_DIR "/docs/problem-file.md");
  for (const std::string& key : io::known_keys()) {
    EXPECT_NE(manual.find("`" + key + "`"), std::string::npos) << key;
  }
}

}  // namespace
}  // namespace tutti::test
