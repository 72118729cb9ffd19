#include <nlohmann/json.hpp>

#include "conditions/trees.hpp"
#include "imexlab/detail/wording.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

nlohmann::json layer_orders(const UniformOrder& order) {
  const auto or_null = [](std::optional<int> x) {
    return x ? nlohmann::json(*x) : nlohmann::json();
  };
  return {order.constant_rate.maxwellian, or_null(order.constant_rate.any_data),
          or_null(order.varying_rate.any_data)};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(order_suite)

BOOST_AUTO_TEST_CASE(tree_counts_are_those_of_oeis_a000081_and_a038055) {
  for (const auto& [colours, counts] :
       {std::pair{1, std::vector{1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766}},
        {2, {2, 4, 14, 52, 214, 916, 4116, 18996}}}) {
    Forest forest(colours);
    for (int n = 1; n <= std::ssize(counts); ++n)
      BOOST_TEST(colours * (forest.count(n) - forest.count(n - 1)) == counts[n - 1]);
  }
}

BOOST_AUTO_TEST_CASE(density_and_symmetry_count_labelled_trees) {
  // Σ n!/σ = nⁿ⁻¹ (Cayley), and Σ n!/(σγ) = (n − 1)! for the monotonic labellings.
  Forest forest(1);
  double labelled = 0;
  double monotonic = 0;
  for (int t = forest.count(7); t < forest.count(8); ++t) {
    labelled += 40320 / forest[t].symmetry;
    monotonic += 40320 / forest[t].symmetry / forest[t].density;
  }
  BOOST_TEST(labelled == 2097152);
  BOOST_TEST(monotonic == 5040);
}

BOOST_AUTO_TEST_CASE(published_methods_have_order_p_and_fail_p_plus_1) {
  for (const auto& [text, order] :
       {std::pair{rk4, 4}, {fehlberg, 5}, {cash_karp, 5}, {gauss3, 6}, {radau2, 3}}) {
    const CheckResult result = checked(text, {.order = order, .strict = true});
    BOOST_TEST((result.passed() && result.order.exact && result.order.value == order &&
                result.suspects.empty()));
    BOOST_TEST(!checked(text, {.order = order + 1}).passed());
  }
  BOOST_TEST(checked(fehlberg).embedded->value == 4);
  BOOST_TEST(checked(gauss3).parts[0].stage_order == 3);
  BOOST_TEST(std::abs(*checked(rk4).order.error_norm - std::sqrt(1745) / 2880) < 1e-15);
}

BOOST_AUTO_TEST_CASE(crouzeix_has_order_4_to_100_digits_but_not_exactly) {
  const CheckResult result = checked(
      "g = cos(pi/18)/sqrt(3) + 1/2; e = 1/(6*(2*g-1)^2);\nA = [g 0 0; 1/2-g g 0; 2*g 1-4*g g]; b "
      "= [e 1-2*e e];");
  BOOST_TEST(
      (result.order.value == 4 && !result.order.exact && result.order.max_residual < 1e-100));
  BOOST_TEST(has(result.warnings.at(0), "100 digits"));
  BOOST_TEST(result.stability().a_stable);
}

BOOST_AUTO_TEST_CASE(coupling_conditions_can_fail_where_both_parts_hold) {
  // Heun's method beside a diagonally implicit midpoint rule with other weights.
  const CheckResult result =
      checked("Ae = [0 0; 1 0]; be = [1/2 1/2]; Ai = [0 0; 0 1/2]; bi = [0 1];");
  BOOST_TEST((result.parts[0].order.value == 2 && result.parts[1].order.value == 2 &&
              result.order.value == 1));
  BOOST_TEST(describe(result.order.failed.at(0)) == "bᵀc̃ = 1/2, got 1");
}

BOOST_AUTO_TEST_CASE(the_verdict_follows_the_rounding_of_the_data) {
  const std::string almost = replace_all(rk4, "| 1/6", "| 1/6+1/10^16");
  BOOST_TEST((checked(almost).order.value == 4 && !checked(almost).order.exact));
  BOOST_TEST(checked(almost, {.strict = true}).order.value == 0);
  Tableau ark = load_tableau("ark324l2sa");
  ark.explicit_part->b[0].value += Number::parse("1e-8");
  BOOST_TEST(!check(ark).passed());
  BOOST_TEST(check(ark, {.tolerance = 1e-7}).passed());
  ark = load_tableau("ark324l2sa");
  ark.implicit_part->b_embedded[0].value += 1;
  BOOST_TEST((check(ark).embedded->value == 0 && !check(ark).passed()));
  BOOST_TEST(checked("A = [1/2 0; -1/2 2]; b = [-1/2 3/2];").order.value == 1);
}

BOOST_AUTO_TEST_CASE(the_catalogue_has_the_independently_computed_properties) {
  const auto all =
      nlohmann::json::parse(contents(source_dir / "verification/tests/catalogue-expected.json"));
  BOOST_TEST(catalogue().size() + 1 == all.size());
  for (const Tableau& scheme : catalogue()) {
    BOOST_TEST_CONTEXT(scheme.id) {
      const CheckResult r = check(scheme);
      nlohmann::json expected = all.at(scheme.id);
      const double residual = expected["max_residual"];
      BOOST_TEST(std::abs(r.order.max_residual - residual) <= 1e-3 * residual);
      BOOST_TEST(
          (r.passed() && r.suspects.empty() && !r.order.failed.empty() && !scheme.source.empty()));
      const nlohmann::json found{
          {"stages", scheme.stages()},
          {"type", to_string(*r.type)},
          {"order", r.order.value},
          {"exact", r.order.exact},
          {"stiffly_accurate", r.stiffly_accurate},
          {"globally_stiffly_accurate", *r.globally_stiffly_accurate},
          {"a_stable", r.stability().a_stable},
          {"uniform_order", r.uniform_order
                                ? nlohmann::json{r.uniform_order->state, r.uniform_order->slow}
                                : nlohmann::json()},
          {"layer_orders", r.uniform_order ? layer_orders(*r.uniform_order) : nlohmann::json()},
          {"limit_order", r.limit ? nlohmann::json(r.limit->order) : nlohmann::json()}};
      for (const auto& [key, value] : found.items())
        BOOST_TEST(value.dump() == expected[key].dump(), key);
      // The expected limits are rounded down, and null stands for 8 or more.
      const double limit = r.joint_stability->stiff_imaginary_limit;
      const nlohmann::json& stiff = expected["stiff_imaginary_limit"];
      BOOST_TEST(
          (stiff.is_null() ? limit >= 8 : limit >= stiff && limit < stiff.get<double>() + 0.01));
      BOOST_TEST(has(headline(r).text, "stiff imaginary limit").p_predicate_value == (limit < 1.2));
      for (int i = 0; r.limit && i < scheme.stages(); ++i) {
        BOOST_TEST(std::abs(r.limit->full.omega[i].value() - expected["omega"][i].get<double>()) <
                   1e-10);
        for (int j = 0; j < scheme.stages(); ++j)
          BOOST_TEST(std::abs(r.limit->full.B[i][j].value() - expected["B"][i][j].get<double>()) <
                     1e-10);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_papers_schemes_miss_its_type_ii_conditions) {
  for (const auto& [id, residual] :
       {std::pair{"imex-ii-gsa3", "-43/100"}, {"imex-ii-isa3", "-1/5"}}) {
    const TypeIIConditions conditions = *check(load_tableau(id)).type_ii_conditions;
    BOOST_TEST((!conditions.hold && conditions.weight_residual.is_zero()));
    for (std::size_t k = 0; k < 6; ++k)
      BOOST_TEST(conditions.stage_residuals.at(k).text() == (k == 0 ? residual : "0"));
  }
  const CheckResult ars = check(load_tableau("ars-443"));
  BOOST_TEST(ars.type_ii_conditions->stage_residuals.at(1).text() == "-11/18");
  BOOST_TEST(ars.limit->curvature.text() == "67/72");
  BOOST_TEST((ars.limit->full.omega[0] - ars.limit->as_in_theorem.omega[0]).text() == "1/4");
}

BOOST_AUTO_TEST_CASE(a_stage_that_nothing_uses_changes_no_verdict) {
  int seed = 0;
  for (Tableau scheme : catalogue()) {
    const CheckResult before = check(scheme);
    for (auto* part : {&*scheme.explicit_part, &*scheme.implicit_part}) {
      std::vector<Coefficient> row;
      for (auto& other : part->A) {
        other.emplace_back(0);
        row.emplace_back(Number(++seed * 7 % 11 - 5) / 3);
      }
      row.emplace_back(part == &*scheme.implicit_part ? -2
                                                      : 0);  // a pole on the left, if it counted
      part->A.push_back(row);
      part->b.emplace_back(0);
      if (!part->b_embedded.empty()) part->b_embedded.emplace_back(0);
    }
    const auto verdicts = [](const CheckResult& r) {
      return std::tuple(r.passed(), r.order.value, r.order.exact, r.stability().a_stable,
                        r.stability().l_stable, r.stability().unstable_real_intervals.size(),
                        r.limit ? r.limit->order : -1, r.parts[0].ssp_coefficient,
                        r.parts[1].stage_order);
    };
    BOOST_TEST((verdicts(check(scheme)) == verdicts(before)), scheme.id);
  }
}

BOOST_AUTO_TEST_CASE(nodes_that_are_not_row_sums_pass_only_where_they_cost_no_order) {
  // Lobatto IIIB with two stages (Hairer and Wanner II, table IV.5.9).
  const CheckResult lobatto =
      checked(R"({"A": [["1/2", 0], ["1/2", 0]], "b": ["1/2", "1/2"], "c": [0, 1]})");
  BOOST_TEST((lobatto.passed() && lobatto.order.value == 2 && lobatto.order_with_nodes == 2));
  BOOST_TEST(has(lobatto.warnings.at(0), "not the row sums"));
  // With these nodes bᵀc = 1/2 still, but bᵀc² = 17/48.
  const CheckResult moved =
      checked("0 |\n1/4 | 1/2\n3/4 | 0 1/2\n1 | 0 0 1\n---\n | 1/6 1/3 1/3 1/6");
  BOOST_TEST((!moved.passed() && moved.order.value == 4 && moved.order_with_nodes == 2));
  // Two slips that cancel in bᵀA1 leave order 2 with either, and the nodes show the way back to 4.
  const CheckResult slips =
      checked("0 |\n1/2 | 1/4\n1/2 | 0 3/4\n1 | 0 0 1\n---\n | 1/6 1/3 1/3 1/6");
  BOOST_TEST((!slips.passed() && slips.order.value == 2 && slips.order_with_nodes == 2));
}

BOOST_AUTO_TEST_CASE(a_wrong_claim_is_blamed_on_no_entry) {
  for (
      Tableau scheme :
      {load_tableau("ars-121"), load_tableau("rk4"),
       parse_tableau(
           R"({"A": [["1/3", 0], ["1/4", 1]], "b": ["1/4", "3/4"], "c": ["1/3", "5/4"], "order": 1})")}) {
    const CheckResult result = check(scheme, {*scheme.order + 1});
    BOOST_TEST((!result.passed() && result.suspects.empty()), result.explain());
  }
  // b̂ = b would meet this claim, and estimate nothing.
  const CheckResult heun = checked(
      R"({"A": [[0, 0], [1, 0]], "b": ["1/2", "1/2"], "b_embedded": ["1/3", "2/3"], "embedded_order": 2})");
  BOOST_TEST((!heun.passed() && heun.suspects.empty()), heun.explain());
}

BOOST_AUTO_TEST_CASE(an_embedding_that_sees_nothing_of_linear_problems_is_warned_of) {
  // Stages 2 and 3 have the same node, and A·c vanishes, so moving weight between them leaves R.
  const auto warnings = [](const char* embedding) {
    return join(
        checked(
            std::string(
                R"({"A": [[0, 0, 0], [1, 0, 0], [1, 0, 0]], "b": ["1/2", "1/4", "1/4"], "b_embedded": )") +
            embedding + "}")
            .warnings,
        " ");
  };
  BOOST_TEST(has(warnings(R"(["1/2", "1/2", 0])"), "its error estimate is zero"));
  BOOST_TEST(warnings("[1, 0, 0]").find("estimate is zero") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_slip_in_a_row_that_only_the_next_step_uses_fails_by_its_node) {
  Tableau scheme = with_nodes(load_tableau("bogacki-shampine"));
  scheme.embedded_order.reset();
  scheme.explicit_part->A[3][2] = "4/8";
  BOOST_TEST(has(check(scheme).explain(), "a[4,3]: 4/8 should be 4/9"));
}

BOOST_AUTO_TEST_SUITE_END()
