// The role that an array may have beside a matrix.
#include <algorithm>
#include <array>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/candidates.hpp"

namespace imexlab::detail::source {
namespace {

/// Fehlberg's notation has the matrix in β, the nodes in α and the weights in c.
bool has_usual_letters(const Array& matrix) {
  return !matrix.hints.is(Letter::b) && !matrix.hints.is(Letter::beta);
}

/// As error weights do. Entries that are merely small do not.
bool sums_to_zero(const Terms& terms) {
  double size = 0;
  for (const Term& term : terms) size += std::abs(term.value());
  return near(sum(terms), 0) && std::abs(sum(terms)) <= 0.02 * size;
}

bool holds_two_rows_of_weights(const Array& array, const Array& matrix) {
  const Rows& rows = array.rows;
  const std::size_t s = matrix.rows.size();
  if (rows.size() == 2 && rows[0].size() == s && near(sum(rows[0]), 1) && near(sum(rows[1]), 1))
    return true;
  if (rows.size() != s || (s < 3 && !array.hints.is(Letter::beta)) ||
      !std::all_of(rows.begin(), rows.end(), [](const Terms& row) { return row.size() == 2; }))
    return false;
  Terms first;
  Terms second;
  for (const Terms& row : rows) {
    first.push_back(row[0]);
    second.push_back(row[1]);
  }
  return near(sum(first), 1) || near(sum(second), 1);
}

bool has_swapped_letters(const Array& matrix, const std::vector<Array>& arrays) {
  int evidence = 0;
  const std::size_t at = &matrix - arrays.data();
  for (std::size_t k = at - std::min<std::size_t>(at, 3);
       matrix.rank == 2 && k < std::min(arrays.size(), at + 4); ++k) {
    const Array& vector = arrays[k];
    if (vector.rank != 1 || vector.hints.words != matrix.hints.words) continue;
    const int balance = node_balance(vector.entries(), matrix.rows, 0);
    const bool sums_to_one = near(sum(vector.entries()), 1);
    if (vector.hints.is(Letter::b) && !sums_to_one &&
        balance >= std::max<int>(static_cast<int>(matrix.rows.size()) - 1, 2))
      ++evidence;
    if (vector.hints.is(Letter::c) && sums_to_one && balance < -1) ++evidence;
  }
  return evidence == 2;
}

/// Whether b2 has a b1 beside it, rather than a b.
bool has_first_weights(const Array& second, const std::vector<Array>& arrays) {
  const std::size_t at = &second - arrays.data();
  for (std::size_t k = at - std::min<std::size_t>(at, 4); k < std::min(arrays.size(), at + 5);
       ++k) {
    if (arrays[k].hints.is(Letter::b) &&
        without(arrays[k].hints.words, second.hints.words) == Words{"1"})
      return true;
  }
  return false;
}

/// The role of a vector whose name `own` does not tell, by its size and its sums.
std::pair<Role, int> role_by_entries(const Array& vector, const Name& own, const Array& matrix,
                                     const Group& group) {
  const bool usual = has_usual_letters(matrix);
  const double total = sum(vector.entries());
  const bool cancels = sums_to_zero(vector.entries());
  const auto size = std::ssize(vector.entries());
  const auto rows = std::ssize(matrix.rows) + (matrix.lacks_second_row ? 1 : 0);
  const int balance = std::max({node_balance(vector.entries(), matrix.rows, 0),
                                node_balance(vector.entries(), matrix.rows, 1),
                                node_balance(vector.entries(), matrix.rows, -1)});
  const bool node_letter =
      own.is(Letter::a) || own.is(Letter::alpha) || own.is(Letter::gamma) || own.is(Letter::c);
  const bool perfect = std::ranges::any_of(std::array{-1, 0, 1}, [&](int shift) {
    return balance > 0 && node_balance(vector.entries(), matrix.rows, shift) ==
                              std::count_if(vector.entries().begin(), vector.entries().end(),
                                            [](const Term& term) { return term.value() != 0; });
  });
  // Nodes with one slip agree with their rows elsewhere, or else have the name of a time.
  int slips = 0;
  for (int i = 0; i < std::min(size, std::ssize(matrix.rows)); ++i)
    slips += near(vector.entries()[i].value(), sum(matrix.rows[i])) ? 0 : 1;
  const bool within_step = std::ranges::all_of(
      vector.entries(), [](const Term& term) { return term.value() >= 0 && term.value() <= 1; });
  if (own.is(Letter::none) && size == rows && size > 1 && !vector.gathered &&
      (own.has(time_words) ? slips <= 1 || (within_step && own.has("stage"))
                           : slips == 1 && size > 2 && within_step && !near(total, 1)))
    return {Role::nodes, 2};
  if (own.is(Letter::none) && perfect && (own.has(time_words) || own.has("eval")))
    return {Role::nodes, 1};
  const bool starts_as_nodes = vector.entries()[0].value() == 0 && matrix.rows[0].size() <= 1;
  if (size <= rows + 2 && (size >= rows - 2 || (node_letter && perfect)) && !own.is(Letter::d) &&
      (near(total, 1)
           ? perfect && !(own.is(Letter::alpha) && usual) && (!own.is(Letter::c) || usual)
           : balance > 0 || (balance == 0 && (!usual ? own.is(Letter::a) || own.is(Letter::alpha)
                                                     : own.is(Letter::none) && starts_as_nodes &&
                                                           size > 2 && group.is_call))))
    return {Role::nodes, 2};
  if (size > rows + 2 ||
      (size < rows - 2 && (!own.is(Letter::d) || !vector.open || vector.gathered)))
    return {Role::none, 0};
  if (own.is(Letter::d))
    return {cancels ? Role::differences
                    : (vector.gathered && !near(total, 1) ? Role::none : Role::embedding),
            3};
  if (cancels && size >= rows && (group.is_call || node_letter || own.has("tr trunc lte")))
    return {Role::differences, 4};
  const bool weight_letter =
      usual ? (own.is(Letter::alpha) || own.is(Letter::beta)) && !vector.gathered
            : own.is(Letter::c) || own.is(Letter::gamma);
  if (near(total, 1) || weight_letter) return {Role::weights, weight_letter ? 2 : 3};
  return {vector.name.empty() && size >= rows ? Role::weights : Role::none, 4};
}

}  // namespace

std::pair<Role, int> role_of(const Array& vector, const Array& matrix,
                             const std::vector<Array>& arrays, const Group& group) {
  const Name own{vector.hints.letter, without(vector.hints.words, matrix.hints.words)};
  const bool usual = has_usual_letters(matrix);
  const bool is_b = own.is(Letter::b);
  const double total = vector.rank == 1 ? sum(vector.entries()) : NAN;
  const bool cancels = vector.rank == 1 && sums_to_zero(vector.entries());
  if (own.has(dense_words) || own.is(Letter::p))
    return {vector.rank == 2 || vector.is_unknown() || own.has("interp") ? Role::dense : Role::none,
            0};
  if (own.has("diag diagonal")) return {Role::diagonal, 0};
  // Codes for fully implicit methods weigh the stage values with such vectors, not the slopes.
  if ((own.is(Letter::d) || own.is(Letter::e)) && matrix.rank == 2 &&
      !is_triangular(matrix.rows, 1) && !cancels && !near(total, 1) && !matrix.hints.words.empty())
    return {Role::none, 0};
  if (own.has(error_words) || own.is(Letter::e))
    return {near(total, 1) ? Role::embedding : Role::differences, 1};
  if (vector.rank == 2 && !is_b && matrix.rank == 2 && holds_two_rows_of_weights(vector, matrix))
    return {Role::weights, 3};
  if (is_b && vector.rank == 2 && vector.rows.size() > 2 && vector.rows[0].size() > 2 &&
      !own.words.empty())
    return {Role::dense, 3};  // as MATLAB's BI
  const bool marked =
      (own.has(embedding_words) && (!own.is(Letter::none) || own.words[0].size() > 1)) ||
      (is_b && own.has("2 e") && own.words.size() == 1 && !has_first_weights(vector, arrays));
  if (marked &&
      (is_b || own.is(Letter::alpha) || own.is(Letter::none) || (!usual && own.is(Letter::c))) &&
      (is_b || usual == !own.is(Letter::c) || near(total, 1)))
    return {cancels || (own.has("tilde est") && std::abs(total) < 0.5) ? Role::differences
                                                                       : Role::embedding,
            is_b ? 0 : 2};
  // A few programs have the nodes in b and the weights in c, which the sums show beyond doubt.
  if (usual && own.words.empty() && vector.binding->role_name.empty() &&
      has_swapped_letters(matrix, arrays) && (is_b || own.is(Letter::c)))
    return {is_b ? Role::nodes : Role::weights, 1};
  if (own.is(Letter::c) && own.has(embedding_words) && has_swapped_letters(matrix, arrays))
    return {Role::embedding, 1};
  if (matrix.rank == 1 && matrix.hints.is(Letter::alpha) && own.is(Letter::beta))
    return {Role::weights, 0};
  if (own.has("omega")) return {Role::weights, 1};
  if (is_b || own.has(solution_words))
    return {Role::weights, own.words.empty() || own.has(solution_words) ? 0 : 1};
  if (own.is(Letter::c) && (usual || vector.name.size() > 4)) {
    if (usual || !near(total, 1)) return {Role::nodes, own.words.empty() ? 0 : 1};
  }
  if (vector.rank == 2 && !matrix.rows.empty() && vector.rows.size() <= matrix.rows.size() + 2)
    return {Role::dense, 3};
  if (vector.rank != 1 || matrix.rank != 2)
    return {own.is(Letter::d) && vector.rank == 1 ? Role::embedding : Role::none, 2};

  return role_by_entries(vector, own, matrix, group);
}

}  // namespace imexlab::detail::source
