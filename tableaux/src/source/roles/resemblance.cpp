// Arrays that are not believed to be a tableau, but that a slip may have made of one. They are
// listed as unread, so that a typo cannot take a scheme out of an audit.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/method.hpp"

namespace imexlab::detail::source {
namespace {

bool is_written_out(const Array* array) {
  return array != nullptr && array->rank > 0 && !array->is_unknown() && !array->gathered &&
         !array->binding->inherited && !std::ranges::all_of(array->rows, is_zero) &&
         !any_term(array->rows, [](const Term& term) { return !term.is_known(); });
}

/// Whether it is square or a triangle of s stages, in one dimension or two, or a vector of the 2N
/// form.
bool fits_stages(const Array& matrix, std::size_t s, bool announced) {
  if (matrix.rank == 2) {
    const std::size_t rows = matrix.rows.size();
    const std::size_t width = width_of(matrix.rows);
    return (rows == s || rows + 1 == s) && (width == s || width + 1 == s);
  }
  const Terms& flat = matrix.entries();
  const std::size_t size = flat.size();
  // The a of a multistep method sums to 0, or to 1 from a first entry of at least 1. That of a
  // filter starts with 1.
  if (size == s && (near(sum(flat), 0) || (near(sum(flat), 1) && flat[0].value() >= 1) ||
                    (flat[0].value() == 1 && !announced)))
    return false;
  return size == s * s || 2 * size == s * (s - 1) || 2 * size == s * (s + 1) ||
         (size == s && flat[0].value() == 0);
}

}  // namespace

std::string resemblance(const Cast& cast, const Setting& setting) {
  const Array& matrix = *cast.matrix;
  const Array* weights = cast.weights;
  const bool announced = setting.speaks_of_tableaux ||
                         (is_written_out(cast.nodes) && cast.nodes->hints.is(Letter::c) &&
                          cast.nodes->entries()[0].value() == 0);
  if (!is_written_out(&matrix) || matrix.name.empty() || (setting.searched && !announced))
    return "";
  if (cast.named && is_written_out(weights) && weights->rank == 1 && weights->hints.is(Letter::b) &&
      name_distance(matrix.hints, weights->hints) < foreign_name) {
    const double total = sum(weights->entries());
    const std::size_t s = weights->entries().size();
    if (s < 2 || !fits_stages(matrix, s, announced) ||
        !(any_term(matrix.rows, is_fraction) || any_term(weights->rows, is_fraction)))
      return "";
    return fmt::format("{} and {} have the names and the shapes of a tableau, but {}",
                       quote(matrix.name), quote(weights->name),
                       near(total, 1) ? "nothing confirms how the matrix is laid out"
                                      : fmt::format("the weights sum to {:.6g}", total));
  }
  const Rows& rows = matrix.rows;
  if (rows.size() > 2 && width_of(rows) == rows.size() && is_triangular(rows, 0) &&
      std::none_of(rows.begin() + 1, rows.end(), is_zero) && any_term(rows, is_fraction))
    return quote(matrix.name) +
           " has the shape of an explicit method, but no vector beside it sums to 1 as weights do";
  return "";
}

}  // namespace imexlab::detail::source
