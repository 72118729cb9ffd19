// Entries, rows and slices. A slice is first a view, which the language may then copy.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

const char* const bad_index = "an index is not known, or does not fit the array";

}  // namespace

/// Whether round brackets pick an entry, as in A(i, j) or A.at(i).
bool Evaluator::is_indexing(const Node& call) {
  if (call.parts.size() < 2) return false;
  const Node& callee = call[0];
  const bool accessor = callee.is(Syntax::member) && language_->has_braces() &&
                        is_one_of(last_name(callee.text), "at row col coeffRef coeff get getEntry");
  if (!accessor && !language_->round_indices) return false;
  if (tracing() && hypothesis_->callees.contains(shown(callee))) return false;
  const Node& array = accessor ? callee[0] : callee;
  if (!array.is(Syntax::name) && !array.is(Syntax::member) && !array.is(Syntax::index) &&
      !array.is(Syntax::unary))
    return array.is(Syntax::call) && is_indexing(array);
  if (array.is(Syntax::member) && (is_module(array[0]) || array[0].is(Syntax::call))) return false;
  const Cell* cell = array.is(Syntax::name) ? find(array.text) : nullptr;
  if (!tracing())
    return (array.is(Syntax::name) ? (cell != nullptr ? content(*cell) : Value{})
                                   : locate(array).value)
        .is_array();
  // For a known array, x(i) is indexing. For a symbol it could also be a call, so the arguments
  // decide: each must be a slice, a component index or an integer.
  if (cell != nullptr && content(*cell).is_array()) return true;
  if ((cell == nullptr && is_built_in(last_name(callee.text))) ||
      (cell != nullptr &&
       (cell->value.is(Value::Kind::function) || cell->value.is(Value::Kind::type))))
    return accessor;
  if (definition_of(callee, {}) != nullptr) return false;
  return std::all_of(call.parts.begin() + 1, call.parts.end(), [&](const Node& index) {
    if (index.is(Syntax::range)) return true;
    if (index.is(Syntax::call) || index.height > 2) return false;
    if (index.is(Syntax::name) && index.text == "end") return true;
    const Value value = evaluate(index);
    const std::optional<Form> form = value.is_symbol() ? form_of(value) : std::nullopt;
    const auto counts = [&](const Monomial& term) {
      return term.atoms.empty() ||
             (term.atoms.size() == 1 &&
              (trace_->atoms[term.atoms[0]].component || trace_->atoms[term.atoms[0]].counter));
    };
    return value.whole() ||
           (form && !form->empty() && std::all_of(form->begin(), form->end(), counts));
  });
}

/// The cell at `place`. Null if that is beyond the end, unless the array grows to include it.
Cell* Evaluator::entry_at(List& list, int place, const Indexing& indexing) {
  if (place < std::ssize(list.cells)) return list.cells[place];
  const bool grows =
      indexing.writes && (in(Grammar::matlab) || (in(Grammar::script) && list.type == Type::any) ||
                          (in(Grammar::r) && place == std::ssize(list.cells)));
  if (list.open && !indexing.writes) return heap_.cell(unset());
  if ((!list.open && !grows) || place > static_cast<int>(most_entries) ||
      !afford((place - list.cells.size()) / 4))
    return nullptr;
  // An array of unknown size implicitly held these zeros already, so adding them is not recorded
  // for undoing.
  if (!list.open) heap_.edit(list).open = indexing.nodes.size() > 1;
  while (place >= std::ssize(list.cells)) {
    list.cells.push_back(heap_.cell_since(list.born, unset()));
    list.cells.back()->type = list.type;
  }
  return list.cells[place];
}

Evaluator::Found Evaluator::pick_part(Cell& array, Indexing& indexing, std::size_t level) {
  List& list = *array.value.list;
  const Index index = index_at(indexing, level, list);
  const bool all = index.kind == Index::Kind::component ||
                   (index.kind == Index::Kind::slice && !index.from && !index.to);
  if (all)
    return level + 1 == indexing.nodes.size() ? Found{array.value}
                                              : pick(array, indexing, level + 1);
  // An array of stages is one that has been made here, or some of whose parts have been set.
  const bool of_stages = list.parted || forms_[list.form].empty();
  if (index.kind == Index::Kind::slice && of_stages && index.to && index.step == 1 &&
      *index.to < 200 && index.from.value_or(0) >= 0 && *index.to >= 0) {
    List view;
    for (int k = index.from.value_or(language_->first_index); k < *index.to; ++k)
      view.cells.push_back(part_of(list, fmt::format("[{}]", k)));
    return {heap_.list(std::move(view))};
  }
  if (index.kind == Index::Kind::unknown || index.kind == Index::Kind::several ||
      (of_stages && index.kind == Index::Kind::single && index.places[0] < 0))
    return {unknown(indexing.node, bad_index)};
  const std::string key = index.kind == Index::Kind::single ? fmt::format("[{}]", index.places[0])
                          : index.kind == Index::Kind::slice
                              ? fmt::format("[{}:{}]", index.from.value_or(0), index.to.value_or(0))
                              : index.key;
  if (indexing.writes) mark_parted(&list);
  return pick(*part_of(list, key), indexing, level + 1);
}

/// From the index `level` on. A result with a cell is one entry or row, and one without is a view.
Evaluator::Found Evaluator::pick(Cell& array, Indexing& indexing, std::size_t level) {
  if (level == indexing.nodes.size()) return read(&array, indexing.node);
  if (indexing.writes && !open_up(array, false, indexing.node))
    return {content(array).is_unknown() ? content(array) : unknown(indexing.node, bad_index)};
  const Value value = tracing() ? read(&array, indexing.node).value : content(array);
  Value failure = unknown(indexing.node, bad_index);
  failure.list = value.is_array() && value.list->origin ? value.list->origin : value.list;
  if (value.is_unknown() || is_unset(value) || (value.is_symbol() && !array.value.is_symbol()))
    return {value};
  if (value.is_symbol()) return pick_part(array, indexing, level);
  if (!value.is_array()) return {failure};
  List& list = *value.list;
  const std::size_t count = indexing.nodes.size();
  if (level == 0 && language_->column_major && count == 1 && list.matrix && !tracing()) {
    if (list.open || !afford(entry_count(value))) return {failure};
    return pick(*heap_.cell(heap_.list({.cells = cells_of(value, true), .column = true})), indexing,
                0);
  }
  if (level == 0 && count == 2 && rank(value) == 1 && !list.open && !in(Grammar::python) &&
      (!tracing() || has_content(value))) {
    // A vector is a matrix of one row or one column, which MATLAB lets grow.
    if (!afford(value.size())) return {failure};
    const Value matrix = heap_.from_rows(heap_.rows_of(value), true);
    if (value.size() == 0) matrix.list->open = true;
    if (indexing.writes && in(Grammar::matlab)) heap_.edit(array).value = matrix;
    return pick(*heap_.cell(matrix), indexing, 0);
  }
  const Index index = index_at(indexing, level, list);
  if (tracing()) {
    const bool symbolic = index.kind == Index::Kind::component || index.kind == Index::Kind::key;
    const auto is_unknown = [&](const Cell* cell) {
      return cell->value.is_unknown() ||
             (cell->value.is_symbol() && index.kind == Index::Kind::key);
    };
    const bool takes_symbol =
        indexing.writes && indexing.spread == most_entries + 2 && !list.sequence;
    if ((symbolic || takes_symbol) && !has_content(value)) set_form(list, unset(), indexing.node);
    if (symbolic && list.form < 0 &&
        (indexing.writes || std::ranges::any_of(cells_of(value), is_unknown)))
      set_form(list, symbol({shown(array_in(indexing.node)), indexing.node.line}), indexing.node);
    if (list.form >= 0) return pick_part(array, indexing, level);
  }
  const auto places = places_of(index, list, indexing.writes ? indexing.spread : 0);
  if (!places) return {failure};
  if (indexing.writes && level + 1 < count && language_->round_indices) list.matrix = true;
  List part{.type = list.type,
            .column = list.column || list.matrix,
            .sequence = list.sequence,
            .open = list.open && index.kind == Index::Kind::slice && !index.to && !indexing.writes};
  part.strided = list.strided || count > 1 || index.step != 1;
  indexing.copies = indexing.copies || index.kind == Index::Kind::several;
  for (std::size_t n = 0; n < places->size(); ++n) {
    Cell* entry = entry_at(list, (*places)[n], indexing);
    if (entry == nullptr) return {failure};
    if (indexing.writes && level + 1 < count && is_unset(entry->value) &&
        open_up(*entry, false, indexing.node))
      entry->value.list->first_index = list.first_index;
    // NumPy pairs the entries of two arrays of indices.
    if (in(Grammar::python) && index.kind == Index::Kind::several && count == 2 && level == 0 &&
        content(*entry).is_array()) {
      const Index& second = index_at(indexing, 1, *entry->value.list);
      if (second.kind == Index::Kind::several) {
        if (second.places.size() != places->size()) return {failure};
        Indexing one{indexing.node,
                     {indexing.nodes[1]},
                     indexing.writes,
                     {{Index::Kind::single, {second.places[n]}}}};
        part.cells.push_back(pick(*entry, one, 0).cell);
        if (part.cells.back() == nullptr) return {failure};
        continue;
      }
    }
    Found found = pick(*entry, indexing, level + 1);
    if (index.kind == Index::Kind::single) {
      if (indexing.writes && !index.key.empty() && places->at(0) < 4)
        list.keys.resize(4), list.keys[places->at(0)] = index.key;
      found.value.reference = found.value.reference || value.reference;
      // A row of a matrix is no variable of its own, and in Julia it stands upright.
      if (list.matrix && found.value.is_array() && (found.cell != nullptr || in(Grammar::julia))) {
        if (in(Grammar::julia)) found.value.list->column = true;
        if (!language_->has_braces() && !found.value.list->open) found.cell = nullptr;
      }
      return found;
    }
    if (found.cell == nullptr && found.value.is_unknown()) return found;
    part.cells.push_back(found.cell != nullptr ? found.cell : heap_.cell(found.value));
  }
  part.matrix = list.matrix && !part.cells.empty() && part.cells[0]->value.is_array();
  indexing.is_view = true;
  return {heap_.list(std::move(part))};
}

/// `spread` is the number of entries that are to be written: 0 for a zero, `most_entries` + 1 for
/// another number, and one more for a symbol.
Evaluator::Found Evaluator::locate_entry(const Node& node, bool writes, std::size_t spread) {
  const bool accessor =
      node.is(Syntax::call) && node[0].is(Syntax::member) && language_->has_braces() &&
      is_one_of(last_name(node[0].text), "at row col coeffRef coeff get getEntry");
  const Node& base = accessor ? node[0][0] : node[0];
  Indexing indexing{node, {}, writes};
  indexing.spread = spread;
  static const Node everything;
  if (accessor && last_name(node[0].text) == "col") indexing.nodes.push_back(&everything);
  for (std::size_t k = 1; k < node.parts.size(); ++k) indexing.nodes.push_back(&node[k]);
  if (base.text == ".r_" || (in(Grammar::julia) && base.is(Syntax::name) && !writes &&
                             (base.text == "SA" || base.text == "Any" || type_named(base.text)))) {
    const Values items = arguments_of(node, 1).values;
    if (base.text == ".r_")
      return {as_array(heap_.joined(items, true).value_or(unknown(node)), std::nullopt, node.line)};
    return {as_array(heap_.list(items, {.column = true}),
                     base.text == "Any" ? Type::any : type_named(base.text), node.line)};
  }
  if (indexing.nodes.empty() || indexing.nodes.size() > 4) return {unknown(node, bad_index)};
  const bool chained =
      writes && (base.is(Syntax::index) || (base.is(Syntax::call) && !in(Grammar::python))) &&
      &array_in(base) != &base;
  Found array = chained ? locate_entry(base, true, spread > most_entries + 1 ? spread : 0)
                        : locate(base, writes);
  if (array.value.is_array() && array.value.list->address && !in(Grammar::c))
    array = read(array.value.list->cells[0], base);
  if (array.value.is_record()) {
    if (array.value.list->frame != nullptr) {
      array = read(member_of(*array.value.list, "[]", writes), node);
    } else {
      const Value key = indexing.nodes.size() == 1 ? evaluate(node[1]) : Value{};
      Cell* cell = key.is(Value::Kind::text) ? member_of(*array.value.list, key.node->text, writes)
                                             : nullptr;
      Value failure = unknown(node, bad_index);
      failure.list = writes ? nullptr : array.value.list;
      return cell != nullptr ? read(cell, node) : Found{failure};
    }
  }
  // NumPy's tril_indices gives the two arrays of indices in one tuple.
  if (in(Grammar::python) && indexing.nodes.size() == 1 && rank(array.value) == 2 &&
      node[1].is(Syntax::call) && last_name(node[1][0].text).starts_with("tril_indices")) {
    const Value both = evaluate(node[1]);
    for (std::size_t k = 0; k < both.size(); ++k) {
      indexing.indices.push_back({Index::Kind::several});
      for (const Value& place : items_of(both[k]))
        indexing.indices.back().places.push_back(place.whole().value_or(0));
    }
    if (both.size() == 2) indexing.nodes.push_back(&node[1]);
  }
  Found found = pick(array.cell != nullptr && (writes || array.value.is(Value::Kind::list))
                         ? *array.cell
                         : *heap_.cell(array.value),
                     indexing, 0);
  if (found.value.is_array() && rank(found.value) == 2 && indexing.is_view &&
      (in(Grammar::matlab) || in(Grammar::r)))
    found.value = heap_.from_rows(heap_.rows_of(found.value));
  const bool views = in(Grammar::python)
                         ? !indexing.copies && found.value.is_array() && !found.value.list->sequence
                         : !in(Grammar::julia) || views_;
  if (!writes && !views && found.value.is(Value::Kind::list) &&
      (indexing.is_view || (found.cell == nullptr && in(Grammar::julia))))
    found.value = heap_.copy(
        found.value, found.value.list->sequence || (in(Grammar::julia) && !found.value.list->matrix)
                         ? 1
                         : deepest_list);
  if (indexing.is_view && (in(Grammar::go) || accessor)) found.value.reference = true;
  return found;
}

}  // namespace imexlab::detail::source
