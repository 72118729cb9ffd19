#include "imexlab/probe.hpp"

#include "common.hpp"
#include "imexlab/detail/files.hpp"
#include "imexlab/detail/process.hpp"

namespace imexlab::tools {
namespace {

const std::vector<std::string> probe_languages{"c", "fortran", "python", "julia", "matlab", "rust"};

ExitStatus print_probe(const Arguments& arguments) {
  for (const auto& given : arguments.options)
    detail::require(detail::is_one_of(given.first, "to order imex"),
                    "--{} applies to the verdict, and not to the file", given.first);
  detail::require(arguments.has("order"), "--to needs --order, the order that the solver claims");
  const bool is_cpp = detail::is_one_of(detail::lower(arguments.options.at("to")), "c++ cpp");
  const ProbeLanguage language =
      is_cpp ? ProbeLanguage::c : arguments.choice("to", probe_languages, ProbeLanguage::c);
  print(Probe(*arguments.integer("order"), arguments.has("imex")).source(language));
  return done;
}

std::string printed_by_solver(const Arguments& arguments) {
  if (arguments.has("command")) {
    const double seconds = arguments.number("timeout").value_or(60);
    detail::require(seconds > 0, "the time limit {} is not positive", seconds);
    detail::ProcessResult result = detail::run_command(arguments.options.at("command"), seconds);
    detail::require(result.failure.empty(), "{}", result.failure);
    detail::require(!result.output.empty(),
                    "the command has printed nothing on its standard output");
    return std::move(result.output);
  }
  detail::require(!arguments.has("timeout"), "--timeout needs --command");
  const std::string& file = arguments.operands[0];
  return arguments.texts.contains(file) ? arguments.texts.at(file)
                                        : detail::read_file(file, detail::max_solution_bytes);
}

ExitStatus run_probe(const Arguments& arguments) {
  detail::require(
      arguments.operands.size() + arguments.options.count("to") +
              arguments.options.count("command") ==
          1,
      "give one of --to LANGUAGE, --command TEXT and a FILE with what the solver printed");
  if (arguments.has("to")) return print_probe(arguments);
  const Output output(arguments);
  ProbeOptions options{arguments.integer("embedded-order"),
                       arguments.integer("dense-order"),
                       {},
                       arguments.number("tol"),
                       arguments.has("autonomous")};
  if (arguments.has("expect"))
    options.expected = load_scheme(arguments, arguments.options.at("expect"));
  const std::optional<int> order = arguments.integer("order");
  const ProbeResult result = detail::at_place(
      arguments.has("command") ? "--command" : detail::printable(arguments.operands[0]), [&] {
        return judge_probe(printed_by_solver(arguments), order, options, arguments.has("imex"));
      });
  const ExitStatus status = output.deliver(
      Report(result), result.passed() ? std::vector<std::string>{} : std::vector{result.explain()});
  return result.undecided.empty() ? status : bad_input;
}

}  // namespace

Command probe_command() {
  const Options own{
      {"order", "P", "The order that the solver claims, up to 8, or 5 for a pair"},
      {"to", "LANGUAGE", "Print the test problem as a file in this language", probe_languages},
      {"imex", "", "The solver is a pair, with an explicit and an implicit term"},
      {"command", "TEXT", "Your program, which takes one step of that problem and prints it"},
      {"timeout", "S", "Seconds that the command may take (default 60)"},
      {"expect", "SCHEME", "Fail for any other scheme, even one of the same order"},
      {"embedded-order", "Q", "The claimed order of the embedded solution"},
      {"dense-order", "Q", "The claimed order of the dense output"},
      {"autonomous", "", "The solver keeps no times, so do not examine them"},
      {"tol", "T", "The largest residual that counts as rounding (default 2e-6)"}};
  return {"probe",
          "The order of your own solver, in any language, from one step",
          {"FILE", "What the solver printed, or - for standard input", false},
          own + output_options(),
          {"probe --to c --order 4 > imexlab_probe.h", "probe --command ./one_step --order 4",
           "probe output.txt --order 5 --expect dormand-prince"},
          run_probe};
}

}  // namespace imexlab::tools
