// Runs each `$ ` line in the console blocks of the README and of some pages. The lines shown
// after it must stand in its output, in that order; "…" stands for what is left out.
#include "imexlab/detail/text.hpp"
#include "shell.hpp"

using namespace imexlab::detail;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(manual_suite)

BOOST_AUTO_TEST_CASE(the_commands_shown_give_the_output_shown) {
  for (const char* page :
       {"README.md", "docs/validating.md", "docs/studies.md", "docs/ci.md", "docs/source-code.md",
        "docs/probe.md", "docs/classes.md", "docs/paper.md"}) {
    const Shell shell;
    shell.ok(
        "mkdir tools && ln -s \"$(command -v imexlab)\" tools/run && ln -s \"$root/docs\" docs");
    const std::string text = contents(source_dir / page);
    bool in_console = false;
    int commands = 0;
    std::string output;
    for (const std::string_view line : split(text, '\n')) {
      if (line.starts_with("```")) {
        in_console = line == "```console";
      } else if (in_console && line.starts_with("$ ")) {
        const Outcome outcome = shell(std::string(line.substr(2)));
        BOOST_TEST(outcome.status == (line.ends_with("# exits 1") ? 1 : 0),
                   line << ": " << outcome.err);
        output = outcome.out + outcome.err;
        ++commands;
      } else if (in_console && line != "…") {
        BOOST_TEST(has(output, std::string(line)));
        output.erase(0, output.find(line));
      }
    }
    BOOST_TEST(commands >= 1, page);
  }
}

BOOST_AUTO_TEST_SUITE_END()
