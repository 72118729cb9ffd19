// Rosenbrock, Nyström, splitting and multistep methods.
#include <random>

#include "class_steps.hpp"
#include "imexlab/detail/export.hpp"
#include "imexlab/detail/source_verdict.hpp"
#include "imexlab/family.hpp"
#include "imexlab/polish.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

template <class T>
T property_of(const char* id, const char* key) {
  const CheckResult result = check(load_tableau(id));
  const auto found = std::ranges::find(result.properties, key, &MethodProperty::key);
  BOOST_TEST_REQUIRE((found != result.properties.end()), id << " has no " << key);
  return std::get<T>(found->value);
}

/// A wrong sign, or a wrong one among the first three digits that count.
Coefficient with_keystroke(const Coefficient& right, std::mt19937& random) {
  std::string text = right.value.text().size() < 24 ? right.value.text() : right.value.decimal(30);
  if (random() % 3 == 0 || contains(text, "sqrt")) return -right.value;
  std::size_t place = text.find_first_of("123456789");
  for (auto steps = random() % 3; steps > 0 && place + 1 < text.size() && is_digit(text[place + 1]);
       --steps)
    ++place;
  text[place] = static_cast<char>('1' + (text[place] - '0' + random() % 8) % 9);
  return text.c_str();
}

}  // namespace

BOOST_AUTO_TEST_SUITE(other_classes_suite)

BOOST_AUTO_TEST_CASE(each_order_is_the_published_one_and_that_of_the_error_of_a_step) {
  for (const Tableau& method : other_methods()) {
    BOOST_TEST_CONTEXT(method.id) {
      const CheckResult result = check(method);
      BOOST_TEST((result.passed() && result.order.value == *method.order), result.explain());
      BOOST_TEST(std::abs(steps::measured_order(method) - result.order.value) < 0.3);
      BOOST_TEST(result.embedded.value_or(OrderResult()).value ==
                 method.embedded_order.value_or(0));
      if (result.embedded)
        BOOST_TEST(std::abs(steps::measured_order(steps::embedding_of(method), "", 0.01) -
                            result.embedded->value) < 0.3);
      int highest = result.order.value;
      for (const FurtherOrder& further : result.further_orders) {
        BOOST_TEST(std::abs(steps::measured_order(method, further.key) - further.order.value) < 0.3,
                   further.key);
        highest = std::max(highest, further.order.value);
      }
      if (highest < 8) BOOST_TEST(!check(method, {.order = highest + 1}).passed());
    }
  }
}

BOOST_AUTO_TEST_CASE(every_seeded_slip_is_caught_and_95_in_100_are_located) {
  std::mt19937 random(3);
  int seeded = 0;
  int located = 0;
  for (const Tableau& method : other_methods()) {
    std::vector<Entry> places = entries(method);
    std::erase_if(places, [&](const Entry& entry) { return at(method, entry).value.is_zero(); });
    for (int trial = 0; trial < (*method.order > 8 ? 1 : 6); ++trial) {
      Tableau faulty = method;
      const Entry entry = places[random() % places.size()];
      at(faulty, entry) = with_keystroke(at(method, entry), random);
      // A slip in a free parameter makes another method of that order.
      if (entry.kind != Entry::Kind::b_embedded &&
          steps::measured_order(faulty, "", 1e-4) > *method.order - 0.5)
        continue;
      const CheckResult result = check(faulty);
      const std::string name = entry_name(method, entry);
      BOOST_TEST(!result.passed(), method.id << ", " << name);
      const bool named = std::ranges::any_of(result.suspects, [&](const Suspect& s) {
        return s.entry == name && (s.rank == 1 || s.tied);
      });
      if (!named)
        BOOST_TEST_MESSAGE("missed " << method.id << ", " << name << ": " << result.explain());
      ++seeded;
      located += named ? 1 : 0;
    }
  }
  BOOST_TEST_MESSAGE(located << " of " << seeded << " were located");
  BOOST_TEST((seeded > 200 && located >= 0.95 * seeded));
}

BOOST_AUTO_TEST_CASE(rounded_methods_keep_their_order_and_polish_gives_them_their_digits_back) {
  for (const Tableau& method : other_methods()) {
    BOOST_TEST_CONTEXT(method.id) {
      const Tableau rounded = with_digits(method, 10);
      const CheckResult result = check(rounded);
      BOOST_TEST((result.passed() && result.order.value == *method.order), result.explain());
      if (method.stages() > 7) continue;
      const PolishResult polished = polish(rounded, 40);
      BOOST_TEST(polished.changes.empty(), join(polished.changes, "; "));
      BOOST_TEST(std::abs(steps::measured_order(polished.tableau, "", 1e-4) - *method.order) < 0.1);
    }
  }
}

BOOST_AUTO_TEST_CASE(json_and_latex_are_read_back) {
  std::vector<Tableau> methods = other_methods();
  methods.push_back(
      {.method_class = "splitting", .blocks = {{"gamma", {std::vector<Coefficient>(35, "1/35")}}}});
  for (const Tableau& method : methods) {
    for (const TableauFormat format : {TableauFormat::json, TableauFormat::latex}) {
      const Tableau again = parse_tableau(write_tableau(method, format));
      BOOST_TEST_REQUIRE(
          (again.method_class == method.method_class && again.order == method.order &&
           entries(again).size() == entries(method).size()),
          method.id);
      for (const Entry& entry : entries(method))
        BOOST_TEST(std::abs((at(again, entry).value - at(method, entry).value).value()) < 1e-43);
    }
  }
}

BOOST_AUTO_TEST_CASE(multistep_methods_have_their_published_constants_and_angles) {
  // Hairer, Nørsett and Wanner I, section III.2, and Hairer and Wanner II, section V.2.
  BOOST_TEST(property_of<Number>("adams-bashforth-4", "explicit_error_constant").text() ==
             "251/720");
  BOOST_TEST(property_of<Number>("adams-moulton-4", "implicit_error_constant").text() == "-19/720");
  BOOST_TEST(property_of<Number>("bdf5", "implicit_error_constant").text() == "-1/6");
  for (const auto& [id, angle] : {std::pair{"bdf2", 90.0},
                                  {"bdf3", 86.03},
                                  {"bdf4", 73.35},
                                  {"bdf5", 51.84},
                                  {"bdf6", 17.84},
                                  {"adams-moulton-3", 0}})
    BOOST_TEST(std::abs(property_of<double>(id, "stability_angle") - angle) < 0.006, id);
  BOOST_TEST(!property_of<bool>("cnlf", "strongly_stable"));
  // ζ = −1 is a growth factor at z̃ = ρ(−1)/σ̃(−1).
  BOOST_TEST(std::abs(check(load_tableau("sbdf3")).joint_stability->least_real_limit - 20.0 / 21) <
             1e-5);
}

BOOST_AUTO_TEST_CASE(a_multistep_method_that_is_not_zero_stable_fails_whatever_its_order) {
  // Dahlquist's method has the root −5, BDF7 two outside the circle, and the last a double one.
  for (
      const auto& [blocks, order] :
      {std::pair{R"("alpha": [1, 4, -5], "explicit": [0, 4, 2])", 3},
       {R"("alpha": ["363/140", -7, "21/2", "-35/3", "35/4", "-21/5", "7/6", "-1/7"], "implicit": [1, 0, 0, 0, 0, 0, 0, 0])",
        7},
       {R"("alpha": [1, 1, -1, -1], "explicit": [0, 4, 0, 0])", 1}}) {
    const CheckResult result = checked(fmt::format(R"({{"class": "multistep", {}}})", blocks));
    BOOST_TEST((!result.passed() && result.order.value == order && result.zero_stable == false),
               blocks);
  }
}

BOOST_AUTO_TEST_CASE(the_other_properties_are_the_published_ones) {
  BOOST_TEST((property_of<bool>("velocity-verlet", "symplectic") &&
              !property_of<bool>("nystrom-4", "symplectic")));
  BOOST_TEST((property_of<bool>("blanes-moan-s6", "symmetric") &&
              !property_of<bool>("ruth-3", "symmetric")));
  BOOST_TEST((property_of<bool>("strang", "composition") &&
              !property_of<bool>("blanes-moan-s6", "composition")));
  const CheckResult rodas = check(load_tableau("rodas4"));
  BOOST_TEST((rodas.stiffly_accurate && rodas.stability().l_stable));
  // Lang and Verwer give |R(∞)| = 0.73.
  const CheckResult ros3p = check(load_tableau("ros3p"));
  BOOST_TEST((ros3p.stability().a_stable &&
              std::abs(std::abs(ros3p.stability().at_infinity) - 0.73) < 0.005));
  BOOST_TEST((ros3p.has_blind_embedding && !rodas.has_blind_embedding));
}

BOOST_AUTO_TEST_CASE(what_a_pair_would_be_warned_of_is_not_sound_here_either) {
  // The θ-method with θ = 2/5 has |R(z)| = 1 at z = −10.
  BOOST_TEST(std::abs(checked(R"({"class": "multistep", "alpha": [1, -1], "implicit": [0.4, 0.6]})")
                          .unstable_from.value() +
                      10) < 1e-3);
  Tableau method = load_tableau("dprkn4");
  method.embedded_order.reset();
  at(method, {0, Entry::Kind::b_embedded, 0}) = 9;
  BOOST_TEST(check(method).suspects.at(0).entry == "b_embedded[1]");
}

BOOST_AUTO_TEST_CASE(latex_may_wrap_a_value_and_give_a_diagonal_entry_by_entry) {
  BOOST_TEST(checked("Rosenbrock: $\\gamma_{11} = \\frac13\n + \\frac16$, $\\gamma_{22}=1/2$, "
                     "$\\gamma_{21}=-1$, "
                     "$\\alpha_{21}=1$, $b_1=b_2=1/2$")
                 .order.value == 2);
}

BOOST_AUTO_TEST_CASE(a_splitting_may_claim_its_order_on_second_order_problems) {
  Tableau method = load_tableau("blanes-moan-srkn11b");
  const CheckResult result = check(method, {.order = 6});
  BOOST_TEST((result.passed() && result.order.value == 4 && result.claim_met_by.has_value()));
  at(method, {1, Entry::Kind::b, 2}) = -at(method, {1, Entry::Kind::b, 2}).value;
  BOOST_TEST(check(method, {.order = 6}).suspects.at(0).entry == "b[3]");
}

BOOST_AUTO_TEST_CASE(families_are_solved) {
  // The triple jump has γ = 1/(2 − ∛2), and the θ-method order 2 at θ = 1/2.
  for (const auto& [blocks, value, order] :
       {std::tuple{R"("class": "splitting", "gamma": ["x", "1 - 2*x", "x"])",
                   1 / (2 - std::cbrt(2.0)), 4},
        {R"("class": "multistep", "alpha": [1, -1], "implicit": ["x", "1 - x"])", 0.5, 2},
        {R"("class": "rosenbrock", "A": [[0]], "Gamma": [["x"]], "b": [1])", 0.5, 2},
        {R"("class": "nystrom", "c": ["x"], "A": [[0]], "b": ["1/2"], "b_velocity": [1])", 0.5,
         2}}) {
    const auto members =
        check_family(parse_family(fmt::format(R"({{"parameters": ["x"], {}}})", blocks)))
            .solutions.value()
            .members;
    BOOST_TEST_REQUIRE(members.size() == 1, blocks);
    BOOST_TEST(
        (std::abs(members[0].values[0].value.value() - value) < 1e-14 && members[0].order == order),
        blocks);
  }
}

BOOST_AUTO_TEST_CASE(no_family_passes_and_no_repair_is_offered_that_is_not_zero_stable) {
  // Of the explicit two-step methods, only Dahlquist's has order 3.
  BOOST_TEST(check_family(parse_family(R"({"class": "multistep", "order": 3, "parameters": ["a"],
      "alpha": [1, "-1 - a", "a"], "explicit": [0, "(3 - a)/2", "-(1 + a)/2"]})"))
                 .diverges);
  BOOST_TEST(!has(
      checked(R"({"class": "multistep", "alpha": [1, -2, 1], "explicit": [0, 1, 0]})").explain(),
      "alpha[1]: 1 should be 0"));
}

BOOST_AUTO_TEST_CASE(source_code_and_papers_are_read_and_their_typos_located) {
  for (const auto& [text, method_class, entry] : std::vector<std::array<std::string, 3>>{
           {"import numpy\ngamma = 0.5\nAlpha = [[0,0,0,0],[0,0,0,0],[1,0,0,0],[3/4,-1/4,1/2,0]]\n"
            "Gamma = [[gamma,0,0,0],[1,gamma,0,0],[-1/4,-1/4,gamma,0],[1/12,1/12,2/3,gamma]]\nB = "
            "[5/6,-1/6,-1/6,1/2]",
            "rosenbrock", "Gamma[4,3]"},
           {"def ros3():\n  a = [[0,0,0,0],[0,0,0,0],[2,0,0,0],[2,0,1,0]]\n  C = "
            "[[0,0,0,0],[4,0,0,0],[1,-1,0,0],[1,-1,-8/3,0]]\n"
            "  gamma = 1/2\n  m = [2,0,1,1]\n  d = [1/2,3/2,0,0]\n  c = [0,0,1,-1]",
            "rosenbrock", "c[4]"},
           {"import numpy\nrkn_A = [[0,0,0],[1/8,0,0],[0,1,0]]\nrkn_b = [1/6,1/3,0]\nrkn_bp = "
            "[1/6,2/3,1/6]\nrkn_c = [0,1/2,1]",
            "nystrom", "A[3,2]"},
           {"def symplectic():\n  a = [2/3,-2/3,1]\n  b = [7/24,3/4,1/24]", "splitting", "a[3]"},
           {"def bdf():\n  alpha = [3/2,2,1/2]\n  beta = [1,0,0]", "multistep", "alpha[2]"},
           {"def bdf():\n  alpha = [3,-4,1]\n  beta = [-2,0,0]", "multistep", "implicit[1]"},
           {"def sbdf():\n  alpha = [3/2,-2,1/2]\n  beta = [0,2,1]\n  gamma = [1,0,0]", "multistep",
            "explicit[3]"},
           {"A symmetric composition has "
            "\\begin{align*}\\gamma_1=\\gamma_3&=1.351207191959658\\end{align*} and "
            "$\\gamma_2=1.702414383919316$.",
            "splitting", "gamma[2]"},
           {"def adams():\n  alpha = [0,0,-1,1]\n  beta = [5/12,-16/12,32/12,0]", "multistep",
            "explicit[2]"},
           {"order: 4\n\\begin{array}{c|ccc} 0 \\\\ 1/2 & 1/8 \\\\ 1 & 0 & 1/2 \\\\ \\hline & 1/6 "
            "& 1/3 & 0 \\\\ & 1/6 & 2/3 & 1/9 \\end{array}",
            "nystrom", "b_velocity[3]"},
           {"The Rosenbrock method has $\\gamma = 1/2$, $\\alpha_{31} = 1$, $\\alpha_{41} = 3/4$, "
            "$\\alpha_{42} = -1/4$, $\\alpha_{43} = 1/2$,\n"
            "$\\gamma_{21} = 1$, $\\gamma_{31} = -1/4$, $\\gamma_{32} = -1/4$, $\\gamma_{41} = "
            "1/12$, $\\gamma_{42} = 1/12$, "
            "$\\gamma_{43} = -2/3$ and $b = (5/9, -1/6, -1/6, 1/2)$.",
            "rosenbrock", "b[1]"}}) {
    BOOST_TEST_CONTEXT(text) {
      const CheckResult result = audit::check_as_stored(parse_tableau(text), {});
      BOOST_TEST(result.tableau.method_class == method_class);
      BOOST_TEST((!result.suspects.empty() && result.suspects[0].entry == entry), result.explain());
    }
  }
}

BOOST_AUTO_TEST_CASE(what_is_no_such_method_is_refused_or_left_as_it_is) {
  BOOST_TEST(
      parse_tableau("import numpy\nrkNew_A = [[0,0],[1,0]]\nrkNew_b = [1/2,1/2]\nrkNew_c = [0,1]")
          .is_runge_kutta());
  BOOST_TEST(checked(R"({"class": "Radau IIA", "A": [[1]], "b": [1]})").passed());
  for (const auto& [text, message] : std::vector<std::array<std::string, 2>>{
           {R"({"class": "general linear", "A": [[1]], "b": [1]})", "not one that imexlab knows"},
           {R"({"A": [[0]], "Gamma": [[1]], "b": [1]})", "give the file a \"class\""},
           {R"({"class": "rosenbrock", "A": [[1]], "Gamma": [[1]], "b": [1]})",
            "A[1,1] is not zero"},
           {R"({"class": "nystrom", "A": [[0]], "c": [0], "b": [1]})", "b_velocity is missing"},
           {R"({"class": "splitting", "a": [1], "b": [0.5, 0.5]})", "b has 2 entries, but a has 1"},
           {R"({"class": "multistep", "alpha": [1, -4, 3], "implicit": [0, 0, 2]})",
            "oldest level"},
           {"def sbdf():\n  alpha = [1.5,-2,0.5]\n  beta = [1,0,0]\n  beta_old = [0,2,1]",
            "role of \"beta_old\""},
           {R"({"class": "multistep", "alpha": [1, -1], "explicit": [1, 0]})",
            "explicit[1] is not zero"}})
    BOOST_TEST(has(refusal([source = text] { (void)parse_tableau(source); }), message));
}

BOOST_AUTO_TEST_SUITE_END()
