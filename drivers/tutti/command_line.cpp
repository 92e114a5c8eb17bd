#include "command_line.hpp"

#include <CLI/CLI.hpp>

#include "io/summary.hpp"
#include "text/words.hpp"

namespace tutti::cli {
namespace {

constexpr const char* examples = R"(Examples:
  tutti check part.toml
  tutti solve part.toml
  tutti solve part.toml --set objective.l2=1e-6 --output small-l2
  mpirun -n 8 tutti solve part.toml --sample-groups 2 --resume
  tutti evaluate part.toml --control part.out --set samples.method=sobol --set samples.count=1e5
  tutti estimate part.toml --control part.out
  tutti sweep part.toml --over objective.l2=1e-3,1e-4,1e-5

Exit codes:
  0 converged, 1 any other failure, 2 bad input, 3 not converged, 4 stopped with a checkpoint)";

CLI::App* add_command(CLI::App& app, Arguments& arguments, Arguments::Command command,
                      const char* name, const char* description) {
  CLI::App* parser = app.add_subcommand(name, description);
  parser->callback([&arguments, command] { arguments.command = command; });
  parser->add_option("PROBLEM", arguments.problem, "The problem file, in TOML")->required();
  parser->add_option("--set", arguments.overrides, "Change one key, as in objective.l2=1e-6")
      ->type_name("KEY=VALUE")
      ->take_all()
      ->allow_extra_args(false);
  parser
      ->add_option("--sample-groups", arguments.sample_groups,
                   "Split the ranks into K groups that share out the samples (default: chosen)")
      ->type_name("K")
      ->check(CLI::Range(1, std::numeric_limits<int>::max()).description(""));
  parser->add_flag("-q,--quiet", arguments.quiet, "Print only warnings and errors");
  if (command != Arguments::Command::check) {
    parser
        ->add_option("-o,--output", arguments.output,
                     "The folder of results (default: PROBLEM.out)")
        ->type_name("DIR");
  }
  if (Arguments::optimises(command)) {
    parser->add_flag("--resume", arguments.resume, "Continue from the checkpoint, if there is one");
  } else if (command != Arguments::Command::check) {
    parser
        ->add_option("--control", arguments.control, "The folder of results that holds the control")
        ->type_name("DIR")
        ->required();
  }
  return parser;
}

std::string complaint(const CLI::App& app, const CLI::ParseError& error) {
  const std::vector<std::string> commands{"solve", "sweep", "evaluate", "estimate", "check"};
  if (!app.get_subcommands().empty()) return std::string(error.what()) + "; see tutti --help";
  const std::vector<std::string> words = app.remaining();
  return "give a command first: solve, sweep, evaluate, estimate or check; see tutti --help." +
         (words.empty() ? "" : text::did_you_mean(words.front(), commands));
}

}  // namespace

Arguments parse_arguments(int argc, const char* const* argv) {
  using Command = Arguments::Command;
  Arguments arguments;
  CLI::App app("Optimal control of PDEs with uncertain inputs, by collective multigrid", "tutti");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.footer(examples);
  app.set_version_flag("--version", std::string("tutti ") + io::program_version());
  app.require_subcommand(1);
  add_command(app, arguments, Command::solve, "solve", "Find the optimal control");
  add_command(app, arguments, Command::sweep, "sweep", "Solve for several values of one key")
      ->add_option("--over", arguments.over, "The key and its values, as in objective.l2=1e-4,1e-5")
      ->type_name("KEY=V1,V2,...")
      ->required();
  add_command(app, arguments, Command::evaluate, "evaluate",
              "Find the cost of a stored control on this problem's samples");
  add_command(app, arguments, Command::estimate, "estimate",
              "Estimate the sampling error and the mesh error of a stored control");
  add_command(app, arguments, Command::check, "check",
              "Validate a problem, and list its groups, its sizes and the memory it needs");
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& version) {
    arguments.text = std::string(version.what()) + "\n";
  } catch (const CLI::Success&) {
    arguments.text = app.help();
  } catch (const CLI::ParseError& error) {
    arguments.command = Command::reject;
    arguments.text = complaint(app, error);
  }
  return arguments;
}

}  // namespace tutti::cli
