// Matches the matrices in source code with their weights and nodes, by what their names share.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/arrays.hpp"
#include "read/layout.hpp"

namespace imexlab::detail {
namespace {

/// "b_ex", "exB" and "ex.weights" have the letter b and the tag "ex".
struct Name {
  char letter = '?';
  std::string tag{};
};

Name parse_name(const std::string& name) {
  std::string words = lower(name);
  for (const auto& [word, letter] :
       {std::pair{"weights", "b"}, {"nodes", "c"}, {"abscissae", "c"}, {"matrix", "a"}}) {
    words = replace_all(words, word, letter);
  }
  const auto is_role = [&](std::size_t i) { return words[i] >= 'a' && words[i] <= 'd'; };
  const auto without = [&](std::size_t i) {
    return Name{words[i], fold(words.substr(0, i) + words.substr(i + 1))};
  };
  const auto inner = [&](std::size_t i) {
    return i < words.size() && (is_letter(words[i]) || is_digit(words[i]));
  };
  for (std::size_t i = words.size(); i-- > 0;) {
    if (is_role(i) && !inner(i - 1) && !inner(i + 1)) return without(i);
  }
  for (std::size_t i = words.size(); i-- > 0;) {
    if (is_role(i) && !inner(i - 1)) return without(i);
  }
  return !words.empty() && is_role(words.size() - 1) ? without(words.size() - 1)
                                                     : Name{'?', fold(words)};
}

/// The tag without its mark of an embedding, if it has one.
std::optional<std::string> embedded_tag(const Name& name) {
  if (name.letter == 'd') return name.tag;
  for (const std::string_view mark :
       {"embedded", "embed", "emb", "hat", "star", "tilde", "low", "2", "h"}) {
    const std::size_t at = name.tag.find(mark);
    if (name.letter == 'b' && at != std::string::npos)
      return std::string(name.tag).erase(at, mark.size());
  }
  return std::nullopt;
}

/// p/q with two integers, which C rounds to an integer.
bool divides_integers(std::string_view text) {
  const auto pieces = split(text, '/');
  const auto integer = [](std::string_view piece) {
    piece = trim(piece);
    return !piece.empty() && piece.find_first_not_of("-0123456789") == std::string_view::npos;
  };
  return pieces.size() == 2 && integer(pieces[0]) && integer(pieces[1]);
}

class Matcher {
 public:
  Matcher(std::string_view text, const Source& source)
      : is_c_(source.is_c),
        is_petsc_(contains(text, "TSARKIMEXRegister")),
        arrays_(build_arrays(source, drafts_.constants)) {
    std::erase_if(arrays_, [](const Array& array) { return array.name.empty(); });
    for (Array& array : arrays_) {
      const Name name = parse_name(array.name);
      if (name.letter == 'a' && !array.is_matrix()) fold_into_square(array);
      const bool square = array.is_matrix() || (name.letter == 'a' && array.nested);
      const bool aside =
          contains(name.tag, "interp") || (array.grows && !array.nested && array.rows.empty());
      if (!aside) (square ? matrices_ : vectors_).push_back({&array, name});
    }
  }

  Drafts read() {
    for (const Named& matrix : matrices_) add(matrix);
    for (const Named& vector : vectors_) {
      if (vector.used || !contains("bcd", std::string_view(&vector.name.letter, 1))) continue;
      drafts_.warnings.push_back(fmt::format("line {}: {} is ignored, as its name fits no matrix",
                                             vector.array->line, quote(vector.array->name)));
    }
    return std::move(drafts_);
  }

 private:
  struct Named {
    const Array* array;
    Name name;
    bool used = false;
  };

  /// s² numbers in a row, as SUNDIALS takes them.
  static void fold_into_square(Array& array) {
    const Cells cells = array.flat();
    const auto s = std::lround(std::sqrt(cells.size()));
    if (s == 0 || s * s != std::ssize(cells)) return;
    array.rows.clear();
    for (long i = 0; i < s; ++i)
      array.rows.emplace_back(cells.begin() + i * s, cells.begin() + (i + 1) * s);
    array.nested = true;
  }

  [[nodiscard]] bool has_matrix(const std::string& tag) const {
    return std::any_of(matrices_.begin(), matrices_.end(),
                       [&](const Named& m) { return m.name.tag == tag; });
  }

  /// Where names repeat, the k-th vector of a name goes with the k-th matrix.
  template <class Fits>
  Cells take(const Named& matrix, Fits fits) {
    auto skip = std::count_if(std::as_const(matrices_).data(), &matrix, [&](const Named& other) {
      return other.array->name == matrix.array->name;
    });
    for (Named& vector : vectors_) {
      if (!fits(vector.name) || skip-- > 0) continue;
      vector.used = true;
      return readable(*vector.array).flat();
    }
    return {};
  }

  Array readable(const Array& array) {
    require(array.defect.empty(), "line {}: {} is not a literal: {}, and code is never run",
            array.line, quote(array.name), array.defect);
    for (const Cell& cell : is_c_ ? array.flat() : Cells{}) {
      if (!divides_integers(cell.text)) continue;
      drafts_.warnings.push_back(fmt::format(
          "line {}: {} is read as a fraction, but C divides integers and drops the remainder",
          cell.line, quote(cell.text)));
      break;
    }
    return array;
  }

  Cells vector_of(const Named& matrix, char letter, const std::string& tag) {
    return take(matrix, [&](const Name& name) { return name.letter == letter && name.tag == tag; });
  }

  Cells embedding_of(const Named& matrix, const std::string& tag) {
    return take(matrix, [&](const Name& name) {
      return embedded_tag(name) == tag && (name.letter == 'd' || !has_matrix(name.tag));
    });
  }

  /// PETSc's b defaults to bt, and bt to the last row of At.
  void fill_shared(Draft& draft, const Named& matrix) {
    std::string common = is_petsc_ ? "t" : "";
    for (const Named& vector : vectors_) {  // as in s.b beside s.A_ex
      if (!is_petsc_ && vector.name.letter == 'b' && vector.name.tag != matrix.name.tag &&
          matrix.name.tag.starts_with(vector.name.tag))
        common = vector.name.tag;
    }
    if (!is_petsc_ && has_matrix(common)) {
      if (draft.b.empty()) draft.b = vector_of(matrix, 'b', common);
      return;
    }
    if (draft.b.empty()) draft.b = vector_of(matrix, 'b', common);
    if (draft.b_embedded.empty()) draft.b_embedded = embedding_of(matrix, common);
    if (draft.c.empty() && !is_petsc_) draft.c = vector_of(matrix, 'c', common);
    if (!is_petsc_ || !draft.b.empty()) return;
    const auto distance = [&](const Named& other) {
      return other.name.tag == common ? std::abs(other.array->position - matrix.array->position)
                                      : 1 << 30;
    };
    const Named& implicit = *std::min_element(
        matrices_.begin(), matrices_.end(),
        [&](const Named& x, const Named& y) { return distance(x) < distance(y); });
    draft.b = implicit.array->rows.back();
  }

  void add(const Named& matrix) {
    const Array& array = *matrix.array;
    const std::string& tag = matrix.name.tag;
    Draft draft{array.name,
                array.line,
                {},
                vector_of(matrix, 'b', tag),
                vector_of(matrix, 'c', tag),
                embedding_of(matrix, tag)};
    const bool own_weights = !draft.b.empty();
    if (!own_weights && array.rows.size() > array.rows.back().size()) return add_whole_table(array);
    if (!own_weights && matrix.name.letter != 'a') {
      if (array.is_matrix() && matrices_.size() <= 2) add_whole_table(array);
      return;
    }
    fill_shared(draft, matrix);
    require(!draft.b.empty(),
            "line {}: no weights go with {}; name them like the matrix, as in A_ex and b_ex",
            array.line, quote(array.name));
    if (!own_weights) {
      draft.inferences.push_back(
          fmt::format("{} has no weights of its own, and takes those of line {}", quote(array.name),
                      draft.b.back().line));
    }
    draft.A = readable(array).rows;
    if (array.grows) {  // what is not set is zero
      const std::size_t s = std::max(draft.A.size(), draft.b.size());
      draft.A.resize(s);
      for (Cells* vector : {&draft.b, &draft.c, &draft.b_embedded}) {
        if (!vector->empty() && vector->size() < s) vector->resize(s);
      }
    }
    make_square(draft.A, array.grows || is_c_);
    drafts_.tables.push_back(std::move(draft));
  }

  /// A matrix that holds the weights, and perhaps the nodes, too: [c A; 0 b].
  void add_whole_table(const Array& array) {
    std::vector<Row> rows;
    for (const Cells& cells : readable(array).rows) {
      if (!cells.empty()) rows.push_back({.line = cells[0].line, .cells = cells});
    }
    if (rows.empty()) return;
    rows[0].title = array.name;
    Cells& last = rows.back().cells;
    const bool framed = last.size() == rows.size() && drafts_.constants.estimate(last[0]) == 0;
    if (framed) last[0].text.clear();
    drafts_.tables.push_back(
        at_place(quote(array.name), [&] { return lay_out(rows, drafts_.constants); }));
  }

  bool is_c_;
  bool is_petsc_;
  Drafts drafts_;
  std::vector<Array> arrays_;
  std::vector<Named> matrices_, vectors_;
};

}  // namespace

Drafts read_code(std::string_view text) { return Matcher(text, scan_source(text)).read(); }

}  // namespace imexlab::detail
