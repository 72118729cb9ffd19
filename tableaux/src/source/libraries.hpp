// What is known of libraries and of the forms in which they store a method. It is all data, from
// tableaux/data/libraries.json.
#pragma once

#include <string>
#include <vector>

#include "source/syntax/tree.hpp"

namespace imexlab::detail::source {

/// A way to store a method, such as Williamson's 2N form, given by its step.
struct StepForm {
  std::string name, title;
  std::vector<std::string> arrays;
  int rank = 1;  ///< of its arrays
  Node step;
};

[[nodiscard]] const std::vector<StepForm>& step_forms();
/// Refuses a name that no form has.
[[nodiscard]] const StepForm& step_form(std::string_view name);

/// The role of each argument of a library's function, with "-" for one of no concern. Empty if the
/// function is not known.
[[nodiscard]] const std::vector<std::string>& signature_of(std::string_view function);

/// A vector operation such as axpy, or null. The owner of a method counts as an argument.
[[nodiscard]] const Node* routine_called(std::string_view function, std::size_t arguments,
                                         bool is_method);

/// The line of what is not in the file, but in a description or a built-in form.
constexpr int notation_line = 1'000'000'000;

/// Statements in Python's notation.
[[nodiscard]] Node parse_notation(const std::string& text);

}  // namespace imexlab::detail::source
