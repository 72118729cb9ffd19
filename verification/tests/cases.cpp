#include <cmath>
#include <numbers>

#include "imexlab/detail/case.hpp"
#include "imexlab/detail/euler_riemann.hpp"
#include "imexlab/detail/kinetic.hpp"
#include "imexlab/detail/text.hpp"
#include "support.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

const std::string contact_case =
    R"json({"schema": "imexlab.case/1", "domain": [0, 2], "boundary": "periodic",
  "initial": {"rho": "1 + 0.2*sin(pi*x)", "u": 1, "T": "1/(1 + 0.2*sin(pi*x))"},
  "eps": 1, "scheme": "ars-443", "nx": 40, "times": [0.25]})json";

struct Solved {
  Findings findings;
  Moments last;

  [[nodiscard]] double drift() const {
    BOOST_TEST_REQUIRE(findings.failure == "");
    const auto& row = findings.datasets[0].rows.back();
    return std::max({std::get<double>(row[1]), std::get<double>(row[2]), std::get<double>(row[3])});
  }
};

Solved solved(const Case& problem) {
  Solved result;
  result.findings = solve(problem, load_tableau(problem.schemes[0]), {2},
                          [&](const Snapshot& snapshot) { result.last = snapshot.moments; });
  return result;
}

Case example(const char* name) {
  return load_case((source_dir / "docs/examples/cases" / name).string());
}

}  // namespace

BOOST_AUTO_TEST_SUITE(cases_suite)

BOOST_AUTO_TEST_CASE(formulas_give_the_error_of_the_named_problem) {
  for (const std::string& text :
       {contact_case,
        replace_all(replace_all(contact_case, "0.2*sin", "2,0D−1*SIN"), "\"nx\"", "\"NX\"")}) {
    const KineticStudy study{parse_case(text).setup, {1}, {40, 80}};
    BOOST_TEST(
        converge({load_tableau("ars-443")}, study).series[0].rows[0].error.value() == 1.9787e-05,
        boost::test_tools::tolerance(1e-3));
  }
}

BOOST_AUTO_TEST_CASE(sod_is_near_the_euler_solution) {
  const Solved sod = solved(example("sod.json"));
  const EulerRiemann exact({1, 0, 1}, {0.125, 0, 0.8}, 5.0 / 3);
  double distance = 0;
  for (int i = 0; i < 400; ++i)
    distance += std::abs(sod.last.rho[i] - exact((sod.last.x[i] - 0.5) / 0.15).rho) / 400;
  BOOST_TEST(distance < 5e-3);
  BOOST_TEST(sod.drift() < 1e-12);
  BOOST_TEST(sod.findings.warnings.empty());
}

BOOST_AUTO_TEST_CASE(the_stationary_shock_has_one_mass_flux_throughout) {
  const Solved shock = solved(example("stationary-shock.json"));
  for (int i = 0; i < 200; ++i)
    BOOST_TEST(std::abs(shock.last.rho[i] * shock.last.u[i] / (2 * std::sqrt(5.0 / 3)) - 1) < 0.01);
  BOOST_TEST(shock.findings.warnings.empty());
}

BOOST_AUTO_TEST_CASE(the_mixed_regime_is_far_from_equilibrium_in_the_middle_only) {
  const Solved mixed = solved(example("mixed-regime.json"));
  BOOST_TEST(std::abs(mixed.last.heat_flux[50]) > 20 * std::abs(mixed.last.heat_flux[0]));
  BOOST_TEST(mixed.drift() < 1e-11);
}

BOOST_AUTO_TEST_CASE(the_discrete_equilibrium_conserves_on_a_coarse_grid) {
  const std::string coarse =
      replace_all(contact_case, "\"eps\": 1", R"("eps": 1e-3, "nv": 20, "equilibrium": "sampled")");
  BOOST_TEST(solved(parse_case(coarse)).drift() > 1e-6);
  BOOST_TEST(solved(parse_case(replace_all(coarse, "sampled", "discrete"))).drift() < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_fence_and_an_unknown_key_are_taken) {
  const Case fenced =
      parse_case("My case:\n```json\n" +
                 replace_all(contact_case, "\"nx\"", R"("author": "A", "nx")") + "\n```\nThanks.");
  BOOST_TEST(fenced.setup.grid.nx == 40);
  BOOST_TEST(has(fenced.warnings.at(0), "\"author\" is ignored"));
  BOOST_TEST(has(solved(fenced).findings.warnings.at(0), "\"author\" is ignored"));
}

BOOST_AUTO_TEST_CASE(a_name_in_a_legacy_encoding_gets_a_warning) {
  const auto warnings = [](const std::string& name) {
    return parse_case(replace_all(contact_case, "\"nx\"", R"("name": ")" + name + R"(", "nx")"))
        .warnings;
  };
  // These bytes are Cyrillic in Windows-1251.
  BOOST_TEST(has(warnings("\xD1\xEE\xE4").at(0), "not UTF-8"));
  BOOST_TEST(warnings("Сод").empty());
}

BOOST_AUTO_TEST_CASE(a_maxwellian_given_as_f_runs_as_one_given_by_its_moments) {
  for (const auto& [model, f] : std::vector<std::array<std::string, 2>>{
           {R"("nv": 40)", "exp(-(v - 1)^2/2)/sqrt(2*pi)"},
           {R"("nv": 40, "model": "es-bgk")", "exp(-((v1 - 1)^2 + v2^2)/2)/(2*pi)"},
           {R"("nv": 32, "model": "es-bgk", "velocity_dimensions": 3)",
            "exp(-((v1 - 1)^2 + v2^2 + v3^2)/2)/(2*pi)^1.5"}}) {
    const auto with = [&, model = model](const std::string& initial) {
      return solved(
          parse_case(R"({"schema": "imexlab.case/1", "domain": [0, 2], "eps": 0.1, "nx": 8,
        "boundary": "periodic", "scheme": "ars-222", "times": 0.1, "prepared": false, )" +
                     model + R"(, "initial": )" + initial + "}"));
    };
    const Solved given = with(R"j({"f": "(1 + sin(pi*x)/5)*)j" + f + "\"}");
    const Solved moments = with(R"j({"rho": "1 + sin(pi*x)/5", "u": 1, "T": 1})j");
    for (int i = 0; i < 8; ++i)
      BOOST_TEST(std::abs(given.last.heat_flux[i] - moments.last.heat_flux[i]) < 1e-12);
    BOOST_TEST(std::abs(given.last.heat_flux[0]) > 1e-5);
    // H = ∫ρ(log ρ − d(log 2π + 1)/2) dx for a Maxwellian of unit temperature.
    const int d = contains(f, "v3") ? 3 : (contains(f, "v2") ? 2 : 1);
    double entropy = 0;
    for (int i = 0; i < 8; ++i) {
      const double rho = 1 + std::sin(std::numbers::pi * i / 4) / 5;
      entropy += rho * (std::log(rho) - d * (std::log(2 * std::numbers::pi) + 1) / 2) / 4;
    }
    BOOST_TEST(std::get<double>(given.findings.datasets[1].rows[0][2]) == entropy,
               boost::test_tools::tolerance(1e-10));
  }
}

BOOST_AUTO_TEST_CASE(two_bumps_conserve_and_lose_entropy) {
  const Solved bumps = solved(example("two-bumps.json"));
  BOOST_TEST(bumps.drift() < 1e-10);
  BOOST_TEST(bumps.findings.warnings.empty());
  const auto& rows = bumps.findings.datasets[1].rows;
  for (std::size_t k = 1; k < rows.size(); ++k)
    BOOST_TEST(std::get<double>(rows[k][2]) < std::get<double>(rows[k - 1][2]));
}

BOOST_AUTO_TEST_CASE(a_distribution_that_the_solver_cannot_hold_is_refused) {
  const std::string head = R"({"schema": "imexlab.case/1", "domain": [0, 2], "boundary": "periodic",
    "eps": 1, "scheme": "ars-222", "nx": 8, "times": 1, "model": "es-bgk", "initial": )";
  for (const auto& [initial, message] : std::vector<std::array<const char*, 2>>{
           {R"j({"f": "exp(-v1^2)"})j", "does not depend on v2"},
           {R"j({"f": "exp(-v1^2 - (v2 - 1)^2)"})j", "must be even"},
           {R"j({"f": "exp(-v^2)"})j", "in x, v1 and v2"},
           {R"j({"f": "exp(-v1^2 - v2^2)", "u": 1})j", "exclude each other"}}) {
    const std::string text = head + initial + "}";
    BOOST_TEST(has(refusal([&] { return parse_case(text); }), message));
  }
}

BOOST_AUTO_TEST_CASE(bad_cases_name_the_key) {
  for (const auto& [from, to, message] : std::vector<std::array<const char*, 3>>{
           {"\"eps\"", "\"epsilon\"", "\"eps\" is missing. The unknown key \"epsilon\""},
           {"\"u\": 1", "\"u\": \"sin(y\"", "initial: u: cannot read the formula"},
           {"\"u\": 1", "\"u\": \"x = 1\"", "initial: u:"},
           {"\"T\": \"1/", "\"T\": \"-1/", "initial: T: the temperature is -1 at x = 0"},
           {"\"eps\": 1", "\"eps\": \"x - 1\"", "eps: the Knudsen number is -1"},
           {"[0.25]", "[0.2, 0.1]", "times: 0.1 does not lie after"},
           {"periodic", "wall", "boundary: \"wall\" is not one of"},
           {"case/1", "case/2", "schema:"},
           {"\"nx\": 40,", "", "\"nx\" is missing"}}) {
    const std::string text = replace_all(contact_case, from, to);
    BOOST_TEST(has(refusal([&] { return parse_case(text); }), message));
  }
}

BOOST_AUTO_TEST_SUITE_END()
