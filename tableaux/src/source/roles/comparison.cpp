// What only the entries of an array, or the arrays beside it, show of its name and its shape.
#include <algorithm>
#include <map>

#include "imexlab/detail/text.hpp"
#include "source/roles/method.hpp"

namespace imexlab::detail::source {
namespace {

/// In heuna, heunb and heunc, only the comparison shows the letters.
void learn_glued_names(std::vector<Array>& arrays) {
  std::map<std::string, std::vector<Array*>> stems;
  for (Array& array : arrays) {
    if (!array.hints.is(Letter::none) || array.hints.words.empty() || array.rank == 0) continue;
    const std::string word = join(array.hints.words, "");
    if (contains("abc", word.substr(word.size() - 1)))
      stems[word.substr(0, word.size() - 1) + "_"].push_back(&array);
    if (contains("abc", word.substr(0, 1))) stems["_" + word.substr(1)].push_back(&array);
  }
  for (const auto& [stem, alike] : stems) {
    for (Array* array : alike) {
      if (alike.size() < 2 || !array->hints.is(Letter::none)) continue;
      const std::string word = join(array->hints.words, "");
      const char letter = stem[0] == '_' ? word[0] : word.back();
      array->hints = {letter == 'a' ? Letter::a : (letter == 'b' ? Letter::b : Letter::c),
                      {replace_all(stem, "_", "")}};
    }
  }
}

/// A whole table [c A; q b] in one dimension shows by its nodes and its weights.
void fold_flat_table(Array& array) {
  if (array.rank != 1 || array.gathered || array.entries().size() < 12 ||
      !(array.hints.is(Letter::none) || array.hints.is(Letter::matrix)))
    return;
  const Terms& flat = array.entries();
  const auto width = static_cast<std::size_t>(std::sqrt(flat.size()));
  if (flat.size() != width * width && flat.size() != width * (width + 1)) return;
  Rows rows;
  Rows inner;
  Terms nodes;
  for (auto next = flat.begin(); next != flat.end(); next += width) {
    rows.emplace_back(next, next + width);
    inner.emplace_back(next + 1, next + width);
    if (nodes.size() + 1 < width) nodes.push_back(*next);
  }
  const int needed = near(sum(inner[width - 1]), 1) ? 1 : static_cast<int>(width) - 2;
  if (node_balance(nodes, inner, 0) < std::max(needed, 1)) return;
  array.rows = std::move(rows);
  array.rank = 2;
}

/// A square b is the other part of a pair if just one of a and b is strictly lower triangular.
void rename_second_matrix(const Array& a, Array& b) {
  const auto is_square = [&](const Array& array) {
    return array.rank == 2 && !array.gathered && array.rows.size() == a.rows.size() &&
           is_triangular(array.rows, 1) &&
           std::all_of(array.rows.begin(), array.rows.end(),
                       [&](const Terms& row) { return row.size() == a.rows.size(); });
  };
  if (a.hints.is(Letter::a) && b.hints.is(Letter::b) && a.hints.words == b.hints.words &&
      is_square(a) && is_square(b) && !near(sum(b.rows[0]), 1) &&
      is_triangular(a.rows, 0) != is_triangular(b.rows, 0))
    b.hints.letter = Letter::none;
}

/// Some programs in the 2N form have the nodes in b, and Williamson's B in c. The nodes start with
/// 0 and B₁, while B₁ is never 0.
void swap_williamson_letters(const Array& a, Array& b, Array& c) {
  const auto is_vector = [&](const Array& array, Letter letter) {
    return array.rank == 1 && array.hints.is(letter) && array.hints.words == a.hints.words &&
           array.entries().size() > 2 && array.entries().size() == a.entries().size();
  };
  if (is_vector(a, Letter::a) && is_vector(b, Letter::b) && is_vector(c, Letter::c) &&
      a.entries()[0].value() == 0 && a.entries()[1].value() < 0 && b.entries()[0].value() == 0 &&
      c.entries()[0].value() > 0)
    std::swap(b.hints.letter, c.hints.letter);
}

}  // namespace

void compare_arrays(std::vector<Array>& arrays) {
  learn_glued_names(arrays);
  for (Array& array : arrays) fold_flat_table(array);
  for (std::size_t k = 1; k < arrays.size(); ++k) {
    rename_second_matrix(arrays[k - 1], arrays[k]);
    rename_second_matrix(arrays[k], arrays[k - 1]);
    if (k > 1) swap_williamson_letters(arrays[k - 2], arrays[k - 1], arrays[k]);
  }
}

}  // namespace imexlab::detail::source
