// Step 3 of reading source code: from statements to the values that stand together in it.
#pragma once

#include <string>
#include <vector>

#include "source/values/value.hpp"

namespace imexlab::detail::source {

struct Binding {
  std::string name;  ///< as the file spells it; empty for an argument that has none
  Value value;
  int line = 0;
  std::string role_name{};   ///< of the parameter that takes it, if that is known
  bool inherited = false;    ///< from an enclosing scope, or from the scheme before
  bool accompanied = false;  ///< an array that a call takes together with a computed argument
  bool tabled = false;       ///< a number that has been put in a matrix
};

/// The variables of a scope until they are assigned anew, or the arguments of one call.
struct Group {
  std::vector<Binding> bindings{};
  std::string title{};  ///< the string or the constant that names the object
  std::string name{};   ///< of the variable that the object is assigned to
  std::string scope_name{};
  std::vector<std::string> aliases{};
  std::string
      context{};  ///< the names of the scopes around it, their bases, and the function called
  int scope = 0;  ///< a call shares this number with the variables around it
  bool is_call = false;
  bool expanded = false;       ///< in a function that is evaluated for one of its calls
  bool has_signature = false;  ///< the call is to a library whose parameters are known
  bool unfinished = false;     ///< its arrays were filled further after its scope had ended
};

/// The groups point into the tree and the scalars.
struct Program {
  Language language;
  Node tree{};
  ParameterValues parameters{};
  Scalars scalars{};
  std::vector<Group> groups{};
};

/// Fills in the groups. A variable whose name `belongs_to_a_tableau` ends its group when it is
/// assigned anew.
void evaluate_program(Program& program, std::size_t file_size,
                      bool (*belongs_to_a_tableau)(std::string_view name));

}  // namespace imexlab::detail::source
