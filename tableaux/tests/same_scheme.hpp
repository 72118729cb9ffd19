#pragma once

#include <cmath>

#include "imexlab/detail/parts.hpp"
#include "support.hpp"

namespace imexlab::test {

/// In A, b and the embedding, and exactly unless a relative tolerance is given.
inline boost::test_tools::predicate_result same_scheme(const Tableau& x, const Tableau& y,
                                                       double tolerance = 0) {
  using namespace detail;
  boost::test_tools::predicate_result result(
      x.stages() == y.stages() && x.is_pair() == y.is_pair() &&
      parts(x)[0]->b_embedded.size() == parts(y)[0]->b_embedded.size());
  if (!result) result.message() << "the shapes differ";
  for (const Entry& entry : result ? entries(x) : std::vector<Entry>{}) {
    if (entry.kind == Entry::Kind::c) continue;
    const Number& a = at(x, entry).value;
    const Number& b = at(y, entry).value;
    if (a == b || std::abs((a - b).value()) < tolerance * std::abs(a.value())) continue;
    result = false;
    result.message() << part_name(x, entry.part) << " " << entry.name() << ": " << a.text()
                     << " and " << b.text() << "; ";
  }
  return result;
}

}  // namespace imexlab::test
