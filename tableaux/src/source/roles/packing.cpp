// Matrices that are stored in one dimension.
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

/// A way to pack a matrix into a vector. `length(i, s)` is the number of entries stored for row i
/// of s.
struct Packing {
  const char* name;
  std::size_t (*length)(std::size_t i, std::size_t s);
  int cost;
};

constexpr Packing packings[]{
    {"the matrix", [](std::size_t, std::size_t s) { return s; }, 0},
    {"the triangle below the diagonal", [](std::size_t i, std::size_t) { return i; }, 1},
    {"the lower triangle", [](std::size_t i, std::size_t) { return i + 1; }, 1},
    {"the matrix without its last column", [](std::size_t, std::size_t s) { return s - 1; }, 2},
    {"the matrix without its first row",
     [](std::size_t i, std::size_t s) { return i == 0 ? 0 : s; }, 2}};

/// Empty unless the entries fill s rows.
Rows unpacked(const Terms& flat, std::size_t s, const Packing& packing) {
  Rows rows;
  std::size_t next = 0;
  for (std::size_t i = 0; i < s && next + packing.length(i, s) <= flat.size();
       next += packing.length(i++, s))
    rows.emplace_back(flat.data() + next, flat.data() + next + packing.length(i, s));
  return rows.size() == s && next == flat.size() ? rows : Rows{};
}

}  // namespace

void add_unpacked(const Reading& start, const Surroundings& around, Readings& readings) {
  const Array& matrix = around.matrix;
  const Array* nodes = around.find(Hint::nodes);
  Terms flat = matrix.entries();
  const auto add = [&](Rows rows, int cost, const std::string& what) {
    const bool ends_on_diagonal = rows.size() > 1 && rows[0].size() == 1;
    Reading& reading = readings.emplace_back(start);
    reading.A = std::move(rows);
    reading.is_complete = (!start.b.empty() && !ends_on_diagonal) || around.group.has_signature;
    if (reading.A.size() > 1)
      reading.assume(cost, fmt::format("{} holds {}", matrix.title(), what));
  };
  if (const auto width = static_cast<std::size_t>(std::sqrt(flat.size()));
      start.b.empty() && width > 2 && !around.group.has_signature) {
    Rows rows;
    for (std::size_t k = 0; k + width <= flat.size(); k += width)
      rows.emplace_back(flat.data() + k, flat.data() + k + width);
    if (flat.size() % width == 0) add(rows, 1, fmt::format("rows of {} entries", width));
  }
  std::size_t s = start.b.empty() && nodes != nullptr ? nodes->entries().size() : start.b.size();
  if (around.stages && (start.weights == nullptr || start.weights->open)) s = *around.stages;
  if (s == 0 || s > max_stages || matrix.gathered ||
      !(around.named || matrix.hints.is(Letter::alpha)))
    return;
  if (matrix.open && flat.size() < s * s && flat.size() > s * (s - 1) / 2 &&
      2 * flat.size() != s * (s + 1) && !flat[0].is_written())
    flat.resize(s * s);
  // The array may be declared larger than the triangle that it holds; drop the unset tail.
  if (const std::size_t below = s * (s - 1) / 2;
      s > 2 && flat.size() > below && flat[0].value() != 0 &&
      std::none_of(flat.begin() + static_cast<std::ptrdiff_t>(below), flat.end(),
                   [](const Term& x) { return x.is_written(); }))
    flat.resize(below);
  const std::size_t before = readings.size();
  for (const Packing& packing : packings) {
    Rows rows = unpacked(flat, s, packing);
    if (rows.empty() ||
        (packing.cost > 1 && (s < 3 || rows[0].empty() == (flat[0].value() == 0))) ||
        (packing.cost > 0 && s == 1))
      continue;
    add(rows, packing.cost, fmt::format("{}, row by row", packing.name));
    // A lower triangular result confirms row-major order, which is then no longer an assumption.
    if (packing.cost == 0 && is_triangular(rows, 1) && !start.b.empty() &&
        start.assumptions.empty())
      std::swap(readings.back().assumptions, readings.back().inferences);
    if (&packing != packings || s == 1 || !is_triangular(transposed(rows), 1) ||
        is_triangular(rows, 1))
      continue;
    add(transposed(rows), 1, "the matrix, column by column");
  }
  if (s > 1 && around.named &&
      ((s > 2 && flat.size() + 1 == s) || (flat.size() == s && flat[0].value() == 0))) {
    Rows rows(s, Terms(s));
    for (std::size_t i = 1; i < s; ++i) rows[i][i - 1] = flat[i + flat.size() - s];
    add(rows, 2, "the entries just below the diagonal");
  }
  // An interpolant may have stages beyond those with weights.
  for (std::size_t more = s + 2; s > 4 && more < 2 * s; ++more) {
    if (Rows rows = unpacked(flat, more, packings[1]); !rows.empty())
      add(rows, 2, "the triangle below the diagonal, row by row");
  }
  if (readings.size() == before && flat.size() > s + 1 && around.named)
    readings.emplace_back(start).failure =
        fmt::format("{} has {} entries, which fill no matrix or triangle of {} stages",
                    matrix.title(), flat.size(), s);
}

}  // namespace imexlab::detail::source
