// Owns the cells and lists of a program. It can undo all changes since a mark, which is how each
// branch and each function is evaluated from the same state.
#pragma once

#include <deque>

#include "source/values/value.hpp"

namespace imexlab::detail::source {

using CellRows = std::vector<std::vector<Cell*>>;

class Heap {
 public:
  struct Mark {
    std::size_t cells = 0, lists = 0;
    int outer = 0;  ///< the time of the mark before
  };

  /// What has been undone: the value that each cell had, and the lists whose size had changed.
  struct Changes {
    std::vector<std::pair<Cell*, Value>> cells{};
    std::vector<std::pair<List*, List>> lists{};
  };

  Cell* cell(const Value& value, Type type = Type::any);
  /// A new cell dated to the time `born` of its owner, so that undoing leaves it in place but
  /// undefined.
  Cell* cell_since(int born, const Value& value = {.kind = Value::Kind::undefined});
  Value list(List list);
  /// With a new cell for each item.
  Value list(const Values& items, List shape);
  /// A template, as GCC 12 would take {.open = true} for either a list or its items.
  template <class Items>
  Value list(const Items& items) {
    return list(items, {});
  }
  /// The arrays that an unknown value may be a view of.
  List* any_of(const Values& arrays);
  const Value* kept(const Value& value) { return &values_.emplace_back(value); }

  /// Write access to a cell or a list, so that the change can be undone.
  Cell& edit(Cell& cell);
  List& edit(List& list);

  Mark mark();
  Changes undo(const Mark& mark);
  [[nodiscard]] int now() const { return clock_; }
  /// Whether the cell is older than the latest mark.
  [[nodiscard]] bool is_old(const Cell& cell) const { return cell.born < barrier_; }
  [[nodiscard]] std::size_t size() const { return cells_.size() + 2 * lists_.size(); }

  /// Copies nested arrays and records down to `depth` levels.
  Value copy(const Value& value, int depth = deepest_list);
  /// Makes every entry unknown, under whatever name it is seen.
  void spoil(const Value& value, const Value& cause);

  /// An array of the given sizes.
  Value filled(const Value& entry, const std::vector<int>& sizes, Type type);
  // These are views: they share the cells.
  /// One row or one column gives a vector, unless it must stay a `matrix`.
  Value from_rows(CellRows rows, bool matrix = false);
  /// The rows of a number, a vector or a matrix.
  CellRows rows_of(const Value& block);
  Value transposed(const Value& array);
  /// The entries as a matrix. Nothing unless there are rows × columns of them.
  std::optional<Value> reshaped(const std::vector<Cell*>& entries, int rows, int columns,
                                bool by_columns);
  /// Blocks side by side, which must have equally many rows, or one above the other.
  std::optional<Value> joined(const Values& blocks, bool side_by_side);

 private:
  Value copy(const Value& value, int depth, std::size_t& count);

  std::deque<Cell> cells_;
  std::deque<List> lists_;
  std::deque<Value> values_;
  std::vector<std::pair<Cell*, Cell>> cell_trail_;
  std::vector<std::pair<List*, List>> list_trail_;
  int clock_ = 0;
  int barrier_ = 0;  ///< the time of the latest mark; only what is older needs saving
};

}  // namespace imexlab::detail::source
