#include "common.hpp"
#include "imexlab/detail/reproduce.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

const std::vector<std::string> kinds{"man", "bash"};

std::string roff(const std::string& text) {
  return replace_all(replace_all(text, "\\", "\\e"), "-", "\\-");
}

std::string man_page() {
  std::string page = fmt::format(
      ".TH IMEXLAB 1 \"\" \"imexlab {}\"\n.SH NAME\nimexlab \\- {}\n.SH SYNOPSIS\n.B imexlab\n"
      ".I command\n.RI [ operands \"] [\" options ]\n.SH COMMANDS\n",
      version(), roff(program_summary));
  for (const Command& command : commands()) {
    const Operands& operands = command.operands;
    page += fmt::format(".SS {} {}{}\n{}.\n", command.name, operands.name,
                        operands.several ? "..." : "", roff(command.summary));
    if (!operands.name.empty())
      page += fmt::format(".TP\n.I {}\n{}\n", operands.name, roff(operands.help));
    for (const Option& option : command.options) {
      page += fmt::format(".TP\n\\fB\\-\\-{}\\fP \\fI{}\\fP\n{}{}{}\n", roff(option.name),
                          option.value, roff(option.help), option.choices.empty() ? "" : ": ",
                          roff(join(option.choices, ", ")));
    }
    page += ".PP\n.EX\nimexlab " + roff(join(command.examples, "\nimexlab ")) + "\n.EE\n";
  }
  return page + fmt::format(
                    ".SH EXIT STATUS\n{}\n.SH ENVIRONMENT\n.TP\n.B IMEXLAB_VECTOR_TARGET\n"
                    "The instruction set to use, such as AVX2, in place of the best one.\n",
                    exit_help);
}

std::string bash_completion() {
  std::string names;
  std::string cases;
  for (const Command& command : commands()) {
    names += command.name + " ";
    std::string words = "--help";
    for (const Option& option : command.options) {
      words += " --" + option.name;
      if (option.value.empty()) continue;
      cases += fmt::format("    {}:--{}) words='{}' ;;\n", command.name, option.name,
                           join(option.choices, " "));
    }
    if (command.operands.name == "SCHEME") {
      for (const Tableau& scheme : catalogue()) words += " " + scheme.id;
    }
    for (const Experiment& experiment : experiments())
      words += command.operands.name == "EXPERIMENT" ? " " + experiment.key : "";
    cases += fmt::format("    {}:*) words='{}' ;;\n", command.name, words);
  }
  return fmt::format(R"sh(# bash completion for imexlab
_imexlab() {{
  local words='' word=${{COMP_WORDS[COMP_CWORD]}}
  case "${{COMP_WORDS[1]}}:${{COMP_WORDS[COMP_CWORD - 1]}}" in
{}  esac
  if [ "$COMP_CWORD" = 1 ]; then words='{}--help --version'; fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _imexlab imexlab
)sh",
                     cases, names);
}

}  // namespace

Command manual_command() {
  return {"manual",
          "The man page, or the shell completion",
          {"KIND", join(kinds, " or ")},
          {},
          {"manual man | man -l -", "manual bash > completion.bash"},
          [](const Arguments& arguments) {
            print(choose(arguments.operands[0], kinds) == 0 ? man_page() : bash_completion());
            return done;
          }};
}

}  // namespace imexlab::tools
