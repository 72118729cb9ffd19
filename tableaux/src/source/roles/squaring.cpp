// Rows that a layout has in excess, and entries that it leaves out.
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

/// Gives A as many rows as there are weights. Returns why it cannot.
std::string match_sizes(Reading& reading, const Surroundings& around) {
  const Array& matrix = around.matrix;
  Rows& A = reading.A;
  Terms& b = reading.b;
  const bool weights_open = reading.weights != nullptr && reading.weights->open;
  const auto is_unset = [](const Term& term) { return !term.is_written(); };
  // Arrays may be declared larger than the scheme.
  while (std::ssize(A) > around.stages.value_or(1) && b.size() == A.size() && is_unset(b.back()) &&
         std::ranges::all_of(A.back(), is_unset) && !around.has_partner())
    A.pop_back(), b.pop_back();
  const std::size_t gap =
      std::find_if(A.begin() + 1, A.end(), [](const Terms& row) { return row.empty(); }) -
      A.begin();
  if (matrix.gathered && gap < std::min(A.size(), b.size()))
    return fmt::format("{} has no entry in row {}", matrix.title(), gap + 1);
  const bool beyond = A.size() > b.size() + 1 ||
                      (A.size() > b.size() && b.size() > 2 && same_values(A[b.size() - 1], b));
  if (matrix.gathered && matrix.open
          ? gap < A.size()
          : !weights_open && beyond && is_triangular(A, 0) && near(sum(b), 1)) {
    A.resize(matrix.gathered && matrix.open ? gap : b.size());
    reading.warnings.push_back(
        fmt::format("the rows of {} after the first {} have no weights, and are not checked",
                    matrix.title(), A.size()));
  }
  // A last stage without a weight serves the error estimate and the next step.
  if (A.size() == b.size() + 1 && !weights_open) {
    const bool repeats = same_values(A.back(), b);
    const bool is_stage = (!repeats || matrix.rank == 2) && (around.has_vector_of_size(A.size()) ||
                                                             (repeats && width_of(A) > b.size()));
    if (is_stage && (near(sum(b), 1) || near(sum(A.back()), 1))) b.emplace_back();
    if (!is_stage && repeats) A.pop_back();
  }
  std::size_t s = std::max(A.size(), b.size());
  if (matrix.open && weights_open && around.stages == s + 1) ++s;
  if (s > max_stages) return fmt::format("{} stages are above the limit of {}", s, max_stages);
  if (matrix.open) A.resize(s);
  if (weights_open) b.resize(s);
  return A.size() == b.size() ? ""
                              : fmt::format("{} has {} rows, but there are {} weights",
                                            matrix.title(), A.size(), b.size());
}

}  // namespace

/// Fills the rows up with zeros where the language or their lengths allow. Returns why it cannot.
std::string make_square(Reading& reading, const Surroundings& around) {
  const Array& matrix = around.matrix;
  if (std::string failure = match_sizes(reading, around); !failure.empty()) return failure;
  const std::size_t s = reading.stages();
  if (!reading.c.empty()) reading.c.resize(s);
  const bool even = width_of(matrix.rows) == matrix.rows[0].size();
  bool has_gaps = false;
  for (std::size_t i = 0; i < s; ++i) {
    Terms& row = reading.A[i];
    while (row.size() > s && row.back().value() == 0 &&
           (!row.back().is_written() || even || !reading.warnings.empty()))
      row.pop_back();
    const bool fills = matrix.open || around.setting.program.language.has_braces() || row.empty() ||
                       row.size() == i || row.size() == i + 1 ||
                       (row.size() + 1 == s && even && is_zero(reading.A[0]));
    if (row.size() > s || (row.size() < s && !fills))
      return fmt::format("row {} of {} has {} entries, but the matrix has {} rows", i + 1,
                         matrix.title(), row.size(), s);
    row.resize(s);
    has_gaps = has_gaps || std::any_of(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(i),
                                       [](const Term& x) { return !x.is_written(); });
  }
  if (matrix.gathered && matrix.open)
    reading.assume(
        0, matrix.title() +
               (has_gaps ? " is Butcher's matrix, and the entries that have no variable are zero"
                         : " is Butcher's matrix"));
  if (!matrix.gathered && matrix.open && s > 1)
    reading.inferences.emplace_back("entries that are never set are zero");
  return "";
}

}  // namespace imexlab::detail::source
