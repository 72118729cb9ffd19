// A command as data, from which the parser, the help, the man page and the completion are made.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "imexlab/detail/executor.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/subjects.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::tools {

enum ExitStatus { done = 0, verdict_failed = 1, bad_input = 2 };

struct Option {
  std::string name;
  std::string value;  ///< what it takes, or empty for a flag
  std::string help;
  std::vector<std::string> choices{};
  bool repeats = false;  ///< the values are then joined with commas
};

using Options = std::vector<Option>;

[[nodiscard]] Options operator+(Options first, const Options& second);

/// What was given. The readers refuse a bad value, naming the option.
struct Arguments {
  std::string command;
  std::vector<std::string> operands;
  std::map<std::string, std::string> options;
  detail::Cluster cluster;
  // What only a calling program can give.
  std::map<std::string, Tableau> schemes{};    ///< by the operand that stands for each
  std::map<std::string, std::string> texts{};  ///< in place of the files of these names
  std::optional<detail::UserFunction> function{};

  [[nodiscard]] bool has(const std::string& name) const { return options.contains(name); }
  [[nodiscard]] std::optional<double> number(const std::string& name) const;
  [[nodiscard]] std::optional<int> integer(const std::string& name) const;
  [[nodiscard]] std::optional<std::vector<double>> numbers(const std::string& name) const;
  [[nodiscard]] std::optional<std::vector<int>> integers(const std::string& name) const;

  /// The enumerator whose name was given.
  template <class Enum>
  [[nodiscard]] Enum choice(const std::string& name, const std::vector<std::string>& names,
                            Enum otherwise) const {
    if (!has(name)) return otherwise;
    return static_cast<Enum>(
        detail::at_place("--" + name, [&] { return detail::choose(options.at(name), names); }));
  }
};

struct Operands {
  std::string name{};  ///< empty if there are none
  std::string help{};
  bool required = true;
  bool several = false;
};

struct Command {
  std::string name;
  std::string summary;
  Operands operands;
  Options options;
  std::vector<std::string> examples;
  std::function<ExitStatus(const Arguments&)> run;
  bool shares_work = false;  ///< among MPI ranks; any other command leaves MPI alone
};

[[nodiscard]] const std::vector<Command>& commands();

[[nodiscard]] Command list_command();
[[nodiscard]] Command check_command();
[[nodiscard]] Command probe_command();
[[nodiscard]] Command polish_command();
[[nodiscard]] Command convert_command();
[[nodiscard]] Command converge_command();
[[nodiscard]] Command compare_command();
[[nodiscard]] Command design_command();
[[nodiscard]] Command limit_command();
[[nodiscard]] Command reproduce_command();
[[nodiscard]] Command solve_command();
[[nodiscard]] Command manual_command();

constexpr const char* program_summary =
    "Verification and convergence testing of IMEX Runge-Kutta schemes";
constexpr const char* exit_help = "Exit status: 0 done, 1 a verdict failed, 2 bad usage or input.";

}  // namespace imexlab::tools
