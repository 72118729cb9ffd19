// Step 3 of reading source code: from statements to the values that stand together in it.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "source/values/heap.hpp"

namespace imexlab::detail::source {

struct Binding {
  std::string name;  ///< as the file spells it; empty for an argument that has none
  Value value;       ///< a copy, which nothing changes any more
  int line = 0;
  std::string role_name{};  ///< of the parameter that takes it, if that is known
  bool inherited = false;   ///< from an enclosing scope, or from the scheme before

  /// Whether a call has taken the array together with a computed argument.
  [[nodiscard]] bool accompanied() const { return value.is_array() && value.list->accompanied; }
};

/// The variables of a scope until they are assigned anew, or the arguments of one call.
struct Group {
  std::vector<Binding> bindings{};
  std::string title{};  ///< the string or the constant that names the object
  std::string name{};   ///< of the variable that the object is assigned to
  std::string scope_name{};
  std::vector<std::string> aliases{};
  std::string
      context{};       ///< the names of the scopes around it, their bases, and the function called
  std::string path{};  ///< the scope as a description names it
  int scope = 0;       ///< a call shares this number with the variables around it
  int changed_at = 0;  ///< the line that changes its arrays after its scope has ended
  bool is_call = false;
  bool expanded = false;       ///< in a function that is evaluated for one of its calls
  bool has_signature = false;  ///< the call is to a library whose parameters are known
  bool withdrawn = false;      ///< a later group shows the same arrays, or shows them right
};

/// The groups point into the tree, the scalars and the heap.
struct Program {
  Language language;
  Node tree{};
  std::deque<Node> notations{};  ///< the expressions of its description
  ParameterValues parameters{};
  Scalars scalars{};
  Heap heap{};
  std::deque<Group> groups{};
};

}  // namespace imexlab::detail::source
