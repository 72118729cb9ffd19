// The uniform order from each kind of data: what `check` proves, against a plain computation.
#include "check/stiff/layer.hpp"
#include "imexlab/detail/compare.hpp"
#include "imexlab/family.hpp"
#include "imexlab/polish.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

Tableau varying_rate_pair() {
  return load_tableau(IMEXLAB_SOURCE_DIR "/docs/examples/varying-rate.json");
}

/// p′ = v, v′ = −z₁(1 + βu)v, u′ = q, q′ = −z₂q with Δt = 1, from p = u = 0 and v = q = 1. Returns
/// the error in ∂p/∂β at t = ∞ and β = 0. The exact value is −1/(z₁(z₁ + z₂)).
double handed_on_error(const Methods<Real>& pair, const Real& z1, const Real& z2) {
  const auto p_at_infinity = [&](const Real& beta) {
    const std::size_t s = pair[0].b.size();
    std::array<Real, 4> y{0, 1, 0, 1};
    std::vector<std::array<Real, 4>> rates(s);
    while (abs(y[1]) > 1e-60) {
      for (std::size_t i = 0; i <= s; ++i) {
        std::array<Real, 4> Y = y;
        for (std::size_t j = 0; j < i; ++j) {
          for (std::size_t n = 0; n < 4; ++n)
            Y[n] += (i < s ? pair[n % 2].A[i][j] : pair[n % 2].b[j]) * rates[j][n];
        }
        if (i == s) {
          y = Y;
          break;
        }
        const Real rate = z1 * (1 + beta * Y[2]);
        const Real v = Y[1] / (1 + pair[1].A[i][i] * rate);
        const Real q = Y[3] / (1 + pair[1].A[i][i] * z2);
        rates[i] = {v, -rate * v, q, -z2 * q};
      }
    }
    return y[0];
  };
  const Real beta = 1e-20;
  return to_double((p_at_infinity(beta) - p_at_infinity(-beta)) / (2 * beta) +
                   1 / (z1 * (z1 + z2)));
}

double measured_order(const Tableau& scheme, const Model& model) {
  KineticStudy study = compare::comparison_study();
  study.setup.problem = with_data(study.setup.problem, InitialData::off_equilibrium);
  study.setup.model = model;
  study.setup.grid.reduced = true;
  study.levels = {200, 400, 800};
  study.eps = {1e-2, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5};
  Executor executor;
  const compare::Envelope f =
      compare::compare({scheme}, kinetic_study(study, true), executor).schemes[0].envelope("f");
  BOOST_TEST(std::lround(f.order.value()) == f.proved.value(), scheme.name << ": " << *f.order);
  return std::round(f.order.value());
}

}  // namespace

BOOST_AUTO_TEST_SUITE(layers_suite)

BOOST_AUTO_TEST_CASE(the_quadratic_conditions_are_the_error_of_a_model_problem) {
  // With equal weights the error is −(a residual)/(1 − R²), and its slope in z₂ follows likewise.
  const Methods<Real> pair = methods_of<Real>(load_tableau("ssp3-333"));
  for (const double z : {0.4, 3.0}) {
    const LayerTerms<Real> layer(pair, z);
    const auto scaled = [&](double z2) {
      const auto R = [&](double x) {
        return to_double(1 - x * dot(pair[1].b, Resolvent<Real>(pair[1].A, x)(Vector<Real>(3, 1))));
      };
      // The later steps start from u ≠ 0, where the error is nil, since dᵀw = 0.
      return -handed_on_error(pair, z, z2) * (1 - R(z) * R(z2));
    };
    const double same = to_double(layer.residual(5));
    BOOST_TEST(std::abs(same) > 1e-4);
    BOOST_TEST(scaled(z) == same, boost::test_tools::tolerance(1e-9));
    const double slope = (scaled(1.0001 * z) - scaled(0.9999 * z)) / 2e-4;
    BOOST_TEST(same + slope == to_double(layer.residual(6)), boost::test_tools::tolerance(1e-5));
  }
}

BOOST_AUTO_TEST_CASE(a_varying_rate_costs_an_order_unless_its_conditions_hold) {
  const Model varying{.tau = [](double rho, double T) { return rho * std::sqrt(T); }};
  BOOST_TEST(measured_order(varying_rate_pair(), varying) == 3);
  BOOST_TEST(measured_order(load_tableau("bhr-553-star"), varying) == 2);
  BOOST_TEST(measured_order(load_tableau("ua3-layer"), {.velocity_dimensions = 2, .nu = -0.5}) ==
             3);
  BOOST_TEST(check(load_tableau("ua3-layer")).uniform_order->varying_rate.any_data.value() == 2);
}

BOOST_AUTO_TEST_CASE(a_layer_that_is_not_damped_leaves_no_order_from_any_data) {
  const UniformOrder midpoint = check(load_tableau("ars-122")).uniform_order.value();
  BOOST_TEST((!midpoint.constant_rate.any_data && midpoint.constant_rate.maxwellian == 2));
  // With γ = 1/8, R(z) = (1 + 3z/4)/(1 − z/8)² is below −1 near z = −8. With γ = 1/6, R(z) =
  // (1 + 2z/3)/(1 − z/6)² has the least value −4/5, so it damps though it is not A-stable.
  const auto orders = [](const std::string& gamma) {
    return check(parse_tableau(R"({"constants": {"g": ")" + gamma + R"("},
      "explicit": {"A": [[0, 0], [1, 0]], "b": [1, 0]},
      "implicit": {"A": [["g", 0], ["1 - g", "g"]], "b": ["1 - g", "g"]}})"))
        .uniform_order;
  };
  BOOST_TEST(!orders("1/8"));
  BOOST_TEST(orders("1/6").value().constant_rate.any_data.value() == 1);
  // In between, at 8γ² − 8γ + 1 = 0, it touches −1.
  BOOST_TEST(!orders("(2 - sqrt(2))/4").value().constant_rate.any_data);
}

BOOST_AUTO_TEST_CASE(a_stage_that_multiplies_the_layer_by_the_stiffness_leaves_no_order) {
  // Stage 2 is an explicit Euler step of both terms, and only its transport term is used.
  const CheckResult r = check(parse_tableau(R"({
    "explicit": {"A": [[0, 0, 0], [1, 0, 0], [0.5, 0.5, 0]], "b": [0.5, 0.5, 0]},
    "implicit": {"A": [[0, 0, 0], [1, 0, 0], [0, 0, 1]], "b": [0, 0, 1]}})"));
  BOOST_TEST((r.passed() && r.stability().l_stable && !r.uniform_order));
  BOOST_TEST(has(r.no_uniform_order, "Δt/ε"));
}

BOOST_AUTO_TEST_CASE(polish_keeps_the_order_from_any_data) {
  for (Tableau scheme : {load_tableau("ua3-layer"), varying_rate_pair()}) {
    const UniformOrder wanted = check(scheme).uniform_order.value();
    for (const Entry& entry : entries(scheme)) {
      Coefficient& a = at(scheme, entry);
      if (!a.value.is_zero()) a = a.value.decimal(10).c_str();
    }
    const UniformOrder kept =
        check(polish(scheme, 30).tableau, {.tolerance = 1e-28}).uniform_order.value();
    BOOST_TEST(kept.constant_rate.any_data.value() == 3);
    BOOST_TEST((kept.varying_rate.any_data == wanted.varying_rate.any_data));
  }
}

BOOST_AUTO_TEST_CASE(a_family_has_the_layer_s_conditions) {
  // ARS(2,2,2) and ARS(2,3,2) differ only in their explicit weights, which the second has equal.
  for (const auto& [id, order] : {std::pair{"ars-222", 1}, {"ars-232", 2}}) {
    const FamilyResult r = check_family(load_family(id, {{"gamma"}}), {.order = 2});
    const auto& conditions = r.uniform_order.value().any_data.value().conditions;
    const bool vanish = std::ranges::all_of(conditions, [](const auto& c) {
      return c.order > 2 || c.residual.at({Number::parse("1 - 1/sqrt(2)")}).is_zero();
    });
    BOOST_TEST(vanish == (order == 2), id);
  }
}

BOOST_AUTO_TEST_SUITE_END()
