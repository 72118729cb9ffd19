// Every sentence of `check`, held against a measurement over the whole catalogue. The steps are
// taken by a plain Runge–Kutta stepper in this file, or by the kinetic solver.
#include <complex>

#include "conditions/method.hpp"
#include "imexlab/convergence.hpp"
#include "imexlab/detail/wording.hpp"
#include "imexlab/polish.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

using Wide = long double;
using WideComplex = std::complex<Wide>;

/// One step for y′ = (explicit_z + implicit_z)·y with Δt = 1.
Wide amplification(const ImexCoefficients& pair, WideComplex explicit_z, WideComplex implicit_z) {
  const auto s = std::ssize(pair.explicit_b);
  std::vector<WideComplex> y(s, 1);
  WideComplex result = 1;
  for (int i = 0; i < s; ++i) {
    for (int j = 0; j < i; ++j)
      y[i] +=
          (explicit_z * Wide(pair.explicit_a[i][j]) + implicit_z * Wide(pair.implicit_a[i][j])) *
          y[j];
    y[i] /= Wide(1) - implicit_z * Wide(pair.implicit_a[i][i]);
    result +=
        (explicit_z * Wide(pair.explicit_b[i]) + implicit_z * Wide(pair.implicit_b[i])) * y[i];
  }
  return std::abs(result);
}

/// u′ = F(u, v), v′ = H(u, v) + (g(u) − v)/ε up to t = 1, in 160 digits. F and H are linear in v,
/// as transport is. `offset` is the initial distance from equilibrium. Returns u.
Real relaxation(const Methods<Real>& pair, double eps, double offset, int steps) {
  const auto s = std::ssize(pair[0].b);
  const auto g = [](const Real& u) { return u / (1 + u * u); };
  const Real h = Real(1) / steps;
  Real u = 0.3;
  Real v = g(u) + offset;
  std::vector<Real> F(s), H(s), K(s);
  for (int n = 0; n < steps; ++n) {
    for (int i = 0; i <= s; ++i) {
      const auto& ex = i < s ? pair[0].A[i] : pair[0].b;
      const auto& im = i < s ? pair[1].A[i] : pair[1].b;
      Real U = u;
      Real V = v;
      for (int j = 0; j < i; ++j) {
        U += h * ex[j] * F[j];
        V += h * (ex[j] * H[j] + im[j] * K[j]);
      }
      if (i == s) {
        u = U;
        v = V;
        break;
      }
      K[i] = (g(U) - V) / (eps + h * im[i]);
      V += h * im[i] * K[i];
      F[i] = 1 + V - U * U / 2;
      H[i] = U * V - 2 / (2 + U);
    }
  }
  return u;
}

double difference(const Methods<Real>& pair, double eps, double offset, int steps) {
  return to_double(
      abs(relaxation(pair, eps, offset, steps) - relaxation(pair, eps, offset, 2 * steps)));
}

double measured_order(const Tableau& scheme, double eps, double offset, int steps = 200) {
  const Methods<Real> pair = methods_of<Real>(polish(scheme, 60).tableau);
  return std::log2(difference(pair, eps, offset, steps) / difference(pair, eps, offset, 2 * steps));
}

std::vector<double> moments_after(const ImexCoefficients& pair, const Problem& problem, double eps,
                                  double t, int steps) {
  Solver solver(pair, {.eps = eps}, problem,
                {.nx = 16, .nv = 56, .v_max = 12, .space = Space::fourier});
  for (int n = 0; n < steps; ++n) solver.step(t / steps);
  const Moments m = solver.moments();
  std::vector<double> conserved;
  for (std::size_t i = 0; i < m.x.size(); ++i) {
    conserved.insert(conserved.end(),
                     {m.rho[i], m.rho[i] * m.u[i], m.rho[i] * (m.u[i] * m.u[i] + m.T[i])});
  }
  return conserved;
}

double distance(const std::vector<double>& x, const std::vector<double>& y) {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += std::abs(x[i] - y[i]);
  return sum;
}

double kinetic_order(const ImexCoefficients& pair, const Problem& problem, double eps, int steps) {
  const auto middle = moments_after(pair, problem, eps, 0.1, 2 * steps);
  return std::log2(distance(moments_after(pair, problem, eps, 0.1, steps), middle) /
                   distance(middle, moments_after(pair, problem, eps, 0.1, 4 * steps)));
}

/// Rounded pairs are polished, since six digits would hide the orders that are measured.
template <class Test>
void for_each_pair(Test test) {
  static const auto pairs = [] {
    std::vector<std::pair<CheckResult, ImexCoefficients>> all;
    for (const Tableau& scheme : catalogue())
      all.emplace_back(check(scheme), coefficients(polish(scheme, 20).tableau));
    return all;
  }();
  for (const auto& pair : pairs) {
    BOOST_TEST_CONTEXT(pair.first.tableau.id) { test(pair.first, pair.second); }
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(claims_suite)

BOOST_AUTO_TEST_CASE(the_order_is_that_of_a_problem_that_is_not_stiff) {
  for_each_pair([](const CheckResult& r, const ImexCoefficients&) {
    double order = measured_order(r.tableau, 0.7, 0.4);
    // A pair that is tuned for a small leading term shows it only on fine steps.
    if (order > r.order.value + 0.3) order = measured_order(r.tableau, 0.7, 0.4, 12'800);
    BOOST_TEST(std::abs(order - r.order.value) < 0.3, order);
  });
}

BOOST_AUTO_TEST_CASE(stability_is_that_of_a_step_on_the_test_equation) {
  for_each_pair([](const CheckResult& r, const ImexCoefficients& pair) {
    const Stability& s = r.stability();
    Wide on_imaginary_axis = 0;
    for (int k = -200; k <= 600; ++k) {
      const double x = std::pow(10.0, k / 100.0);
      on_imaginary_axis = std::max(on_imaginary_axis, amplification(pair, 0, {0, x}));
      const bool named = std::ranges::any_of(s.unstable_real_intervals,
                                             [&](auto& i) { return i.from < -x && -x < i.to; });
      BOOST_TEST((amplification(pair, 0, -x) > 1) == named);
    }
    BOOST_TEST((on_imaginary_axis < 1 + 1e-9 && s.unstable_real_intervals.empty()) == s.a_stable);
    BOOST_TEST(std::abs(amplification(pair, 0, -1e8) - std::abs(s.at_infinity)) < 1e-4);
    BOOST_TEST((s.a_stable && amplification(pair, 0, -1e8) < 1e-4) == s.l_stable);
    const double real = r.parts[0].stability.real_interval;
    BOOST_TEST(
        (amplification(pair, -0.999 * real, 0) <= 1 && amplification(pair, -1.001 * real, 0) > 1));
  });
}

BOOST_AUTO_TEST_CASE(the_joint_limits_are_where_a_step_first_amplifies) {
  for_each_pair([](const CheckResult& r, const ImexCoefficients& pair) {
    const auto largest = [&](WideComplex end, int first, int last) {
      Wide found = 0;
      for (int k = first; k <= last; ++k) {
        const Wide z = k == -100 ? 0 : -std::pow(10.0L, k / 25.0L);
        for (int n = 0; n <= 100; ++n)
          found = std::max(found, amplification(pair, end * Wide(n / 100.0), z));
      }
      return found - 1;
    };
    const JointStability& joint = *r.joint_stability;
    const WideComplex i(0, 1);
    for (const auto& [end, first] : {std::pair{i * Wide(joint.least_imaginary_limit), -100},
                                     {-joint.least_real_limit, -100},
                                     {i * Wide(joint.stiff_imaginary_limit), 200}}) {
      if (!std::isfinite(std::abs(end))) {
        BOOST_TEST(largest(8.0L * i, 200, 200) < 0);
        continue;
      }
      if (std::abs(end) > 0) BOOST_TEST(largest(0.99L * end, first, 200) <= 1.001e-6, end);
      BOOST_TEST(largest(std::abs(end) > 0.01 ? 1.02L * end : 20.0L * end, first, 200) > 1e-6, end);
    }
  });
}

BOOST_AUTO_TEST_CASE(the_euler_limit_has_the_orders_that_are_named) {
  for_each_pair([](const CheckResult& r, const ImexCoefficients&) {
    const Asymptotics& limit = *r.asymptotics;
    BOOST_TEST_REQUIRE(limit.order.has_value());
    const double prepared = measured_order(r.tableau, 1e-30, 0);
    BOOST_TEST(prepared > *limit.order - 0.3, prepared);
    if (!*limit.accurate) BOOST_TEST(prepared < *limit.order + 0.5, prepared);
    const double unprepared = measured_order(r.tableau, 1e-30, 0.5);
    BOOST_TEST(unprepared > *limit.order_from_any_data - 0.3, unprepared);
    if (!*limit.needs_prepared_data) BOOST_TEST(*limit.order_from_any_data == *limit.order);
  });
}

BOOST_AUTO_TEST_CASE(off_equilibrium_a_third_order_ars_pair_has_order_2_and_type_i_keeps_3) {
  Problem problem = acoustic_problem();
  problem.disequilibrium = 0.05;
  for (const auto& [id, order] :
       {std::pair{"ars-343", 2}, {"imexrkcb3e", 2}, {"si-imex-443", 3}, {"ars-443", 1}}) {
    const Tableau scheme = load_tableau(id);
    const Asymptotics limit = *check(scheme).asymptotics;
    BOOST_TEST((*limit.order_from_any_data == order && *limit.needs_prepared_data == (order < 3)));
    BOOST_TEST(std::abs(kinetic_order(coefficients(scheme), problem, 0, 80) - order) < 0.3, id);
  }
}

BOOST_AUTO_TEST_CASE(a_pair_that_amplifies_at_infinity_preserves_no_limit) {
  const CheckResult r = check(parse_tableau(R"({
    "explicit": {"A": [[0, 0], [1, 0]], "b": [0.5, 0.5]},
    "implicit": {"A": [[0.1, 0], [0.8, 0.1]], "b": [0.5, 0.5]}})"));
  BOOST_TEST(std::abs(r.stability().at_infinity - 31) < 1e-12);
  BOOST_TEST(
      (r.asymptotics->preserving == false && r.asymptotics->accurate == false && !r.uniform_order));
  BOOST_CHECK_THROW(moments_after(coefficients(r.tableau), acoustic_problem(), 1e-9, 0.1, 40),
                    BlowUp);
}

BOOST_AUTO_TEST_CASE(a_zero_on_the_diagonal_can_make_the_error_grow_as_1_over_eps) {
  // Stage 2 uses the stiff slope of the data, and stage 3 is implicit Euler but for its transport.
  const CheckResult r = check(parse_tableau(R"({
    "explicit": {"A": [[0, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0], [0.5, 0, 0.5, 0]], "b": [0.5, 0, 0.5, 0]},
    "implicit": {"A": [[0, 0, 0, 0], [0, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]], "b": [0, 0, 0, 1]}})"));
  BOOST_TEST((r.passed() && r.stability().l_stable && !r.uniform_order));
  BOOST_TEST(has(headline(r).text, "Use with care"));
  const Methods<Real> pair = methods_of<Real>(r.tableau);
  BOOST_TEST(difference(pair, 1e-5, 0, 2000) > 5 * difference(pair, 1e-4, 0, 2000));
}

BOOST_AUTO_TEST_CASE(one_step_has_the_named_order_in_the_viscous_terms) {
  const ImexCoefficients reference = coefficients(load_tableau("ua4"));
  // The part of a step that is linear in ε, from four values of ε.
  const auto viscous_part = [](const ImexCoefficients& pair, double t, int steps) {
    const double eps = 2e-3 * t / steps;
    std::vector<double> slope(48);
    for (const auto& [k, weight] : {std::pair{1, -13.0 / 3}, {2, 9.5}, {3, -7.0}, {4, 11.0 / 6}}) {
      const auto state = moments_after(pair, contact_problem(), k * eps, t, steps);
      for (std::size_t i = 0; i < slope.size(); ++i) slope[i] += weight * state[i] / eps;
    }
    return slope;
  };
  const auto coarse = viscous_part(reference, 0.02, 32);
  int sharp = 0;
  const auto fine = viscous_part(reference, 0.01, 32);
  for_each_pair([&](const CheckResult& r, const ImexCoefficients& pair) {
    if (!r.limit) return;
    const double local = std::log2(distance(viscous_part(pair, 0.02, 1), coarse) /
                                   distance(viscous_part(pair, 0.01, 1), fine));
    BOOST_TEST(local - 1 > r.limit->order - 0.3, local);
    // Some error terms vanish on this flow, so a few pairs do better on it.
    sharp += local - 1 < r.limit->order + 0.3 ? 1 : 0;
  });
  BOOST_TEST(sharp >= 28);
}

BOOST_AUTO_TEST_CASE(the_ssp_coefficient_bounds_the_steps_that_keep_a_pulse_positive) {
  // y′ = (shift − 1)·y is positive under forward Euler up to Δt = 1. Each stage is Σ pₖ·shiftᵏ.
  const auto least = [](const ImexCoefficients& pair, double h) {
    const std::size_t s = pair.explicit_b.size();
    std::vector<std::vector<double>> stages;
    double found = 0;
    for (std::size_t i = 0; i <= s; ++i) {
      std::vector<double> y(s + 2);
      y[0] = 1;
      for (std::size_t j = 0; j < i; ++j) {
        const double a = h * (i < s ? pair.explicit_a[i][j] : pair.explicit_b[j]);
        for (std::size_t k = 0; k <= s; ++k) {
          y[k] -= a * stages[j][k];
          y[k + 1] += a * stages[j][k];
        }
      }
      found = std::min(found, *std::min_element(y.begin(), y.end()));
      stages.push_back(y);
    }
    return found;
  };
  for_each_pair([&](const CheckResult& r, const ImexCoefficients& pair) {
    BOOST_TEST(least(pair, r.parts[0].ssp_coefficient) > -1e-8);
  });
}

BOOST_AUTO_TEST_SUITE_END()
