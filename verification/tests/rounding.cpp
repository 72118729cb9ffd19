// Rounding against error: neither may pass for the other.
#include <fmt/format.h>

#include <random>

#include "imexlab/detail/wording.hpp"
#include "imexlab/polish.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(rounding_suite)

BOOST_AUTO_TEST_CASE(every_single_method_has_its_published_orders_and_fails_the_next) {
  BOOST_TEST(single_methods().size() >= 40U);
  for (Tableau method : single_methods()) {
    BOOST_TEST_CONTEXT(method.id) {
      const int order = *std::exchange(method.order, std::nullopt);
      const int embedded = std::exchange(method.embedded_order, std::nullopt).value_or(0);
      const CheckResult result = check(method);
      BOOST_TEST((result.passed() && result.order.value == order && !method.source.empty()));
      BOOST_TEST((result.embedded ? result.embedded->value : 0) == embedded);
      BOOST_TEST(result.order.written_digits == 0);
      BOOST_TEST(!check(method, {order + 1}).passed());
    }
  }
  for (const char* id : {"dverk", "fehlberg-87", "cash-karp", "esdirk436l2sa"})
    BOOST_TEST(check(load_tableau(id)).order.exact, id);
}

BOOST_AUTO_TEST_CASE(a_correctly_rounded_table_raises_no_alarm_and_keeps_its_order) {
  std::vector<Tableau> schemes = single_methods();
  for (const Tableau& pair : catalogue()) schemes.push_back(polish(pair, 20).tableau);
  int variant = 0;
  for (const Tableau& scheme : schemes) {
    const int order = check(scheme).order.value;
    for (int digits = 6; digits <= 17; ++digits, ++variant) {
      // The other combinations fall to the neighbouring digits, and to the next scheme.
      const int mix = variant + variant / 12;
      Tableau table = printed(mix % 3 == 0 ? with_nodes(scheme) : scheme, digits, mix % 2 == 0);
      if (mix % 5 == 0) table.order = table.embedded_order = std::nullopt;
      const CheckResult result = check(table);
      BOOST_TEST(
          (result.passed() && result.order.value == order && result.order.written_digits == 0),
          scheme.id << " to " << digits << " digits, variant " << mix % 30 << ": "
                    << headline(result).text << result.explain());
    }
  }
}

BOOST_AUTO_TEST_CASE(digits_that_were_never_accurate_are_no_typo) {
  const CheckResult ssp = checked(ssp54_of_14_digits, {4});
  BOOST_TEST(headline(ssp).text == "Sound: order 4, to 10 of its 14 digits.");
  BOOST_TEST((ssp.suspects.empty() && has(ssp.warnings.at(0), "polish")));
  BOOST_TEST(checked(ssp54_of_14_digits, {.tolerance = 1e-12}).order.value == 0);

  std::mt19937 random(11);
  for (const char* id :
       {"ssprk-54", "tsit5", "kvaerno-5", "verner-76", "verner-65", "ark436l2sa"}) {
    for (const int noisy : {9, 11, 13}) {
      Tableau scheme = load_tableau(id);
      const int order = *scheme.order;
      for (const Entry& entry : entries(scheme)) {
        Coefficient& a = at(scheme, entry);
        const Number noise = Number::parse(
            fmt::format("{}e-{}", static_cast<int>(random() % 2001) - 1000, noisy + 3));
        if (!a.value.is_zero()) a = (a.value + noise).decimal(16).c_str();
      }
      const CheckResult result = check(scheme);
      BOOST_TEST((result.passed() && result.order.value == order &&
                  (result.order.written_digits == 16 || noisy == 13)),
                 id << " with noise of 1e-" << noisy << ": " << result.explain());
    }
  }
}

BOOST_AUTO_TEST_CASE(an_entry_flushed_to_zero_and_a_last_bit_are_no_typos) {
  Tableau scheme = printed(load_tableau("ssprk-104"), 17, true);
  scheme.explicit_part->b = {
      "0.10000000000000002", "0.09999999999999998", 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1};
  BOOST_TEST(check(scheme).passed());
  // The second-order family with a₃₁ = 1e-13, of which that entry is then left out.
  const CheckResult flushed = checked(
      "0 0 0\n0.3141592653589793 0 0\n0 0.7182818284589452 0\n"
      "0.1351072179247797 0.3 0.5648927820752203",
      {2});
  BOOST_TEST(flushed.passed());
  for (const char* sixth : {"1/6+1e-16", "5000000000000003/30000000000000000"}) {
    const CheckResult almost = checked(replace_all(rk4, "| 1/6", std::string("| ") + sixth));
    BOOST_TEST((almost.passed() && almost.order.value == 4 && !almost.order.exact));
  }
}

BOOST_AUTO_TEST_CASE(dense_output_of_rk4_has_order_3_and_its_slips_are_found) {
  Tableau scheme = load_tableau("rk4");  // Hairer, Nørsett and Wanner I, section II.6
  scheme.explicit_part->b_dense = {
      {1, "-3/2", "2/3"}, {0, 1, "-2/3"}, {0, 1, "-2/3"}, {0, "-1/2", "2/3"}};
  const CheckResult sound = check(scheme);
  BOOST_TEST(
      (sound.passed() && sound.dense->value == 3 && sound.dense->exact && sound.warnings.empty()));
  scheme.dense_order = 4;
  BOOST_TEST(!check(scheme).passed());
  scheme.dense_order = 3;
  scheme.explicit_part->b_dense[3][1] = "1/2";
  const CheckResult slip = check(scheme);
  BOOST_TEST((!slip.passed() && slip.dense->value == 0));
  BOOST_TEST(has(slip.explain(), "b_dense[4,2]: 1/2 should be -1/2"));
}

BOOST_AUTO_TEST_CASE(collocation_keeps_its_order_and_its_a_stability_however_it_is_rounded) {
  for (const auto& [s, k] : {std::pair{3, 0}, {5, 0}, {7, 0}, {8, 0}, {6, 1}, {4, 2}, {7, 2}}) {
    const Tableau scheme = collocation(s, k);
    for (Tableau table : {printed(scheme, 6, false), truncated(scheme, 8), in_floats(scheme),
                          printed(scheme, 17, true)}) {
      table.order.reset();
      const CheckResult result = check(table);
      BOOST_TEST(
          (result.passed() && result.order.value == *scheme.order && result.stability().a_stable &&
           result.stability().l_stable == (k == 1)),
          scheme.id << ", " << table.implicit_part->b[0].written << ": " << headline(result).text);
    }
  }
  Tableau radau = printed(collocation(6, 1), 8, false);
  BOOST_TEST(!check(radau, {12}).passed());
}

BOOST_AUTO_TEST_CASE(floats_that_are_printed_as_doubles_are_called_single_precision) {
  for (const char* id : {"rk4", "dormand-prince", "ark436l2sa", "prince-dormand-87"}) {
    const Tableau scheme = load_tableau(id);
    const CheckResult result = check(in_floats(scheme));
    BOOST_TEST((result.passed() && result.order.value == *scheme.order), id << result.explain());
    BOOST_TEST(has(headline(result).text, "single precision"));
    BOOST_TEST(!check(printed(scheme, 17, true)).single_precision, id);
  }
}

BOOST_AUTO_TEST_CASE(a_loose_tolerance_invents_no_order) {
  for (const char* id : {"rk4", "dormand-prince", "prince-dormand-87", "cash-karp", "ars-443"}) {
    const Tableau scheme = load_tableau(id);
    const CheckResult loose = check(scheme, {.tolerance = 0.05});
    BOOST_TEST(loose.order.value == *scheme.order, id);
    BOOST_TEST((loose.embedded ? loose.embedded->value : 0) == scheme.embedded_order.value_or(0),
               id);
    BOOST_TEST(!check(scheme, {*scheme.order + 1, 0.05}).passed(), id);
    BOOST_TEST(check(printed(scheme, 4, false), {.tolerance = 2e-3}).order.value == *scheme.order,
               id);
  }
}

BOOST_AUTO_TEST_CASE(a_small_error_term_is_no_rounding_of_far_longer_digits) {
  // Heun's third-order method, with a weight moved so that Σb and bᵀc stay and bᵀc² is off by 1e-9.
  Tableau scheme = checked("0 0 0\n1/3 0 0\n0 2/3 0\n1/4+7e-9 -14e-9 3/4+7e-9").tableau;
  scheme.explicit_part->A[2] = {"1e-9/7", "2/3-1e-9/7", 0};
  BOOST_TEST(check(printed(scheme, 46, false)).order.value == 2);
}

BOOST_AUTO_TEST_CASE(a_wrong_fraction_among_exact_ones_fails_however_near_it_is) {
  const CheckResult result =
      checked(replace_all(fehlberg, "2197/4104 -1/5", "261396313/488288790 -1/5"));
  BOOST_TEST(has(result.explain(), "should be 2197/4104"));
}

BOOST_AUTO_TEST_SUITE_END()
