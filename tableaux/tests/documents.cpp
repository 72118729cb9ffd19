// What the readers of documents must refuse, list as unread, or pass over.
#include "imexlab/detail/contents.hpp"
#include "imexlab/detail/text.hpp"
#include "same_scheme.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

/// What an audit of one file gets: the schemes, and the reasons for all else.
struct Reading {
  Reading(const std::string& text, const char* extension, bool search = false) {
    try {
      const Contents contents = find_schemes(text, extension, {search});
      for (const UnreadScheme& scheme : contents.unread) unread += scheme.reason + "\n";
      for (const FoundScheme& scheme : contents.schemes) {
        try {
          schemes.push_back(scheme.read());
        } catch (const std::invalid_argument& error) {
          unread += std::string(error.what()) + "\n";
        }
      }
    } catch (const std::invalid_argument& error) {
      unread = error.what();
    }
  }

  std::vector<Tableau> schemes;
  std::string unread;
};

void expect_scheme(const std::string& text, const char* extension, const char* id) {
  for (const bool search : {false, true}) {
    const Reading reading(text, extension, search);
    BOOST_TEST_CONTEXT(text << reading.unread) {
      BOOST_TEST(reading.unread.empty());
      BOOST_TEST(reading.schemes.size() == 1U);
      if (!reading.schemes.empty()) BOOST_TEST(same_scheme(reading.schemes[0], load_tableau(id)));
    }
  }
}

void expect_no_verdict(const std::string& text, const char* extension, const char* cause,
                       bool search = false) {
  const Reading reading(text, extension, search);
  BOOST_TEST_CONTEXT(text) {
    BOOST_TEST(reading.schemes.empty());
    BOOST_TEST(has(reading.unread, cause));
  }
}

const std::string kutta_array = R"(\begin{array}{c|ccc}
0 & 0 & 0 & 0 \\
1/2 & 1/2 & 0 & 0 \\
1 & -1 & 2 & 0 \\ \hline
 & 1/6 & 2/3 & 1/6
\end{array})";

}  // namespace

BOOST_AUTO_TEST_SUITE(documents_suite)

BOOST_AUTO_TEST_CASE(macros_of_the_preamble_spoil_no_table) {
  expect_scheme(R"(\def\paint@on{\let\paint@font=\itshape} \def\paint#1{\paint@on #1})"
                "\n" +
                    kutta_array,
                "tex", "kutta-3");
  expect_scheme(R"(\def\again{\ifnum\n=0 \else\again\fi})"
                "\n" +
                    kutta_array,
                "tex", "kutta-3");
}

BOOST_AUTO_TEST_CASE(a_redefined_macro_changes_only_later_tables) {
  const std::string table = R"(\begin{array}{c|c} \w & \w \\ \hline & 1 \end{array})"
                            "\n";
  const Reading reading("\\newcommand{\\w}{1/2}\n" + table + "\\renewcommand{\\w}{1}\n" + table,
                        "tex");
  BOOST_TEST(same_scheme(reading.schemes.at(0), load_tableau("implicit-midpoint")));
  BOOST_TEST(same_scheme(reading.schemes.at(1), load_tableau("backward-euler")));
}

BOOST_AUTO_TEST_CASE(a_table_without_weights_is_refused) {
  for (const char* text :
       {"0 |\n1/2 | 1/2\n1/2 | 0 1/2\n1 | 0 0 1", "0 |\n1/2 | 1/2\n3/4 | 0 3/4", "0 |\n1 | 1",
        "0 | 0 0 0\n1/2 | 1/2 0 0\n1 | -1 2 0", "1/4 | 1/4\n1 | 3/4 1/4",
        "0\n1/2 1/2\n1/2 0 1/2\n1 0 0 1", "0\n1/2 0\n-1 2 0", "1/4\n3/4 1/4",
        "0,,,\n0.5,0.5,,\n1,-1,2,", "0,0,0,0\n0.5,0.5,0,0\n1,-1,2,0", "0,,\n0.5,,\n-1,2,",
        "| c | A | | |\n|---|---|---|---|\n| 0 | | | |\n| 1/2 | 1/2 | | |\n| 1 | -1 | 2 | |",
        R"(\begin{array}{c|ccc} 0 \\ 1/2 & 1/2 \\ 1 & -1 & 2 \\ \hline \end{array})"})
    expect_no_verdict(text, "", "weights are missing");
  expect_no_verdict("0 |\n1/2 | 1/2\n1/2 | 0 1/2\n1 | 0 0 1", "txt", "weights are missing", true);
}

BOOST_AUTO_TEST_CASE(a_corner_of_the_weights_is_the_claimed_order) {
  BOOST_TEST((parse_tableau("0 |\n1 | 1\n2 | 1/2 1/2").order == 2));
  BOOST_TEST((parse_tableau("0 |\n1 | 1\n---\n1 | 0 1").order == 1));
  BOOST_TEST((parse_tableau("0 | 0 0\n1 | 1 0\n1 | 0 1").order == 1));
}

BOOST_AUTO_TEST_CASE(latex_is_read_under_any_comment_leader) {
  for (const auto& [leader, extension] :
       std::vector<std::pair<std::string, const char*>>{{"/// ", "cpp"},
                                                        {"//! ", "rs"},
                                                        {"!> ", "f90"},
                                                        {"!! ", "f90"},
                                                        {"C ", "f"},
                                                        {"# ", "py"},
                                                        {"#' ", "R"},
                                                        {"% ", "m"}}) {
    expect_scheme(leader + replace_all("\\f[ " + kutta_array + " \\f]", "\n", "\n" + leader),
                  extension, "kutta-3");
  }
  const std::string starred =
      "/**\n * \\f[" + replace_all(kutta_array, "\n", "\n * ") + "\\f]\n */\nclass K;";
  expect_scheme(starred, "hpp", "kutta-3");
  expect_scheme(starred, "", "kutta-3");
  expect_scheme("\"\"\"" + replace_all(kutta_array, "\\", "\\\\") + "\"\"\"\nx = 1", "py",
                "kutta-3");
  expect_no_verdict(replace_all(starred, "& 1/6\n", "& 1/6 & 0\n"), "hpp", "4 weights", true);
}

BOOST_AUTO_TEST_CASE(general_linear_blocks_are_not_taken_for_nodes) {
  expect_scheme(R"(\begin{array}{cc|c} 0 & 0 & 1 \\ 1/2 & 0 & 1 \\ \hline 0 & 1 & 1 \end{array})",
                "tex", "midpoint");
  expect_scheme(R"(\left[\begin{array}{c|c} 0 & 1 \\ \hline 1 & 1 \end{array}\right])", "tex",
                "euler");
  expect_no_verdict(R"(\begin{array}{c|c} A & U \\ \hline B & V \end{array} =
      \begin{array}{c|cc} 0 & 1 & 0 \\ \hline 3/2 & 1 & -1/2 \\ 1 & 0 & 0 \end{array})",
                    "tex", "general linear");
}

BOOST_AUTO_TEST_CASE(a_further_matrix_leaves_no_verdict) {
  const std::string pair = R"(\hat A = \begin{bmatrix} 0&0 \\ 1&0 \end{bmatrix},
      A = \begin{bmatrix} 0&0 \\ 1/2&1/2 \end{bmatrix}, \hat b = (1/2, 1/2), b = (1/2, 1/2),
)";
  BOOST_TEST(Reading(pair, "tex").schemes.at(0).is_pair());
  for (const char* name : {"\\dot{A}", "\\bar A", "A'", "A^{(3)}", "A_{\\mathrm{d}}", "\\Gamma"}) {
    for (const bool search : {false, true})
      expect_no_verdict(pair + name + R"( = \begin{bmatrix} 0&0 \\ 0&1 \end{bmatrix})", "tex",
                        " matrix", search);
  }
  for (const char* entry :
       {"\\gamma_{21}", "a^{I}_{22}", "a_{22}^{I}", "\\dot a_{21}", "\\tilde a_{22}"})
    expect_no_verdict(std::string("$a_{21} = 1, b_1 = 1/2, b_2 = 1/2, ") + entry + " = 1$", "tex",
                      " matrix");
  expect_no_verdict(replace_all(pair, "b = (1/2, 1/2)", "b = (1/2, 1/2, 0)"), "tex",
                    "sizes differ");
}

BOOST_AUTO_TEST_CASE(half_a_pair_gets_no_verdict) {
  const std::string implicit =
      R"(\begin{array}{c|cc} 0 & 0 & 0 \\ 1 & 1/2 & 1/2 \\ \hline & 1/2 & 1/2 \end{array})";
  for (const std::string& spoilt : {replace_all(kutta_array, "& 2/3", "& 2/3 & 0"),
                                    replace_all(kutta_array, "& 2 &", "& x = 2 &"),
                                    replace_all(kutta_array, "& 2 & 0", "& 2 & O")}) {
    for (const bool search : {false, true}) {
      expect_no_verdict(spoilt + "\\qquad\n" + implicit, "tex", "half of a pair", search);
      expect_no_verdict(implicit + "\\qquad\n" + spoilt, "tex", "half of a pair", search);
    }
    BOOST_TEST(Reading(spoilt + "\n\\section{Trapezoid}\n" + implicit, "tex").schemes.size() == 1U);
  }
}

BOOST_AUTO_TEST_CASE(what_looks_like_a_further_tableau_is_listed) {
  for (
      const char* other :
      {R"(\begin{array}{cccc} 0 \\ 1/3 & 1/3 \\ 2/3 & 0 & 2/3 \\ & 1/4 & 0 & 3/4 \end{array})",
       R"(A = \begin{pmatrix} 0 & 0 \\ 1 & 0 \end{pmatrix}, b = (1/2, 1/2))",
       R"(\begin{array}{c|c} c & \begin{matrix} 0 & 0 \\ 1 & 0 \end{matrix} \\ \hline & b \end{array})",
       "0 |\n1/3 | 1/3\n2/3 | 0 2/3\n---\n | 1/4 0 3/4"}) {
    const Reading reading(kutta_array + "\n\n## Another\n\n" + other, "md");
    BOOST_TEST(reading.schemes.size() == 1U, other);
    BOOST_TEST(!reading.unread.empty(), other);
  }
}

BOOST_AUTO_TEST_CASE(a_search_needs_evidence) {
  for (const auto& [text, extension] : std::vector<std::pair<std::string, const char*>>{
           {"pump curve\n\n2.0 0.0\n0.0 1.0\n1.0 4.5\n", "txt"},
           {"0 0 0\n1 0 0\n0 1 0\n0 0 1\n", "txt"},
           {"1.001\n1.002\n1.003\n", "txt"},
           {"0.9,0.1\n0.2,0.8\n0.3,0.7\n", "csv"},
           {"Runge-Kutta timings\n\n| n | t |\n|---|---|\n| 10 | 0.5 |\n| 20 | 1.1 |\n| 40 | 2.3 "
            "|\n",
            "md"},
           {R"({"A": [[1, 2], [3, 4]], "b": [5, 6]})", "json"},
           {R"({"a": [1], "b": [2], "explicit": true})", "json"},
           {R"({"a": [1, "b": )", "json"},
           {std::string("PK\3\4\0\0\0\1\2\3\4\5\6\7", 14), "txt"},
           {std::string(max_file_bytes + 1, 'x'), "csv"}}) {
    const Reading reading(text, extension, true);
    BOOST_TEST((reading.schemes.empty() && reading.unread.empty()), text.substr(0, 80)
                                                                        << reading.unread);
  }
  expect_scheme("0 0\n1/2 0\n0 1", "txt", "midpoint");
  BOOST_TEST(Reading("0 0 0\n1/2 0 0\n-1 2 0\n1/6 2/3 1/5", "txt", true).schemes.size() == 1U);
  expect_no_verdict(R"({"A": [[0]], "b": [1)", "json", "malformed", true);
  expect_no_verdict("Butcher" + std::string(max_file_bytes, ' '), "txt", "limit", true);
}

BOOST_AUTO_TEST_SUITE_END()
