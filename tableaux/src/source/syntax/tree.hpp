// Step 2 of reading source code: from tokens to one kind of tree for all the languages.
#pragma once

#include <string>
#include <vector>

#include "source/syntax/tokens.hpp"

namespace imexlab::detail::source {

/// The comments give the `text` and then the `parts` of each kind of node.
enum class Syntax : char {
  absent,         ///< an optional part that is left out
  opaque,         ///< why it is not understood
  number,         ///< as typed; the kind of a Fortran literal, if it has one
  string,         ///< without its quotes
  name,           ///< with its qualifiers, as in std::sqrt; a string of its template arguments
  unary,          ///< the operator; its operand
  binary,         ///< the operator; its operands
  conditional,    ///< –; the condition and the two values
  call,           ///< –; the function and the arguments
  index,          ///< –; the array and the indices
  member,         ///< the mark and the name, as in "->A"; the owner
  keyword,        ///< the name of an argument or a key; its value
  list,           ///< the opening bracket; the items
  rows,           ///< –; a list for each row of a matrix literal
  range,          ///< the operator; the start, the end and the step
  comprehension,  ///< –; the item, then a variable and its values for each loop
  cast,           ///< the type; the value
  parameter,      ///< the name; a string of its type, and its default
  assignment,     ///< the operator, "++" or "--" only after the target; the target and the value
  declaration,    ///< the type; the name, a list of the sizes, the value, and Fortran's kind
  sequence,       ///< "scope" if its declarations end with it; the statements
  block,          ///< a name, if it has one; a sequence with a scope of its own
  type,           ///< the name of a class or a module; a list of its bases, and the body
  function,       ///< the name; the parameters, the body, the type, and the named results
  choice,         ///< "switch" if a break leaves it; the branches
  branch,         ///< what it is called; the condition and the body
  for_each,       ///< "&" if the variable is a reference; the variable, its values and the body
  repetition,     ///< –; the condition, the body, and what ends each turn
  result,         ///< "value" for a last expression, which is no jump; what is returned
  jump,           ///< "break", "continue", "goto", or "leave" for a jump out of several loops
};

struct Node {
  Syntax kind = Syntax::absent;
  short height = 0;
  int line = 0;
  std::string text{};
  std::vector<Node> parts{};

  [[nodiscard]] bool is(Syntax other) const { return kind == other; }
  [[nodiscard]] const Node& operator[](std::size_t k) const { return parts[k]; }
};

/// The tallest tree. It bounds every recursion over one.
constexpr int max_height = 400;

/// The statements of a file, as a sequence. What is not understood becomes an opaque node.
[[nodiscard]] Node parse(const Tokens& tokens, const Language& language);

}  // namespace imexlab::detail::source
