#include "source/method.hpp"

#include <fmt/format.h>

namespace imexlab::detail::source {

bool Method::is_explicit() const { return is_triangular(A, 0); }

void UsedNumbers::add(const Method& method) {
  for_each_term(method, [&](const Term& term) {
    if (!term.is_written() || term.value() == 0) return;
    places_.emplace(term.source->line, term.is_known() ? term.value() : 0);
    add_operands(term.source->scalar);
  });
}

/// Records the scalar and its operands. `has` looks up only non-integers in `operands_`, but deeply
/// nested formulas are recorded too, so that each is traversed only once.
void UsedNumbers::add_operands(const Scalar* scalar) {
  if (scalar == nullptr) return;
  if ((scalar->height > 3 || scalar->value != std::round(scalar->value)) &&
      !operands_.insert(scalar).second)
    return;
  if (scalar->operation == Scalar::stored) places_.emplace(scalar->line, scalar->value);
  add_operands(scalar->x);
  add_operands(scalar->y);
}

bool UsedNumbers::has(const Term& term) const {
  if (term.source == nullptr) return false;
  // Equal small integers share one Scalar throughout the file, so its address identifies only a
  // non-integer. Other terms are matched by line and value.
  return places_.contains({term.source->line, term.is_known() ? term.value() : 0}) ||
         (is_fraction(term) && operands_.contains(term.source->scalar));
}

double UsedNumbers::share(const Rows& rows) const {
  double all = 0;
  double used = 0;
  const bool has_fractions = any_term(rows, is_fraction);
  for (const Terms& row : rows) {
    for (const Term& term : row) {
      if (has_fractions ? !is_fraction(term) : !term.is_known() || term.value() == 0) continue;
      ++all;
      used += has(term) ? 1 : 0;
    }
  }
  return all > 0 ? used / all : 0;
}

std::string entry_name(const Term& term, const Language& language) {
  if (term.binding == nullptr) {
    std::string name;
    std::set<const Scalar*> seen;
    for_each_operand(term.source->scalar, seen, [&](const Scalar& operand) {
      if (operand.operation == Scalar::stored && name.empty()) name = operand.text;
      return operand.operation != Scalar::stored && name.empty();
    });
    return name.empty() ? "in the step" : name;
  }
  const Binding& binding = *term.binding;
  const std::string& name = binding.name.empty() ? binding.role_name : binding.name;
  if (term.row < 0) return name;
  const bool round = language.round_indices && !language.is(Grammar::c);
  const bool nested = !binding.value.list->matrix || language.has_braces();
  const std::string second =
      term.column < 0 ? "" : (nested && !round ? "][" : ",") + std::to_string(term.column);
  return fmt::format("{}{}{}{}{}", name, round ? '(' : '[', term.row, second, round ? ')' : ']');
}

double hash_of(const Rows& rows) {
  double hash = 0;
  for (const Terms& row : rows) {
    for (const Term& term : row)
      hash = term.value() == 0 || !term.is_known() ? hash : 1.01 * hash + term.value();
  }
  return hash;
}

double sum(const Terms& terms) {
  double total = 0;
  for (const Term& term : terms) total += term.value();
  return total;
}

std::size_t width_of(const Rows& rows) {
  std::size_t width = 0;
  for (const Terms& row : rows) width = std::max(width, row.size());
  return width;
}

Rows transposed(const Rows& rows) {
  Rows columns(width_of(rows), Terms(rows.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows[i].size(); ++j) columns[j][i] = rows[i][j];
  }
  return columns;
}

bool is_zero(const Terms& terms) {
  return std::all_of(terms.begin(), terms.end(),
                     [](const Term& term) { return term.value() == 0; });
}

bool is_known(const Terms& terms) {
  return std::all_of(terms.begin(), terms.end(), [](const Term& term) { return term.is_known(); });
}

bool is_fraction(const Term& term) {
  return term.is_known() && term.value() != std::round(term.value());
}

bool same_values(const Terms& x, const Terms& y) {
  for (std::size_t k = 0; k < std::max(x.size(), y.size()); ++k) {
    const double p = k < x.size() ? x[k].value() : 0;
    const double q = k < y.size() ? y[k].value() : 0;
    if (std::isnan(p) != std::isnan(q) || std::abs(p - q) > 1e-13 * std::max(std::abs(p), 1.0))
      return false;
  }
  return true;
}

bool same_tableau(const Method& x, const Method& y) {
  for (std::size_t i = 0; i < std::min(x.A.size(), y.A.size()); ++i) {
    if (!same_values(x.A[i], y.A[i])) return false;
  }
  return same_values(x.b, y.b);
}

bool same_method(const Method& x, const Method& y) {
  return same_tableau(x, y) && same_values(x.c, y.c) && same_values(x.embedding, y.embedding) &&
         defects_of(x) == defects_of(y) && x.reservations.size() == y.reservations.size();
}

std::size_t defects_of(const Method& method) {
  const auto differs = [](double x, double y) { return std::abs(x - y) > 1e-9; };
  std::size_t count = method.faults.size();
  for (const Term& weight : method.constants) count += differs(weight.value(), 1) ? 1 : 0;
  for (std::size_t i = 0; i < std::min(method.c.size(), method.A.size()); ++i)
    count +=
        method.c[i].source != nullptr && differs(method.c[i].value(), sum(method.A[i])) ? 1 : 0;
  return count;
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
    if (i >= std::ssize(rows) || !nodes[k].is_written()) continue;
    const bool agrees = near(nodes[k].value(), i < 0 ? 0 : sum(rows[i]));
    if (!agrees || nodes[k].value() != 0) balance += agrees ? 1 : -1;
  }
  return balance;
}

int quadrature_order(const Terms& weights, const Rows& rows) {
  std::vector<double> nodes;
  std::vector<double> terms;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    nodes.push_back(i < rows.size() ? sum(rows[i]) : 1);
    terms.push_back(weights[i].value());
  }
  int order = 0;
  for (; order < 16; ++order) {
    double total = 0;
    for (std::size_t i = 0; i < terms.size(); terms[i] *= nodes[i], ++i) total += terms[i];
    // Orders 1 and 2 get a loose tolerance, to pass rounded entries. Higher orders get tighter
    // ones, to tell two good quadrature rules apart.
    if (!(std::abs(total - 1.0 / (order + 1)) < (order < 2 ? 2e-3 : (order < 4 ? 1e-5 : 1e-8))))
      break;
  }
  return order;
}

bool cancels(const Terms& terms) {
  const double total = sum(terms);
  return near(total, 0) && std::ranges::any_of(terms, [&](const Term& term) {
           return std::abs(term.value()) > 10 * std::abs(total);
         });
}

}  // namespace imexlab::detail::source
