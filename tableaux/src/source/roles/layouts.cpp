// The ways in which programs lay out Butcher's matrix. A layout changes a reading and says what it
// assumes, or it returns false if it does not fit.
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

using Layout = bool (*)(Reading&, const Surroundings&);

/// Splits the first column off the rows.
Terms take_first_column(Rows& rows) {
  Terms first;
  for (Terms& row : rows) {
    first.push_back(row.empty() ? Term{} : row[0]);
    if (!row.empty()) row.erase(row.begin());
  }
  return first;
}

/// The layout [c A], with the nodes in the first column and the weights apart as [0 b] or b.
bool nodes_in_first_column(Reading& reading, const Surroundings& around) {
  const std::size_t s = reading.A.size();
  const bool has_corner = reading.b.size() == s + 1 && reading.b[0].value() == 0;
  if (reading.is_complete || around.find(Hint::nodes) != nullptr ||
      (reading.b.size() != s && !has_corner) || s < 2)
    return false;
  for (std::size_t i = 0; i < s; ++i) {
    if (reading.A[i].size() != s + 1 && reading.A[i].size() != i + 1) return false;
  }
  reading.c = take_first_column(reading.A);
  for (Terms* weights : {&reading.b, &reading.embedding}) {
    if (weights->size() == s + 1) weights->erase(weights->begin());
  }
  reading.is_complete = true;
  reading.assume(1, around.matrix.title() + " has the nodes in its first column");
  return node_balance(reading.c, reading.A) >= 0;
}

/// γ beside the numbers a21, a31, …, as the diagonal of a singly diagonally implicit method.
bool gamma_on_diagonal(Reading& reading, const Surroundings& around) {
  const auto gamma = std::ranges::find_if(around.numbers, [](const Neighbour& x) {
    return x.own.is(Letter::gamma) && x.own.words.empty() && x.is_related();
  });
  Rows& A = reading.A;
  if (gamma == around.numbers.end() || !around.matrix.gathered || !is_triangular(A, 0) ||
      A.size() < 2)
    return false;
  const Term& value = gamma->array->entries()[0];
  if (A[1].empty()) A[1] = {value};
  const bool starts_explicit = A[1][0].value() == value.value();
  for (std::size_t i = starts_explicit ? 1 : 0; i < A.size(); ++i) {
    A[i].resize(i + 1);
    A[i][i] = value;
  }
  reading.is_complete = true;
  reading.assume(
      0,
      fmt::format("{} has {} on its diagonal{}", around.matrix.title(), gamma->array->title(),
                  starts_explicit ? ", and an explicit first stage with a[2,1] equal to it" : ""));
  return value.value() != 0;
}

/// A square A is checked as it stands, even if it is upper triangular.
bool by_columns(Reading& reading, const Surroundings& around) {
  if (reading.is_complete || is_triangular(reading.A, 1) ||
      (around.named && reading.A.size() == width_of(reading.A)))
    return false;
  reading.A = transposed(reading.A);
  reading.assume(2, around.matrix.title() + " has a column for each stage");
  return is_triangular(reading.A, 1) && !reading.b.empty();
}

bool first_row_left_out(Reading& reading, const Surroundings& around) {
  Rows& A = reading.A;
  const std::size_t s = reading.b.size();
  // Rows of 2, 3, 4, … entries are those of an implicit method whose first stage is explicit.
  if (reading.is_complete ||
      around.stages == std::ssize(A) + (s == 0 && !around.group.has_signature ? -1 : 0) ||
      !is_triangular(A, 2) || (around.matrix.open && is_zero(A[0]) && A.size() > 1) ||
      (around.matrix.gathered && around.matrix.open) || (s > 0 && (A.size() + 1 < s || s < 2)) ||
      (is_zero(A[0]) && (A.size() + 1 != s || A[0].size() > 1)) ||
      (!is_triangular(A, 1) && s > 0 && A.size() + 1 != s && A[0].size() != 2))
    return false;
  const bool by_length = A.size() + 1 == s || around.has_vector_of_size(A.size() + 1) ||
                         around.matrix.hints.has(explicit_words);
  const int cost = by_length ? 1 : (s == 0 ? 0 : (A[0].size() == 1 ? 2 : 4));
  A.insert(A.begin(), Terms{});
  reading.is_complete = s > 0;
  reading.assume(cost, around.matrix.title() + " leaves out its empty first row");
  return true;
}

/// [c A; q b], with perhaps a second row of weights. The corner is 0 or the order.
bool whole_table(Reading& reading, const Surroundings& around) {
  Rows& A = reading.A;

  const std::size_t s = width_of(A) - 1;
  if (reading.is_complete || around.matrix.gathered ||
      (s == 1 && (around.find(Hint::nodes) != nullptr || !around.named)) || s == 0 ||
      s >= A.size() || A.size() > s + 2 || A[s].size() != s + 1 || A[0].empty())
    return false;
  const Terms first = take_first_column(A);
  const auto claim = [&](std::size_t i) {
    return first[i].value() >= 1 && first[i].value() < 100 ? first[i].source->whole()
                                                           : std::nullopt;
  };
  reading.b = A[s];
  reading.order = claim(s);
  if (A.size() > s + 1) reading.embedding = A[s + 1], reading.embedded_order = claim(s + 1);
  reading.c.assign(first.begin(), first.begin() + static_cast<std::ptrdiff_t>(s));
  A.resize(s);
  const int balance = node_balance(reading.c, A);
  reading.points +=
      around.named && (reading.order || balance > 0 || first[s].source == nullptr) ? 2 : 0;
  reading.assume(0,
                 around.matrix.title() +
                     " is a whole table, with the nodes in its first column and the weights below");
  return !is_fraction(first[s]) && !(first[s].value() < 0) &&
         balance >= (reading.order || s == 1 || !first[s].is_known() ? 0 : 1) -
                        (reading.order && around.named ? 2 : 0);
}

/// Like `whole_table`, for a triangular table whose row of weights omits the corner entry q.
bool whole_table_without_corner(Reading& reading, const Surroundings& around) {
  Rows& A = reading.A;
  if (A.size() < 3 || A[0].size() != 1 || A.back().size() + 1 != A.size()) return false;
  A.back().insert(A.back().begin(), Term{});
  return whole_table(reading, around) && is_known(reading.b) && reading.embedding.empty();
}

bool weights_below(Reading& reading, const Surroundings& around) {
  Rows& A = reading.A;
  const std::size_t s = width_of(A);
  if (around.matrix.gathered || s == 0 || A.size() <= s || A.size() > s + 2) return false;
  // With a vector as long as the matrix, its last row is a stage too.
  if (around.has_vector_of_size(A.size()) && A.size() == s + 1 &&
      around.find(Hint::nodes) != nullptr &&
      around.find(Hint::nodes)->entries().size() == A.size() &&
      (around.find(Hint::embedding) != nullptr || around.find(Hint::differences) != nullptr ||
       around.has_partner()))
    return false;
  reading.b = A[s];
  if (A.size() == s + 2) reading.embedding = A.back();
  reading.assume(
      0, around.matrix.title() + (A.size() == s + 1
                                      ? " has the weights in its last row"
                                      : " has the weights and the embedding in its last two rows"));
  reading.points +=
      (around.named ? 1 : 0) + (around.has_partner() ? (near(sum(reading.b), 1) ? 3 : 5) : 0);
  A.resize(s);
  return true;
}

/// Takes the last row of A for the weights. The last row of classical RK4 sums to 1 too, so an
/// explicit method needs more evidence than that.
bool weights_as_last_row(Reading& reading, const Surroundings& around) {
  const Rows& A = reading.A;
  const bool declared =
      around.group.has_signature || (around.has_partner() && !around.matrix.gathered);
  const auto holds_weights = [&](const Neighbour& x) {
    return x.is_vector() && x.hint == Hint::none && !x.borrowed && !x.array->gathered &&
           x.array->entries().size() == A.size() && near(sum(x.array->entries()), 1) &&
           node_balance(x.array->entries(), A) < 1 && !same_values(x.array->entries(), A.back());
  };
  if (A.size() < width_of(A) || std::ranges::any_of(around.arrays, holds_weights)) return false;
  reading.b = A.back();
  reading.b.resize(A.size());
  const bool has_estimate =
      around.find(Hint::embedding) != nullptr || around.find(Hint::differences) != nullptr;
  if (!declared && (!near(sum(reading.b), 1) ||
                    (is_triangular(A, 0) && !has_estimate && quadrature_order(reading.b, A) < 3 &&
                     !contains(lower(around.group.context), "fsal") &&
                     (A.size() < 2 || !around.matrix.hints.has(implicit_words)))))
    return false;
  if (!declared && is_triangular(A, 0) && A[0].empty() && !around.matrix.rows[0].empty() &&
      !around.has_vector_of_size(A.size()))
    return false;
  reading.implied = true;
  reading.points += declared ? 3 : (has_estimate ? 1 : 0);
  (around.group.has_signature ? reading.inferences : reading.assumptions)
      .push_back(around.matrix.title() + " has no weights, so its last row is taken for them");
  return true;
}

/// Low-storage methods with two or three registers give only the band a21, a32, …; to the left of
/// it, aᵢⱼ = bⱼ.
bool weights_left_of_the_band(Reading& reading, const Surroundings& around) {
  // If the file has nodes, filling in those entries must make more row sums agree with them.
  const Array* nodes = around.find(Hint::nodes);
  const auto agreement = [&] {
    return std::max(node_balance(nodes->entries(), reading.A),
                    node_balance(nodes->entries(), reading.A, 1));
  };
  const bool has_nodes = nodes != nullptr && nodes->rank == 1;
  const int before = has_nodes ? agreement() : 0;
  bool filled = false;
  for (std::size_t i = 0; around.matrix.gathered && reading.is_explicit() && i < reading.stages();
       ++i) {
    for (std::size_t j = 0; j < i && !reading.A[i][j].is_written(); ++j, filled = true)
      reading.A[i][j] = reading.b[j];
  }
  reading.assume(1, fmt::format("left of the entries of {}, each row repeats the weights",
                                around.matrix.title()));
  return filled && (!has_nodes || agreement() > before);
}

/// Completes A with entries that other arrays hold: a₂₁ from the nodes, and the diagonal from an
/// array named as such. Returns false if a₂₁ is needed and there is no second node.
bool add_entries_kept_apart(Reading& reading, const Surroundings& around) {
  Rows& A = reading.A;
  if (around.matrix.lacks_second_row) {
    const Array* nodes = around.find(Hint::nodes);
    if (nodes == nullptr || nodes->entries().size() < 2) return false;
    A.insert(A.begin(), {nodes->entries()[nodes->entries()[0].value() == 0 ? 1 : 0]});
    reading.assume(
        0, around.matrix.title() + " leaves out a[2,1], which is taken to be the second node");
  }
  const auto diagonal = std::ranges::find_if(around.arrays, [](const Neighbour& x) {
    return x.hint == Hint::diagonal && x.is_related() && !x.borrowed;
  });
  if (diagonal == around.arrays.end() ||
      !is_triangular(
          A,
          A.size() + 1 == (diagonal->is_vector() ? diagonal->array->entries().size() : 0) ? 1 : 0))
    return true;
  if (diagonal->is_vector() && diagonal->array->entries().size() == A.size() + 1)
    A.insert(A.begin(), Terms{});
  if (!diagonal->is_vector() || diagonal->array->entries().size() != A.size()) {
    reading.failure = fmt::format("the diagonal {} is not known, or does not fit {}",
                                  diagonal->array->title(), around.matrix.title());
    return true;
  }
  for (std::size_t i = 0; i < A.size(); ++i) {
    A[i].resize(std::max(A[i].size(), i + 1));
    A[i][i] = diagonal->array->entries()[i];
  }
  reading.inferences.push_back(diagonal->array->title() + " holds the diagonal");
  return reading.is_complete = true;
}

/// Adds what the layout makes of each reading that `wants` it.
template <class Wants>
void also(Readings& readings, Layout layout, const Surroundings& around, Wants wants) {
  for (std::size_t k = 0, count = readings.size(); k < count; ++k) {
    if (!readings[k].failure.empty() || !wants(readings[k])) continue;
    if (Reading other = readings[k]; layout(other, around)) readings.push_back(std::move(other));
  }
}

}  // namespace

Readings butcher_readings(const Surroundings& around) {
  const Array& matrix = around.matrix;
  Readings readings;
  for (Reading& start : with_weights(around)) {
    if (matrix.rank == 1 && start.failure.empty()) {
      add_unpacked(start, around, readings);
    } else if (start.A = matrix.rows; matrix.rank != 2 || add_entries_kept_apart(start, around)) {
      readings.push_back(std::move(start));
    }
  }
  const auto any = [](const Reading&) { return true; };
  // A call that takes the matrix with a computed argument is likely given the weights there.
  const bool may_be_given = matrix.binding->accompanied() && !around.group.has_signature &&
                            matrix.rows.size() == width_of(matrix.rows);
  const auto lacks_weights = [&](const Reading& reading) {
    return reading.b.empty() && !may_be_given;
  };
  for (const Layout layout :
       {nodes_in_first_column, by_columns, gamma_on_diagonal, first_row_left_out})
    also(readings, layout, around, any);
  for (const Layout layout :
       {whole_table, whole_table_without_corner, weights_below, weights_as_last_row})
    also(readings, layout, around, lacks_weights);
  for (Reading& reading : readings) {
    if (!reading.failure.empty()) continue;
    reading.failure =
        !reading.b.empty()
            ? make_square(reading, around)
            : fmt::format("no weights go with {}; name them like the matrix, as in A_ex and b_ex",
                          matrix.title());
  }
  also(readings, weights_left_of_the_band, around, any);
  return readings;
}

}  // namespace imexlab::detail::source
