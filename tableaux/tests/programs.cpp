// The evaluator and the roles, on small programs in each language.
#include <map>

#include "imexlab/detail/contents.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "same_scheme.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

Tableau from_program(const std::string& text, const char* extension, const Pick& pick = {}) {
  return pick_scheme(find_schemes(text, extension), pick);
}

/// As Kutta (1901), Ehle (1969), Bogacki and Shampine (1989), Williamson (1980), Shu and Osher
/// (1988), and Ascher, Ruuth and Spiteri (1997) give them.
Tableau published(const std::string& name) {
  static const std::map<std::string, const char*> tables{
      {"kutta", "0\n1/2 0\n-1 2 0\n1/6 2/3 1/6"},
      {"radau", "5/12 -1/12\n3/4 1/4\n3/4 1/4"},
      {"bogacki", "0\n1/2 0\n0 3/4 0\n2/9 1/3 4/9 0\n---\n2/9 1/3 4/9 0\n7/24 1/4 1/3 1/8"},
      {"williamson", "0\n1/3 0\n-3/16 15/16 0\n1/6 3/10 8/15"},
      {"shu-osher", "0\n1 0\n1/4 1/4 0\n1/6 1/6 2/3"}};
  return tables.contains(name) ? parse_tableau(tables.at(name)) : load_tableau(name);
}

const std::string two_functions = R"(
ARKodeButcherTable heun(void) {
  ARKodeButcherTable B = ARKodeButcherTable_Alloc(2, SUNTRUE);
  B->q = 2; B->p = 1;
  B->A[1][0] = RCONST(1.0);
  B->b[0] = RCONST(44275.0) / RCONST(88550.0); B->b[1] = 0.50000; B->d[0] = 1.0;
  return B;
}
ARKodeButcherTable midpoint(void) {
  ARKodeButcherTable B = ARKodeButcherTable_Alloc(2, SUNFALSE);
  double spare[2] = {0.125, 0.375};
  B->A[1][0] = 0.5; B->b[1] = 1.0;
  return B;
})";

}  // namespace

BOOST_AUTO_TEST_SUITE(programs_suite)

BOOST_AUTO_TEST_CASE(each_program_is_the_method_that_it_is_listed_under) {
  const std::string all = contents(source_dir / "tableaux/tests/programs.txt");
  int count = 0;
  for (auto at = all.find("\n=== "); at != std::string::npos; ++count) {
    const std::size_t body = all.find('\n', at + 1);
    const std::string head = all.substr(at + 5, body - at - 5);
    at = all.find("\n=== ", body);
    const std::string text = all.substr(body + 1, at - body);
    const std::string extension = head.substr(0, head.find(' '));
    const std::string expected =
        head.substr(extension.size() + 1, head.find(':') - extension.size() - 1);
    // Without the name of its file, the language must show in the text.
    for (const std::string& hint : {extension, std::string()}) {
      BOOST_TEST_CONTEXT(head << (hint.empty() ? ", without its extension" : "")) {
        const std::string message = refusal([&] { return from_program(text, hint.c_str()); });
        const bool refused = expected.starts_with("refused");
        BOOST_TEST(
            has(message, refused ? expected.substr(9, expected.size() - 10) : "(it was accepted)"));
        if (message == "(it was accepted)" && !refused)
          BOOST_TEST(same_scheme(from_program(text, hint.c_str()), published(expected)));
      }
    }
  }
  BOOST_TEST(count >= 70);
}

BOOST_AUTO_TEST_CASE(neighbours_keep_their_own_weights_names_and_claims) {
  const Tableau heun = from_program(two_functions, "c", "heun");
  const Tableau midpoint = from_program(two_functions, "c", 2);
  BOOST_TEST(same_scheme(heun, parse_tableau("0 0\n1 0\n--\n1/2 1/2\n1 0")));
  BOOST_TEST(same_scheme(midpoint, parse_tableau("0 0\n1/2 0\n0 1")));
  BOOST_TEST((heun.order == 2 && heun.embedded_order == 1 && !midpoint.order));
  BOOST_TEST(midpoint.name == "midpoint");
  BOOST_TEST(heun.warnings.empty());
  BOOST_TEST(has(midpoint.warnings.at(0), "line 11: \"spare\" is not checked"));
  BOOST_TEST(has(refusal([] { return from_program(two_functions, "c", "gauss"); }),
                 "none is called \"gauss\""));
}

BOOST_AUTO_TEST_CASE(variables_that_are_assigned_anew_start_the_next_scheme) {
  // Euler's zero matrix and the shared weights must not put A and b out of step.
  const Contents found = find_schemes(
      "A = [0]; b = [1]; m['euler'] = RK(A, b)\n"
      "A = [[0, 0], [1, 0]]; b = [.5, .5]; bhat = [1, 0]; m['heun'] = RK(A, b, bhat)\n"
      "A = [[0, 0], [.5, .5]]; m['trapezoid'] = RK(A, b)\n"
      "b = [0, 1]; A = [[0, 0], [.5, 0]]; m['midpoint'] = RK(A, b)\n",
      "py");
  BOOST_REQUIRE(found.schemes.size() == 4U);
  BOOST_TEST(
      same_scheme(pick_scheme(found, "trapezoid"), parse_tableau("0 | 0 0\n1 | .5 .5\n| .5 .5")));
  BOOST_TEST(same_scheme(pick_scheme(found, "midpoint"), parse_tableau("0 0\n.5 0\n0 1")));
}

BOOST_AUTO_TEST_CASE(an_entry_keeps_its_name_its_line_and_its_digits) {
  const Butcher heun = *from_program(two_functions, "c", 1).explicit_part;
  BOOST_TEST(heun.b[0].written == "44275/88550");
  BOOST_TEST(heun.b[0].origin->name == "B->b[0]");
  BOOST_TEST(heun.b[0].origin->line == 6);
  BOOST_TEST(heun.A[1][0].origin->text == "B->A[1][0] = RCONST(1.0);");
  BOOST_TEST(heun.b[1].uncertainty == 5e-6, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(
      from_program("A = [0 0\n 1 0];\nb = [1 1]/2;", "m").explicit_part->A[1][1].origin->name ==
      "A(2,2)");
}

BOOST_AUTO_TEST_CASE(no_reading_is_chosen_because_it_passes) {
  const Tableau transposed = from_program("A = [[0, .5], [0, 0]]\nb = [0, 1]", "py");
  BOOST_TEST(transposed.implicit_part->A[0][1].value.text() == "1/2");
  BOOST_TEST(has(transposed.warnings.at(0), "transposed"));
  const Tableau node =
      from_program("A = [[0,0,0],[.5,0,0],[-1,2,0]]\nb = [1/6,2/3,1/6]\ntimes = [0,.5,.75]", "py");
  BOOST_TEST(node.explicit_part->c.at(2).value.text() == "3/4");
}

BOOST_AUTO_TEST_CASE(a_slip_does_not_hide_the_array_that_has_it) {
  const std::string ssp = "A = [[0,0,0],[1,0,0],[.25,.25,0]]\nb = [1/6,1/6,2/3]\n";
  for (const char* nodes : {"tau = [0, 1, 1]", "offsets = [0, 1, 1]", "when = [0, 1, 1]"})
    BOOST_TEST((from_program(ssp + nodes, "py").explicit_part->c.at(2).value == 1));
  BOOST_TEST(
      (from_program("a21 = 2/3; b1 = 1/4; b2 = 3/4; c2 = 1", "m").explicit_part->c.at(1).value ==
       1));
  // Radau's b₁ is 3/4, Kutta's a₃₂ is 2, and Williamson's A₃ is −153/128.
  BOOST_TEST(from_program("A = [5/12 -1/12; 3/4 1/4]; b = [3/5 1/4];", "m").stages() == 2);
  BOOST_TEST(from_program("a = [1/2, -1, 3]\nb = [1/6, 2/3, 1/6]", "py").stages() == 3);
  BOOST_TEST(from_program("A = [0, -5/9, -135/128]\nB = [1/3, 15/16, 8/15]", "py").stages() == 3);
}

BOOST_AUTO_TEST_CASE(the_nodes_show_the_two_register_form) {
  // Wray's method has a₃₁ = b₁.
  const Tableau wray = from_program(
      "a21 = 8/15; a32 = 5/12; b1 = 1/4; b2 = 0; b3 = 3/4; c2 = a21; c3 = b1 + a32", "m");
  BOOST_TEST(same_scheme(wray, parse_tableau("0\n8/15 0\n1/4 5/12 0\n1/4 0 3/4")));
}

BOOST_AUTO_TEST_CASE(c_divides_integers) {
  const Tableau halves =
      from_program("double A[2][2] = {{0, 0}, {1, 0}}, b[2] = {1/2, 1./2};", "c");
  BOOST_TEST(halves.explicit_part->b[0].value.is_zero());
  BOOST_TEST(has(halves.warnings.at(0), "1/2 is read as 0, as C divides integers"));
}

BOOST_AUTO_TEST_CASE(dense_output_in_either_order_of_powers) {
  // The quadratic interpolant of Heun's method is b₁ = θ − θ²/2 and b₂ = θ²/2.
  for (const char* dense : {"P = [[1, -.5], [0, .5]]", "b_interp = [[-.5, 1, 0], [.5, 0, 0]]"}) {
    const auto rows =
        from_program(std::string("A = [[0, 0], [1, 0]]\nb = [.5, .5]\n") + dense, "py")
            .explicit_part->b_dense;
    BOOST_REQUIRE((rows.size() == 2 && rows[0].size() == 2));
    BOOST_TEST((rows[0][0].value == 1 && rows[0][1].value.text() == "-1/2" &&
                rows[1][1].value.text() == "1/2"));
  }
  BOOST_TEST(
      has(refusal([] { return parse_tableau(R"({"A": [[0]], "b": [1], "b_dense": [[1], [0]]})"); }),
          "b_dense has 2 rows"));
}

BOOST_AUTO_TEST_CASE(an_entry_computed_from_rounded_ones_is_as_uncertain) {
  // b₁ = B₁ + A₂B₂, so an error of 5e-7 in A₂ and in B₂ gives more than that in b₁.
  const Tableau rounded =
      from_program("A = [0, -0.555556, -1.195313]\nB = [0.333333, 0.937500, 0.533333]", "py");
  BOOST_TEST(rounded.explicit_part->b[0].uncertainty > 1e-6);
  BOOST_TEST(rounded.explicit_part->b[0].uncertainty < 1e-5);
}

BOOST_AUTO_TEST_CASE(pasted_arrays_called_a_and_b_are_believed_whatever_their_values) {
  BOOST_TEST(parse_tableau("A = [-1/2]; b = [-1];").implicit_part->b.at(0).value.value() == -1);
  BOOST_TEST(parse_tableau("A = [0.9]; b = [0.9];").stages() == 1);
  BOOST_TEST(parse_tableau("A = [1 2; 3 4]; b = [5 6];").stages() == 2);
  BOOST_TEST(find_schemes("A = [1 2; 3 4]; b = [5 6];", "txt", {.search = true}).schemes.empty());
}

BOOST_AUTO_TEST_CASE(a_slip_in_the_weight_of_the_old_value_leaves_order_zero) {
  // With 3/5 for 3/4, a step multiplies a constant by 1/3 + 2/3 · (3/5 + 1/4) = 9/10.
  const Tableau tableau = from_program(
      "alpha = [[1, 0, 0], [3/5, 1/4, 0], [1/3, 0, 2/3]]\n"
      "beta = [[1, 0, 0], [0, 1/4, 0], [0, 0, 2/3]]",
      "py");
  Number total;
  for (const Coefficient& weight : tableau.explicit_part->b) total += weight.value;
  BOOST_TEST(std::abs(total.value() - 0.9) < 1e-15);
  BOOST_TEST(has(tableau.stored_form->faults.at(0).text,
                 "stage 3 has the old state with a weight of 0.85"));
}

BOOST_AUTO_TEST_CASE(a_slip_takes_no_scheme_and_no_part_out_of_an_audit) {
  const Contents found = find_schemes(
      "def heun():\n  A = [[0, 0], [1, 0]]; b = [1/2, 1/2]\n"
      "def kutta():\n  a = [1/2, -1, 2]; b = [1/6, 2/3, 2/6]; c = [0, 1/2, 1]\n",
      "py", {.search = true});
  BOOST_TEST(found.schemes.size() + found.unread.size() == 2);
  BOOST_TEST(from_program("stiff = [[0, 0, 0], [0, 1/2, 0], [0, 1/2, 1/2], [0, 1/3, 1/2]]\n"
                          "slow = [[0, 0, 0], [1/2, 0, 0], [0, 1, 0], [0, 1, 0]]",
                          "py")
                 .is_pair());
}

BOOST_AUTO_TEST_CASE(endless_or_huge_computations_cost_only_their_targets) {
  const std::string scheme = "A = [[0, 0], [1, 0]]\nb = [.5, .5]\n";
  std::string doubling = "x = [1, 1]\n";
  for (int k = 0; k < 60; ++k) doubling += "x = [x, x]\n";
  for (const std::string& before :
       {std::string("while True:\n  n = 1\n"),
        std::string("def f(n): return f(n + 1) + f(n + 2)\ny = f(1)\n"),
        std::string(
            "for i in range(999):\n for j in range(999):\n  for k in range(999):\n   z = i*j*k\n"),
        std::string("z = np.zeros((10**6, 10**6)); w = 9**9**9**9\n"), doubling}) {
    BOOST_TEST(from_program(before + scheme, "py").stages() == 2);
  }
  std::string macros = "#define M0 1 1\n";
  for (int k = 1; k < 40; ++k)
    macros += "#define M" + std::to_string(k) + "_ M" + std::to_string(k - 1) + "_ M" +
              std::to_string(k - 1) + "_\n";
  BOOST_TEST(has(refusal([&] { return from_program(macros + "x = M39_;", "c"); }),
                 "macros expand beyond the limit"));
}

BOOST_AUTO_TEST_CASE(a_name_in_a_legacy_encoding_gets_a_warning) {
  // These bytes are Cyrillic in Windows-1251.
  BOOST_TEST(has(parse_tableau("{\"name\": \"\xD0\xF3\xED\xE3\xE5\", \"A\": [[0]], \"b\": [1]}")
                     .warnings.at(0),
                 "not UTF-8"));
  BOOST_TEST(parse_tableau(R"({"name": "Рунге", "A": [[0]], "b": [1]})").warnings.empty());
}

BOOST_AUTO_TEST_SUITE_END()
