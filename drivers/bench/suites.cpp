#include "bench/suites.hpp"

#include <fmt/core.h>

#include "bench/child_process.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

namespace fs = std::filesystem;

std::vector<Suite> all_suites() {
  const fs::path cases = fs::path(TUTTI_SOURCE_DIR) / "tests/cases";
  const fs::path examples = fs::path(TUTTI_SOURCE_DIR) / "examples";
  const fs::path problems = fs::path(TUTTI_SOURCE_DIR) / "drivers/bench/problems";
  const auto square = [&](const char* name, int cells, int samples,
                          std::vector<std::string> overrides = {}) {
    overrides.push_back(fmt::format("mesh.cells={}", cells));
    overrides.push_back(fmt::format("samples.count={}", samples));
    return Case{name, problems / "square.toml", overrides};
  };
  const auto alone = [](const Case& work, const char* description,
                        const std::vector<std::string>& peers) {
    return Suite{work.name, description, peers, {work}};
  };
  std::vector<Case> meshes;
  for (int cells = 16; cells <= 512; cells *= 2) {
    meshes.push_back({fmt::format("mean-{}", cells),
                      cases / "mean.toml",
                      {fmt::format("mesh.cells={}", cells)}});
  }
  std::vector<Case> hard;
  for (const std::string name : {"rough", "patches", "wall", "channels", "apart"}) {
    hard.push_back({name, problems / "hard" / (name + ".toml"), {"samples.count=128"}});
  }
  const auto solid = [&](const std::string& name, std::vector<std::string> overrides) {
    const fs::path folder = problems / "hard";
    return Case{name, folder / (name + ".toml"), std::move(overrides), folder / (name + ".geo"), 3};
  };
  hard.push_back(solid("heat-sink", {"samples.method=sobol", "samples.count=32"}));
  hard.push_back(solid("layers", {"samples.count=32"}));
  return {
      alone({"speed-2d", cases / "speed-2d.toml"}, "A square of 256 cells, 128 samples",
            {"cholmod", "external"}),
      alone({"small-l2", cases / "speed-2d.toml", {"objective.l2=1e-6"}}, "The same with l2 = 1e-6",
            {"cholmod", "external"}),
      alone({"speed-3d", cases / "speed-3d.toml"}, "A cube of 32 cells, 128 samples",
            {"cholmod", "muelu", "external"}),
      alone(square("bounds", 128, 512, {"control.lower=-50", "control.upper=50"}),
            "Bounds on the control: 128 cells, 512 samples", {"rol"}),
      alone(square("cvar", 128, 512,
                   {"objective.risk=cvar", "objective.level=0.95", "objective.smoothing=1e-2"}),
            "CVaR at 0.95: 128 cells, 512 samples", {"rol"}),
      alone({"actuators", problems / "actuators.toml"},
            "9 actuators and CVaR: 128 cells, 512 samples", {"rol", "rol-condensed"}),
      alone({"contaminant", examples / "contaminant.toml", {"samples.count=1024"}},
            "9 sinks in a flow, and CVaR: 64 cells, 1024 samples", {"rol", "rol-condensed"}),
      alone({"semilinear", examples / "semilinear.toml", {"samples.count=1024"}},
            "49 wells, a cubic term and CVaR: 64 cells, 1024 samples", {"rol"}),
      alone({"gmsh", problems / "plate.toml", {}, problems / "plate.geo"},
            "An unstructured plate with holes, 128 samples; needs gmsh", {"cholmod"}),
      alone({"field", problems / "field.toml"}, "A Karhunen-Loeve field: 256 cells, 128 samples",
            {"cholmod"}),
      alone(square("few-samples", 512, 8), "512 cells, 8 samples", {"cholmod"}),
      alone(square("many-samples", 48, 4096), "48 cells, 4096 samples", {"cholmod"}),
      {"hard", "Rough ground, jumps, thin layers and fins; needs gmsh", {"cholmod"}, hard},
      {"growth",
       "128 cells and 128 samples, then ten times the nodes or the samples",
       {},
       {square("base", 128, 128), square("nodes-x10", 407, 128), square("samples-x10", 128, 1280)}},
      {"cycles", "The case mean from 16 to 512 cells", {}, meshes}};
}

}  // namespace

Suite find_suite(const std::string& target) {
  std::vector<std::string> names;
  for (const Suite& suite : all_suites()) {
    if (suite.name == target) return suite;
    names.push_back(suite.name);
  }
  if (!fs::is_regular_file(target)) {
    throw InputError(fmt::format("'{}' is neither a suite nor a file; see tutti-bench --help.{}",
                                 target, text::did_you_mean(target, names)));
  }
  return {target,
          "",
          {"cholmod", "muelu", "rol", "rol-condensed", "external"},
          {{fs::path(target).stem(), target}}};
}

std::string describe_suites() {
  std::string text = "Suites:";
  for (const Suite& suite : all_suites()) {
    text += fmt::format("\n  {:14}{}", suite.name, suite.description);
  }
  return text;
}

Case prepare(Case work, const std::vector<std::string>& overrides, const fs::path& folder) {
  if (!work.geometry.empty()) {
    const fs::path mesh = folder / (work.name + ".msh");
    run_child({"gmsh", fmt::format("-{}", work.dimension), "-bin", work.geometry, "-o", mesh}, 1,
              folder / "gmsh.log")
        .require();
    work.overrides.push_back(fmt::format("mesh.file='{}'", mesh.string()));
  }
  work.overrides.insert(work.overrides.end(), overrides.begin(), overrides.end());
  return work;
}

}  // namespace tutti::bench
