#include "source/syntax/language.hpp"

#include <algorithm>
#include <array>

#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

// A cue that starts with a line break stands first on its line. Cues are in lower case.
constexpr std::array languages{
    Language{.name = "C or C++",
             .grammar = Grammar::c,
             .extensions = "c h cc cpp cxx c++ hh hpp hxx ipp tpp tcc inl def cu cuh",
             .cues = "\n#include|\n#define |std::|constexpr |\nstatic const |\nconst double "
                     "|\ndouble |\nvoid |\nint main|->a[|\ntemplate",
             .line_comments = "//",
             .comment_open = "/*",
             .comment_close = "*/",
             .continuation = "\\",
             .member_marks = ". ->",
             .round_indices = true,
             .divides_integers = true,
             .preprocessed = true},
    Language{.name = "Java",
             .grammar = Grammar::c,
             .extensions = "java",
             .cues = "\npublic class |static final |double[]|\nimport java",
             .line_comments = "//",
             .comment_open = "/*",
             .comment_close = "*/",
             .divides_integers = true,
             .shares_arrays = true},
    Language{.name = "C#",
             .grammar = Grammar::c,
             .extensions = "cs",
             .cues = "\nusing system|double[,]|static readonly |new[] {|{ get;",
             .line_comments = "//",
             .comment_open = "/*",
             .comment_close = "*/",
             .divides_integers = true,
             .shares_arrays = true,
             .preprocessed = true},
    Language{.name = "Go",
             .grammar = Grammar::go,
             .extensions = "go",
             .cues = "\nfunc |]float64|]float32| float64) | := range |\npackage main",
             .line_comments = "//",
             .comment_open = "/*",
             .comment_close = "*/",
             .divides_integers = true},
    Language{.name = "JavaScript or TypeScript",
             .grammar = Grammar::script,
             .extensions = "js mjs cjs jsx ts mts cts tsx",
             .cues = "\nexport |\nvar |console.log|: number|module.exports|) => |float64array",
             .line_comments = "//",
             .comment_open = "/*",
             .comment_close = "*/",
             .shares_arrays = true},
    Language{.name = "Rust",
             .grammar = Grammar::rust,
             .extensions = "rs",
             .cues = "[f64|[f32|\nfn |\npub fn |\nlet mut |vec![|: f64|\npub const |::<f64|>::new(",
             .line_comments = "// #",
             .comment_open = "/*",
             .comment_close = "*/",
             .divides_integers = true},
    Language{.name = "Python",
             .grammar = Grammar::python,
             .extensions = "py pyx pyi sage",
             .cues = "\nimport numpy|\nimport math|\nfrom math |\nfrom fractions |\nfrom sympy "
                     "|\ndef |np.array|np.zeros|np.sqrt|np.asarray|numpy.|torch.|):\n|\nself.",
             .line_comments = "#",
             .continuation = "\\",
             .shares_arrays = true},
    Language{.name = "Julia",
             .grammar = Grammar::julia,
             .extensions = "jl",
             .cues = "::type|smatrix|svector|@sarray|convert(t|map(t|zeros(t,|rational{|where {"
                     "|\n#=|float64[|\nusing linearalgebra|\nusing staticarrays",
             .line_comments = "#",
             .comment_open = "#=",
             .comment_close = "=#",
             .first_index = 1,
             .column_major = true,
             .spaces_separate = true,
             .shares_arrays = true},
    Language{.name = "MATLAB",
             .grammar = Grammar::matlab,
             .extensions = "m",
             .cues = "\nfunction [|strcmp(|\nclassdef |\notherwise\n|\n%{",
             .line_comments = "% #",
             .comment_open = "%{",
             .comment_close = "%}",
             .continuation = "...",
             .first_index = 1,
             .round_indices = true,
             .column_major = true,
             .spaces_separate = true},
    Language{.name = "Fortran",
             .grammar = Grammar::fortran,
             .extensions = "f90 f95 f03 f08 f for ftn f77 fpp",
             .cues = "\nsubroutine |\nimplicit none|\nimplicit double|\nreal(|\nreal*8|\ndouble "
                     "precision|parameter ::|.d0|.0d0|_dp|_wp|(/|\nend subroutine",
             .line_comments = "!",
             .continuation = "&",
             .member_marks = "%",
             .first_index = 1,
             .round_indices = true,
             .column_major = true,
             .divides_integers = true,
             .preprocessed = true,
             .ignores_case = true},
    Language{.name = "R",
             .grammar = Grammar::r,
             .extensions = "r",
             .cues = "<- c(|<- matrix(|<- list(|<- function|<- rbind(|= c(|matrix(c(|byrow",
             .line_comments = "#",
             .member_marks = "$ @",
             .first_index = 1,
             .column_major = true}};

const Language& language_with(Grammar grammar) {
  return *std::find_if(languages.begin(), languages.end(),
                       [&](const Language& language) { return language.is(grammar); });
}

const Language* by_extension(std::string_view extension) {
  const std::string wanted = lower(extension);
  for (const Language& language : languages) {
    if (is_one_of(wanted, language.extensions)) return &language;
  }
  return nullptr;
}

/// The start of the text in lower case, without indentation and lines of comment.
std::string sample_of(std::string_view text) {
  std::string sample = "\n";
  for (std::string_view line : split(text.substr(0, 1U << 17U), '\n')) {
    line = trim(line);
    const bool comment = line.starts_with("# ") || line.starts_with("% ") ||
                         line.starts_with("//") || line.starts_with("! ");
    sample.append(comment ? line.substr(0, 1) : line).append("\n");
  }
  return lower(sample);
}

const Language* by_cues(std::string_view sample) {
  const Language* best = nullptr;
  std::ptrdiff_t most = 0;
  for (const Language& language : languages) {
    const auto cues = split(language.cues, '|');
    const auto count = std::count_if(cues.begin(), cues.end(),
                                     [&](std::string_view cue) { return contains(sample, cue); });
    if (count > most) best = &language;
    most = std::max(most, count);
  }
  return best;
}

/// A snippet shows its language only in the way it writes arrays.
Grammar by_notation(std::string_view sample) {
  std::string tight(sample);
  std::erase(tight, ' ');
  const auto has_any = [&](std::string_view marks) {
    const auto all = split(marks, ' ');
    return std::any_of(all.begin(), all.end(), [&](auto mark) { return contains(tight, mark); });
  };
  if (has_any(R"(""" ''')")) return Grammar::python;
  if (has_any("{{ ={\n{ ={0 ={1 ={. ={- ]{ /*") || (has_any("][") && has_any("]=") && has_any(";")))
    return Grammar::c;
  for (auto at = tight.find("//"); at != std::string::npos; at = tight.find("//", at + 2)) {
    if (is_digit(tight[at - 1]) && is_digit(tight[at + 2])) return Grammar::julia;
  }
  if (has_any("[0]= ,0]= ][0] ],[ ],\n[ ],# ),( ),\n( \":[ ':[")) return Grammar::python;
  if (has_any("]= √ [end !(")) return Grammar::julia;
  return has_any("\nimport \nclass") ? Grammar::python : Grammar::matlab;
}

/// In fixed form the first five columns hold only labels and the marks of comments.
bool keeps_columns(std::string_view text) {
  const auto lines = split(text, '\n');
  return std::all_of(lines.begin(), lines.end(), [](std::string_view line) {
    const std::size_t first = line.find_first_not_of(" 0123456789");
    return first >= 5 || line[first] == '!' || line[first] == '\t' ||
           (first == 0 && contains("cCdD*#", line.substr(0, 1)));
  });
}

}  // namespace

const Language& python_notation() { return language_with(Grammar::python); }

bool is_source_extension(std::string_view extension) { return by_extension(extension) != nullptr; }

bool has_language_cue(std::string_view text) { return by_cues(sample_of(text)) != nullptr; }

Language language_of(std::string_view text, std::string_view extension) {
  const Language* named = by_extension(extension);
  const std::string sample = named == nullptr ? sample_of(text) : "";
  const Language* cued = named == nullptr ? by_cues(sample) : named;
  Language language = cued != nullptr ? *cued : language_with(by_notation(sample));
  language.guessed = named == nullptr;
  // Braces alone may be Mathematica's, even with semicolons. A type, or an array's size before its
  // values, shows C's.
  const bool declares = contains(sample, "double ") || contains(sample, "float ") ||
                        (contains(replace_all(sample, " ", ""), "]={") && contains(sample, ";"));
  const bool is_c = language.is(Grammar::c) && declares;
  language.uncertain = cued == nullptr && !is_c;
  language.fixed_form = language.is(Grammar::fortran) &&
                        !is_one_of(lower(extension), "f90 f95 f03 f08") && keeps_columns(text);
  return language;
}

}  // namespace imexlab::detail::source
