#include <cmath>

#include "imexlab/detail/wording.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(stability_suite)

BOOST_AUTO_TEST_CASE(isa3_is_unstable_on_part_of_the_negative_axis) {
  const Stability s = check(load_tableau("imex-ii-isa3")).stability();
  BOOST_TEST_REQUIRE(s.unstable_real_intervals.size() == 1U);
  BOOST_TEST(std::abs(s.unstable_real_intervals[0].from + 34.49) < 0.005);
  BOOST_TEST(std::abs(s.unstable_real_intervals[0].to + 12.44) < 0.005);
  BOOST_TEST((!s.a_stable && !s.l_stable));
}

BOOST_AUTO_TEST_CASE(explicit_intervals_are_the_classical_ones) {
  BOOST_TEST(std::abs(checked(rk4).stability().real_interval - 2.785293563405282) < 1e-13);
  BOOST_TEST(std::abs(checked(rk4).stability().imaginary_interval - std::sqrt(8)) < 1e-13);
  BOOST_TEST(checked("0 0\n1 0\n.5 .5").stability().imaginary_interval == 0);
  // R = T₂(1 + z/4) touches −1 at z = −4, which is no instability.
  BOOST_TEST(checked("A = [0 0; 1/4 0]; b = [1/2 1/2];").stability().real_interval == 8);
}

BOOST_AUTO_TEST_CASE(the_theta_method_is_a_stable_from_one_half_on) {
  BOOST_TEST(checked("A = [1/2]; b = [1];").stability().a_stable);
  BOOST_TEST(checked("A = [1/2]; b = [1];").stability().at_infinity == -1);
  // No sampling finds this: |R| exceeds 1 only beyond z = −1e20.
  BOOST_TEST(!checked("A = [1/2-1/10^20]; b = [1];", {.strict = true}).stability().a_stable);
  BOOST_TEST(checked("A = [1]; b = [1];").stability().l_stable);
}

BOOST_AUTO_TEST_CASE(a_pole_on_the_left_counts_unless_it_cancels) {
  BOOST_TEST(!checked("A = [-1/2]; b = [-1];").stability().a_stable);  // |R(iy)| = 1
  BOOST_TEST(checked("A = [-1 0 0; 0 -1 0; 0 0 1]; b = [1 -1 1];").stability().l_stable);
}

BOOST_AUTO_TEST_CASE(fully_implicit_methods) {
  BOOST_TEST((checked(gauss3).stability().a_stable && !checked(gauss3).stability().l_stable));
  BOOST_TEST(checked(gauss3).stability().at_infinity == -1);
  BOOST_TEST(checked(radau2).stability().l_stable);
}

BOOST_AUTO_TEST_CASE(the_order_of_the_stages_does_not_matter) {
  // Upper triangular, so that R comes from the formula for full matrices.
  const Stability lower =
      checked("A = [1/5 0 0; 1/3 1/7 0; -1/2 2 1/9]; b = [1/6 1/3 1/2];").stability();
  const Stability upper =
      checked("A = [1/9 2 -1/2; 0 1/7 1/3; 0 0 1/5]; b = [1/2 1/3 1/6];").stability();
  BOOST_TEST(std::isfinite(lower.real_interval));
  BOOST_TEST(lower.real_interval == upper.real_interval);
  BOOST_TEST(lower.imaginary_interval == upper.imaginary_interval);
  BOOST_TEST(lower.at_infinity == upper.at_infinity);
}

// s steps of size h = 1/s have R̃ = (1 + hz)ˢ, whose coefficients cancel to 43 digits at z = −2s.
// A⁻¹Ã is the shift, so B is h below the subdiagonal.
BOOST_AUTO_TEST_CASE(many_euler_steps_as_one_pair) {
  constexpr int s = 90;
  const Number h = Number(1) / s;
  const auto steps = [&](int diagonal) {
    Butcher method{std::vector(s, std::vector<Coefficient>(s)), std::vector<Coefficient>(s, h)};
    for (int i = 0; i < s; ++i) std::fill_n(method.A[i].begin(), i + diagonal, h);
    return method;
  };
  Tableau pair;
  pair.explicit_part = steps(0);
  pair.implicit_part = steps(1);
  const CheckResult result = check(pair);
  BOOST_TEST(result.parts[0].stability.real_interval == 2 * s);
  BOOST_TEST(result.stability().l_stable);
  const auto& limit = result.limit.value();
  BOOST_TEST((limit.full.B[s - 1][s - 3] == h && limit.full.B[s - 1][s - 2].is_zero()));
  BOOST_TEST((limit.full.omega[0] == h && limit.full.omega[s - 1].is_zero()));
  BOOST_TEST((limit.curvature == (1 - h) * (1 - h)));
}

BOOST_AUTO_TEST_CASE(ssp_coefficients_are_the_published_ones) {
  BOOST_TEST(checked("0 0 0\n1 0 0\n1/4 1/4 0\n1/6 1/6 2/3").parts[0].ssp_coefficient == 1);
  BOOST_TEST(check(load_tableau("ssp2-332")).parts[0].ssp_coefficient == 2);
  BOOST_TEST(std::abs(check(load_tableau("ssp2-222")).parts[1].ssp_coefficient - 1 - std::sqrt(2)) <
             1e-9);
  BOOST_TEST(checked(rk4).parts[0].ssp_coefficient == 0);
  BOOST_TEST(std::isinf(checked("A = [1]; b = [1];").parts[0].ssp_coefficient));
}

BOOST_AUTO_TEST_CASE(the_stable_disc_has_the_radius_that_theory_gives) {
  // IMEX Euler has R = (1 + z̃)/(1 − z), whose disc is that of Euler's method.
  BOOST_TEST(std::abs(check(load_tableau("ars-111")).joint_stability->disc_radius - 1) < 1e-3);
  // Four Euler steps of a quarter each have a disc four times as wide.
  const CheckResult quarters = checked(
      R"({"explicit": {"A": [[0,0,0,0,0],[0.25,0,0,0,0],[0.25,0.25,0,0,0],[0.25,0.25,0.25,0,0],[0.25,0.25,0.25,0.25,0]], "b": [0.25,0.25,0.25,0.25,0]},
    "implicit": {"A": [[0,0,0,0,0],[0,0,0,0,0],[0,0,0,0,0],[0,0,0,0,0],[0,0,0,0,1]], "b": [0,0,0,0,1]}})");
  BOOST_TEST(std::abs(quarters.joint_stability->disc_radius - 4) < 1e-2);
  // R = (1 + z̃ + 5z̃²)/(1 − z) exceeds 1 left of −1/5.
  const CheckResult narrow = checked(R"({"explicit": {"A": [[0,0,0],[5,0,0],[0,1,0]], "b": [0,1,0]},
    "implicit": {"A": [[0,0,0],[0,0,0],[0,0,1]], "b": [0,0,1]}})");
  BOOST_TEST(std::abs(narrow.joint_stability->disc_radius - 0.1) < 1e-3);
  BOOST_TEST(has(detail::headline(narrow).text, "Use with care"));
}

BOOST_AUTO_TEST_CASE(a_stage_that_is_singular_for_a_stiff_value_calls_for_care) {
  const CheckResult result = checked(R"({"A": [[-1, 0], ["3/2", "1/2"]], "b": ["1/2", "1/2"]})");
  BOOST_TEST((result.passed() && result.singular_at == -1));
  BOOST_TEST(has(detail::headline(result).text, "Use with care"));
  BOOST_TEST(!checked(radau2).singular_at);
  // This A has the eigenvalue −1/2 twice.
  const CheckResult twice = checked(
      R"({"A": [[0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]], "b": ["1/3", "1/3", "1/3"]})");
  BOOST_TEST(std::abs(twice.singular_at.value_or(0) + 2) < 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
