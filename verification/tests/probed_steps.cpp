// A plain stepper on the probe: sound, with seeded slips, and with what may mislead.
#include <random>

#include "conditions/method.hpp"
#include "imexlab/probe.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

using ProbeVector = Probe::State;

struct PlainStepper {
  explicit PlainStepper(const Tableau& scheme)
      : methods(methods_of<double>(scheme)), old_state(scheme.stages() + 1, 1) {
    for (Method<double>& method : methods) method.c = method.A * Vector<double>(method.b.size(), 1);
  }

  /// If its calls are `hidden`, they go to another probe than the one that judges.
  [[nodiscard]] ProbeResult probed(int order, bool hidden = false,
                                   const ProbeOptions& options = {}) const {
    Probe problem(order, methods.size() == 2);
    ProbeVector y = problem.initial();
    for (int k = 0; k < steps; ++k) y = step(problem, Probe::t0 + k * h / steps, y, h / steps);
    return (hidden ? Probe(order, methods.size() == 2) : problem).judge(y, options);
  }

  [[nodiscard]] ProbeVector step(const Probe& problem, double t, const ProbeVector& y,
                                 double dt) const {
    const std::size_t s = methods[0].b.size();
    std::vector<Matrix<double>> slopes(methods.size());
    for (std::size_t i = 0;; ++i) {
      ProbeVector stage(y.size());
      add_scaled(stage, old_state[i], y);
      for (std::size_t part = 0; part < methods.size(); ++part) {
        for (std::size_t j = 0; j < i; ++j)
          add_scaled(stage, dt * (i < s ? methods[part].A[i][j] : methods[part].b[j]),
                     slopes[part][j]);
      }
      std::ranges::transform(stage, stage.begin(), filter);
      if (i == s) return stage;
      const Method<double>& last = methods.back();
      if (last.A[i][i] != 0) stage = problem.solve(t + last.c[i] * dt, dt * last.A[i][i], stage);
      slopes[0].push_back(problem.f(t + methods[0].c[i] * dt, stage));
      if (methods.size() == 2) slopes[1].push_back(problem.g(t + last.c[i] * dt, stage));
    }
  }

  Methods<double> methods;
  Vector<double> old_state;
  double h = Probe::h;
  int steps = 1;
  std::function<double(double)> filter = [](double x) { return x; };
};

std::vector<Tableau> steppable_schemes() {
  std::vector<Tableau> schemes = single_methods();
  schemes.insert(schemes.end(), catalogue().begin(), catalogue().end());
  std::erase_if(schemes, [](const Tableau& scheme) {
    return scheme.order > 8 || !is_lower_triangular(*parts(scheme).back(), 1);
  });
  return schemes;
}

/// Changes one value that the result depends on, and returns its name.
std::string seed_slip(PlainStepper& stepper, int kind, std::mt19937& random) {
  const std::size_t part = random() % stepper.methods.size();
  Method<double>& method = stepper.methods[part];
  const std::size_t s = method.b.size();
  const auto change = [&](double& x) {
    x += (random() % 2 == 0 ? 1 : -1) * std::pow(10.0, -1.0 - static_cast<double>(random() % 4)) *
         1.7;
  };
  std::size_t i = 0;
  do i = random() % s;
  while (std::abs(method.b[i]) < 0.01);
  if (kind == 0) return change(method.c[i]), fmt::format("c[{}]", i + 1);
  if (kind == 1) return change(stepper.old_state[i]), fmt::format("old_state[{}]", i + 1);
  if (kind == 2) return change(stepper.old_state[s]), "old_state";
  if (kind == 3 || i == 0) return change(method.b[i]), fmt::format("b[{}]", i + 1);
  const std::size_t j = random() % i;
  const double before = method.A[i][j];
  change(method.A[i][j]);
  if (kind == 5) method.c[i] += method.A[i][j] - before;
  return fmt::format("a[{},{}]", i + 1, j + 1);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(probed_steps_suite)

BOOST_AUTO_TEST_CASE(there_is_a_component_for_each_tree_with_leaves_for_y_and_for_t) {
  // Hairer, Nørsett and Wanner's trees with two kinds of leaf, and the ten that watch the solver.
  for (const auto& [order, trees] : {std::pair{4, 58U}, {5, 166U}, {6, 498U}})
    BOOST_TEST(Probe(order).initial().size() == trees + 10);
}

BOOST_AUTO_TEST_CASE(each_scheme_has_its_published_order_is_known_by_it_and_fails_the_next) {
  for (const Tableau& scheme : steppable_schemes()) {
    BOOST_TEST_CONTEXT(scheme.id) {
      const PlainStepper stepper(scheme);
      for (const bool hidden : {false, true}) {
        const ProbeResult result = stepper.probed(*scheme.order, hidden);
        BOOST_TEST((result.passed() && result.order.value == *scheme.order && result.is_nearest),
                   result.explain());
        BOOST_TEST(stepper.probed(*scheme.order, hidden, {.expected = scheme}).passed());
        if (result.tableau) BOOST_TEST(result.tableau->order.value == *scheme.order);
      }
      if (*scheme.order == (scheme.is_pair() ? 5 : 8)) continue;
      const ProbeResult next = stepper.probed(*scheme.order + 1);
      BOOST_TEST((!next.passed() && next.undecided.empty() && next.order.value == *scheme.order &&
                  next.suspects.empty()),
                 next.explain());
    }
  }
}

BOOST_AUTO_TEST_CASE(every_seeded_slip_is_caught_and_nine_in_ten_are_located) {
  std::mt19937 random(7);
  int seeded = 0;
  int located = 0;
  for (const Tableau& scheme : steppable_schemes()) {
    for (int kind = 0; kind < 6 && *scheme.order > 1; ++kind, ++seeded) {
      PlainStepper stepper(scheme);
      const std::string entry = seed_slip(stepper, kind, random);
      const ProbeResult result = stepper.probed(*scheme.order, seeded % 5 < 2);
      BOOST_TEST((!result.passed() && result.undecided.empty()),
                 scheme.id << ", " << entry << ": " << result.explain());
      const bool named = std::ranges::any_of(result.suspects, [&](const Suspect& s) {
        return s.entry == entry && (s.rank == 1 || s.tied);
      });
      located += named ? 1 : 0;
      if (!named)
        BOOST_TEST_MESSAGE("missed " << scheme.id << ", " << entry << ": " << result.explain());
    }
  }
  BOOST_TEST_MESSAGE(located << " of " << seeded << " were located");
  BOOST_TEST(located >= 0.9 * seeded);
}

BOOST_AUTO_TEST_CASE(a_wrong_stage_time_is_named_as_such) {
  PlainStepper stepper(load_tableau("rk4"));
  stepper.methods[0].c[3] = 0.5;
  const ProbeResult result = stepper.probed(4);
  BOOST_TEST((result.order.value == 1 && result.autonomous_order.value == 4));
  BOOST_TEST(has(result.explain(), "A stage time is wrong"));
  BOOST_TEST(stepper.probed(4, false, {.autonomous = true}).passed());
}

BOOST_AUTO_TEST_CASE(the_calls_give_away_a_tableau_that_the_catalogue_lacks) {
  // Heun's method of order 3, with 1/4 typed as 1/5.
  const ProbeResult result =
      PlainStepper(parse_tableau("0 0 0\n1/3 0 0\n0 2/3 0\n1/5 0 3/4")).probed(3);
  BOOST_TEST_REQUIRE(result.tableau.has_value());
  BOOST_TEST(result.tableau->tableau.explicit_part->A[2][1].written == "2/3");
  BOOST_TEST(has(result.explain(), "b[1]: 1/5 should be 1/4"));
}

BOOST_AUTO_TEST_CASE(what_may_mislead_is_told_apart) {
  const auto verdict = [](const std::function<void(PlainStepper&)>& change, int order = 5) {
    PlainStepper stepper(load_tableau("dormand-prince"));
    change(stepper);
    return stepper.probed(order).explain();
  };
  BOOST_TEST(has(verdict([](auto& x) { x.filter = [](double y) { return std::max(y, 0.0); }; }),
                 "No verdict: components"));
  BOOST_TEST(has(verdict([](auto& x) { x.h /= 4; }), "No verdict: the step had the length 0.25·h"));
  BOOST_TEST(has(verdict([](auto& x) { x.h = 0; }),
                 "No verdict: the solution is still the initial state"));
  BOOST_TEST(has(verdict([](auto& x) { x.h = 1; }), "a factor h is missing"));
  const auto in_single = [](auto& x) { x.filter = [](double y) { return static_cast<float>(y); }; };
  BOOST_TEST(
      has(verdict(in_single), "Use with care: order 5, but the solver has single precision"));
  BOOST_TEST(has(verdict(in_single, 6), "The order is 5, not 6"));
  // Shorter steps make the terms of order 6 small, but never meet them.
  for (const int steps : {2, 4, 8, 16, 64, 256}) {
    const std::string text = verdict([&](auto& x) { x.steps = steps; }, 6);
    BOOST_TEST((text.starts_with("No verdict") || text.starts_with("Do not use")),
               steps << ": " << text);
  }
  for (const int digits : {7, 9, 12}) {
    for (const bool hidden : {false, true}) {
      const ProbeResult rounded =
          PlainStepper(printed(load_tableau("cash-karp"), digits, false)).probed(5, hidden);
      BOOST_TEST((rounded.passed() && rounded.order.value == 5),
                 digits << ": " << rounded.explain());
    }
  }
}

BOOST_AUTO_TEST_CASE(many_steps_pass_for_no_higher_order_and_no_other_scheme) {
  PlainStepper heun(load_tableau("heun"));
  heun.steps = 350;
  BOOST_TEST(!heun.probed(3).passed());
  PlainStepper classical(load_tableau("rk4"));
  classical.steps = 16;
  BOOST_TEST(!classical.probed(4).nearest);
  BOOST_TEST(!classical.probed(4, false, {.expected = load_tableau("cash-karp")}).passed());
  BOOST_TEST(!classical.probed(5, false, {.tolerance = 2e-6}).passed());
}

BOOST_AUTO_TEST_CASE(a_constant_with_fewer_digits_is_rounded_and_one_with_a_wrong_digit_is_not) {
  const Tableau scheme = load_tableau("rk4");
  PlainStepper stepper(scheme);
  stepper.methods[0].b[0] = stepper.methods[0].b[3] = 0.1666666667;
  stepper.old_state[4] = 0.3333333333 + 0.6666666666;
  BOOST_TEST(stepper.probed(4, false, {.expected = scheme}).passed());
  stepper.old_state[4] = 1;
  BOOST_TEST(stepper.probed(4, false, {.expected = scheme}).passed());
  stepper = PlainStepper(scheme);
  stepper.methods[0].A[2][1] = 0.500001;
  BOOST_TEST(has(stepper.probed(4).explain(), "a[3,2]: 0.500001 should be"));
}

BOOST_AUTO_TEST_CASE(a_missing_t_or_h_shows_where_no_condition_of_the_claim_has_that_time) {
  for (const double node : {-Probe::t0 / Probe::h, 1 / Probe::h}) {
    PlainStepper stepper(load_tableau("backward-euler"));
    stepper.methods[0].c[0] = node;
    BOOST_TEST(has(stepper.probed(1).explain(), "t or a factor h is missing"));
  }
  PlainStepper shortened(load_tableau("backward-euler"));
  shortened.h /= 2;
  BOOST_TEST(has(shortened.probed(1).undecided, "the length 0.5·h"));
}

BOOST_AUTO_TEST_CASE(the_derivatives_are_those_of_difference_quotients) {
  const Probe problem(3, true);
  const double t = Probe::t0 + 0.7 * Probe::h;
  const ProbeVector y = problem.exact(t);
  const std::size_t n = y.size();
  for (const bool of_g : {false, true}) {
    const auto along = [&](double s) {
      return of_g ? problem.g(t + s, problem.exact(t + s)) : problem.f(t + s, problem.exact(t + s));
    };
    ProbeVector slope = problem.f(t, y);
    add_scaled(slope, 1.0, problem.g(t, y));
    const ProbeVector J = problem.jacobian(t, y, of_g);
    ProbeVector total = problem.time_derivative(t, y, of_g);
    const ProbeVector after = along(1e-6);
    const ProbeVector before = along(-1e-6);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) total[i] += J[i * n + j] * slope[j];
      BOOST_TEST(std::abs((after[i] - before[i]) / 2e-6 - total[i]) <= 1e-6 * std::abs(total[i]));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
