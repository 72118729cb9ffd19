#include <cmath>
#include <numbers>

#include "document.hpp"
#include "imexlab/detail/reports.hpp"
#include "imexlab/detail/text.hpp"
#include "scale.hpp"
#include "support.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

ConvergenceResult second_order(const std::string& name, double constant) {
  return converge(
      {name, [=](double, int n) { return std::vector{1 + constant / n / n}; }, {1}, {10, 20, 40}});
}

}  // namespace

BOOST_AUTO_TEST_SUITE(writers_suite)

BOOST_AUTO_TEST_CASE(a_name_stays_text_in_every_file) {
  const std::string name = "=<script>x</script>|[a](b)\n# \x1B[31m\xFF/../\"";
  Tableau scheme = load_tableau("ars-222");
  scheme.name = scheme.id = name;
  for (const Report& report :
       {Report(std::vector{check(scheme), check(scheme)}), Report(second_order(name, 1))}) {
    const Scratch out;
    report.write(out.path / "inner");
    BOOST_TEST(!contains(report.render(ReportFormat::text), "\x1B"));
    BOOST_TEST(has(report.render(ReportFormat::html), "&lt;script&gt;"));
    for (const auto& file : std::filesystem::recursive_directory_iterator(out.path / "inner")) {
      const std::string text = contents(file.path());
      const std::string extension = file.path().extension();
      BOOST_TEST((!contains(text, "\x1B") && !contains(text, "\xFF") && !contains(text, "\n# \\")),
                 file.path());
      if (extension == ".csv") BOOST_TEST(!contains(text, "\n\"="));
      if (extension == ".md") BOOST_TEST((!contains(text, "[a](b)") && !contains(text, ";|[")));
      if (is_one_of(extension, ".md .html .svg"))
        BOOST_TEST(!contains(text, "<script"), file.path());
    }
    BOOST_TEST(std::distance(std::filesystem::directory_iterator(out.path), {}) == 1);
  }
}

BOOST_AUTO_TEST_CASE(columns_line_up_whatever_the_accents) {
  const Document document{"T", {Table{"", {"b̃", "x"}, {{"ε", "10"}, {"ab", "2"}}}}};
  BOOST_TEST(write_text(document) == "T\n=\n\n  b̃    x\n  --  --\n  ε   10\n  ab   2\n");
}

BOOST_AUTO_TEST_CASE(the_outline_of_a_disc_encloses_its_area) {
  std::vector<std::vector<double>> values(41, std::vector<double>(41));
  for (int j = 0; j <= 40; ++j) {
    for (int i = 0; i <= 40; ++i) values[j][i] = std::hypot(i - 20, j - 20) / 15;
  }
  const auto loops = outlines(values, 1);
  BOOST_TEST_REQUIRE(loops.size() == 1U);
  double area = 0;
  Point previous = loops[0].back();
  for (const Point& p : loops[0]) {
    area += (previous.x * p.y - p.x * previous.y) / 2;
    previous = p;
  }
  BOOST_TEST(std::abs(area) == 225 * std::numbers::pi, boost::test_tools::tolerance(0.005));
}

BOOST_AUTO_TEST_CASE(a_figure_of_nothing_finite_is_still_valid) {
  const std::string svg = write_svg(
      {"key", "caption", {{"title", {"x", true}, {"y", true}, {{"curve", {1, 2}, {NAN, 0}}}}}});
  BOOST_TEST((!contains(svg, "nan") && !contains(svg, "inf")));
}

BOOST_AUTO_TEST_CASE(ticks_are_powers_of_ten_unless_the_axis_has_its_own) {
  const Panel panel{"", {"x", true, {40, 80}}, {"y", true}, {{"", {40, 80}, {2e-7, 3e-5}}}};
  const auto labels = [&](bool horizontal) {
    std::string all;
    for (const Tick& tick : Scale(panel, horizontal).ticks()) all += tick.label + " ";
    return all;
  };
  BOOST_TEST(labels(true) + labels(false) == "40 80 10⁻⁶ 10⁻⁵ ");
  BOOST_TEST(power_of_ten(6e-5) + power_of_ten(0.5) + power_of_ten(-1e12) == "6×10⁻⁵0.5−10¹²");
}

BOOST_AUTO_TEST_CASE(the_guide_of_a_figure_has_the_order_of_the_scheme) {
  // On these grids the error in x hides the scheme's, and falls with order 5 or more.
  Executor executor;
  const Study study = kinetic_study({.eps = {1e-6}, .levels = {20, 40, 80}});
  const std::string page = converge_report(converge({load_tableau("ars-443")}, study, executor)())
                               .render(ReportFormat::html);
  for (const char* text : {">order 3<", ">ars-443<", ">nodes in x<"}) BOOST_TEST(has(page, text));
}

BOOST_AUTO_TEST_CASE(latex_sets_accents_and_scripts_as_mathematics) {
  BOOST_TEST(escape_latex("b̃ᵀ10⁻⁴_%") == R"(\ensuremath{\tilde{b}}${}^{T}$10${}^{- 4}$\_\%)");
}

BOOST_AUTO_TEST_CASE(a_baseline_names_the_cells_that_moved) {
  const std::string saved = Report(second_order("s", 1)).render(ReportFormat::json);
  BOOST_TEST(Report(second_order("s", 1.005)).moved_from(saved, 0.01).empty());
  const auto moved = Report(second_order("s", 1.05)).moved_from(saved, 0.01);
  BOOST_TEST_REQUIRE(moved.size() == 2U);
  BOOST_TEST(has(moved[0], "s eps=1 coarse=10 fine=20 error moved from"));
  BOOST_TEST(has(Report(second_order("other", 1)).moved_from(saved, 0.01).at(0), "missing"));
  BOOST_TEST(has(refusal([] { return Report(second_order("s", 1)).moved_from("{}", 0); }),
                 "imexlab.converge/1"));
}

BOOST_AUTO_TEST_SUITE_END()
