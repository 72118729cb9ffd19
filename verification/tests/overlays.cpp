// Several runs of a case against references, histories, and steady states.
#include "imexlab/detail/case.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

Case wave(const std::string& more) {
  return parse_case(
      R"j({"schema": "imexlab.case/1", "domain": [0, 2], "times": [0.2], "scheme": "ua3-layer",
    "initial": {"rho": "1 + 0.2*sin(pi*x)", "u": "0.2*cos(pi*x)", "T": 1}, )j" +
      more + "}");
}

Findings all_runs(const Case& problem) {
  std::vector<Tableau> schemes;
  for (const std::string& name : problem.schemes) schemes.push_back(load_tableau(name));
  Executor executor;
  return overlay(problem, schemes, executor);
}

/// The numbers in one column of a table.
std::vector<double> column_of(const Findings& findings, const std::string& table,
                              const std::string& key) {
  BOOST_REQUIRE_MESSAGE(findings.failure.empty(), findings.failure);
  const Dataset& dataset = *std::ranges::find(findings.datasets, table, &Dataset::key);
  const auto j = std::ranges::find(dataset.columns, key, &Column::key) - dataset.columns.begin();
  std::vector<double> values;
  for (const auto& row : dataset.rows) values.push_back(std::get<double>(row.at(j)));
  return values;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(overlays_suite)

BOOST_AUTO_TEST_CASE(euler_is_within_eps_and_navier_stokes_within_its_square) {
  const auto d = column_of(
      all_runs(wave(R"("boundary": "periodic", "space": "fourier", "nx": 24, "nv": 44, "cfl": 0.1,
    "eps": [1e-2, 1e-3], "reference": ["euler", "navier-stokes"])")),
      "distances", "T");
  BOOST_TEST(std::abs(std::log10(d.at(0) / d.at(2)) - 1) < 0.05);
  BOOST_TEST(std::abs(std::log10(d.at(1) / d.at(3)) - 2) < 0.05);
}

BOOST_AUTO_TEST_CASE(grids_that_do_not_nest_approach_the_resolved_run_at_the_stencil_s_order) {
  const auto d = column_of(
      all_runs(wave(R"("boundary": "periodic", "centred": true, "space": "upwind5", "nx": [30, 44],
    "eps": 0.1, "reference": "resolved")")),
      "distances", "rho");
  BOOST_TEST(std::abs(std::log(d.at(0) / d.at(1)) / std::log(44.0 / 30) - 5) < 0.2);
}

BOOST_AUTO_TEST_CASE(a_shock_tube_approaches_the_exact_euler_solution) {
  Case tube = load_case(IMEXLAB_SOURCE_DIR "/docs/examples/cases/sod.json");
  tube.nx = {50, 200};
  tube.times = {0.15};
  tube.references = {Reference::euler, Reference::navier_stokes};
  const auto d = column_of(all_runs(tube), "distances", "rho");
  BOOST_TEST((d.at(1) < d.at(0) / 2.5 && d.at(1) < 0.01 && d.at(3) < 0.005));
}

BOOST_AUTO_TEST_CASE(the_history_shows_f_settling_onto_the_chapman_enskog_term) {
  const Findings findings =
      all_runs(wave(R"("boundary": "periodic", "space": "fourier", "nx": 16, "nv": 44, "dt": 1e-4,
    "prepared": false, "eps": [1e-2, 1e-3], "history": true)"));
  const auto from_M = column_of(findings, "history", "distance_to_maxwellian");
  const auto from_f1 = column_of(findings, "history", "distance_to_chapman_enskog");
  const auto entropy = column_of(findings, "history", "entropy");
  BOOST_REQUIRE(from_M.size() == 2 * 2001);
  BOOST_TEST(std::abs(std::log10(from_M[2000] / from_M[4001]) - 1) < 0.05);
  BOOST_TEST(std::abs(std::log10(from_f1[2000] / from_f1[4001]) - 2) < 0.1);
  BOOST_TEST(std::is_sorted(entropy.begin(), entropy.begin() + 2001, std::greater()));
  BOOST_TEST(std::ranges::min(column_of(findings, "history", "least_f")) > -1e-15);
}

BOOST_AUTO_TEST_CASE(a_weak_standing_shock_has_taylor_s_thickness) {
  // With γ = 3 and no viscosity, the thickness is 8δ/((γ + 1)Δu), where δ = (γ − 1)ε is the
  // diffusivity of sound, here at the mean temperature.
  const Case shock =
      parse_case(R"j({"schema": "imexlab.case/1", "domain": [-1.5, 1.5], "boundary": "free-flow",
    "constants": {"m": 1.1, "u": "m*sqrt(3)", "r": "2*m^2/(m^2 + 1)", "p": "(3*m^2 - 1)/2"},
    "initial": [{"until": 0, "rho": 1, "u": "u", "T": 1}, {"rho": "r", "u": "u/r", "T": "p/r"}],
    "eps": 0.01, "scheme": "ars-443", "nx": 120, "nv": 36, "times": 200, "steady": 1e-5})j");
  const Findings findings = solve(shock, load_tableau("ars-443"), {}, [](const Snapshot&) {});
  const double r = 2.42 / 2.21, jump = 1.1 * std::sqrt(3) * (1 - 1 / r), T = (1 + 1.315 / r) / 2;
  BOOST_TEST(column_of(findings, "shock", "thickness").at(0) == 8 * 2 * 0.01 * T / (4 * jump),
             boost::test_tools::tolerance(0.02));
  BOOST_TEST(column_of(findings, "steady", "t").at(0) < 200);
}

BOOST_AUTO_TEST_CASE(the_built_in_walls_give_the_fluxes_of_linear_theory) {
  const double j = 1 / std::sqrt(2 * std::numbers::pi);
  const auto near = boost::test_tools::tolerance(0.005);
  BOOST_TEST(column_of(all_runs(built_in_case("couette")), "walls", "left.shear_stress").at(0) ==
                 -0.02 * j * 0.600729,
             near);
  BOOST_TEST(column_of(all_runs(built_in_case("fourier")), "walls", "right.heat_flux").at(0) ==
                 0.04 * j * 0.640853,
             near);
}

BOOST_AUTO_TEST_CASE(
    the_reduced_history_sees_the_shear_and_close_outputs_do_not_hide_a_steady_state) {
  Case couette = built_in_case("couette");
  couette.setup.model.velocity_dimensions = 2;
  couette.setup.grid.nv = 32;
  couette.nx = {8};
  couette.times = {0.5};
  couette.history = true;
  const Findings reduced = all_runs(couette);
  couette.setup.grid.reduced = false;
  for (const char* key : {"distance_to_maxwellian", "distance_to_chapman_enskog"}) {
    BOOST_TEST(column_of(reduced, "history", key).back() ==
                   column_of(all_runs(couette), "history", key).back(),
               boost::test_tools::tolerance(0.05));
  }
  couette.history = false;
  for (int k = 6; k < 400; ++k) couette.times.push_back(0.1 * k);
  BOOST_TEST(column_of(all_runs(couette), "steady", "t").at(0) < 20);
}

BOOST_AUTO_TEST_CASE(what_makes_no_sense_is_refused_with_its_place) {
  for (const auto& [keys, reason] : std::vector<std::pair<std::string, std::string>>{
           {R"("boundary": {"left": {"T": "1 - 10*t"}, "right": "specular"})",
            "boundary: left: the temperature T is 0 at t = 0.1"},
           {R"("boundary": {"left": "periodic", "right": {"T": 1}})", "periodic on one side only"},
           {R"("boundary": {"left": {"T": 1, "u": 1}, "right": "specular"})",
            "only T, u2 and accommodation"},
           {R"("boundary": {"left": {"T": 1, "u2": 1}, "right": "specular"})",
            "velocity_dimensions"},
           {R"("boundary": {"left": {"T": "1 + t"}, "right": "specular"}, "steady": true)",
            "no steady state"},
           {R"("boundary": "specular", "reference": "euler")", "no walls"},
           {R"("boundary": "periodic", "reference": "boltzmann")", "two velocity dimensions"},
           {R"("boundary": "periodic", "dt": 0.1, "cfl": 1)", "exclude each other"},
           {R"("boundary": "periodic", "zoom": [3, 4])", "meet the domain"}}) {
    const std::string message =
        refusal([&, &more = keys] { return all_runs(wave(R"("nx": 8, "eps": 1, )" + more)); });
    BOOST_TEST(has(message, reason), message);
  }
}

BOOST_AUTO_TEST_SUITE_END()
