#include "shell.hpp"

using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(latex_suite)

BOOST_AUTO_TEST_CASE(every_report_compiles_fits_the_page_and_has_all_its_characters) {
  skip_without("pdflatex");
  const Shell shell;
  for (const std::string command :
       {"list", "check imex-ii-isa3 ark548l2sa \"$root/docs/examples/mistyped.tex\"",
        "check ars-343 ars-222 --parameters gamma,delta,a42",
        "check \"$root/docs/examples/sdirk-family.json\"",
        "converge isa3 --eps 1,6e-5 --nx 40,80,160", "compare ars-222 imkg-343a --problem kaps",
        "limit ars-222", "check ssp2-222", "solve couette --eps 1,2 --nx 8 --history",
        "solve lax --nx 40 --scheme ars-443 --eps 0.01",
        "solve \"$root/docs/examples/cases/two-bumps.json\" --nx 40"}) {
    shell("imexlab " + command + " --format latex > report.tex");
    shell.ok(
        "pdflatex -no-shell-escape -halt-on-error report.tex | tail -n 20; test ${PIPESTATUS[0]} = "
        "0");
    BOOST_TEST(shell("grep -E 'Overfull .hbox .[0-9]{2}|Missing character|\\]U[+]|\\}U[+]' "
                     "report.log report.tex")
                       .out == "",
               command);
  }
}

BOOST_AUTO_TEST_CASE(a_name_stays_text) {
  skip_without("pdflatex");
  skip_without("pdftotext");
  const Shell shell;
  shell.write("name", "\\input{x} 5% & $a#b} ^^5c <é> [1] --\n\n\\end{document} 漢");
  shell.ok(
      "imexlab converge --command 'echo 1.00000{level}' --levels 1,2 --name \"$(cat name)\" "
      "--format latex > r.tex");
  shell.ok("pdflatex -no-shell-escape -halt-on-error r.tex");
  const std::string text = shell.ok("pdftotext r.pdf -");
  for (const char* part :
       {"\\input{x} 5% & $a#b}", "^^5c", "[1] --", "\\end{document}", "[U+6F22]", "Settings:"})
    BOOST_TEST(has(text, part));
}

BOOST_AUTO_TEST_SUITE_END()
