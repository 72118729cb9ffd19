#include <gmp.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>
#include <cstdlib>
#include <sstream>

#include "command.hpp"
#include "console.hpp"
#include "imexlab/report.hpp"
#include "mpi_world.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

/// Every value is taken as text, so that the commands' own readers decide what a number is.
void declare(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App* parser = app.add_subcommand(command.name, command.summary);
  parser->footer("Examples:\n  imexlab " + join(command.examples, "\n  imexlab "));
  if (const Operands& operands = command.operands; !operands.name.empty()) {
    CLI::Option* option = parser->add_option(operands.name, arguments.operands, operands.help)
                              ->type_name("")
                              ->required(operands.required);
    if (!operands.several) option->expected(1)->allow_extra_args(false);
  }
  for (const Option& option : command.options) {
    const auto keep = [&arguments, &option](const std::string& value) {
      arguments.options[option.name] = value;
    };
    if (option.value.empty()) {
      parser->add_flag_callback("--" + option.name, [keep] { keep(""); }, option.help);
    } else if (option.repeats) {
      const auto keep_all = [keep](const std::vector<std::string>& all) { keep(join(all, ",")); };
      parser
          ->add_option_function<std::vector<std::string>>("--" + option.name, keep_all, option.help)
          ->type_name(option.value)
          ->allow_extra_args(false);
    } else {
      const std::string choices = option.choices.empty() ? "" : ": " + join(option.choices, ", ");
      parser->add_option_function<std::string>("--" + option.name, keep, option.help + choices)
          ->type_name(option.value);
    }
  }
}

const Command& named(const std::string& name) {
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (command.name == lower(name)) return command;
    names.push_back(command.name);
  }
  refuse("unknown command {}; the nearest is {}, and `imexlab --help` lists them all", quote(name),
         nearest(name, names, 1)[0]);
}

int run(int argc, char** argv, std::optional<MpiWorld>& world) {
  CLI::App app(program_summary, "imexlab");
  app.ignore_case()->option_defaults()->ignore_case();
  app.get_formatter()->column_width(26);
  app.require_subcommand(0, 1);
  app.set_version_flag("--version", [] {
    return fmt::format("imexlab {} (vector target {}{})", version(), vector_target(),
                       has_mpi() ? ", with MPI" : "");
  });
  Arguments arguments;
  if (argc > 1 && argv[1][0] != '-') arguments.command = named(argv[1]).name;
  // Declaring every command takes longer than a small `check` does.
  for (const Command& command : commands()) {
    if (arguments.command.empty() || arguments.command == command.name)
      declare(app, command, arguments);
  }
  app.footer(fmt::format(
      "Examples:\n  imexlab check \"ARS(4,4,3)\"\n  imexlab check my-scheme.tex --order 3\n"
      "  imexlab reproduce table1\n  imexlab converge --help\n\n{}",
      exit_help));
  if (argc == 1) {
    std::fputs(app.help().c_str(), stderr);
    return bad_input;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text);
    print(text.str());
    return done;
  } catch (const CLI::ParseError& error) {
    refuse("{}; see `imexlab {}--help`", error.what(),
           arguments.command.empty() ? "" : arguments.command + " ");
  }
  const Command& command = named(arguments.command);
  if (command.shares_work) arguments.cluster = world.emplace().cluster();
  if (arguments.cluster.rank > 0) silence_console();
  return command.run(arguments);
}

/// GMP can neither return a failure nor let an exception pass, and by default it aborts.
void* or_exit(void* memory) {
  if (memory != nullptr) return memory;
  std::fputs("imexlab: there is not enough memory\n", stderr);
  std::_Exit(bad_input);
}

}  // namespace
}  // namespace imexlab::tools

int main(int argc, char** argv) {
  using namespace imexlab::tools;
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then gives an error, as a full disk does
  mp_set_memory_functions(
      [](std::size_t size) { return or_exit(std::malloc(size)); },
      [](void* old, std::size_t, std::size_t size) { return or_exit(std::realloc(old, size)); },
      nullptr);
  std::optional<MpiWorld> world;
  try {
    return run(argc, argv, world);
  } catch (const std::bad_alloc&) {
    say_error("there is not enough memory");
  } catch (const std::exception& error) {
    say_error(error.what());
  }
  if (world) world->abandon(bad_input);
  return bad_input;
}
