// Typos and polish.
#include <fmt/core.h>

#include <random>
#include <span>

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

BOOST_AUTO_TEST_CASE(one_wrong_digit_is_among_the_first_three_suspects) {
  std::mt19937 random(3);
  int broken = 0;
  int found = 0;
  for (const Tableau& sound : catalogue()) {
    std::vector<Entry> all = entries(sound);
    std::erase_if(all, [&](const Entry& entry) { return at(sound, entry).value.is_zero(); });
    for (int trial = 0; sound.order >= 3 && trial < 25; ++trial) {
      const Entry entry = all[random() % all.size()];
      const Coefficient& a = at(sound, entry);
      std::string text = a.written;
      if (std::any_of(text.begin(), text.end(), is_letter))
        text = a.uncertainty > 0 ? a.value.decimal(15) : a.value.text();
      std::size_t place = 0;
      do place = random() % text.size();
      while (!is_digit(text[place]));
      text[place] = static_cast<char>('0' + (text[place] - '0' + 1 + random() % 9) % 10);
      if (contains(refusal([&] { return Number::parse(text); }), "division by zero")) continue;
      Tableau mistyped = sound;
      at(mistyped, entry) = text.c_str();
      const CheckResult result = check(mistyped);
      if (result.order.value >= sound.order) continue;
      ++broken;
      const auto first =
          std::span(result.suspects).first(std::min<std::size_t>(3, result.suspects.size()));
      const bool hit = std::any_of(first.begin(), first.end(), [&](const Suspect& s) {
        return s.entry == entry.name() && s.part == part_name(sound, entry.part);
      });
      found += hit ? 1 : 0;
      if (!hit)
        BOOST_TEST_MESSAGE("missed " << sound.id << " " << entry.name() << " " << a.written
                                     << " as " << text);
    }
  }
  BOOST_TEST_MESSAGE(found << " of " << broken << " found");
  BOOST_TEST(broken > 300);
  BOOST_TEST(found >= 0.95 * broken);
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

BOOST_AUTO_TEST_SUITE_END()
