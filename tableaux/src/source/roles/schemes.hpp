// The schemes of a program: its methods without repetitions, in pairs where they belong together.
#pragma once

#include "source/roles/method.hpp"

namespace imexlab::detail::source {

struct Scheme {
  std::vector<Method> parts;  ///< in the order of the file
  std::string name{};
  std::vector<std::string> aliases{};
  std::vector<std::string> warnings{};
  std::string title{}, variable{}, scope{};  ///< what it might be called; see `Group`
};

/// In the order of the file. One that cannot be read has one part, with a `failure`.
[[nodiscard]] std::vector<Scheme> find_program_schemes(const Program& program,
                                                       const Setting& setting);

/// Warns of each array that stands beside a scheme and has not gone into any.
void name_unchecked(const Program& program, std::vector<Scheme>& schemes);

/// Calls `visit` for each entry of the method.
template <class Visit>
void for_each_term(const Method& method, Visit visit) {
  for (const Rows* rows : {&method.A, &method.beta, &method.dense}) {
    for (const Terms& row : *rows) {
      for (const Term& term : row) visit(term);
    }
  }
  for (const Terms* terms : {&method.b, &method.c, &method.embedding}) {
    for (const Term& term : *terms) visit(term);
  }
}

}  // namespace imexlab::detail::source
