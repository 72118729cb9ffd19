// What a newcomer sees first, in a terminal and in HTML.
#include <algorithm>
#include <set>
#include <sstream>

#include "imexlab/detail/text.hpp"
#include "shell.hpp"

using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

std::size_t occurrences(const std::string& text, const std::string& piece) {
  std::size_t count = 0;
  for (std::size_t at = text.find(piece); at != std::string::npos; at = text.find(piece, at + 1))
    ++count;
  return count;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(plain_reports_suite)

BOOST_AUTO_TEST_CASE(check_fits_one_screen_and_says_what_to_do) {
  const Shell shell;
  for (const std::string scheme : {"ars-443", "ua4-layer", "imex-ii-isa3", "rk4", "sbdf2", "rodas4",
                                   "\"$root/docs/examples/mistyped.tex\" --order 3"}) {
    const Outcome screen = shell("imexlab check " + scheme);
    BOOST_TEST(occurrences(screen.out, "\n") <= 24, scheme);
    BOOST_TEST(has(screen.out, "What to do: "));
    const Outcome whole = shell("imexlab check --details " + scheme);
    BOOST_TEST(whole.status == screen.status);
    BOOST_TEST(has(whole.out, "as it was read"));
    BOOST_TEST(shell("imexlab check --format json " + scheme).out ==
               shell("imexlab check --format json --details " + scheme).out);
  }
}

BOOST_AUTO_TEST_CASE(the_screen_keeps_the_conditions_of_what_it_promises) {
  const Shell shell;
  const auto screen = [&](const std::string& scheme) {
    return replace_all(shell.ok("imexlab check " + scheme), "\n  ", " ");
  };
  BOOST_TEST(has(screen("ark2-giraldo"), "(Euler) from data near equilibrium"));
  BOOST_TEST(has(screen("cnlf"), "Uniform order: none"));
  BOOST_TEST(has(screen("imex-ii-isa3"), "Uniform order: none"));
  BOOST_TEST(has(screen("ars-222"), "weakly unstable for imaginary"));  // |R(iy)|² = 1 + y⁴/4
}

BOOST_AUTO_TEST_CASE(an_order_in_brackets_is_no_product) {
  const Outcome outcome = Shell()("imexlab check rk4 --order '2(1)'");
  BOOST_TEST((outcome.status == 2 && has(outcome.err, "not one whole number")));
}

BOOST_AUTO_TEST_CASE(pasted_braces_are_c_only_if_they_are_declared) {
  const Shell shell;
  shell.write("mathematica", "A = {{0, 0}, {1, 0}};\nb = {1/2, 1/2};\n");
  shell.write("c", "double A[2][2] = {{0, 0}, {1, 0}};\ndouble b[2] = {1/2, 1/2};\n");
  BOOST_TEST(has(shell.ok("imexlab check - < mathematica"), "Sound: order 2"));
  BOOST_TEST(shell("imexlab check - < c").status == 1);
}

BOOST_AUTO_TEST_CASE(html_has_each_tableau_in_one_piece) {
  const Shell shell;
  BOOST_TEST(has(shell.ok("imexlab check prince-dormand-87 --details"), "Continued"));
  const std::string html = shell.ok("imexlab check prince-dormand-87 --format html");
  BOOST_TEST(!contains(html, "Continued"));
  BOOST_TEST(occurrences(html, "class=\"frame matrix\"") == 1);
}

BOOST_AUTO_TEST_CASE(the_region_of_an_explicit_method_lies_within_its_figure) {
  const Shell shell;
  for (const std::string scheme : {"prince-dormand-87", "verner-98", "rk4"}) {
    shell.ok("imexlab check --out report " + scheme);
    const std::string svg = contents(shell.path / "report/stability.svg");
    const std::size_t from = svg.find(" d=\"M", svg.find("evenodd")) + 5;
    std::string path = svg.substr(from, svg.find('"', from) - from);
    std::ranges::replace_if(path, is_letter, ' ');
    std::istringstream points(path);
    // The frame of the panel runs from (72, 30) to (344, 302).
    int count = 0;
    for (double x = 0, y = 0; points >> x >> y; ++count)
      BOOST_TEST_REQUIRE((x > 72 && x < 344 && y > 30 && y < 302), scheme);
    BOOST_TEST(count > 20);
  }
}

BOOST_AUTO_TEST_CASE(compare_opens_with_its_conclusion_and_draws_on_common_axes) {
  const Shell shell;
  const std::string text = shell.ok("imexlab compare ars-222 ua3 --problem kaps --out report");
  BOOST_TEST(text.find("a relative error of 1e-7") < text.find("Rank"));
  const std::string html = contents(shell.path / "report/compare.html");
  BOOST_TEST(!contains(html, "ARS(2,2,2)"));
  BOOST_TEST(has(html, "<h3>The order at each ε</h3>\n<figure>"));

  // Both panels of the map have the same grid lines.
  const std::string map = contents(shell.path / "report/error-map.svg");
  std::set<std::string_view> grids;
  for (const std::string_view line : split(map, '\n')) {
    if (line.starts_with("<path class=\"grid\"")) grids.insert(line);
  }
  BOOST_TEST(occurrences(map, "<path class=\"grid\"") == 2);
  BOOST_TEST(grids.size() == 1);
}

BOOST_AUTO_TEST_SUITE_END()
