// What the tokenizer, the parser and the evaluator need to know of a programming language.
#pragma once

#include <string_view>

namespace imexlab::detail::source {

/// Whose statements a language has. C++, Java and C# have those of C, and TypeScript has those of
/// JavaScript, which is `script`.
enum class Grammar { c, python, julia, matlab, fortran, rust, r, go, script };

/// The lists are separated by spaces.
struct Language {
  std::string_view name;
  Grammar grammar = Grammar::c;
  std::string_view extensions;
  std::string_view cues;  ///< phrases that give it away, separated by "|"
  std::string_view line_comments;
  std::string_view comment_open{}, comment_close{};
  std::string_view continuation{};  ///< joins the next line to this one
  std::string_view member_marks = ".";
  int first_index = 0;
  bool round_indices = false;     ///< A(i, j) is an entry
  bool column_major = false;      ///< of `reshape`, and of a single index into a matrix
  bool spaces_separate = false;   ///< [1 -2; 3 4] is a matrix
  bool divides_integers = false;  ///< 1/2 is 0
  bool shares_arrays = false;     ///< after B = A, a change to B changes A
  bool preprocessed = false;
  bool ignores_case = false;
  bool fixed_form = false;  ///< Fortran 77's columns
  bool guessed = false;     ///< from the content, as the file's name did not tell
  bool uncertain = false;   ///< guessed from nothing but the way in which it writes arrays

  [[nodiscard]] bool is(Grammar other) const { return grammar == other; }
  [[nodiscard]] bool has_semicolons() const {
    return is(Grammar::c) || is(Grammar::rust) || is(Grammar::script);
  }
  [[nodiscard]] bool has_braces() const { return has_semicolons() || is(Grammar::go); }
  [[nodiscard]] bool has_pointers() const {
    return (is(Grammar::c) && !shares_arrays) || is(Grammar::rust) || is(Grammar::go);
  }
};

/// The notation of descriptions and of the built-in forms.
[[nodiscard]] const Language& python_notation();

/// Whether files with this extension, such as "f90", are in one of the languages.
[[nodiscard]] bool is_source_extension(std::string_view extension);

/// Whether the text has a phrase that only programs have.
[[nodiscard]] bool has_language_cue(std::string_view text);

/// By the extension if that tells, and otherwise by the content.
[[nodiscard]] Language language_of(std::string_view text, std::string_view extension);

}  // namespace imexlab::detail::source
