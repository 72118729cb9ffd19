#include <fmt/format.h>

#include <random>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/family_wording.hpp"
#include "imexlab/family.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(families_suite)

namespace {

using Names = std::vector<std::string>;

FamilyResult family(const std::string& text, const Names& free, const CheckOptions& options = {}) {
  return check_family(parse_family(text, {free}), options);
}

Number number(const char* expression) { return Number::parse(expression); }

/// The intervals of A-stability, or of L-stability, in words.
std::string stable_for(const FamilyResult& r, bool l_stable = false) {
  const FamilyStability& s = r.stability.value();
  return detail::describe((l_stable ? s.l_stable : s.a_stable).value(), r.variables[0]);
}

/// Fractions with small denominators, which do not look rounded, and of which no two are equal.
std::vector<Number> random_values(std::size_t count, std::mt19937& random) {
  std::vector<Number> values;
  while (values.size() < count) {
    const Number x = Number(static_cast<int>(random() % 150) - 50) / 97;
    if (!x.is_zero() && x != 1 && std::count(values.begin(), values.end(), x) == 0)
      values.push_back(x);
  }
  return values;
}

/// Whether the formula is the expression. Rational functions of such low degree that agree exactly
/// at many random points are the same.
bool is(const RationalFormula& formula, const std::string& expression, const FamilyResult& r) {
  std::mt19937 random(formula.factors.size());
  for (int trial = 0; trial < 8; ++trial) {
    const std::vector<Number> values = random_values(r.variables.size(), random);
    const auto value_of = [&](const std::string& name) -> std::optional<Coefficient> {
      const auto found = std::find(r.variables.begin(), r.variables.end(), name);
      if (found == r.variables.end()) return std::nullopt;
      return Coefficient(values[found - r.variables.begin()]);
    };
    if (formula.at(values) != detail::evaluate(expression, value_of).value) return false;
  }
  return true;
}

bool has_condition(const FamilyResult& r, const std::string& residual) {
  return std::any_of(r.order.conditions.begin(), r.order.conditions.end(),
                     [&](const FamilyCondition& c) { return is(c.residual, residual, r); });
}

std::vector<int> minimal_polynomial(const AlgebraicNumber& x) {
  std::vector<int> coefficients;
  coefficients.reserve(x.minimal_polynomial.size());
  for (const Number& a : x.minimal_polynomial) coefficients.push_back(static_cast<int>(a.value()));
  return coefficients;
}

constexpr const char* sdirk2 = R"({"A": [["g", 0], ["1 - 2*g", "g"]], "b": ["1/2", "1/2"]})";

/// Kutta's (1901) third-order methods with the nodes u and v.
constexpr const char* kutta3 = R"json({
  "A": [[0, 0, 0], ["u", 0, 0], ["v - v*(v - u)/(u*(2 - 3*u))", "v*(v - u)/(u*(2 - 3*u))", 0]],
  "b": ["1 - (3*u + 3*v - 2)/(6*u*v)", "(2 - 3*v)/(6*u*(u - v))", "(2 - 3*u)/(6*v*(v - u))"]})json";

/// Of type II, with a square root, a denominator and a first column.
constexpr const char* five_stages = R"json({
  "explicit": {
    "A": [[0, 0, 0, 0, 0], ["2*g", 0, 0, 0, 0], ["u - v", "v", 0, 0, 0],
          ["1/3", "w/(1 + u)", "2/3 - w/(1 + u)", 0, 0], ["1/4", "u*v", "3/4 - u*v - w", "w", 0]],
    "b": ["1/6", "u", "5/6 - u - v - g", "v", "g"]},
  "implicit": {
    "A": [[0, 0, 0, 0, 0], ["g", "g", 0, 0, 0], ["u - g - w", "w", "g", 0, 0],
          ["sqrt(2)/4", "v", "1 - sqrt(2)/4 - v - g", "g", 0],
          ["1/6", "u", "5/6 - u - v - g", "v", "g"]],
    "b": ["1/6", "u", "5/6 - u - v - g", "v", "g"]}})json";

/// A method whose weights sum to 1, and whose one condition of order 2 is `residual` = 0.
FamilyResult solving(const std::string& residual, const Names& free) {
  return family(fmt::format(R"({{"A": [[0, 0], ["1/2 + {}", 0]], "b": [0, 1]}})", residual), free);
}

}  // namespace

BOOST_AUTO_TEST_CASE(two_stage_sdirk_has_order_3_at_two_values_and_is_a_stable_from_a_quarter) {
  const FamilyResult r = family(sdirk2, {"g"});
  BOOST_TEST((r.order.value == 2 && r.order.exact && r.order.target == 3 && r.passed()));
  BOOST_REQUIRE(r.order.conditions.size() == 1);
  BOOST_TEST(r.order.conditions[0].residual.text(r.variables) == "-(6*g^2 - 6*g + 1)/6");
  const auto& members = r.solutions.value().members;
  BOOST_REQUIRE(members.size() == 2);
  BOOST_TEST((members[0].values[0].value == number("(3 - sqrt(3))/6")));
  BOOST_TEST((members[1].values[0].value == number("(3 + sqrt(3))/6")));
  BOOST_TEST((members[0].order == 3 && !members[0].stability.a_stable));
  BOOST_TEST((members[1].order == 3 && members[1].stability.a_stable));
  BOOST_TEST(stable_for(r) == "g ≥ 1/4");
  BOOST_TEST(stable_for(r, true) == "g = (2 − √2)/2 or g = (2 + √2)/2");
  BOOST_TEST(is(r.stability->function, "(1 + (1 - 2g)z + (1/2 - 2g + g^2)z^2)/(1 - g z)^2", r));
  BOOST_TEST(is(r.stability->at_infinity.value(), "(1/2 - 2g + g^2)/g^2", r));
  BOOST_REQUIRE(r.degeneracies.size() == 1);
  BOOST_TEST((!r.degeneracies[0].undefined && r.degeneracies[0].factor.zeros.at(0).value == 0));

  const FamilyResult fourth = family(sdirk2, {"g"}, {.order = 4});
  BOOST_TEST((!fourth.passed() && fourth.solutions.value().empty()));
  BOOST_TEST(has(fourth.explain(), "No member has order 4."));
}

BOOST_AUTO_TEST_CASE(ars_222_has_order_2_at_its_published_values_alone) {
  const FamilyResult r = check_family(load_family("ars-222", {{"gamma", "delta"}}));
  BOOST_TEST(
      (r.order.value == 1 && r.type == SchemeType::ARS && r.globally_stiffly_accurate.value()));
  BOOST_TEST(r.order.conditions.size() == 2);
  BOOST_TEST(has_condition(r, "gamma (1 - delta) - 1/2"));
  BOOST_TEST(has_condition(r, "2 gamma - gamma^2 - 1/2"));
  const auto& members = r.solutions.value().members;
  BOOST_REQUIRE((members.size() == 2 && r.solutions->subfamilies.empty()));
  for (const int k : {0, 1}) {
    const Number gamma = 1 + (2 * k - 1) / sqrt(Number(2));
    BOOST_TEST((members[k].values[0].value == gamma));
    BOOST_TEST((members[k].values[1].value == 1 - 1 / (2 * gamma)));
    BOOST_TEST((members[k].order == 2 && members[k].stability.l_stable));
  }
}

BOOST_AUTO_TEST_CASE(the_gamma_of_ars_343_is_a_root_of_its_cubic) {
  const FamilyResult r = check_family(load_family("ars-343", {{"gamma"}}));
  // Its weights cancel R(∞) for every γ, and meet bᵀc = 1/2 only at the roots.
  BOOST_TEST(r.order.value == 1);
  const auto& members = r.solutions.value().members;
  BOOST_REQUIRE(members.size() == 3);
  for (const FamilyMember& member : members) {
    BOOST_TEST(minimal_polynomial(member.values[0]) == (std::vector{-1, 9, -18, 6}));
    BOOST_TEST((member.order == 3 && member.stability.l_stable == (&member == &members[1])));
  }
  // By Newton's method in Python's decimal module.
  BOOST_TEST(detail::significant_digits(members[1].values[0].value, 40) ==
             "0.4358665215084589994160194511935568425293");
}

/// Hairer and Wanner II, section IV.6.
BOOST_AUTO_TEST_CASE(three_stage_sdirk_has_the_published_intervals_and_crouzeix_s_order_4) {
  const FamilyResult r = family(R"json({
    "constants": {"d": "1/(6*(2*g - 1)^2)", "a": "(1/6 - g + g^2)/(d*(1/2 - g))"},
    "A": [["g", 0, 0], ["1/2 - g", "g", 0], ["1 - 2*g - a", "a", "g"]], "b": ["d", "1 - 2*d", "d"]})json",
                                {"g"});
  BOOST_TEST(r.order.value == 3);
  BOOST_TEST(stable_for(r) == "1/3 ≤ g < 1/2 or 1/2 < g ≤ 1.068579021…");
  BOOST_TEST(stable_for(r, true) == "g = 0.4358665215…");
  const auto& members = r.solutions.value().members;
  BOOST_REQUIRE(members.size() == 3);
  BOOST_TEST(std::abs(members[2].values[0].value.value() - 0.5 -
                      std::cos(M_PI / 18) / std::sqrt(3)) < 1e-15);
  for (const FamilyMember& member : members)
    BOOST_TEST((member.order == 4 && member.stability.a_stable == (&member == &members[2])));
  BOOST_TEST((r.degeneracies.at(0).undefined &&
              r.degeneracies[0].factor.zeros.at(0).value == number("1/2")));
}

BOOST_AUTO_TEST_CASE(the_theta_method_is_a_stable_from_a_half) {
  for (const char* text :
       {R"({"A": [["t"]], "b": [1]})", R"({"A": [[0, 0], ["1 - t", "t"]], "b": ["1 - t", "t"]})"}) {
    const FamilyResult r = family(text, {"t"});
    BOOST_TEST(stable_for(r) == "t ≥ 1/2");
    BOOST_TEST(stable_for(r, true) == "t = 1");
    BOOST_TEST((r.solutions.value().members.at(0).values[0].value == number("1/2")));
    BOOST_TEST((r.order.value == 1 && r.solutions->members[0].order == 2));
  }
}

BOOST_AUTO_TEST_CASE(kutta_s_family_has_order_3_and_no_member_of_order_4) {
  const FamilyResult r = family(kutta3, {"u", "v"});
  BOOST_TEST((r.order.value == 3 && r.order.exact && r.passed() && r.solutions.value().empty()));
  BOOST_TEST(is(r.stability.value().function, "1 + z + z^2/2 + z^3/6", r));
  BOOST_TEST(!r.stability->at_infinity);
  Names poles;
  for (const Degeneracy& x : r.degeneracies) poles.push_back(x.factor.polynomial.text(r.variables));
  std::sort(poles.begin(), poles.end());
  BOOST_TEST(poles == (Names{"3*u - 2", "u", "u - v", "v"}));
}

BOOST_AUTO_TEST_CASE(a_free_pair_of_type_i_has_the_textbook_conditions_and_the_paper_s_limit) {
  const FamilyResult r = family(R"({
    "explicit": {"A": [[0, 0], ["e", 0]], "b": ["p", "q"]},
    "implicit": {"A": [["a", 0], ["l", "d"]], "b": ["v", "w"]}})",
                                {"e", "p", "q", "a", "l", "d", "v", "w"}, {.order = 2});
  BOOST_TEST((r.order.value == 0 && r.order.conditions.size() == 6));
  for (const char* residual : {"p + q - 1", "v + w - 1", "q e - 1/2", "w e - 1/2",
                               "p a + q (l + d) - 1/2", "v a + w (l + d) - 1/2"})
    BOOST_TEST(has_condition(r, residual), residual);
  BOOST_TEST((r.solutions.value().members.empty() && r.solutions->subfamilies.size() == 1));
  BOOST_TEST(r.solutions->subfamilies.at(0).dimension.value() == 3);
  // B = ÃA⁻¹Ã and ωᵀ = b̃ᵀA⁻¹Ã, where A⁻¹Ã has the one entry e/d.
  const FormulaTableau& limit = r.limit.value().full;
  BOOST_TEST((r.type == SchemeType::I && limit.A[1][0].is_zero() && limit.b[1].is_zero()));
  BOOST_TEST(is(limit.b[0], "q e/d", r));
}

BOOST_AUTO_TEST_CASE(the_type_ii_conditions_of_a_free_pair_force_its_first_explicit_entry_to_0) {
  const FamilyResult r = family(
      R"({
    "explicit": {"A": [[0, 0, 0], ["e21", 0, 0], ["e31", "e32", 0]], "b": ["w1", "w2", "w3"]},
    "implicit": {"A": [[0, 0, 0], ["a21", "a22", 0], ["a31", "a32", "a33"]], "b": ["b1", "b2", "b3"]}})",
      {"e21", "e31", "e32", "w1", "w2", "w3", "a21", "a22", "a31", "a32", "a33", "b1", "b2", "b3"});
  const FamilyLimit& limit = r.limit.value();
  BOOST_TEST((r.type == SchemeType::II && !limit.type_ii_hold));
  BOOST_TEST(limit.type_ii_residuals.at(0).text(r.variables) == "-e21");
  // b̃ᵀÂ⁻¹(x, y), hatted, by forward substitution.
  const auto weighed = [](const std::string& x, const std::string& y) {
    return fmt::format("w2 ({0})/a22 + w3 (({1}) - a32 ({0})/a22)/a33", x, y);
  };
  BOOST_TEST(is(limit.type_ii_residuals.at(1), "e32 a21/a22 - e31", r));
  BOOST_TEST(is(limit.type_ii_residuals.at(2), weighed("a21", "a31") + " - w1", r));
  BOOST_TEST(is(limit.as_in_theorem.A[2][0], "e32 e21/a22", r));
  BOOST_TEST(is(limit.as_in_theorem.b[0], weighed("e21", "e31"), r));
  BOOST_TEST(is(limit.as_in_theorem.b[1], weighed("0", "e32"), r));
  BOOST_TEST(is(limit.full.A[1][0], "e21", r));
  BOOST_TEST(is(limit.full.A[2][0], "e31 + e32 (e21 - a21)/a22", r));
  BOOST_TEST(is(limit.full.b[0], "w1 + " + weighed("e21 - a21", "e31 - a31"), r));
}

BOOST_AUTO_TEST_CASE(at_random_fractions_the_formulas_give_what_check_gives) {
  const Names free{"g", "u", "v", "w"};
  const FamilyResult r = family(five_stages, free, {.order = 3});
  const FamilyLimit& limit = r.limit.value();
  std::mt19937 random(1);
  for (int trial = 0; trial < 3; ++trial) {
    const std::vector<Number> values = random_values(free.size(), random);
    Parameters chosen;
    for (std::size_t v = 0; v < free.size(); ++v)
      chosen.values.emplace_back(free[v], values[v].text());
    const CheckResult member = check(parse_family(five_stages, chosen), {.strict = true});
    BOOST_TEST((member.order.value == r.order.value && member.type == r.type));
    int compared = 0;
    for (const FailedCondition& failed : member.order.failed) {
      for (const FamilyCondition& c : r.order.conditions) {
        if (c.formula != failed.formula) continue;
        BOOST_TEST((c.residual.at(values) == failed.got - failed.expected), c.formula);
        ++compared;
      }
    }
    BOOST_TEST(compared >= 1);
    for (std::size_t j = 0; j < 5; ++j) {
      BOOST_TEST((limit.full.b[j].at(values) == member.limit->full.omega[j]));
      BOOST_TEST((limit.as_in_theorem.b[j].at(values) == member.limit->as_in_theorem.omega[j]));
      for (std::size_t i = 0; i < 5; ++i)
        BOOST_TEST((limit.full.A[i][j].at(values) == member.limit->full.B[i][j]));
      const TypeIIConditions& type_ii = member.type_ii_conditions.value();
      BOOST_TEST((limit.type_ii_residuals[j].at(values) ==
                  (j < 4 ? type_ii.stage_residuals[j] : type_ii.weight_residual)));
    }
    BOOST_TEST((limit.curvature.at(values) == member.limit->curvature));
    BOOST_TEST(limit.order.value().value == member.limit->order);
    BOOST_TEST(r.stability.value().at_infinity.value().at(values).value() ==
                   member.stability().at_infinity,
               boost::test_tools::tolerance(1e-12));
  }
}

BOOST_AUTO_TEST_CASE(the_conditions_for_uniform_order_vanish_where_check_finds_that_order) {
  for (const char* id : {"ars-222", "ars-232", "ssp2-222", "ark2-giraldo"}) {
    const int state = check(load_tableau(id)).uniform_order.value().state;
    const FamilyResult r = check_family(load_family(id, {{"gamma"}}), {.order = 2});
    const auto& conditions = r.uniform_order.value().state.conditions;
    const bool vanish = std::all_of(conditions.begin(), conditions.end(), [](const auto& c) {
      return c.order > 2 || c.residual.at({number("1 - 1/sqrt(2)")}).is_zero();
    });
    BOOST_TEST(vanish == (state == 2), id);
  }
}

BOOST_AUTO_TEST_CASE(only_real_solutions_count_and_none_at_a_pole) {
  BOOST_TEST(solving("x^2 + 1", {"x"}).solutions.value().empty());
  BOOST_TEST(solving("x^2 + y^2 + 1", {"x", "y"}).solutions.value().empty());
  BOOST_TEST(solving("(x^2 - 1)/(x - 1)", {"x"}).solutions.value().members.size() == 1);
  const FamilySolutions point =
      solving("(x - 1)^2 + (y^2 - 2)^2 + t^2", {"x", "y", "t"}).solutions.value();
  BOOST_REQUIRE((point.members.size() == 2 && point.subfamilies.empty()));
  BOOST_TEST((point.members[1].values[1].value == sqrt(Number(2))));
  const FamilyResult circle = solving("(x - 50)^2 + y^2 - 1/81", {"x", "y"});
  BOOST_TEST(circle.solutions.value().subfamilies.at(0).dimension.value() == 1);
  BOOST_TEST(has(circle.explain(), "leave a family"));
}

BOOST_AUTO_TEST_CASE(a_square_root_in_a_coefficient_brings_no_conjugate_solution) {
  const FamilyResult r = solving("(x - sqrt(2))*(x^2 - sqrt(3))", {"x"});
  BOOST_TEST(r.order.conditions.at(0).residual.factors.size() == 2);
  const auto& members = r.solutions.value().members;
  BOOST_REQUIRE(members.size() == 3);
  BOOST_TEST(minimal_polynomial(members[0].values[0]) == (std::vector{-3, 0, 0, 0, 1}));
  BOOST_TEST((members[1].values[0].radical.value().square == sqrt(Number(3))));
  BOOST_TEST((members[2].values[0].value == sqrt(Number(2))));
}

BOOST_AUTO_TEST_CASE(given_nodes_are_conditions_too) {
  const auto midpoint = [](const std::string& node) {
    return family(fmt::format(R"({{"A": [[0, 0], ["x", 0]], "b": [0, 1], "c": [0, "{}"]}})", node),
                  {"x"});
  };
  BOOST_TEST(midpoint("1 - x").solutions.value().members.size() == 1);
  // No member has order 2 as well, but that is not claimed.
  BOOST_TEST((midpoint("1").passed() && midpoint("1").solutions.value().empty()));
  BOOST_TEST(!midpoint("1 + x").passed());
}

BOOST_AUTO_TEST_CASE(rounded_entries_hold_to_rounding_but_a_wrong_digit_does_not) {
  const auto with_weight = [](const char* b1) {
    return family(fmt::format(R"({{"A": [[0, 0], ["x", 0]], "b": [{}, 0.6666666667]}})", b1), {"x"})
        .order;
  };
  BOOST_TEST((with_weight("0.3333333334").value == 1 && !with_weight("0.3333333334").exact));
  BOOST_TEST(with_weight("0.3333343333").value == 0);
}

BOOST_AUTO_TEST_CASE(what_is_beyond_the_limits_is_refused) {
  const auto free_method = [](int s, int order) {
    Names names;
    Names rows;
    for (int i = 0; i <= s; ++i) {
      for (int j = 0; j < s; ++j) names.push_back(fmt::format("a{}", i * s + j));
      rows.push_back("[\"" + detail::join({names.end() - s, names.end()}, "\", \"") + "\"]");
    }
    const std::string b = rows.back();
    rows.pop_back();
    return family(fmt::format(R"({{"A": [{}], "b": {}}})", detail::join(rows, ", "), b), names,
                  {order});
  };
  BOOST_TEST(
      has(refusal([&] { return free_method(6, 1); }), "42 parameters are above the limit of 40"));
  BOOST_TEST(has(refusal([&] { return free_method(5, 10); }), "too large"));
  BOOST_TEST(has(refusal([] { return solving("(x + y + 1)^300", {"x", "y"}); }), "limit"));
  BOOST_TEST(
      has(refusal([] { return solving("sqrt(x)", {"x"}); }), "must be rational in the parameters"));
  BOOST_TEST(has(refusal([] { return check(parse_family(sdirk2, {{"g"}})); }), "--set g=VALUE"));
}

BOOST_AUTO_TEST_SUITE_END()
