#include "imexlab/detail/parameters.hpp"

#include "imexlab/detail/contents.hpp"
#include "support.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(parameters_suite)

namespace {

struct Spelling {
  const char* extension;
  const char* text;
  bool defines_gamma = false;
};

/// The two-stage SDIRK family.
constexpr Spelling sdirk_spellings[]{
    {"json", R"({"A": [["γ", 0], ["1 - 2γ", "γ"]], "b": [0.5, 0.5]})"},
    {"json", R"({"constants": {"gamma": 0.3, "a": "1 - 2*gamma"},
                 "A": [["gamma", 0], ["a", "gamma"]], "b": [0.5, 0.5]})",
     true},
    {"tex", R"(\begin{array}{c|cc} \gamma & \gamma & 0 \\ 1-\gamma & 1-2\gamma & \gamma \\ \hline
               & \frac12 & \frac12 \end{array})"},
    {"txt", "γ | γ 0\n1−γ | 1−2γ γ\n-----\n | 1/2 1/2\n"},
    {"txt", "gamma 0\n1-2*gamma gamma\n1/2 1/2\n"},
    {"txt", "gamma = 0.3\ngamma 0\n1-2*gamma gamma\n1/2 1/2\n", true},
    {"csv", "gamma,0\n1-2*gamma,gamma\n0.5,0.5\n"},
    {"m", "A = [gamma 0; 1-2*gamma gamma];\nb = [1/2 1/2];\n"},
    {"jl", "γ = (3+√3)/6\nA = [γ 0; 1-2γ γ]\nb = [1//2, 1//2]\n", true},
    {"py", "def sdirk(gamma):\n  A = [[gamma, 0], [1-2*gamma, gamma]]\n  b = [0.5, 0.5]\n"},
    {"py",
     "class M:\n  def __init__(self):\n    self.gamma = 0.3\n    g = self.gamma\n"
     "    self.A = [[g, 0], [1-2*g, g]]\n    self.b = [0.5, 0.5]\n",
     true},
    {"c",
     "#define gamma 0.3\ndouble A[2][2] = {{gamma, 0}, {1-2*gamma, gamma}};\n"
     "double b[2] = {0.5, 0.5};\n",
     true},
    {"f90",
     "real(8), parameter :: GAMMA = 0.3d0\nreal(8) :: A(2,2), b(2)\nA = 0\nA(1,1) = Gamma\n"
     "A(2,1) = 1-2*gamma\nA(2,2) = gamma\nb = (/0.5d0, 0.5d0/)\n",
     true}};

Tableau read_with(const Spelling& file, const Parameters& parameters) {
  return pick_scheme(find_schemes(file.text, file.extension, {.parameters = parameters}), {});
}

}  // namespace

BOOST_AUTO_TEST_CASE(every_format_frees_a_name_or_gives_it_a_value) {
  for (const Spelling& file : sdirk_spellings) {
    BOOST_TEST_CONTEXT(file.text) {
      const Tableau family = read_with(file, {{"\\gamma"}});
      BOOST_TEST(family.parameters.free == std::vector<std::string>{"gamma"});
      BOOST_TEST(depends_on_parameters(family.implicit_part.value().A.at(1)[0].value));
      const Tableau member = read_with(file, {.values = {{"γ", "1/7"}}});
      BOOST_TEST(member.parameters.free.empty());
      BOOST_TEST(member.implicit_part.value().A.at(1)[0].value.text() == "5/7");
      if (!file.defines_gamma)
        BOOST_TEST(has(refusal([&] { return read_with(file, {}); }), "--parameters gamma"));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_value_may_use_other_parameters_but_not_itself) {
  const Tableau tied = load_family("ars-222", {{"gamma"}, {{"delta", "1 - gamma"}}});
  BOOST_TEST(tied.parameters.free == std::vector<std::string>{"gamma"});
  const Tableau member =
      load_family("ars-222", {.values = {{"delta", "1 - gamma"}, {"gamma", "1/4"}}});
  BOOST_TEST(member.explicit_part.value().b[0].value.text() == "3/4");
  BOOST_TEST(member.name == "ARS(2,2,2) at delta = 1 - gamma, gamma = 1/4");
  BOOST_TEST(has(refusal([] { return load_family("ars-222", {.values = {{"gamma", "2*gamma"}}}); }),
                 "by itself"));
  BOOST_TEST(
      has(refusal([] { return load_family("ars-222", {.values = {{"gama", "1"}}}); }), "\"gama\""));
}

BOOST_AUTO_TEST_CASE(latex_has_indices_accents_and_products_without_a_sign) {
  const Tableau member = parse_family(
      R"(\begin{array}{c|cc} & \tilde{a}_{11} & 0 \\ & 6uv^2 & a_{22} \\ \hline & u & v \end{array})",
      {.values = {{"\\tilde a_{11}", "1"}, {"a22", "2"}, {"u", "3"}, {"v", "5"}}});
  const auto& A = member.implicit_part.value().A;
  BOOST_TEST((A[0][0].value == 1 && A[1][0].value == 450 && A[1][1].value == 2));
  BOOST_TEST(has(refusal([] { return parse_family(R"({"A": [["uv"]], "b": [1]})", {{"u", "v"}}); }),
                 "unknown constant \"uv\""));
}

BOOST_AUTO_TEST_CASE(code_never_branches_on_the_stand_in_of_a_free_parameter) {
  for (const char* text :
       {"g = 0.3\nx = g if g > 0.5 else 1 - g\nA = [[g, 0], [x, g]]\nb = [0.5, 0.5]\n",
        "g = 0.3\nA = [[g, 0], [abs(g), g]]\nb = [0.5, 0.5]\n",
        "g = 0.3\nA = [[g, 0], [max(g, 0.1), g]]\nb = [0.5, 0.5]\n"}) {
    BOOST_TEST(has(refusal([&] { return read_with({"py", text}, {{"g"}}); }), "line "), text);
    BOOST_TEST(read_with({"py", text}, {.values = {{"g", "0.7"}}}).stages() == 2);
  }
}

BOOST_AUTO_TEST_CASE(a_family_is_no_tableau_for_other_uses) {
  const char* text = R"({"parameters": ["t", "unused"], "A": [["t"]], "b": [1]})";
  BOOST_TEST(has(parse_family(text).warnings.at(0), "unused"));
  BOOST_TEST(has(refusal([&] { return parse_tableau(text); }), "--set t=VALUE"));
  BOOST_TEST(has(refusal([&] { return write_tableau(parse_family(text), TableauFormat::json); }),
                 "--set t=VALUE"));
}

BOOST_AUTO_TEST_SUITE_END()
