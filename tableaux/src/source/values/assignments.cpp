// Assignments. One that cannot be evaluated makes its target unknown, under all of its names.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// Whether no variable holds the value of the expression, nor any part of it.
bool is_fresh(const Node& node) {
  if (node.is(Syntax::list) || node.is(Syntax::rows) || node.is(Syntax::keyword) ||
      node.is(Syntax::cast))
    return std::all_of(node.parts.begin(), node.parts.end(), is_fresh);
  return node.is(Syntax::number) || node.is(Syntax::binary) ||
         (node.is(Syntax::unary) && node.text == "-");
}

/// An unknown entry may be an array, and so the size of the whole is not known either.
bool has_unknown(const Value& array) {
  return std::ranges::any_of(cells_of(array),
                             [](const Cell* cell) { return cell->value.is_unknown(); });
}

/// Whether the new value is computed from the old one, rather than being the same in another type.
bool recomputes(const Node& source) {
  if (source.is(Syntax::binary) || source.is(Syntax::unary) || source.is(Syntax::index) ||
      source.text == ".T")
    return true;
  return std::any_of(source.parts.begin(), source.parts.end(), recomputes);
}

}  // namespace

Value Evaluator::run_assignment(const Node& assignment) {
  const Node& target = assignment[0];
  std::string_view update = assignment.text;
  const bool is_entry = &array_in(target) != &target && !target.is(Syntax::cast);
  const std::string outer = std::exchange(target_, is_entry && !tracing() ? "" : path_of(target));
  Value value = update == "=>" ? locate(assignment[1]).value : evaluate(assignment[1]);
  target_ = outer;
  if (update == "data") {
    Values rest = items_of(value);
    std::reverse(rest.begin(), rest.end());
    if (!value.is_array() || !take_data(target, rest, target.parts.size() == 1))
      spoil_data(target, unknown(assignment, "a DATA statement is not understood"));
    return {};
  }
  if (update == "=>") {
    // A pointer of Fortran stands for the variable itself.
    const Found aim = locate(assignment[1]);
    if (target.is(Syntax::name) && aim.cell != nullptr && !aim.value.is(Value::Kind::list)) {
      frame_->variables[key_of(target.text)] = aim.cell;
    } else if (Cell* cell = locate(target, true).cell) {
      heap_.edit(*cell).value = aim.value;
      cell->shaped = true;
    }
    return value;
  }
  if (update.empty()) return assign(target, value, &assignment[1]), value;
  const bool postfix = is_one_of(update, "++ --");
  if (postfix) update.remove_prefix(1);
  const Value old = peek(target);
  if (is_pointer(old) && is_one_of(update, "+ -") && !tracing()) {
    value = moved(old, update, value, assignment);
    return assign(target, value, &assignment), postfix ? old : value;
  }
  if (update == "del") return lose(old, assignment), value;
  if (update == "<<") value = initialised(heap_.copy(old), value, assignment);
  const bool dotted = update.starts_with('.');
  if (dotted) update.remove_prefix(1);
  if (!update.empty() && update != "<<") value = operate(update, old, value, assignment);
  // Python changes an array in place, so that its other names see it. A symbol may be a number.
  const bool in_place =
      dotted || update == "<<" || (in(Grammar::python) && old.is_array() && !old.list->tuple);
  if (in(Grammar::python) && old.is_symbol() && !is_entry && value.is_symbol() &&
      trace_->has_slope(forms_[value.list->form])) {
    note_outcome(Trace::Outcome::Kind::consumed, "", old, assignment.line);
    set_form(*old.list, calls_ > 0 ? value : unknown(assignment), assignment);
  }
  if (!in_place || !old.is(Value::Kind::list)) {
    heap_.spoil(old.is_unknown() && (dotted || in(Grammar::python)) ? old : Value{},
                unknown(assignment, "the array is changed under another name"));
    if (old.is_unknown() && value.is_unknown() && in(Grammar::c))
      value.list = old.list;  // it may be a pointer
    return assign(target, value, &assignment), postfix ? old : value;
  }
  const Node& array = array_in(target);
  Cell* cell = locate(array).cell;
  if (old.is_array() && (old.list->sequence || (old.list->open && value.is_array())) &&
      value.is_array()) {
    heap_.edit(*old.list).cells = heap_.copy(value, 1).list->cells;
    old.list->open = value.list->open;
  } else if (is_entry && update != "<<") {
    return assign_entries(target, value, true), value;
  } else {
    const bool truncates = in(Grammar::python) && old.is_array() && value.is_array() &&
                           old.size() > 0 && value.size() > 0 &&
                           is_integral(cells_of(old)[0]->type) &&
                           !is_integral(cells_of(value)[0]->value.type);
    fill_or_spoil(
        old,
        truncates
            ? unknown(assignment, "NumPy refuses to put fractions in an array of integers this way")
            : value,
        assignment);
  }
  if (cell != nullptr) note_change(cell, target.line), touch(path_of(array), array, cell);
  return value;
}

/// The array is changed in a way that is not followed, perhaps in its size.
void Evaluator::lose(const Value& array, const Node& node, const char* cause) {
  const Value reason = unknown(node, cause != nullptr || node.is(Syntax::call)
                                         ? cause
                                         : "the array is changed in a way that is not followed");
  if (!array.is_array() || !array.list->sequence) heap_.spoil(array, reason);
  if (array.is_array()) heap_.edit(*array.list).lost = heap_.kept(reason);
}

/// `source` is the expression that gave the value, if there is one.
void Evaluator::assign(const Node& target, const Value& value, const Node* source) {
  if (target.is(Syntax::list) || target.is(Syntax::rows)) return unpack(target, value, false);
  if (target.is(Syntax::cast))
    return assign(target[0], typed(value, type_in(target.text), target.line), source);
  if (&array_in(target) != &target && !target.is(Syntax::unary))
    return assign_entries(target, value, false);
  const std::string name = path_of(target);
  const Found found = target.is(Syntax::name) && !contains(name, "::")
                          ? Found{{}, variable(target, true)}
                          : locate(target, true);
  if (found.cell == nullptr)
    return heap_.spoil(found.value, unknown(target, "the array is changed under another name"));
  const Value old = content(*found.cell);
  if (target.is(Syntax::unary) && old.is_symbol()) {
    set_form(*old.list, value, target);
    return touch(name, target, found.cell);
  }
  if (target.is(Syntax::unary) && old.is(Value::Kind::unknown))
    heap_.spoil(old, unknown(target, "the array is changed under another name"));
  if (target.is(Syntax::unary) && old.is_array() && !in(Grammar::c))
    return fill_or_spoil(old, value, target);
  const bool derived =
      source != nullptr && (source->is(Syntax::assignment)
                                ? !source->text.empty()
                                : !old.is(Value::Kind::undefined) && mentions(*source, target));
  if (derived && (source->is(Syntax::assignment) || recomputes(*source)))
    note_change(found.cell, target.line);
  Value placed =
      tracing() ? as_given(name, value, target.line) : or_parameter(name, value, target.line);
  if (placed.is_number() && language_ == &program_.language) placed.line = target.line;
  // An array has been declared somewhere, so its first letter does not give its type.
  if (in(Grammar::fortran) && placed.is_array() && old.is(Value::Kind::undefined) &&
      !found.cell->shaped && found.cell->line == 0)
    heap_.edit(*found.cell).type = Type::any;
  before_assignment(name, *found.cell, placed, derived);
  store(*found.cell, placed, target, source != nullptr && is_fresh(*source));
  if (!derived) {
    heap_.edit(*found.cell).line = target.line;
    if (makes_groups()) group_frame().shown.erase(found.cell);
  }
  touch(name, target, found.cell);
}

/// Gives the targets the items of an array, or the members of a record that they name.
void Evaluator::unpack(const Node& targets, const Value& value, bool declares) {
  if (targets.is(Syntax::absent)) return;
  if (targets.is(Syntax::unary) && (targets.text == "+" || targets.text == "&"))
    return unpack(targets[0], value, declares);
  if (targets.is(Syntax::rows) && targets.parts.size() == 1)
    return unpack(targets[0].parts.size() == 1 ? targets[0][0] : targets[0], value, declares);
  if (targets.is(Syntax::rows)) {
    for (const Node& row : targets.parts)
      unpack(row, unknown(targets, "the value does not unpack"), declares);
    return;
  }
  if (!targets.is(Syntax::list)) {
    if (!declares || !targets.is(Syntax::name)) return assign(targets, value);
    Cell* cell = declare(targets.text, *frame_);
    cell->pointer = value.is_symbol() && in(Grammar::rust);
    Value placed = tracing() ? as_given(targets.text, value, targets.line)
                             : or_parameter(targets.text, value, targets.line);
    if (placed.is_number() && loops_ == 0 && language_ == &program_.language)
      placed.line = targets.line;
    before_assignment(targets.text, *cell, placed, false);
    store(*cell, placed, targets);
    cell->line = targets.line;
    return touch(targets.text, targets, cell);
  }
  const bool fits = value.is_array() && value.size() == targets.parts.size() &&
                    !(value.list->matrix && language_->column_major);
  const Values items =
      items_of(fits && value.list->matrix ? value : heap_.copy(value, fits ? 1 : 0));
  for (std::size_t k = 0; k < targets.parts.size(); ++k) {
    const Node& target = targets[k];
    const bool by_name = target.is(Syntax::keyword) || targets.text == ";";
    Value item = fits && !by_name
                     ? items[k]
                     : (value.is_unknown() ? value : unknown(targets, "the value does not unpack"));
    if (item.is_unknown() && !fits) item.list = value.list;
    Cell* part = nullptr;
    if (by_name && value.is_record()) part = member_of(*value.list, target.text, false);
    if (value.is_symbol())
      part = part_of(*value.list, by_name ? "." + key_of(target.text)
                                          : "[" + std::to_string(k + language_->first_index) + "]");
    // Go and MATLAB return an error or further results after the one that matters.
    if (part != nullptr)
      item = value.is_symbol() && k == 0 && !by_name && in(Grammar::go) ? value : content(*part);
    unpack(target.is(Syntax::keyword) ? target[0] : target, item, declares);
  }
}

void Evaluator::assign_entries(const Node& target, const Value& assigned, bool in_place) {
  const Node& array = array_in(target);
  if (in(Grammar::matlab) && assigned.is_array() && assigned.size() == 0 && target.is(Syntax::call))
    return lose(locate(array).value, target, "entries are deleted from the array");
  Value value = assigned;
  if (value.is_number()) value.line = target.line;
  const bool is_zero = value.is_number() && !has_content(value);
  const std::size_t spread =
      value.is_array() ? value.size() : (is_zero ? 0 : most_entries + (value.is_symbol() ? 2 : 1));
  const Found found = locate_entry(target, true, spread);
  Found whole = locate(array);
  const bool of_class = whole.value.is_record() && whole.value.list->frame != nullptr;
  if (found.cell == nullptr && found.value.is_array() && found.value.list->sequence &&
      value.is_array() && value.size() != found.value.size()) {
    lose(locate(target[0]).value, target, "a slice is given another length");
  } else if (found.cell != nullptr && !(found.value.is(Value::Kind::list) && in_place)) {
    const bool one_entry =
        entry_count(value) == 1 && value.size() == 1 && (in(Grammar::matlab) || in(Grammar::r));
    store(*found.cell, one_entry ? value[0] : value, target);
  } else if (found.value.is(Value::Kind::list)) {
    fill_or_spoil(found.value, value, target);
  } else if (!is_zero || has_content(whole.value) ||
             whole.value.is_symbol()) {  // zeros into zeros change nothing
    const Value cause =
        found.value.is(Value::Kind::unknown)
            ? Value{.line = found.value.line, .node = found.value.node, .cause = found.value.cause}
            : unknown(target);
    if (!whole.value.is_record())
      heap_.spoil(found.value.list != nullptr ? found.value : whole.value, cause);
  }
  if (whole.cell == nullptr || of_class) return;
  if (has_content(value)) note_change(whole.cell, target.line);
  touch(path_of(array), array, whole.cell);
}

/// A value that is `fresh` belongs to no other variable.
void Evaluator::store(Cell& cell, const Value& value, const Node& node, bool fresh) {
  const Value old = content(cell);
  if (cell.entangled) {
    heap_.edit(cell).value =
        unknown(node, "the value may be shared with another array, which is changed");
    return;
  }
  if (tracing() && (in(Grammar::fortran) || cell.refers) && old.is(Value::Kind::list) &&
      (old.is_symbol() || value.is_symbol())) {
    if (value.is_symbol() && !value.list->parted) return set_form(*old.list, value, node);
  } else if (cell.shaped && old.is_array() && !value.is(Value::Kind::text) &&
             (!value.is_array() || (!old.list->open && (entry_count(value) == entry_count(old) ||
                                                        has_unknown(value))))) {
    return fill_or_spoil(old, value, node);
  }
  Value placed = value;
  if (value.is(Value::Kind::list)) {
    const bool by_value = old.is_array() && !old.reference;
    const bool shares = language_->shares_arrays || (cell.pointer && !cell.refers) ||
                        (value.reference && !by_value);
    if (!shares && !fresh)
      placed = afford(entry_count(value) / 4) ? heap_.copy(value)
                                              : unknown(node, "the limit on steps is reached");
    placed.reference = shares && !language_->shares_arrays;
    if (placed.is_array() && (fresh || !shares) && !placed.list->address)
      placed = typed(placed, cell.type, node.line);
    if (placed.is_array() && cell.shaped && old.is_array() && !old.list->open)
      placed.list->first_index = old.list->first_index;
  } else if (!cell.pointer) {
    placed = typed(value, cell.type, node.line);
  }
  heap_.edit(cell).value = placed;
}

/// Puts a number in each entry, or the entries of an array of the same shape. Returns whether it
/// fits. The value must share no cell with the array.
bool Evaluator::fill(const Value& array, const Value& value, const Node& node, int depth) {
  if (array.is_symbol() || (value.is_symbol() && depth == 0 && !has_content(array)))
    return set_form(*array.list, value, node), true;
  if (depth > deepest_list || (array.list->open && !value.is_array() && has_content(value)) ||
      !afford(array.size()))
    return false;
  const bool spreads = value.is_array() && (!in(Grammar::python) || rank(value) >= rank(array));
  if (spreads && (value.size() != array.size() || rank(value) != rank(array))) {
    // A row and a column take each other's entries, and NumPy repeats a single one.
    const std::vector<Cell*> cells = cells_of(array);
    const std::vector<Cell*> entries = cells_of(value);
    const auto is_line = [](const Value& x) {
      return rank(x) == 1 || x.size() == 1 || x[0].size() == 1;
    };
    if (entries.size() == 1 && !in(Grammar::fortran))
      return fill(array, entries[0]->value, node, depth + 1);
    if (cells.size() != entries.size() || cells.empty() || !is_line(array) || !is_line(value))
      return false;
    for (std::size_t k = 0; k < cells.size(); ++k) store(*cells[k], entries[k]->value, node);
    return true;
  }
  for (std::size_t k = 0; k < array.size(); ++k) {
    Value item = spreads ? value[k] : value;
    // The zeros that clear a whole array are not entries that the file writes.
    if (!spreads && item.is_number() && !has_content(item)) item = unset();
    if (array[k].is_array() ? !fill(array[k], item, node, depth + 1) : item.is_array())
      return false;
    if (!array[k].is_array()) store(*array.list->cells[k], item, node);
  }
  return true;
}

void Evaluator::fill_or_spoil(const Value& array, const Value& value, const Node& node) {
  if (value.is_unknown())
    return heap_.spoil(array,
                       {value.kind, {}, false, value.line, nullptr, value.node, value.cause});
  if (!afford(entry_count(value) / 4) ||
      !fill(array, value.is_array() ? heap_.copy(value) : value, node))
    heap_.spoil(array, unknown(node, "the values do not fill the array"));
}

}  // namespace imexlab::detail::source
