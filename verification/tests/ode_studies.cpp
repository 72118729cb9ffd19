#include <cmath>

#include "imexlab/detail/subjects.hpp"
#include "imexlab/detail/text.hpp"
#include "study/subjects/ode_system.hpp"
#include "support.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

Measurement ode_measurement(const Tableau& scheme, OdeProblem problem, std::vector<double> eps,
                            std::vector<int> steps) {
  problem.eps = std::move(eps);
  problem.steps = std::move(steps);
  Executor executor;
  return converge({scheme}, ode_study(problem), executor)().measurements.at(0);
}

OdeProblem ode_of(const std::string& variables, const std::string& more = "") {
  return parse_ode(R"({"schema": "imexlab.ode/1", "t_end": 1, )" + more + R"("variables": {)" +
                   variables + "}}");
}

const Tableau classical_runge_kutta{
    .name = "rk4",
    .explicit_part = Butcher{{{0, 0, 0, 0}, {"1/2", 0, 0, 0}, {0, "1/2", 0, 0}, {0, 0, 1, 0}},
                             {"1/6", "1/3", "1/3", "1/6"}}};

}  // namespace

BOOST_AUTO_TEST_SUITE(ode_studies_suite)

BOOST_AUTO_TEST_CASE(imex_euler_gives_the_errors_of_its_recurrence) {
  const double eps = 1e-3;
  const auto by_hand = [eps](int steps) {
    const double dt = 1.0 / steps;
    std::array y{1.0, 1.0};
    for (int n = 0; n < steps; ++n) {
      const double y2 = y[1] + dt * (y[0] - y[1] - y[1] * y[1]);
      y = {(eps * (1 - 2 * dt) * y[0] + dt * y2 * y2) / (eps + dt), y2};
    }
    return y;
  };
  const Measurement found =
      ode_measurement(load_tableau("ars-111"), built_in_ode("kaps"), {eps}, {10, 20});
  for (const int k : {0, 1}) {
    const ErrorSeries& series = found[k == 0 ? "y1" : "y2"].series[0];
    BOOST_TEST(series.rows[0].error.value() == std::abs(by_hand(10)[k] / by_hand(20)[k] - 1),
               boost::test_tools::tolerance(1e-10));
    BOOST_TEST(series.exact[1].error.value() == std::abs(by_hand(20)[k] / std::exp(k - 2) - 1),
               boost::test_tools::tolerance(1e-10));
  }
}

BOOST_AUTO_TEST_CASE(every_built_in_problem_shows_the_classical_order_without_stiffness) {
  for (const std::string& name : ode_names()) {
    for (const auto& [scheme, order] : {std::pair{load_tableau("ars-222"), 2},
                                        {load_tableau("ars-443"), 3},
                                        {classical_runge_kutta, 4}}) {
      const Measurement found = ode_measurement(scheme, built_in_ode(name), {0.5}, {80, 160, 320});
      const ErrorRow& row = found["state"].series[0].rows[1];
      BOOST_TEST((row.order ? std::abs(*row.order - order) < 0.2 : row.error < 1e-13 && order == 4),
                 name << " " << scheme.name << ": " << row.order.value_or(0));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_grid_differentiates_to_its_order) {
  // u = exp(−π²t/10)·sin π(x − t) between periodic ends, which the grid holds exactly.
  for (const char* nodes : {"8", "9"}) {
    const OdeProblem wave = ode_of(
        R"j("u": {"initial": "sin(pi*x)", "explicit": "-u_x", "implicit": "u_xx/10",
                  "exact": "exp(-pi^2*t/10)*sin(pi*(x - t))"})j",
        R"("grid": {"domain": [0, 2], "boundary": "periodic", "nodes": )" + std::string(nodes) +
            "},");
    const auto rows =
        ode_measurement(load_tableau("ars-443"), wave, {}, {100, 200})["u"].series[0].exact;
    BOOST_TEST(rows[1].order.value() == 3, boost::test_tools::tolerance(0.01));
  }
  // Between fixed ends, sin πx is an eigenvector of the second difference.
  const OdeProblem heat = ode_of(
      R"j("u": {"initial": "sin(pi*x)", "implicit": "u_xx/10", "exact": "exp(-40*sin(pi/20)^2*t)*sin(pi*x)"})j",
      R"("grid": {"domain": [0, 1], "boundary": "fixed", "nodes": 11},)");
  const auto rows =
      ode_measurement(load_tableau("ars-443"), heat, {}, {50, 100})["u"].series[0].exact;
  BOOST_TEST(rows[1].order.value() == 3, boost::test_tools::tolerance(0.01));
}

BOOST_AUTO_TEST_CASE(prepared_data_starts_no_layer) {
  // Data that is O(ε) off the slow manifold has a stiff rate that is O(1) off, and changes by that
  // much while the layer passes.
  for (const char* name : {"van-der-pol", "pareschi-russo", "jin-xin", "broadwell"}) {
    const OdeProblem problem = built_in_ode(name);
    OdeSystem system(problem, 1e-6);
    OdeState state{0, system.initial()};
    std::vector<double> before(state.y.size());
    std::vector<double> after = before;
    system.terms().implicit_part.evaluate(0, state.y, before);
    advance(ImexCoefficients{{{0, 0}, {1, 0}}, {1, 0}, {{0, 0}, {0, 1}}, {0, 1}}, system.terms(),
            3e-5, 30, state);
    system.terms().implicit_part.evaluate(state.t, state.y, after);
    for (std::size_t i = 0; i < before.size(); ++i)
      BOOST_TEST(std::abs(after[i] - before[i]) < 1e-3, name);
  }
}

BOOST_AUTO_TEST_CASE(errors_stay_the_same_down_to_a_tiny_eps) {
  for (const char* id : {"ars-343", "ark436l2sa", "ssp2-222", "bhr-553-star"}) {
    const auto series =
        ode_measurement(load_tableau(id), built_in_ode("van-der-pol"), {1e-9, 1e-13}, {20, 40})["y"]
            .series;
    BOOST_TEST(
        std::abs(series[1].rows[0].error.value() / series[0].rows[0].error.value() - 1) < 1e-3, id);
  }
}

BOOST_AUTO_TEST_CASE(a_stage_that_does_not_converge_is_reported_as_that) {
  const OdeProblem pole = ode_of(R"("y": {"initial": 0.9, "implicit": "y^2"})");
  const auto rows =
      ode_measurement(load_tableau("ars-111"), pole, {}, {2, 4, 8, 16, 32, 64, 128})["y"]
          .series[0]
          .rows;
  BOOST_TEST((rows[0].fault == RunFault::no_convergence));
  BOOST_TEST(has(rows[0].reason, "Newton's method does not converge in stage 2"));
  BOOST_TEST((rows.back().status == CellStatus::ok));
}

BOOST_AUTO_TEST_CASE(an_explicit_method_is_told_the_steps_that_it_needs) {
  const auto row = [](int steps) {
    return ode_measurement(classical_runge_kutta, built_in_ode("kaps"), {1e-3},
                           {steps, 2 * steps})["state"]
        .series[0]
        .rows[0];
  };
  BOOST_TEST(has(row(40).reason, "|R(z)| > 1"));
  const std::string remedy = row(40).remedy;
  BOOST_TEST(row(std::stoi(remedy.substr(remedy.rfind(' ')))).error.value() < 1e-4);
}

BOOST_AUTO_TEST_CASE(a_variable_that_ends_at_zero_still_shows_its_order) {
  const OdeProblem circle = ode_of(R"j("T": {"initial": 0, "explicit": "pi*t0"},
                                       "t0": {"initial": 1, "explicit": "-pi*T"})j");
  const Measurement found = ode_measurement(load_tableau("ars-222"), circle, {}, {40, 80, 160});
  BOOST_TEST(found["T"].series[0].rows[1].order.value() == 2, boost::test_tools::tolerance(0.01));
}

BOOST_AUTO_TEST_CASE(bad_files_name_the_key) {
  for (const auto& [variables, message] : std::vector<std::array<const char*, 2>>{
           {R"("u": {"explicit": "u"})", "variables: u: the key \"initial\" is missing"},
           {R"("u": {"initial": 1, "explicit": "U"})", "variables: u: explicit: cannot read"},
           {R"("u": {"initial": 1, "explicit": "1", "implict": "u"})", "meant to be \"implicit\""},
           {R"("u": {"initial": 1, "rhs": "u"})", "neither"},
           {R"("t": {"initial": 1})", "\"t\" is not a free name"},
           {R"("u": {"initial": "v"}, "v": {"initial": "u"})", "in a circle"},
           {R"("u": {"initial": "1/0"})", "not finite"},
           {R"("u": {"initial": 1, "exact": "u"})", "variables: u: exact:"}})
    BOOST_TEST(has(refusal([text = variables] { return ode_study(ode_of(text)); }), message));
  const Tableau scheme = load_tableau("ars-222");
  BOOST_TEST(
      has(refusal([&] { return ode_measurement(scheme, built_in_ode("kaps"), {0}, {1, 2}); }),
          "eps = 0 is not possible"));
}

BOOST_AUTO_TEST_SUITE_END()
