// Which arrays of a group may be matrices, and what the names of the others say.
#include <map>

#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

/// How many arrays on either side of a matrix are looked at, besides those named after it.
constexpr std::size_t reach = 24;

bool is_blank(const Array& array) {
  return !array.is_unknown() && !any_term(array.rows, [](const Term& x) { return x.is_written(); });
}

/// Recognises the letters a, b and c at the end of names without a separator, such as heuna, heunb
/// and heunc, by their common stem.
void learn_glued_names(std::vector<Array>& arrays) {
  std::map<std::string, std::vector<std::pair<Array*, char>>> stems;
  for (Array& array : arrays) {
    if (!array.hints.is(Letter::none) || array.hints.words.empty() || array.rank == 0) continue;
    const std::string word = join(array.hints.words, "");
    if (word.back() >= 'a' && word.back() <= 'c')
      stems[word.substr(0, word.size() - 1) + "_"].emplace_back(&array, word.back());
    if (word[0] >= 'a' && word[0] <= 'c') stems["_" + word.substr(1)].emplace_back(&array, word[0]);
  }
  for (const auto& [stem, alike] : stems) {
    for (const auto& [array, letter] : alike) {
      if (alike.size() > 1 && array->hints.is(Letter::none))
        array->hints = {std::array{Letter::a, Letter::b, Letter::c}.at(letter - 'a'),
                        {replace_all(stem, "_", "")}};
    }
  }
}

/// A method of one stage may have plain numbers for A, b and c.
void widen_numbers(std::vector<Array>& arrays) {
  const auto is_number = [](const Array& array, Letter letter) {
    return array.rank == 0 && !array.is_unknown() && array.hints.is(letter);
  };
  for (std::size_t k = 0; k + 1 < arrays.size(); ++k) {
    if (!is_number(arrays[k], Letter::a) || !arrays[k].name.ends_with('A') ||
        !is_number(arrays[k + 1], Letter::b) || sum(arrays[k + 1].entries()) != 1)
      continue;
    arrays[k].rank = arrays[k + 1].rank = 1;
    if (k + 2 < arrays.size() && is_number(arrays[k + 2], Letter::c)) arrays[k + 2].rank = 1;
  }
}

bool may_be_matrix(const Array& array, const Group& group) {
  const Name& name = array.hints;
  const bool greek = name.is(Letter::alpha) || name.is(Letter::beta);
  if (array.rank == 3) return false;
  if (array.rank == 0) return array.is_unknown() && name.is(Letter::a) && is_named_matrix(array);
  if ((array.binding->inherited && group.is_call) || name.has(dense_words) ||
      name.has("pred predictor guess") || contains(lower(group.scope_name), "interpola"))
    return false;
  if (is_blank(array))
    return name.is(Letter::a) && array.rank == 2 && array.rows.size() == 1 &&
           !array.open;  // as Euler's is
  if (array.rank == 1)
    return is_named_matrix(array) || greek || name.is(Letter::gamma) ||
           (name.is(Letter::none) && array.entries().size() > 11 && !array.gathered);
  return !name.is(Letter::gamma) &&
         (!array.gathered || is_named_matrix(array) || greek || name.is(Letter::b));
}

/// Whether one is strictly lower triangular and the other has a diagonal, as in an IMEX pair.
bool is_partner(const Array& matrix, const Array& other) {
  const auto labelled = [](const Array& array) {
    return array.hints.has(explicit_words) || array.hints.has(implicit_words);
  };
  return other.rank == 2 && matrix.rank == 2 && !other.binding->inherited &&
         !other.hints.is(Letter::gamma) &&
         std::abs(std::ssize(other.rows) - std::ssize(matrix.rows)) <= (matrix.open ? 1 : 0) &&
         ((is_triangular(other.rows, 0) != is_triangular(matrix.rows, 0) &&
           is_triangular(other.rows, 1) && is_triangular(matrix.rows, 1)) ||
          (labelled(matrix) && labelled(other) &&
           matrix.hints.has(explicit_words) != other.hints.has(explicit_words))) &&
         !std::ranges::all_of(other.rows, is_zero) && !other.hints.has(dense_words) &&
         (is_named_matrix(other) || other.hints.is(Letter::none) ||
          other.hints.letter == matrix.hints.letter ||
          (width_of(other.rows) == other.rows.size() &&
           width_of(matrix.rows) == other.rows.size() && matrix.hints.words == other.hints.words &&
           !near(sum(other.rows[0]) + sum(matrix.rows[0]), 1) &&
           (other.hints.is(Letter::b) || matrix.hints.is(Letter::b))));
}

/// Butcher's letters are A, b and c. Fehlberg's are β for the matrix, α for the nodes and c for the
/// weights, or b, a and c; there the values must tell.
Hint hint_of(const Array& array, const Name& own, const Array& matrix) {
  const bool usual = !matrix.hints.is(Letter::b) && !matrix.hints.is(Letter::beta);
  const bool is_b = own.is(Letter::b);
  if (own.has(dense_words) || own.is(Letter::p))
    return own.has(time_words) && array.rank == 1 ? Hint::nodes : Hint::dense;
  if (own.has("diag diagonal")) return Hint::diagonal;
  if (own.has(error_words) || own.is(Letter::e)) return Hint::differences;
  if (array.rank == 2 && is_named_matrix(array) && !own.has(solution_words)) return Hint::matrix;
  if (own.is(Letter::d) || (is_b && own.words == Words{"e"} && !matrix.hints.has("i")) ||
      (own.has(embedding_words) &&
       (own.is(Letter::none) ? own.words[0].size() > 1
                             : !own.is(Letter::a) && (!own.is(Letter::c) || !usual))))
    return Hint::embedding;
  if (is_b || own.has(solution_words) || own.has("omega")) return Hint::weights;
  const bool spelt_out = contains(lower(array.name), "node") ||
                         contains(lower(array.name), "absc") || contains(lower(array.name), "time");
  return (own.is(Letter::c) && (usual || spelt_out)) ||
                 (own.has(time_words) && (own.is(Letter::none) || own.is(Letter::matrix)))
             ? Hint::nodes
             : Hint::none;
}

/// Whether the neighbour `other` rules out `around.matrix` as the matrix of a method. A vector
/// named like a neighbouring matrix is that matrix's nodes or weights. A matrix beside one called A
/// is no method of its own, unless the two are an IMEX pair or it is the α of a Shu–Osher form.
bool outranks(const Neighbour& other, const Surroundings& around) {
  const Array& own = around.matrix;
  const Array& array = *other.array;
  if (!around.named && own.rank == 1 && array.rank == 1 && is_named_matrix(array) &&
      other.distance == 0 && array.entries().size() > own.entries().size() + 2)
    return !array.gathered;
  if (array.rank != 2 || array.binding->inherited || width_of(array.rows) < 2 ||
      array.rows.size() < 2 || (array.gathered && !own.gathered) ||
      !may_be_matrix(array, around.group))
    return false;
  if (own.rank == 1)
    return own.entries().size() > 1 &&
           other.distance < (own.hints.is(Letter::matrix) ? foreign_name : 10) &&
           (!around.named || !other.own.is(Letter::none)) &&
           (array.rows.size() > 2 || is_triangular(array.rows, 1));
  const auto is_beta = [](const Neighbour& x) {
    return x.own.is(Letter::beta) && x.array->rank == 2;
  };
  return own.rank == 2 && !around.named && other.hint == Hint::matrix && other.is_related() &&
         !around.has_partner() &&
         !(own.hints.is(Letter::alpha) && std::ranges::any_of(around.arrays, is_beta));
}

/// An argument without a name goes with the square matrix before it.
bool follows_another_matrix(const Array& array, const Array& matrix,
                            const std::vector<Array>& arrays) {
  for (const Array* before = &array; array.name.empty() && before-- != arrays.data();) {
    if (before->rank == 2 && before->rows.size() > 1 &&
        before->rows.size() + 1 >= width_of(before->rows))
      return before != &matrix;
  }
  return false;
}

std::string scheme_key(const Name& name) {
  Words words = scheme_words(name.words);
  std::erase_if(words, [](const std::string& word) { return is_one_of(word, embedding_words); });
  return join(words, " ");
}

}  // namespace

bool is_named_matrix(const Array& array) {
  const Name& name = array.hints;
  return (name.is(Letter::a) || name.is(Letter::matrix)) && !name.has(dense_words) &&
         !name.has(error_words) &&
         !(name.is(Letter::matrix) && (name.has("final") || name.has(time_words))) &&
         !name.has(
             "diag diagonal pred predictor guess inv inverse transposed extra jac jacobian mass");
}

const Array* Surroundings::find(Hint hint) const {
  const auto found = std::ranges::find_if(arrays, [&](const Neighbour& other) {
    return other.hint == hint && other.is_related() && !other.array->is_unknown();
  });
  return found != arrays.end() ? found->array : nullptr;
}

bool Surroundings::has_vector_of_size(std::size_t size) const {
  return std::ranges::any_of(arrays, [&](const Neighbour& other) {
    return other.is_vector() && other.is_related() && !other.borrowed &&
           other.array->entries().size() == size;
  });
}

void Reading::assume(int cost, std::string sentence) {
  points -= cost;
  assumptions.push_back(std::move(sentence));
}

std::vector<Surroundings> surroundings_in(std::vector<Array>& arrays, const Group& group,
                                          const Setting& setting) {
  learn_glued_names(arrays);
  if (setting.speaks_of_tableaux) widen_numbers(arrays);
  std::vector<Surroundings> all;
  if (std::ranges::none_of(arrays, [&](const Array& array) { return may_be_matrix(array, group); }))
    return all;
  std::map<std::string, std::vector<std::size_t>> by_scheme;
  std::vector<const std::vector<std::size_t>*> alike;
  for (std::size_t k = 0; k < arrays.size(); ++k) {
    auto& same = by_scheme[scheme_key(arrays[k].hints)];
    same.push_back(k);
    alike.push_back(&same);
  }
  std::vector<int> nearest(arrays.size(),
                           100 * foreign_name);  // of each array, to the name of a matrix
  // Beside several matrices in one array, b holds several rows of weights.
  const bool has_stacked_matrices = std::ranges::any_of(
      arrays, [](const Array& array) { return array.rank == 3 && is_named_matrix(array); });
  const std::vector<std::size_t>* const unnamed = &by_scheme[""];
  for (std::size_t m = 0; m < arrays.size(); ++m) {
    const Array& matrix = arrays[m];
    if (!may_be_matrix(matrix, group) || (has_stacked_matrices && matrix.hints.is(Letter::b)))
      continue;
    Surroundings& around = all.emplace_back(Surroundings{matrix, group, setting});
    around.named = is_named_matrix(matrix);
    std::set<std::size_t> near_ones(
        alike[m]->begin(),
        alike[m]->begin() + std::min<std::ptrdiff_t>(std::ssize(*alike[m]), reach));
    // In a long list, a matrix with vectors of its own name has no use for those of other names.
    const bool self_contained =
        alike[m]->size() > 1 && arrays.size() > 4 * reach && alike[m] != unnamed;
    for (std::size_t k = m - std::min(m, reach); k < std::min(arrays.size(), m + reach); ++k) {
      if (!self_contained || alike[k] == alike[m] || alike[k] == unnamed) near_ones.insert(k);
    }
    const bool keeps_its_vectors =
        !matrix.binding->inherited &&
        (matrix.rank == 2 ? around.named || is_triangular(matrix.rows, 1) : around.named);
    int partner_distance = 3 * foreign_name;
    for (const std::size_t k : near_ones) {
      const Array& other = arrays[k];
      if (k == m || other.rank == 3 || is_blank(other) ||
          (matrix.binding->inherited && other.binding->inherited && !other.hints.is(Letter::c)))
        continue;
      const Name own{other.hints.letter, without(other.hints.words, matrix.hints.words)};
      const int distance = name_distance(matrix.hints, other.hints);
      if (keeps_its_vectors) nearest[k] = std::min(nearest[k], distance);
      if (distance < partner_distance && is_partner(matrix, other) &&
          (matrix.binding->inherited || is_partner(other, matrix)))
        around.partner = &other, partner_distance = distance;
      (other.rank == 0 && !other.is_unknown() ? around.numbers : around.arrays)
          .push_back({&other, own, hint_of(other, own, matrix), distance, false});
    }
  }
  for (Surroundings& around : all) {
    // A vector that is named after another matrix is shared only if its name says nothing more.
    for (auto* neighbours : {&around.arrays, &around.numbers}) {
      for (Neighbour& other : *neighbours)
        other.borrowed = other.distance > nearest[other.array - arrays.data()] ||
                         other.array->binding->inherited ||
                         follows_another_matrix(*other.array, around.matrix, arrays);
      std::erase_if(*neighbours,
                    [](const Neighbour& other) { return other.borrowed && !other.is_related(); });
    }
    std::ranges::stable_sort(around.arrays, {}, [](const Neighbour& other) {
      return std::pair(other.array->binding->inherited, other.distance);
    });
    for (const Neighbour& number : around.numbers) {
      const bool counts =
          number.own.is(Letter::stages) || lower(last_name(number.array->name)) == "s";
      if (const auto whole = number.array->entries()[0].source->whole();
          counts && number.is_related() && whole > 0)
        around.stages = whole;
    }
  }
  std::vector<Surroundings> kept;
  for (Surroundings& around : all) {
    if (std::ranges::none_of(around.arrays,
                             [&](const Neighbour& other) { return outranks(other, around); }))
      kept.push_back(std::move(around));
  }
  return kept;
}

}  // namespace imexlab::detail::source
