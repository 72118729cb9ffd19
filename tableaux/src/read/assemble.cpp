// From tables to a scheme: which part is which, which belong together, and their values.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "read/evidence.hpp"
#include "source/names.hpp"

namespace imexlab::detail {
namespace {

/// Either may be null.
struct Scheme {
  const Draft* explicit_part;
  const Draft* implicit_part;
  const Draft* unread_neighbour = nullptr;  ///< which may be the other half of a single table
};

bool is_explicit(const Draft& table, Constants& constants) {
  for (std::size_t i = 0; i < table.A.size(); ++i) {
    for (std::size_t j = i; j < table.A.size(); ++j) {
      if (constants.estimate(table.A[i][j]) != 0) return false;
    }
  }
  return true;
}

/// Whether the label calls the table explicit or implicit, if it does one of them.
std::optional<bool> labelled_explicit(const Draft& table) {
  const std::string label = lower(table.label);
  const bool says_explicit = contains(label, "expl") || label.ends_with("_ex");
  const bool says_implicit = contains(label, "impl") || label.ends_with("_im");
  return says_explicit == says_implicit ? std::nullopt : std::optional(says_explicit);
}

/// Whether the two stand under headings that name different schemes, such as the entries of a
/// library's manual.
bool named_apart(const Draft& first, const Draft& second) {
  const auto scheme = [](const Draft& table) {
    return source::scheme_words(source::words_of(table.name));
  };
  return !first.name.empty() && !second.name.empty() && scheme(first) != scheme(second);
}

/// Whether the table has failed, or would be explicit but for an entry or two that cannot be read.
bool is_of_unknown_kind(const Draft& table, Constants& constants) {
  int unknown = 0;
  for (std::size_t i = 0; i < table.A.size(); ++i) {
    for (std::size_t j = i; j < table.A.size(); ++j) {
      const double entry = constants.estimate(table.A[i][j]);
      if (std::isnan(entry) ? ++unknown > 2 : entry != 0) return false;
    }
  }
  return !table.failure.empty() || unknown > 0;
}

/// For each table, one of unknown kind among those that stand side by side with it, or null.
std::vector<const Draft*> unread_neighbours(const std::vector<Draft>& tables,
                                            Constants& constants) {
  const auto go_together = [](const Draft& first, const Draft& second) {
    const bool by_label = labelled_explicit(first) == true ? labelled_explicit(second) == false
                                                           : labelled_explicit(first) == false &&
                                                                 labelled_explicit(second) == true;
    return (second.beside_previous || (by_label && second.name.empty())) &&
           !named_apart(first, second);
  };
  std::vector<const Draft*> neighbours;
  for (std::size_t start = 0; start < tables.size(); start = neighbours.size()) {
    std::size_t end = start + 1;
    while (end < tables.size() && go_together(tables[end - 1], tables[end])) ++end;
    const Draft* unread = nullptr;
    for (std::size_t k = start; k < end && end > start + 1 && unread == nullptr; ++k) {
      if (is_of_unknown_kind(tables[k], constants)) unread = &tables[k];
    }
    neighbours.resize(end, unread);
  }
  return neighbours;
}

/// Neighbours are a pair if one is explicit and the other is not, or if their labels say so.
std::vector<Scheme> group(const std::vector<Draft>& tables, Constants& constants) {
  const std::vector<const Draft*> unread = unread_neighbours(tables, constants);
  std::vector<Scheme> schemes;
  bool claimed = false;  // by the table before it, where one of the two has failed
  for (std::size_t k = 0; k < tables.size(); ++k) {
    const Draft& table = tables[k];
    const bool was_claimed = std::exchange(claimed, false);
    const bool same_run =
        k + 1 < tables.size() && unread[k] != nullptr && unread[k + 1] == unread[k];
    if (!table.failure.empty()) {
      claimed = same_run && !was_claimed;
      continue;
    }
    const bool first_explicit = is_explicit(table, constants);
    schemes.push_back(first_explicit ? Scheme{&table, nullptr} : Scheme{nullptr, &table});
    if (unread[k] != &table) schemes.back().unread_neighbour = unread[k];
    if (k + 1 == tables.size() || was_claimed) continue;
    const Draft& next = tables[k + 1];
    claimed = same_run && !next.failure.empty();
    // A table beside an unreadable one may be its partner, so it is not paired with another.
    if (!next.failure.empty() ||
        (unread[k + 1] != unread[k] && unread[k] != &table && unread[k + 1] != &next))
      continue;
    const auto label = labelled_explicit(table);
    const bool by_label = label && labelled_explicit(next) == !*label;
    const bool by_structure = first_explicit != is_explicit(next, constants);
    const bool explicit_first = by_structure ? first_explicit : label.value_or(true);
    const Scheme pair = explicit_first ? Scheme{&table, &next} : Scheme{&next, &table};
    const std::size_t surplus = pair.explicit_part->A.size() - pair.implicit_part->A.size();
    if (by_label || (by_structure && surplus <= 1 && !named_apart(table, next))) {
      schemes.back() = pair;
      ++k;
    }
  }
  return schemes;
}

std::string describe(const Scheme& scheme) {
  const Draft& table =
      *(scheme.explicit_part != nullptr ? scheme.explicit_part : scheme.implicit_part);
  const bool pair = scheme.explicit_part != nullptr && scheme.implicit_part != nullptr;
  const char* kind = scheme.explicit_part != nullptr ? "an explicit method" : "an implicit method";
  return fmt::format("{} with {} stages at line {}", pair ? "a pair" : kind, table.A.size(),
                     table.line);
}

Butcher evaluate_table(const Draft& table, const char* part, Constants& constants) {
  const auto vector = [&](const Cells& cells, Entry entry) {
    std::vector<Coefficient> values;
    for (const Cell& cell : cells) {
      (entry.kind == Entry::Kind::A ? entry.column : entry.row) = static_cast<int>(values.size());
      values.push_back(at_place(fmt::format("line {}: {} {}", cell.line, part, entry.name()),
                                [&] { return constants.evaluate(cell); }));
    }
    return values;
  };
  Butcher method;
  for (int i = 0; i < std::ssize(table.A); ++i) method.A.push_back(vector(table.A[i], {.row = i}));
  method.b = vector(table.b, {.kind = Entry::Kind::b});
  method.c = vector(table.c, {.kind = Entry::Kind::c});
  method.b_embedded = vector(table.b_embedded, {.kind = Entry::Kind::b_embedded});
  return method;
}

/// Ascher, Ruuth and Spiteri print the implicit part without its empty first stage.
void pad_first_stage(Butcher& method) {
  const std::size_t s = method.A.size();
  method.A.insert(method.A.begin(), std::vector<Coefficient>(s));
  for (auto& row : method.A) row.insert(row.begin(), 0);
  for (auto* vector : {&method.b, &method.c, &method.b_embedded}) {
    if (vector->size() == s) vector->insert(vector->begin(), 0);
  }
  if (method.b_dense.size() == s)
    method.b_dense.insert(method.b_dense.begin(),
                          std::vector<Coefficient>(method.b_dense[0].size()));
}

void add_part(Tableau& tableau, const Draft& table, bool is_explicit, Constants& constants) {
  const char* part = is_explicit ? "explicit" : "implicit";
  (is_explicit ? tableau.explicit_part : tableau.implicit_part) =
      evaluate_table(table, part, constants);
  for (const std::string& inference : table.inferences) {
    if (std::count(tableau.inferences.begin(), tableau.inferences.end(), inference) == 0)
      tableau.inferences.push_back(inference);
  }
  if (labelled_explicit(table) == !is_explicit) {
    tableau.warnings.push_back(fmt::format(
        "the table at line {} is {} by its structure, whatever its label says", table.line, part));
  }
  if (table.order) tableau.order = std::min(*table.order, tableau.order.value_or(*table.order));
  if (table.embedded_order) tableau.embedded_order = table.embedded_order;
}

/// A Nyström method is printed as a table with two rows of weights, which sum to 1/2 and to 1. Its
/// rows sum to c²/2.
void recognise_nystrom(Tableau& tableau) {
  if (tableau.is_pair()) return;
  Butcher method = *parts(tableau)[0];
  if (method.c.empty() || method.b_embedded.empty()) return;
  std::vector<Number> sums = row_sums({{method.b, method.b_embedded}, {}});
  if (sums[0].value() > sums[1].value())
    std::swap(method.b, method.b_embedded), std::swap(sums[0], sums[1]);
  int signs = (std::abs(sums[0].value() - 0.5) < 1e-4 ? 2 : 0) +
              (std::abs(sums[1].value() - 1) < 1e-4 ? 1 : 0);
  sums = row_sums(method);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const double c = method.c[i].value.value();
    signs += (std::abs(sums[i].value() - c * c / 2) < 1e-4 ? 1 : 0) -
             (std::abs(sums[i].value() - c) < 1e-4 ? 1 : 0);
  }
  if (signs < 3) return;
  tableau = {.order = tableau.order,
             .inferences = {"its rows sum to c²/2, so it is a Runge–Kutta–Nyström method, with "
                            "weights for the position and for the velocity"},
             .warnings = tableau.warnings,
             .method_class = "nystrom",
             .blocks = {{"A", method.A},
                        {"c", {method.c}},
                        {"b", {method.b}},
                        {"b_velocity", {method.b_embedded}}}};
}

Tableau evaluate_scheme(const Scheme& scheme, Constants& constants) {
  const auto [explicit_part, implicit_part, unread_neighbour] = scheme;
  if (unread_neighbour != nullptr) {
    refuse(
        "line {}: this table may be half of a pair, and the one beside it at line {} cannot be "
        "read",
        (explicit_part != nullptr ? explicit_part : implicit_part)->line, unread_neighbour->line);
  }
  Tableau tableau;
  constants.forget_uses();
  if (explicit_part != nullptr) add_part(tableau, *explicit_part, true, constants);
  if (implicit_part != nullptr) add_part(tableau, *implicit_part, false, constants);
  complete_parts(tableau, std::less()(explicit_part, implicit_part),
                 explicit_part != nullptr ? explicit_part->line : 0);
  recognise_nystrom(tableau);
  if (tableau.order)
    tableau.inferences.push_back(fmt::format("the corner cell claims order {}", *tableau.order));
  StoredForm doubts;
  for (const auto& [name, line] : constants.choices) {
    tableau.inferences.push_back(
        fmt::format("{} has several definitions; the one at line {} is used", name, line));
    // A derivation gives an entry such as b_2 many values on its way.
    if (contains("abc", name.substr(0, 1)) && contains(name, "_"))
      doubts.assumptions = {fmt::format("{} has the value of line {}", name, line)};
  }
  if (!doubts.assumptions.empty()) tableau.stored_form = std::make_shared<StoredForm>(doubts);
  constants.parameters.describe(tableau);
  return tableau;
}

}  // namespace

void complete_parts(Tableau& tableau, bool explicit_first, int line) {
  auto& inferences = tableau.inferences;
  if (tableau.is_pair()) {
    inferences.insert(
        inferences.begin(),
        fmt::format("the explicit part is the {} table (line {}), as its diagonal is zero",
                    explicit_first ? "first" : "second", line));
    if (tableau.implicit_part->A.size() + 1 == tableau.explicit_part->A.size()) {
      pad_first_stage(*tableau.implicit_part);
      inferences.emplace_back(
          "the implicit part is one stage short, and was padded with an empty first stage");
    }
  } else {
    inferences.push_back(fmt::format("the table is a single {} method", part_name(tableau, 0)));
  }
  const auto all = parts(tableau);
  if (std::any_of(all.begin(), all.end(), [](const Butcher* part) { return part->c.empty(); })) {
    inferences.emplace_back("missing nodes are taken as the row sums");
  }
}

Contents assemble(Drafts drafts, int least_evidence) {
  const auto shared = std::make_shared<Drafts>(std::move(drafts));
  const auto is_evident = [&](const Draft* table) {
    return table != nullptr &&
           (least_evidence == 0 || evidence_for(*table, shared->constants) >= least_evidence);
  };
  Contents contents;
  for (const Draft& table : shared->tables) {
    if (!table.failure.empty() && is_evident(&table))
      contents.unread.push_back({table.name, table.line, table.failure});
  }
  for (const Scheme& scheme : group(shared->tables, shared->constants)) {
    if (!is_evident(scheme.explicit_part) && !is_evident(scheme.implicit_part)) continue;
    const Draft& table =
        *(scheme.explicit_part != nullptr ? scheme.explicit_part : scheme.implicit_part);
    contents.schemes.push_back({table.name, {}, table.line, describe(scheme), [shared, scheme] {
                                  return evaluate_scheme(scheme, shared->constants);
                                }});
  }
  return contents;
}

}  // namespace imexlab::detail
