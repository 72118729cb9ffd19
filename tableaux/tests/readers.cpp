#include "imexlab/detail/text.hpp"
#include "same_scheme.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

/// For the characters below U+10000.
std::string utf16(const std::string& utf8, bool big_endian) {
  std::string bytes;
  for (std::size_t i = 0; i < utf8.size();) {
    unsigned c = static_cast<unsigned char>(utf8[i++]);
    const int more = c < 0x80 ? 0 : (c < 0xE0 ? 1 : 2);
    if (more > 0) c &= 0x3FU >> more;
    for (int k = 0; k < more; ++k) c = c << 6U | (utf8[i++] & 0x3FU);
    bytes +=
        {static_cast<char>(big_endian ? c >> 8U : c), static_cast<char>(big_endian ? c : c >> 8U)};
  }
  return bytes;
}

std::string parse_refusal(const std::string& text) {
  return refusal([&] { return parse_tableau(text); });
}

}  // namespace

BOOST_AUTO_TEST_SUITE(readers_suite)

BOOST_AUTO_TEST_CASE(each_sample_is_the_scheme_it_is_named_for_however_it_is_saved) {
  int samples = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(source_dir / "tableaux/tests/samples")) {
    const std::string name = file.path().filename().string();
    const Tableau expected = load_tableau(name.substr(0, name.find('.')));
    const std::string text = contents(file.path());
    int variant = 0;
    for (const std::string& saved :
         {text, "\uFEFF" + text, utf16("\uFEFF" + text, false), utf16(text, true),
          replace_all(text, "\n", "\r\n"), replace_all(text, "\n", "\r"),
          replace_all(text, "\n", "\n\n"), replace_all(text, " ", "\u00A0"),
          replace_all(text, "\n", "  \n"), replace_all(text, " - ", " − "),
          "```text\n" + text + "```", replace_all(text, "\n", "\x1B[0m\n")}) {
      BOOST_TEST_CONTEXT(name << ", variant " << variant++) {
        const std::string message = parse_refusal(saved);
        BOOST_TEST(message == "(it was accepted)");
        if (message == "(it was accepted)") BOOST_TEST(same_scheme(parse_tableau(saved), expected));
      }
    }
    ++samples;
  }
  BOOST_TEST(samples >= 14);
}

BOOST_AUTO_TEST_CASE(json_is_read_digit_for_digit_and_leniently) {
  const Tableau t = parse_tableau(
      "// by hand\n{\"Label\": \"M\xFCller\", \"a\": [[0.10000000000000000000001]], \"B\": [1,], "
      "\"b2\": [\"1\"], \"x\": 1}");
  BOOST_TEST(t.name == "Müller");
  BOOST_TEST(t.implicit_part->A[0][0].value.decimal(23) == "0.10000000000000000000001");
  BOOST_TEST(t.implicit_part->b_embedded.size() == 1U);
  BOOST_TEST(has(t.warnings.at(0), "\"x\""));
}

BOOST_AUTO_TEST_CASE(constants_may_stand_in_any_order) {
  const Tableau t =
      parse_tableau(R"({"A": [["X"]], "b": [1], "constants": {"x": "2*y", "y": 0.25}})");
  BOOST_TEST(t.implicit_part->A[0][0].value.text() == "1/2");
}

BOOST_AUTO_TEST_CASE(single_methods_with_an_embedding_or_without_a_first_row) {
  const Tableau heun = parse_tableau("0\t0\t0\n1\t1\t0\n\t1/2\t1/2\n\t1\t0\n");
  BOOST_TEST((heun.explicit_part && !heun.implicit_part && heun.stages() == 2));
  BOOST_TEST(heun.explicit_part->b_embedded.at(0).value.text() == "1");
  const Tableau rk4 = parse_tableau("1/2\n0 1/2\n0 0 1\n1/6 1/3 1/3 1/6\n");
  BOOST_TEST(rk4.explicit_part->A.at(3).at(2).value.text() == "1");
  BOOST_TEST(has(join(rk4.inferences, ";"), "first row"));
  BOOST_TEST(same_scheme(parse_tableau("T = [0 0 0; 1 1 0; 0 1/2 1/2];"),
                         parse_tableau("0 0\n1 0\n.5 .5")));
}

BOOST_AUTO_TEST_CASE(heuns_method_in_many_spellings) {
  for (const char* text :
       {("from fractions import Fraction as F\nA = [[F(0), F(0)], [F(1), F(0)]]\nb = [F(1, 2), "
         "F(1,2)]"),
        "0 0 0\n1 1 0\n0 1/2 1/2",
        "std::array<std::array<double, 2>, 2> A{{{0, 0}, {1, 0}}};\nstd::array b{0.5, 0.5};",
        "A:\n[[0. 0.]\n [1. 0.]]\nb:\n[0.5 0.5]", "A = [[0. 0.]\n [1. 0.]]\nb = [0.5 0.5]",
        "\"0\",\"0\"\n\"1\",\"0\"\n\"0,5\",\"0,5\"", "0,0\n=2/2,0\n=1/2,=1/2"}) {
    BOOST_TEST(same_scheme(parse_tableau(text),
                           parse_tableau(R"({"A": [[0, 0], [1, 0]], "b": [0.5, 0.5]})")));
  }
  BOOST_TEST(has(parse_refusal("1/4 0 0\n0 1/4 0\n0 1/2 1/2"), "weights"));
}

BOOST_AUTO_TEST_CASE(inferences_are_stated) {
  const std::string stated =
      join(parse_tableau("Ai = [1]; bi = [1];\nAe = [0 0; 1 0]; be = [1 0];").inferences, ";");
  for (const char* inference : {"explicit part is the second table", "padded", "missing nodes"})
    BOOST_TEST(has(stated, inference));
  BOOST_TEST(
      has(parse_tableau("double A[2][2] = {{0, 0}, {1, 0}}, b[2] = {1/2, 1/2};").warnings.at(0),
          "C divides integers"));
}

BOOST_AUTO_TEST_CASE(several_schemes_need_a_choice_and_keep_their_own_constants) {
  const auto scheme = [](const char* value) {
    return std::string(R"(\begin{array}{c|c} \theta & \theta \\ \hline & 1 \end{array})") +
           "\nwith $\\theta = " + value + "$.\n";
  };
  const std::string both = scheme("1/2") + scheme("1");
  BOOST_TEST(has(parse_refusal(both), "--pick"));
  BOOST_TEST(parse_tableau(both, 1).implicit_part->A[0][0].value.text() == "1/2");
  BOOST_TEST(parse_tableau(both, 2).implicit_part->A[0][0].value.text() == "1");
  BOOST_TEST(has(refusal([&] { return parse_tableau(both, 3); }), "holds 2 schemes"));
}

BOOST_AUTO_TEST_CASE(bad_files_name_the_place_and_the_cause) {
  std::string tall;
  for (int i = 0; i < 1500; ++i) tall += i == 0 ? "[0]" : ",[0]";
  for (const auto& [text, message] : std::vector<std::pair<std::string, const char*>>{
           {" \n", "empty"},
           {"{\n\"A\": [[0]]\n\"b\": [1]}", "line 3: malformed JSON"},
           {R"({"A": [[0, 0], [1]], "b": [1, 0]})", "row 2 has 1 entries"},
           {R"({"A": [["1/0"]], "b": [1]})", "a[1,1]: cannot read \"1/0\": division by zero"},
           {R"({"A": [[1e999999999]], "b": [1]})", "a[1,1]"},
           {R"({"A": [[1]], "b": [1], "b": [2]})", "twice"},
           {R"({"A": [[1]], "b": [1], "order": 99})", "limits"},
           {R"({"explicit": {"A": [[1]], "b": [1]}, "implicit": {"A": [[1]], "b": [1]}})",
            "explicit a[1,1] is not zero"},
           {"{\"b\": [1], \"A\": [" + tall + "]}", "1500 stages are above the limit"},
           {"{\"A\": " + std::string(100000, '['), "nesting"},
           {"A = " + std::string(100000, '['), "nesting"},
           {"0;0;0\n02-Jan;02-Jan;0\n;0;1\n",
            "line 2: \"02-Jan\" looks like a fraction that a spreadsheet turned into a date"},
           {"0,0\n1/2/2025,0\n0,1\n", "date"},
           {"0 | 0 0\n1 | gama 0\n--+--\n  | 0 1\n",
            "line 2: explicit a[2,1]: cannot read \"gama\""},
           {"0 | 0 0 0\n1 | 1 0 0\n1 | 1 0\n--+--\n  | 0 1 0\n", "line 3: row 3 has 2 entries"},
           {"A = [0 0; 1 0]; b = [1 1]/2;\nA = inv(A);", "never run"},
           {"A = [0 0; 1 0];", "no weights"},
           {"0\n1 1\nc = 0 1 2 3\nb = 0 1", "c has 4 entries"},
           {"g = 2*g\ng | g\n--\n | 1", "defined by itself"},
           {"Some prose.", "no tableau found"}}) {
    BOOST_TEST(has(parse_refusal(text), message));
  }
}

BOOST_AUTO_TEST_CASE(names_are_matched_loosely) {
  for (const char* name : {"ARS(4,4,3)", "ars443", "ARS 4-4-3"})
    BOOST_TEST(load_tableau(name).id == "ars-443");
  BOOST_TEST(load_tableau("BHR(5,5,3)*").id == "bhr-553-star");
  BOOST_TEST(has(refusal([] { return load_tableau("ars-444"); }), "ars-443"));
}

BOOST_AUTO_TEST_SUITE_END()
