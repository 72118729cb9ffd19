// What the entries of arrays show.
#include "source/roles/arrays.hpp"

namespace imexlab::detail::source {

std::size_t width_of(const Rows& rows) {
  std::size_t width = 0;
  for (const Terms& row : rows) width = std::max(width, row.size());
  return width;
}

bool is_zero(const Terms& terms) {
  return std::all_of(terms.begin(), terms.end(),
                     [](const Term& term) { return term.value() == 0; });
}

bool is_fraction(const Term& term) {
  return term.is_known() && term.value() != std::round(term.value());
}

bool is_triangular(const Rows& rows, int offset) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = i + offset; j < rows[i].size(); ++j) {
      if (rows[i][j].value() != 0) return false;
    }
  }
  return true;
}

int node_balance(const Terms& nodes, const Rows& rows, int shift) {
  int balance = 0;
  for (int k = 0; k < std::ssize(nodes); ++k) {
    const int i = k + shift;
    if (i >= std::ssize(rows) || nodes[k].source == nullptr) continue;
    const bool agrees = near(nodes[k].value(), i < 0 ? 0 : sum(rows[i]));
    if (!agrees || nodes[k].value() != 0) balance += agrees ? 1 : -1;
  }
  return balance;
}

double sum(const Terms& terms) {
  double total = 0;
  for (const Term& term : terms) total += term.value();
  return total;
}

}  // namespace imexlab::detail::source
