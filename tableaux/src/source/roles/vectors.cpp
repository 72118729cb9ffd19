// The nodes, the embedding and the dense output that go with a matrix and its weights.
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

void drop_unset(Terms& terms, std::size_t size) {
  while (terms.size() > size && !terms.back().is_written()) terms.pop_back();
}

/// Appends the first-same-as-last stage f(yₙ₊₁), which the error estimate or interpolant in `user`
/// needs.
void add_last_stage(Reading& reading, const Array& user) {
  reading.A.push_back(reading.b);
  for (Terms& row : reading.A) row.emplace_back();
  for (Terms* terms : {&reading.b, &reading.c, &reading.embedding})
    terms->resize(terms->empty() ? 0 : reading.A.size());
  if (!reading.constants.empty()) reading.constants.push_back(reading.constants.back());
  reading.inferences.push_back(user.title() +
                               " has one entry more, for a last stage that repeats the weights");
}

/// Returns whether the array has been dealt with.
bool attach_embedding(Reading& reading, const Neighbour& other) {
  const Array& array = *other.array;
  const std::size_t s = reading.stages();
  Terms terms = array.entries();
  drop_unset(terms, s);
  const double total = sum(terms);
  const bool marked = other.hint == Hint::embedding || other.hint == Hint::differences;
  const bool alike = reading.weights != nullptr &&
                     array.hints.letter == reading.weights->hints.letter && !array.gathered &&
                     (other.hint != Hint::nodes || near(total, 1)) &&
                     (!array.hints.is(Letter::none) || near(total, 1) || array.name.empty());
  const bool doubtful =
      array.gathered || other.own.is(Letter::d) || other.own.is(Letter::e)
          ? !is_triangular(reading.A, 1) || (array.gathered && other.own.is(Letter::d))
          : !marked && !alike;
  if (!is_known(terms) || is_zero(terms) ||
      (same_values(terms, reading.b) && other.hint != Hint::embedding) ||
      (doubtful && !cancels(terms) &&
       (!near(total, 1) || (!marked && other.hint != Hint::weights))))
    return false;
  if (terms.size() == s + 1 && terms[0].value() == 0 && reading.b[0].value() != 0) {
    terms.erase(terms.begin());
    reading.inferences.push_back(array.title() + " starts with an entry that is not used");
  }
  if (terms.size() == s + 1 && is_zero(reading.A[0]) &&
      (marked || near(total, 1) || cancels(terms)))
    add_last_stage(reading, array);
  if (terms.size() < s &&
      (array.open || (terms.size() + 1 == s && (near(total, 1) || cancels(terms)))))
    terms.resize(s);
  if (terms.size() != reading.stages()) {
    if (marked && other.own.is(Letter::b) && !array.gathered && terms.size() != s + 1)
      reading.failure =
          fmt::format("{} has {} entries, but there are {} stages", array.title(), terms.size(), s);
    return !reading.failure.empty();
  }
  reading.differences =
      cancels(terms) ||
      (other.hint == Hint::differences ? !near(total, 1)
                                       : other.own.has("tilde est") && std::abs(total) < 0.5);
  reading.embedding = std::move(terms);
  if (reading.differences)
    reading.inferences.push_back(
        array.title() +
        " holds error weights, taken as b − b̂; the other sign gives the same orders");
  if (!reading.differences && !other.own.has("hat embed embedded"))
    reading.inferences.push_back(array.title() + " is the embedding");
  return true;
}

/// A row for each stage and a column for each power of θ, or the other way round. As Σ bᵢ(θ) = θ,
/// the column that sums to 1 is that of the first power. Returns whether the array is that.
bool attach_dense(Reading& reading, const Neighbour& other) {
  const Array& array = *other.array;
  const std::size_t s = reading.stages();
  Rows rows = array.rank == 2 ? array.rows : Rows{};
  const std::size_t degree =
      array.rank == 1 && other.own.has("interp") && array.entries().size() % s == 0
          ? array.entries().size() / s
          : 0;
  for (std::size_t i = 0; degree > 0 && i < s; ++i)
    rows.emplace_back(&array.entries()[i * degree], &array.entries()[i * degree] + degree);
  if (width_of(rows) == 0 || width_of(rows) * rows.size() > most_entries ||
      !std::ranges::all_of(rows, is_known))
    return false;
  const auto ends_at_weights = [&](const Rows& matrix) {
    return matrix.size() == s || matrix.size() == s + 1 ? node_balance(reading.b, matrix) : -1000;
  };
  if (ends_at_weights(transposed(rows)) > ends_at_weights(rows)) rows = transposed(rows);
  Rows powers = transposed(rows);
  const bool reversed =
      near(sum(powers.back()), 1) ||
      (powers.size() > 2 && is_zero(powers.back()) && near(sum(powers[powers.size() - 2]), 1));
  if (reversed) std::ranges::reverse(powers);
  if (powers.size() > 1 && is_zero(powers[0])) powers.erase(powers.begin());
  // Interpolants in other bases are common, so one of the two sums must fit even if the name does.
  const int balance = ends_at_weights(rows);
  const bool linear = near(sum(powers[0]), 1);
  if (balance == -1000 || powers.size() > 20 ||
      (other.hint == Hint::dense ? balance <= 0 && !linear : balance <= 0 || !linear))
    return false;
  if (rows.size() == s + 1) add_last_stage(reading, array);
  reading.dense = transposed(powers);
  reading.inferences.push_back(
      array.title() + " holds the dense output" +
      (reversed && powers.size() > 1 ? ", with the highest power first" : ""));
  return true;
}

/// C programs that count from 1 leave a first row and column unused.
void drop_unused_stage(Reading& reading) {
  const auto starts_unset = [](const Terms& terms) { return !terms[0].is_written(); };
  const auto starts_with_zero = [](const Terms& terms) {
    return terms.empty() || terms[0].value() == 0;
  };
  if (!reading.stored.empty() || reading.stages() < 3 || !starts_unset(reading.b) ||
      !reading.is_explicit() || !std::ranges::all_of(reading.A, starts_unset) ||
      !starts_with_zero(reading.c) || !starts_with_zero(reading.embedding) ||
      !reading.dense.empty())
    return;
  reading.A.erase(reading.A.begin());
  for (Terms& row : reading.A) row.erase(row.begin());
  for (Terms* terms : {&reading.b, &reading.c, &reading.embedding})
    terms->erase(terms->begin(), terms->begin() + (terms->empty() ? 0 : 1));
  reading.inferences.emplace_back("the first row and column are never set, and are left out");
}

}  // namespace

void attach_nodes(Reading& reading, const Surroundings& around) {
  const std::size_t s = reading.stages();
  int best = -1000;
  for (const Neighbour& other : around.arrays) {
    const Array& array = *other.array;
    const bool hinted =
        other.hint == Hint::nodes && other.is_related() &&
        (reading.weights == nullptr || reading.weights->hints.letter != array.hints.letter ||
         !array.hints.is(Letter::c));
    const bool shares =
        !other.borrowed ||
        (hinted && (array.binding->inherited ? around.matrix.binding->inherited
                                             : around.has_partner() && reading.weights == nullptr));
    if (!other.is_vector() || &array == reading.weights || !shares || !is_known(array.entries()) ||
        (array.gathered && !around.matrix.gathered) ||
        (around.matrix.hints.is(Letter::a) && array.hints.is(Letter::a)) ||
        (other.hint != Hint::none && other.hint != Hint::nodes && other.hint != Hint::weights) ||
        (reading.nodes == nullptr && !reading.c.empty()))
      continue;
    if (((!reading.embedding.empty() && same_values(array.entries(), reading.embedding)) ||
         (s > 2 && same_values(array.entries(), reading.b))) &&
        node_balance(array.entries(), reading.A) < 0)
      continue;
    // The first node may be left out, and the end of the step or a zero may follow the last.
    for (const bool skips_first : {false, true}) {
      Terms nodes = array.entries();
      drop_unset(nodes, s);
      if (skips_first && (nodes[0].value() == 0 || !is_zero(reading.A[0]))) continue;
      if (skips_first) nodes.insert(nodes.begin(), Term{});
      if (nodes.size() == s + 1 &&
          (nodes.back().value() == 1 || (skips_first && nodes.back().value() == 0)))
        nodes.pop_back();
      if (nodes.size() > s && !reading.warnings.empty())
        nodes.resize(s);  // those of unchecked rows
      const bool fits =
          nodes.size() == s || (nodes.size() < s && (array.open || nodes.size() + 1 == s));
      const int balance = node_balance(nodes, reading.A);
      const auto nonzero =
          std::ranges::count_if(nodes, [](const Term& node) { return node.value() != 0; });
      const bool within_step = std::ranges::all_of(
          nodes, [](const Term& node) { return node.value() >= 0 && node.value() <= 1; });
      const bool by_letter = (other.own.is(Letter::a) || other.own.is(Letter::alpha)) &&
                             !around.named && other.is_related();
      // An array that is not plainly named as the nodes is accepted only if it mostly agrees with
      // the row sums, which still allows for a typo.
      const bool plain =
          hinted &&
          ((other.own.is(Letter::c) && (other.own.words.empty() || array.name.size() > 4)) ||
           within_step);
      if (!plain && (!fits ||
                     (balance <= 0 && (balance != 0 || nonzero <= 1 || !within_step ||
                                       (!by_letter && near(sum(nodes), 1)))) ||
                     (near(sum(nodes), 1) && balance < nonzero)))
        continue;
      const int standing = (plain ? 500 - std::min(other.distance, 90) * 4 : 0) + (fits ? 200 : 0) +
                           std::clamp(2 * balance, -3, 3) - (nodes.size() < s ? 1 : 0);
      if (standing <= best || (!fits && (!other.own.is(Letter::c) || array.gathered))) continue;
      best = standing;
      reading.nodes = &array;
      reading.c = std::move(nodes);
    }
  }
  if (reading.nodes == nullptr) return;
  const Array& nodes = *reading.nodes;
  if (reading.c.size() > s || (reading.c.size() + 1 < s && !nodes.open)) {
    reading.failure = fmt::format("{} has {} entries, but there are {} stages", nodes.title(),
                                  nodes.entries().size(), s);
    return;
  }
  if (!nodes.hints.is(Letter::c) || nodes.name.size() > 8)
    reading.inferences.push_back(nodes.title() + " holds the nodes");
  if (reading.c[0].source != nodes.entries()[0].source)
    reading.inferences.push_back(nodes.title() + " leaves out the first node");
  // Unset entries of an array of unknown size are zeros, whereas a missing numbered variable (no c3
  // beside c2 and c4) means that the node is not given.
  reading.c.resize(
      s, nodes.open && !nodes.gathered ? Term{around.setting.program.heap.kept(unset())} : Term{});
}

void attach_the_rest(Reading& reading, const Surroundings& around) {
  if (!reading.embedding.empty()) {
    drop_unset(reading.embedding, reading.stages());
    if (reading.embedding.size() > reading.stages())
      reading.failure = "the embedding has more entries than there are stages";
    reading.embedding.resize(reading.stages());
    reading.differences = cancels(reading.embedding);
  }
  const bool shares = reading.weights == nullptr
                          ? around.has_partner()
                          : std::ranges::any_of(around.arrays, [&](const Neighbour& x) {
                              return x.array == reading.weights && x.borrowed;
                            });
  const bool strange = std::ranges::any_of(around.arrays, [&](const Neighbour& x) {
    return x.array == reading.weights && !x.is_related();
  });
  int estimates = 0;
  // A vector d may be the embedding, but beside another estimate it is for the dense output.
  std::vector<Neighbour> others = around.arrays;
  std::ranges::stable_sort(others, {}, [](const Neighbour& x) {
    constexpr std::array order{Hint::embedding, Hint::weights, Hint::differences};
    return std::ranges::find(order, x.own.is(Letter::d) ? Hint::none : x.hint) - order.begin();
  });
  for (const Neighbour& other : others) {
    const Array& array = *other.array;
    const Hint hint = other.hint;
    if (hint == Hint::diagonal || hint == Hint::matrix || &array == around.partner ||
        &array == reading.weights || &array == reading.nodes || array.is_unknown() ||
        array.binding->inherited || (other.borrowed && !shares) ||
        (!other.is_related() && !strange &&
         (other.distance != foreign_name ||
          (hint != Hint::embedding && hint != Hint::differences))))
      continue;
    const bool of_form =
        !reading.stored.empty() && hint != Hint::embedding && hint != Hint::differences;
    estimates += other.is_vector() && !other.own.is(Letter::d) &&
                         (hint == Hint::embedding || hint == Hint::differences) &&
                         (estimates == 0 || !reading.differences == (hint == Hint::embedding))
                     ? 1
                     : 0;
    if (other.is_vector() && hint != Hint::dense && !of_form && reading.embedding.empty() &&
        reading.failure.empty() &&
        (!array.gathered || around.matrix.gathered || cancels(array.entries())))
      attach_embedding(reading, other);
    if (reading.dense.empty() && reading.stored.empty() && (hint == Hint::dense || array.rank == 2))
      attach_dense(reading, other);
  }
  attach_claims(reading, around, estimates < 2);
  if (!around.has_partner()) drop_unused_stage(reading);
}

}  // namespace imexlab::detail::source
