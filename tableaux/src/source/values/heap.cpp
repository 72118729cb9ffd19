#include "source/values/heap.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace imexlab::detail::source {

Cell* Heap::cell(const Value& value, Type type) {
  return &cells_.emplace_back(Cell{.value = value, .type = type, .born = clock_});
}

Cell* Heap::cell_since(int born, const Value& value) {
  return &cells_.emplace_back(Cell{.value = value, .born = born});
}

Value Heap::list(List list) {
  list.born = clock_;
  list.saved = 0;
  const int line = list.cells.empty() ? 0 : list.cells[0]->value.line;
  return {.kind = Value::Kind::list, .line = line, .list = &lists_.emplace_back(std::move(list))};
}

Value Heap::list(const Values& items, List shape) {
  shape.cells.clear();
  shape.cells.reserve(items.size());
  for (const Value& item : items) shape.cells.push_back(cell(item, shape.type));
  return list(std::move(shape));
}

List* Heap::any_of(const Values& arrays) {
  List* all = list(arrays).list;
  for (Cell* item : all->cells) item->constant = true;
  return all;
}

Cell& Heap::edit(Cell& cell) {
  if (cell.born < barrier_ && cell.saved != barrier_) {
    cell_trail_.emplace_back(&cell, cell);
    cell.saved = barrier_;
  }
  return cell;
}

List& Heap::edit(List& list) {
  if (list.born < barrier_ && list.saved != barrier_) {
    list_trail_.emplace_back(&list, list);
    list.saved = barrier_;
  }
  return list;
}

Heap::Mark Heap::mark() {
  return {cell_trail_.size(), list_trail_.size(), std::exchange(barrier_, ++clock_)};
}

Heap::Changes Heap::undo(const Mark& mark) {
  Changes changes;
  for (; cell_trail_.size() > mark.cells; cell_trail_.pop_back()) {
    auto& [cell, before] = cell_trail_.back();
    changes.cells.emplace_back(cell, cell->value);
    *cell = before;
  }
  for (; list_trail_.size() > mark.lists; list_trail_.pop_back()) {
    auto& [list, before] = list_trail_.back();
    changes.lists.emplace_back(list, std::exchange(*list, std::move(before)));
  }
  barrier_ = mark.outer;
  return changes;
}

Value Heap::copy(const Value& value, int depth) {
  std::size_t count = 0;
  Value result = copy(value, depth, count);
  if (count <= 2 * most_entries) return result;
  return {.line = value.line, .cause = "an array is above the limit on its size"};
}

Value Heap::copy(const Value& value, int depth, std::size_t& count) {
  if (!value.is(Value::Kind::list) || depth == 0 || value.list->frame != nullptr) return value;
  List twin = *value.list;
  twin.strided = false;
  twin.whole = twin.origin = nullptr;
  for (Cell*& item : twin.cells) {
    if (++count > 2 * most_entries) break;
    const Value& entry = content(*item);
    // What a pointer in a struct points to is not copied with it.
    const bool shared = twin.address || (entry.reference && twin.record && depth <= deepest_list);
    const Cell& old = *item;
    item = cell(shared ? entry : copy(entry, depth - 1, count), old.type);
    item->pointer = old.pointer;
    item->shaped = old.shaped;
    item->line = old.line;
  }
  if (twin.address) twin.cells = value.list->cells;
  Value result = list(std::move(twin));
  for (const Cell* part : result.list->cells) {
    if (result.is_symbol() && part->value.is_symbol()) part->value.list->whole = result.list;
  }
  result.line = value.line;
  result.node = value.node;
  return result;
}

void Heap::spoil(const Value& value, const Value& cause) {
  std::vector<List*> pending;
  std::unordered_set<const List*> seen;
  if (value.list != nullptr) pending.push_back(value.list);
  for (std::size_t count = 0; !pending.empty() && count < 4 * most_entries;) {
    List* next = pending.back();
    pending.pop_back();
    if (!seen.insert(next).second || next->lost != nullptr) continue;
    if (next->open || next->form >= 0) edit(*next).lost = kept(cause);
    for (Cell* item : next->cells) {
      ++count;
      if (item->value.list != nullptr) pending.push_back(item->value.list);
      if (!item->value.is(Value::Kind::list) && !item->constant) edit(*item).value = cause;
    }
  }
}

Value Heap::filled(const Value& entry, const std::vector<int>& sizes, Type type) {
  if (sizes.empty()) return entry;
  const std::vector<int> inner(sizes.begin() + 1, sizes.end());
  List array{.type = type, .matrix = !inner.empty()};
  array.cells.reserve(sizes[0]);
  for (int k = 0; k < sizes[0]; ++k) array.cells.push_back(cell(filled(entry, inner, type), type));
  return list(std::move(array));
}

Value Heap::from_rows(CellRows rows, bool matrix) {
  if (rows.size() == 1 && !matrix) return list({.cells = std::move(rows[0])});
  const bool column =
      !matrix && std::all_of(rows.begin(), rows.end(), [](auto& row) { return row.size() == 1; });
  List array{.column = column, .matrix = !column};
  for (auto& row : rows)
    array.cells.push_back(column ? row[0] : cell(list({.cells = std::move(row)})));
  return list(std::move(array));
}

CellRows Heap::rows_of(const Value& block) {
  if (!block.is_array()) return {{cell(block)}};
  if (block.size() == 0) return {};
  if (rank(block) == 1 && !block.list->column) return {block.list->cells};
  CellRows rows;
  for (Cell* row : block.list->cells)
    rows.push_back(content(*row).is_array() ? row->value.list->cells : std::vector{row});
  return rows;
}

Value Heap::transposed(const Value& array) {
  if (!array.is_array()) return array;
  if (rank(array) == 1) {
    List turned = *array.list;
    turned.column = !turned.column;
    return list(std::move(turned));
  }
  CellRows columns;
  for (std::size_t i = 0; i < array.size(); ++i) {
    const Value& row = array[i];
    if (row.is_unknown()) return row;
    if (rank(row) > 1 || (!row.is_array() && !is_unset(row)))
      return {.line = array.line, .cause = "the transpose of this array is not evaluated"};
    if (row.size() * array.size() > most_entries)
      return {.line = array.line, .cause = "an array is above the limit on its size"};
    if (row.size() > columns.size()) columns.resize(row.size(), std::vector<Cell*>(array.size()));
    for (std::size_t j = 0; j < row.size(); ++j) columns[j][i] = row.list->cells[j];
  }
  for (auto& column : columns) {
    for (Cell*& entry : column) entry = entry != nullptr ? entry : cell(unset());
  }
  Value result = from_rows(std::move(columns), true);
  result.list->strided = true;
  return result;
}

std::optional<Value> Heap::reshaped(const std::vector<Cell*>& entries, int rows, int columns,
                                    bool by_columns) {
  if (rows < 1 || columns < 1 || std::ssize(entries) != static_cast<long long>(rows) * columns)
    return std::nullopt;
  CellRows matrix(rows);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j)
      matrix[i].push_back(entries[by_columns ? j * rows + i : i * columns + j]);
  }
  return from_rows(std::move(matrix), true);
}

std::optional<Value> Heap::joined(const Values& blocks, bool side_by_side) {
  CellRows rows;
  for (const Value& block : blocks) {
    CellRows more = rows_of(block);
    if (!side_by_side || rows.empty()) {
      std::move(more.begin(), more.end(), std::back_inserter(rows));
    } else if (more.size() == rows.size()) {
      for (std::size_t i = 0; i < rows.size(); ++i)
        rows[i].insert(rows[i].end(), more[i].begin(), more[i].end());
    } else if (!more.empty()) {
      return std::nullopt;
    }
  }
  return from_rows(std::move(rows));
}

}  // namespace imexlab::detail::source
