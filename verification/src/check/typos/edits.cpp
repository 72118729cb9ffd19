#include "check/typos/edits.hpp"

#include <map>
#include <set>

namespace imexlab::detail {
namespace {

constexpr double entry_cost = 1.5;

/// Above this, the rearrangements within rows are too many to try.
constexpr int most_stages_rearranged = 40;

/// An explicit part of a pair stays explicit, and a triangular matrix triangular.
class Shape {
 public:
  explicit Shape(const Methods<double>& methods) : methods_(methods) {
    for (const auto& method : methods) {
      bool diagonal = false;
      for (std::size_t i = 0; i < method.A.size(); ++i) diagonal = diagonal || method.A[i][i] != 0;
      const bool may_be_implicit = diagonal || (methods.size() == 2 && !reach_.empty());
      reach_.push_back(is_diagonally_implicit(method.A) ? (may_be_implicit ? 1 : 0) : max_stages);
    }
  }

  [[nodiscard]] bool admits(const Entry& entry) const {
    return entry.kind != Entry::Kind::A || entry.column < entry.row + reach_[entry.part];
  }

  [[nodiscard]] double value(const Entry& entry) const { return entry.in(methods_[entry.part]); }

  /// The rows of A and the vectors, or the columns of A, without what must stay zero.
  [[nodiscard]] std::vector<Group> lines(bool columns) const {
    const Layout layout(methods_);
    std::map<std::tuple<int, Entry::Kind, int>, Group> by_line;
    for (int k = 0; k < layout.size(); ++k) {
      const Entry e = layout.entry(k);
      if (!admits(e) || (columns && e.kind != Entry::Kind::A)) continue;
      by_line[{e.part, e.kind, columns ? e.column : (e.kind == Entry::Kind::A ? e.row : 0)}]
          .push_back(e);
    }
    std::vector<Group> all;
    all.reserve(by_line.size());
    for (auto& [key, line] : by_line) all.push_back(std::move(line));
    return all;
  }

 private:
  const Methods<double>& methods_;
  std::vector<int> reach_;
};

/// All of the equal entries, and the parts of them that are usually typed once.
void add_groups(std::vector<Edit>& edits, const Group& equal, const Layout& layout) {
  std::set<std::vector<int>> seen;
  const auto add = [&](auto belongs) {
    Group group;
    std::vector<int> key;
    for (const Entry& entry : equal) {
      if (!belongs(entry)) continue;
      group.push_back(entry);
      key.push_back(layout.index(entry));
    }
    if (group.size() > 1 && seen.insert(key).second)
      edits.push_back({.free = {group}, .cost = entry_cost + (seen.size() > 1 ? 0.7 : 0.3)});
  };
  add([](const Entry&) { return true; });
  add([](const Entry& e) { return e.kind != Entry::Kind::c; });
  for (const Entry& one : equal) {
    const auto stage = [](const Entry& e) { return e.kind == Entry::Kind::A ? e.column : e.row; };
    add([&](const Entry& e) { return e.part == one.part && e.kind != Entry::Kind::c; });
    add([&](const Entry& e) { return e.part == one.part && stage(e) == stage(one); });
    add([&](const Entry& e) {
      return e.kind == one.kind && e.row == one.row && e.column == one.column;
    });
  }
}

class Rearranger {
 public:
  explicit Rearranger(const Methods<double>& methods) : methods_(methods), shape_(methods) {}

  std::vector<Edit> all() {
    add_transposes();
    const std::vector<Group> rows = shape_.lines(false);
    add_row_swaps(rows);
    if (std::ssize(methods_[0].b) > most_stages_rearranged) return std::move(edits_);
    for (const Group& row : rows) {
      add_swaps(row, 2.5);
      add_shifts(row);
    }
    for (const Group& line : shape_.lines(true)) add_swaps(line, 3);
    return std::move(edits_);
  }

 private:
  void add(Edit edit) {
    std::erase_if(edit.moves, [&](const auto& move) {
      return shape_.value(move.first) == shape_.value(move.second);
    });
    if (!edit.moves.empty()) edits_.push_back(std::move(edit));
  }

  void add_transposes() {
    const int part = static_cast<int>(methods_.size()) - 1;
    Edit edit{.cause = "a transposed matrix", .cost = 2};
    for (int i = 0; i < std::ssize(methods_[part].A); ++i) {
      for (int j = 0; j < std::ssize(methods_[0].b); ++j)
        edit.moves.emplace_back(Entry{part, Entry::Kind::A, i, j},
                                Entry{part, Entry::Kind::A, j, i});
    }
    add(std::move(edit));
  }

  /// Neighbouring rows, the weights with the embedding, or a row with its twin in the other part.
  void add_row_swaps(const std::vector<Group>& rows) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      for (std::size_t l = k + 1; l < rows.size(); ++l) {
        const Entry& x = rows[k][0];
        const Entry& y = rows[l][0];
        const bool twins = x.kind == y.kind && x.row == y.row;
        const bool weights =
            x.part == y.part && x.kind == Entry::Kind::b && y.kind == Entry::Kind::b_embedded;
        const bool adjacent = l == k + 1 && x.part == y.part && y.kind == Entry::Kind::A;
        if (!twins && !weights && !adjacent) continue;
        Edit edit{.cause = "swapped rows", .cost = 3};
        for (std::size_t j = 0; j < std::min(rows[k].size(), rows[l].size()); ++j)
          edit.moves.insert(edit.moves.end(), {{rows[k][j], rows[l][j]}, {rows[l][j], rows[k][j]}});
        add(std::move(edit));
      }
    }
  }

  void add_swaps(const Group& line, double cost) {
    for (std::size_t k = 0; k < line.size(); ++k) {
      for (std::size_t l = k + 1; l < line.size(); ++l) {
        add({.moves = {{line[k], line[l]}, {line[l], line[k]}},
             .cause = "swapped entries",
             .cost = cost + (l > k + 1 ? 0.5 : 0)});
      }
    }
  }

  /// The entries k … l move one place. The place that they leave takes the entry that they push
  /// out, or, if they reach the row's end, a value that was lost.
  void add_shifts(const Group& row) {
    std::size_t last = row.size() - 1;
    while (last > 0 && shape_.value(row[last]) == 0) --last;
    for (std::size_t k = 0; k < row.size(); ++k) {
      for (std::size_t l = k + 1; l < row.size(); ++l) {
        for (const bool right : {false, true}) {
          Edit edit{.cause = "a shifted row", .cost = 3};
          for (std::size_t j = k; j < l; ++j)
            edit.moves.emplace_back(row[right ? j + 1 : j], row[right ? j : j + 1]);
          Edit rotation = edit;
          rotation.moves.emplace_back(row[right ? k : l], row[right ? l : k]);
          if (l > k + 1) add(std::move(rotation));
          edit.free = {{row[right ? k : l]}};
          edit.cost = 2.5;
          if (l == last || l == last + 1 || l + 1 == row.size()) add(std::move(edit));
        }
      }
    }
  }

  const Methods<double>& methods_;
  Shape shape_;
  std::vector<Edit> edits_;
};

}  // namespace

std::vector<Edit> single_edits(const Methods<double>& methods, bool weights_only) {
  const Shape shape(methods);
  const Layout layout(methods);
  std::vector<Edit> edits, zeros;
  std::map<double, Group> by_value;
  for (int k = 0; k < layout.size(); ++k) {
    const Entry entry = layout.entry(k);
    if (!shape.admits(entry) || (weights_only && entry.kind != Entry::Kind::b)) continue;
    const double value = shape.value(entry);
    (value == 0 ? zeros : edits)
        .push_back({{{entry}}, {}, {}, entry_cost + (value == 0 ? 0.7 : 0)});
    if (value != 0) by_value[value].push_back(entry);
  }
  for (const auto& [value, equal] : by_value) {
    if (equal.size() > 1 && equal.size() <= 400) add_groups(edits, equal, layout);
  }
  edits.insert(edits.end(), zeros.begin(), zeros.end());
  return edits;
}

std::vector<Edit> rearrangements(const Methods<double>& methods) {
  return Rearranger(methods).all();
}

std::vector<Edit> row_edits(const Methods<double>& methods) {
  const Shape shape(methods);
  std::vector<Edit> edits;
  for (const Group& row : shape.lines(false)) {
    Edit edit{.cost = 2 * entry_cost};
    for (const Entry& entry : row) {
      if (entry.kind == Entry::Kind::A && shape.value(entry) != 0) edit.free.push_back({entry});
    }
    if (edit.free.size() == 3 || edit.free.size() == 4) edits.push_back(std::move(edit));
  }
  return edits;
}

std::optional<Edit> both(const Edit& first, const Edit& second) {
  Edit edit = first;
  for (const Group& group : second.free) {
    for (const Group& other : first.free) {
      if (std::find_first_of(group.begin(), group.end(), other.begin(), other.end(), same_place) !=
          group.end())
        return std::nullopt;
    }
    edit.free.push_back(group);
  }
  edit.cost += second.cost;
  return edit;
}

}  // namespace imexlab::detail
