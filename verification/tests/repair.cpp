// Typos and polish.
#include <fmt/format.h>

#include "imexlab/detail/wording.hpp"
#include "imexlab/polish.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

std::string first_suspect(const CheckResult& result) {
  std::vector<std::string> texts;
  for (const Suspect& s : result.suspects) {
    if (s.rank == 1)
      texts.push_back(fmt::format("{} {} = {}", s.part, s.entry, s.suggestion.value.text()));
  }
  return join(texts, ", ");
}

}  // namespace

BOOST_AUTO_TEST_SUITE(repair_suite)

BOOST_AUTO_TEST_CASE(faults_that_shipped_in_public_libraries) {
  Tableau scheme = load_tableau("bpr-353");
  scheme.explicit_part->A[4][2] = "3/5";
  BOOST_TEST(check(scheme).order.value == 1);
  BOOST_TEST(first_suspect(check(scheme)) == "explicit a[5,3] = 3/4");

  scheme = load_tableau("ark437l2sa");
  scheme.explicit_part->A[1][0] = "247/2000";
  BOOST_TEST(check(scheme).order.value == 3);
  BOOST_TEST(first_suspect(check(scheme)) == "explicit a[2,1] = 247/1000");

  scheme = load_tableau("ssp3-332");
  scheme.explicit_part->b[2] = scheme.implicit_part->b[2] = "2/6";
  BOOST_TEST(check(scheme).order.value == 0);
  BOOST_TEST(first_suspect(check(scheme)) == "explicit b[3] = 2/3, implicit b[3] = 2/3");

  scheme = load_tableau("ark548l2sa");  // with nodes, and with no claim
  scheme.order = scheme.embedded_order = std::nullopt;
  for (const Number& sum : row_sums(*scheme.implicit_part))
    scheme.implicit_part->c.emplace_back(sum);
  scheme.implicit_part->A[2][0] = "41/100";
  BOOST_TEST(has(check(scheme).explain(), "row 3 contradicts c[3]"));
  BOOST_TEST(first_suspect(check(scheme)) == "implicit a[3,1] = 41/400");
}

BOOST_AUTO_TEST_CASE(typos_in_single_methods_nodes_roots_and_constants) {
  BOOST_TEST(first_suspect(checked(replace_all(fehlberg, "3544", "3554"))) ==
             "explicit a[6,3] = -3544/2565");
  BOOST_TEST(first_suspect(checked(replace_all(cash_karp, "18575", "18574"))) ==
             "explicit b_embedded[3] = 18575/48384");
  BOOST_TEST(first_suspect(checked(replace_all(fehlberg, "12/13", "11/13"))) ==
             "explicit c[4] = 12/13");
  BOOST_TEST(first_suspect(checked(replace_all(gauss3, "2/9-r/15", "2/9+r/15"), {.order = 6})) ==
             "implicit a[1,2] = 2/9 - sqrt(15)/15");
}

BOOST_AUTO_TEST_CASE(a_slip_hides_behind_no_short_entry_and_needs_no_claim) {
  const std::string bare = replace_all(cash_karp, "44275/110592", "44275/110593");
  Tableau scheme = parse_tableau(bare);
  scheme.explicit_part->c.clear();
  for (const std::optional<int> claim : {std::optional<int>(), {5}}) {
    const CheckResult result = check(scheme, {claim});
    BOOST_TEST((!result.passed() && result.order.value == 1));
    BOOST_TEST(first_suspect(result) == "explicit a[6,4] = 44275/110592");
  }
  scheme = load_tableau("ark436l2sa");
  Coefficient& a = scheme.explicit_part->A[3][0];
  BOOST_TEST_REQUIRE(a.written == "-116923316275/2393684061468");
  a = "-116923316275/2393684061486";
  BOOST_TEST(!check(scheme).passed());
  BOOST_TEST(check(scheme).suspects.at(0).suggestion.written == "-116923316275/2393684061468");
  scheme = load_tableau("verner-98");  // in the 30th place
  std::string digits = scheme.explicit_part->A[9][6].written;
  digits[32] = digits[32] == '1' ? '7' : '1';
  const std::string right = std::exchange(scheme.explicit_part->A[9][6], digits.c_str()).written;
  BOOST_TEST(check(scheme).suspects.at(0).suggestion.written == right);
}

BOOST_AUTO_TEST_CASE(several_entries_at_once) {
  BOOST_TEST(first_suspect(checked(replace_all(replace_all(cash_karp, "18575", "18574"),
                                               "13525/55296", "13525/554296"))) ==
             "explicit b_embedded[3] = 18575/48384, explicit b_embedded[4] = 13525/55296");
  const CheckResult swapped = checked("0 0 0\n1/2 0 0\n2 -1 0\n1/6 2/3 1/6", {3});
  BOOST_TEST(first_suspect(swapped) == "explicit a[3,1] = -1, explicit a[3,2] = 2");
  BOOST_TEST(has(swapped.explain(), "swapped entries"));
  BOOST_TEST(
      has(checked("A = [5/12 3/4; -1/12 1/4]; b = [3/4 1/4];", {3}).explain(), "transposed"));
  Tableau scheme = load_tableau("ars-443");
  scheme.explicit_part->b = {"1/4", "7/4", 0, "3/4", 0};
  BOOST_TEST(first_suspect(check(scheme)) == "explicit b[3] = 3/4, explicit b[4] = -7/4");
  scheme = load_tableau("rk4-38");
  scheme.explicit_part->c = {0, 1, 1, 1};
  BOOST_TEST(first_suspect(check(scheme)) == "explicit c[2] = 1/3, explicit c[3] = 2/3");
}

BOOST_AUTO_TEST_CASE(a_fitted_number_and_a_lower_order_are_called_so) {
  const CheckResult fitted = checked(replace_all(fehlberg, "-3544/2565", "-1.25"));
  BOOST_TEST((fitted.suspects.at(0).fitted && has(fitted.explain(), "only fitted")));
  BOOST_TEST(!checked(replace_all(fehlberg, "3544", "3554")).suspects.at(0).fitted);
  const CheckResult lower = check(load_tableau("prince-dormand-87"), {9});
  BOOST_TEST((!lower.passed() && lower.suspects.empty()));
  BOOST_TEST(has(lower.faults().at(0), "a sound scheme of order 8"));
}

BOOST_AUTO_TEST_CASE(weights_that_miss_1_fail_without_any_claim) {
  const CheckResult heun = checked("0 0 0\n1/3 0 0\n0 2/3 0\n1/4 0 1/4");
  BOOST_TEST((!heun.passed() && first_suspect(heun) == "explicit b[3] = 3/4"));
  Tableau scheme = load_tableau("bogacki-shampine");
  scheme.embedded_order.reset();
  scheme.explicit_part->b_embedded[3] = "-1/8";
  BOOST_TEST(
      (!check(scheme).passed() && first_suspect(check(scheme)) == "explicit b_embedded[4] = 1/8"));
}

BOOST_AUTO_TEST_CASE(polish_names_an_ssp_coefficient_that_moves) {
  const PolishResult result = polish(parse_tableau(ssp54_of_14_digits), 20);
  const std::string after = brief(check(result.tableau).parts[0].ssp_coefficient, 5);
  BOOST_TEST(has(join(result.changes, ";"), "SSP coefficient: 1.5082 → " + after));
}

BOOST_AUTO_TEST_CASE(every_rounded_pair_of_the_catalogue_polishes_to_40_digits) {
  for (const Tableau& scheme : catalogue()) {
    BOOST_TEST_CONTEXT(scheme.id) {
      const CheckResult before = check(scheme);
      const PolishResult result = polish(scheme, 40);
      const CheckResult after =
          checked(write_tableau(result.tableau, TableauFormat::json), {.tolerance = 1e-40});
      BOOST_TEST((after.passed() && after.order.value == before.order.value));
      BOOST_TEST((after.stiffly_accurate == before.stiffly_accurate &&
                  after.globally_stiffly_accurate == before.globally_stiffly_accurate));
      BOOST_TEST(result.changes.empty(), join(result.changes, "; "));
      const auto uniform = [](const CheckResult& r) {
        return r.uniform_order ? std::pair(r.uniform_order->state, r.uniform_order->slow)
                               : std::pair(0, 0);
      };
      BOOST_TEST((uniform(after) == uniform(before)));
      BOOST_TEST(result.distance <= (before.order.exact ? 0 : 1e-4));
      const auto all = entries(scheme);
      for (const Entry& x : all) {
        BOOST_TEST(at(scheme, x).value.is_zero() == at(result.tableau, x).value.is_zero());
        const Entry& twin = *std::find_if(all.begin(), all.end(), [&](const Entry& y) {
          return at(scheme, x).value == at(scheme, y).value;
        });
        BOOST_TEST((at(result.tableau, x).value == at(result.tableau, twin).value));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(polish_finds_the_root_that_was_rounded) {
  const PolishResult result =
      polish(parse_tableau("A = [0.788675 0; -0.577350 0.788675]; b = [1/2 1/2];"), 60);
  BOOST_TEST(
      std::abs((result.tableau.implicit_part->A[0][0].value - Number::parse("1/2 + sqrt(3)/6"))
                   .value()) < 1e-60);
}

BOOST_AUTO_TEST_CASE(polish_refuses_where_there_is_no_solution_nearby) {
  BOOST_CHECK_THROW((void)polish(load_tableau("ars-222"), 40, {.order = 3}), NoNearbyScheme);
  // Equal entries tie the node to the weight, so bᵀc = 1/2 and Σb = 1 cannot both be met.
  BOOST_CHECK_THROW(
      (void)polish(parse_tableau("A = [0.9]; b = [0.9];"), 40, {.order = 2, .tolerance = 0.4}),
      NoNearbyScheme);
}

BOOST_AUTO_TEST_CASE(polish_counts_the_digits_that_it_cuts_as_a_move) {
  const PolishResult result = polish(load_tableau("ua3"), 10);
  BOOST_TEST((result.distance > 1e-16 && result.distance <= 0.5e-14));
}

BOOST_AUTO_TEST_SUITE_END()
