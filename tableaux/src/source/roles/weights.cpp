// Which array holds the weights of a matrix.
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

/// Whether a vector is plainly the nodes, whatever it is called.
bool has_row_sums(const Array& vector, const Array& matrix) {
  const int needed = std::max<int>(static_cast<int>(matrix.rows.size()) - 1, 2);
  // Without a name, (0, 1) beside Heun's matrix is rather its nodes than weights of order 1.
  if (vector.name.empty() && matrix.rows.size() == 2 && vector.entries().size() == 2 &&
      is_zero(matrix.rows[0]) && node_balance(vector.entries(), matrix.rows) == 1)
    return true;
  return matrix.rank == 2 && !near(sum(vector.entries()), 1) &&
         std::max(node_balance(vector.entries(), matrix.rows),
                  node_balance(vector.entries(), matrix.rows, -1)) >= needed;
}

/// Scores the array's name as that of the weights: from 3 for b down to 0 for the name of an
/// embedding, or −1 if it cannot be. Only the best names compete; otherwise a typo in b would make
/// b̂ be taken for the weights.
int weight_points(const Neighbour& other, const Surroundings& around) {
  const Array& array = *other.array;
  const Array& matrix = around.matrix;
  const bool may_borrow =
      other.distance % 10 == 0 &&
      (around.named || scheme_words(matrix.hints.words) == scheme_words(array.hints.words));
  if ((other.borrowed && !array.name.empty() && (other.hint != Hint::weights || !may_borrow)) ||
      (matrix.rank == 1 && !other.is_related() &&
       (array.rank != 1 || array.entries().size() < 3 ||
        matrix.entries().size() != array.entries().size() * array.entries().size())))
    return -1;
  if (array.is_unknown()) return other.hint == Hint::weights && other.is_related() ? 3 : -1;
  if (array.rank == 2) {
    const Rows lines = array.rows.size() == 2 ? array.rows : transposed(array.rows);
    const bool sums_to_one =
        lines.size() == 2 && &array != around.partner && !is_zero(lines[0]) && !is_zero(lines[1]) &&
        (near(sum(lines[0]), 1) || near(sum(lines[1]), 1) || near(sum(transposed(lines)[0]), 1));
    return !sums_to_one || other.hint == Hint::matrix || other.hint == Hint::dense || array.gathered
               ? -1
               : (other.hint == Hint::weights
                      ? 3
                      : (lines[0].size() > 2 ||
                                 (array.name.empty() && near(sum(lines[0]) + sum(lines[1]), 2))
                             ? 1
                             : -1));
  }
  const bool consistent = near(sum(array.entries()), 1);
  const bool fits =
      matrix.rank == 1 || std::abs(std::ssize(array.entries()) - std::ssize(matrix.rows)) <= 2;
  // Beside a matrix that is an array, numbers such as b1 and b2 are mostly its constants.
  if (array.gathered && !matrix.gathered)
    return consistent && fits && other.hint == Hint::weights ? 1 : -1;
  if (other.hint == Hint::weights)
    return has_row_sums(array, matrix) ? -1 : (other.is_related() ? 3 : 1);
  if (other.hint == Hint::embedding)
    return consistent && !array.gathered && !around.has_partner() ? 0 : -1;

  if (!fits ||
      (other.hint != Hint::none && (other.hint != Hint::nodes || !consistent ||
                                    node_balance(array.entries(), matrix.rows) >= -1)) ||
      has_row_sums(array, matrix))
    return -1;
  const bool fehlberg = matrix.hints.is(Letter::b) || matrix.hints.is(Letter::beta);
  const bool by_letter =
      fehlberg ? other.own.is(Letter::c) || other.own.is(Letter::gamma)
               : (other.own.is(Letter::alpha) || other.own.is(Letter::beta)) && !array.gathered;
  if (by_letter && other.is_related() && !cancels(array.entries())) return 2;
  return consistent || (array.name.empty() && !cancels(array.entries()) &&
                        node_balance(array.entries(), matrix.rows) <= 0)
             ? 1
             : -1;
}

}  // namespace

Readings with_weights(const Surroundings& around) {
  std::vector<std::pair<const Neighbour*, std::tuple<int, bool, int>>> candidates;
  for (const Neighbour& other : around.arrays) {
    const int points = weight_points(other, around);
    const int marks =
        points == 3
            ? static_cast<int>(std::min<std::size_t>(
                  without(other.own.words, {"sol", "solution", "high", "main", "final"}).size(), 1))
            : 0;
    if (points >= 0)
      candidates.push_back(
          {&other,
           {points, !other.array->binding->inherited,
            points == 3 ? -(other.distance / 10 * 2 + marks) : -static_cast<int>(other.borrowed)}});
  }
  std::ranges::stable_sort(candidates, std::greater(),
                           [](const auto& candidate) { return candidate.second; });
  Readings readings;
  for (const auto& [other, standing] : candidates) {
    if (standing != candidates[0].second || readings.size() == 4) break;
    const Array& array = *other->array;
    Reading& reading = readings.emplace_back();
    reading.weights = &array;
    const int points = std::get<0>(standing);
    reading.points = (points == 1 ? 0 : points) - (other->borrowed ? 1 : 0);
    if (array.is_unknown()) {
      reading.failure =
          fmt::format("{} is not a literal: {}", array.title(), cause_of(array.binding->value));
      continue;
    }
    reading.b = array.entries();
    if (other->borrowed && !array.name.empty())
      reading.inferences.push_back(
          fmt::format("{} has no weights of its own, and takes those of line {}",
                      around.matrix.title(), array.line));
    if (points < 3)
      (points == 2 && near(sum(reading.b), 1) ? reading.inferences : reading.assumptions)
          .push_back(array.title() + " holds the weights");
    const auto half = reading.b.begin() + std::ssize(reading.b) / 2;
    if (array.rank == 1 && (reading.b.size() % 2 != 0 || around.stages != half - reading.b.begin()))
      continue;
    const bool by_columns =
        array.rank == 2 &&
        (array.rows.size() > 2 || (width_of(array.rows) == 2 && !near(sum(reading.b), 1)));
    const Rows both = array.rank == 1 ? Rows{{reading.b.begin(), half}, {half, reading.b.end()}}
                                      : (by_columns ? transposed(array.rows) : array.rows);
    reading.b = both[0];
    reading.embedding = both[1];
    reading.b.resize(array.open ? width_of(both) : reading.b.size());
    reading.inferences.push_back(
        fmt::format("the second {} of {} is the embedding",
                    array.rank == 1 ? "half" : (by_columns ? "column" : "row"), array.title()));
  }
  if (candidates.empty() || std::get<0>(candidates[0].second) < 2 ||
      !std::get<1>(candidates[0].second))
    readings.emplace_back();
  return readings;
}

}  // namespace imexlab::detail::source
