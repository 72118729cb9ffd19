// The nodes, the embedding and the dense output of a method whose matrix and weights are found.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/method.hpp"

namespace imexlab::detail::source {
namespace {

std::string called(const Array& array) {
  return array.name.empty() ? fmt::format("the array at line {}", array.line) : quote(array.name);
}

bool is_known(const Terms& terms) {
  return std::all_of(terms.begin(), terms.end(), [](const Term& term) { return term.is_known(); });
}

void drop_unset(Terms& terms, std::size_t size) {
  while (terms.size() > size && !terms.back().is_written()) terms.pop_back();
}

/// The stage f(yₙ₊₁) that an error estimate or an interpolant uses, and the next step starts with.
void add_last_stage(Method& method, const Array& user) {
  method.A.push_back(method.b);
  for (Terms& row : method.A) row.emplace_back();
  method.b.emplace_back();
  method.added_stage = true;
  method.inferences.push_back(called(user) +
                              " has one entry more, for a last stage that repeats the weights");
}

void attach_embedding(Method& method, const Cast& cast) {
  const std::size_t s = method.stages();
  if (!method.embedding.empty()) {
    drop_unset(method.embedding, s);
    if (method.embedding.size() < s) method.embedding.resize(s);
    if (method.embedding.size() > s)
      method.failure = "the embedding has more entries than there are stages";
    return;
  }
  if (cast.embedding == nullptr || cast.embedding->rank != 1) return;
  const Array& array = *cast.embedding;
  Terms terms = array.entries();
  drop_unset(terms, s);
  if (!is_known(terms) || is_zero(terms)) return;
  if (terms.size() == s + 1 && terms[0].value() == 0 && method.b[0].value() != 0) {
    terms.erase(terms.begin());
    method.inferences.push_back(called(array) + " starts with an entry that is not used");
  }
  if (terms.size() == s + 1 && method.form == Method::Form::butcher &&
      is_triangular({method.A[0]}, 0))
    add_last_stage(method, array);
  if (terms.size() < s &&
      (array.open || (terms.size() + 1 == s && !array.hints.is(Name::Letter::b) &&
                      near(sum(terms), cast.differences ? 0 : 1))))
    terms.resize(s);
  if (terms.size() != method.stages()) {
    if (array.hints.is(Name::Letter::b) && !array.gathered && terms.size() != s + 1)
      method.failure =
          fmt::format("{} has {} entries, but there are {} stages", called(array), terms.size(), s);
    return;
  }
  method.embedding = std::move(terms);
  method.differences = cast.differences;
  if (cast.differences) {
    method.inferences.push_back(
        fmt::format("{} holds error weights, taken as b − b̂; the other sign gives the same orders",
                    called(array)));
  } else if (!array.hints.has("hat embed embedded")) {
    method.inferences.push_back(called(array) + " is the embedding");
  }
}

void attach_nodes(Method& method, const Array& array) {
  const std::size_t s = method.stages();
  Terms nodes = array.entries();
  drop_unset(nodes, s);
  if (array.rank != 1 || !is_known(nodes)) return;
  const bool butcher = method.form == Method::Form::butcher;
  const bool first_is_zero = !butcher || sum(method.A[0]) == 0;
  const bool skips_first =
      butcher && (nodes.size() < s || (array.gathered && nodes.size() == s))
          ? (nodes[0].source != nullptr &&
             node_balance(nodes, method.A, 1) > node_balance(nodes, method.A, 0)) ||
                (nodes.size() + 1 == s && nodes[0].value() != 0 && !array.open)
          : nodes[0].value() != 0 &&
                (nodes.size() + 1 == s ||
                 (nodes.size() == s && butcher &&
                  node_balance(nodes, method.A, 1) == static_cast<int>(s) - 1 && s > 2 &&
                  nodes.back().value() == 1));
  // Beside a matrix without its first row, the nodes may be filled up with a zero.
  const bool padded =
      method.added_first_row && nodes.size() == s && nodes[0].value() != 0 &&
      nodes.back().value() == 0 &&
      node_balance(nodes, method.A, 1) > std::max(node_balance(nodes, method.A, 0), 0);
  if (padded) nodes.pop_back();
  if ((skips_first || padded) && first_is_zero) {
    nodes.insert(nodes.begin(), Term{});
    method.inferences.push_back(called(array) + " leaves out the first node");
  }
  if (nodes.size() == s + 1 && nodes.back().value() == 1) nodes.pop_back();  // the end of the step
  if (nodes.size() > s && !method.warnings.empty()) nodes.resize(s);  // those of unchecked rows
  const bool firm = array.hints.is(Name::Letter::c) && !array.gathered;
  if (nodes.size() > s || (nodes.size() + 1 < s && firm && !array.open)) {
    if (firm)
      method.failure =
          fmt::format("{} has {} entries, but there are {} stages", called(array), nodes.size(), s);
    return;
  }
  method.partial_nodes = array.gathered || (nodes.size() < s && !array.open) ||
                         (method.added_stage && nodes.size() + 1 == s);
  if (!array.hints.is(Name::Letter::c) || array.name.size() > 8)
    method.inferences.push_back(called(array) + " holds the nodes");
  nodes.resize(s);
  if (method.partial_nodes && std::any_of(nodes.begin() + 1, nodes.end(),
                                          [](const Term& node) { return node.source == nullptr; }))
    method.inferences.push_back(
        fmt::format("the nodes that {} leaves out are taken as the row sums", called(array)));
  method.c = std::move(nodes);
}

/// A row for each stage and a column for each power of θ, or the other way round. As Σ bᵢ(θ) = θ,
/// the column that sums to 1 is that of the first power.
void attach_dense(Method& method, const Array& array) {
  Rows rows = array.rows;
  const std::size_t s = method.stages();
  const bool named = array.hints.has(dense_words) || array.hints.is(Name::Letter::p);
  if (array.rank == 1) {
    const std::size_t degree = array.entries().size() / s;
    if (degree == 0 || array.entries().size() != degree * s) return;
    rows.clear();
    for (auto next = array.entries().begin(); next != array.entries().end(); next += degree)
      rows.emplace_back(next, next + degree);
  }
  const std::size_t degree = width_of(rows);
  if (degree == 0 || degree * rows.size() > most_entries) return;
  for (Terms& row : rows) row.resize(degree);
  const auto turned = [](const Rows& matrix) {
    Rows columns(matrix[0].size());
    for (const Terms& row : matrix) {
      for (std::size_t k = 0; k < row.size(); ++k) columns[k].push_back(row[k]);
    }
    return columns;
  };
  const auto ends_at_weights = [&](const Rows& matrix) {
    const int balance =
        matrix.size() == s || matrix.size() == s + 1 ? node_balance(method.b, matrix, 0) : -1000;
    return balance;
  };
  if (ends_at_weights(turned(rows)) > ends_at_weights(rows)) rows = turned(rows);
  Rows powers = turned(rows);
  if (!std::all_of(rows.begin(), rows.end(), is_known) || powers.size() > 20) return;
  if (near(sum(powers.back()), 1) ||
      (powers.size() > 2 && is_zero(powers.back()) && near(sum(powers[powers.size() - 2]), 1))) {
    std::reverse(powers.begin(), powers.end());
    if (powers.size() > 1)
      method.inferences.push_back(called(array) + " has the highest power first");
  }
  if (powers.size() > 1 && is_zero(powers[0])) powers.erase(powers.begin());
  // Interpolants in other bases are common, so one of the two sums must fit even if the name does.
  const int balance = ends_at_weights(rows);
  const bool linear = near(sum(powers[0]), 1);
  if (balance == -1000 || (named ? balance <= 0 && !linear : balance <= 0 || !linear)) return;
  if (rows.size() == s + 1) {
    if (method.form != Method::Form::butcher) return;
    add_last_stage(method, array);
    if (!method.embedding.empty()) method.embedding.emplace_back();
  }
  method.dense = turned(powers);
  method.inferences.push_back(called(array) + " holds the dense output");
}

/// C programs that count from 1 leave a first row and column unused.
void drop_unused_stage(Method& method) {
  const auto unset = [](const Term& term) { return !term.is_written(); };
  const auto first_unset = [](const Terms& terms) {
    return terms.empty() || terms[0].value() == 0;
  };
  if (method.form != Method::Form::butcher || method.stages() < 3 || !unset(method.b[0]) ||
      !method.is_explicit() ||
      !std::all_of(method.A.begin(), method.A.end(),
                   [&](const Terms& row) { return unset(row[0]); }) ||
      !first_unset(method.c) || !first_unset(method.embedding) || !method.dense.empty())
    return;
  method.A.erase(method.A.begin());
  for (Terms& row : method.A) row.erase(row.begin());
  for (Terms* terms : {&method.b, &method.c, &method.embedding}) {
    if (!terms->empty()) terms->erase(terms->begin());
  }
  method.inferences.emplace_back("the first row and column are never set, and are left out");
}

}  // namespace

void attach_vectors(Method& method, const Cast& cast) {
  attach_embedding(method, cast);
  if (cast.dense != nullptr && cast.dense != cast.beta && method.c.empty())
    attach_dense(method, *cast.dense);
  if (cast.nodes != nullptr && method.c.empty()) attach_nodes(method, *cast.nodes);
  if (!method.c.empty() && method.c.size() < method.stages()) {
    method.c.resize(method.stages());
    method.partial_nodes = true;
  }
  if (!cast.has_partner) drop_unused_stage(method);
  if (method.form == Method::Form::butcher && !is_triangular(method.A, 1)) {
    bool upper = true;
    for (std::size_t i = 0; i < method.A.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) upper = upper && method.A[i][j].value() == 0;
    }
    if (upper)
      method.warnings.push_back(
          called(*cast.matrix) +
          " is upper triangular, and is checked as it stands; it may be transposed");
  }
}

}  // namespace imexlab::detail::source
