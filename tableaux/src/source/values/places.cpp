// From names and members to the cells that they stand for.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// Constants that languages and libraries define for all their files.
constexpr std::pair<std::string_view, std::string_view> common_constants[]{
    {"pi PI Pi π M_PI PETSC_PI", "pi"},
    {"M_SQRT2 SQRT_2 SQRT2 Sqrt2 sqrt2 PETSC_SQRT2", "sqrt(2)"},
    {"M_SQRT1_2 SQRT1_2 FRAC_1_SQRT_2", "1/sqrt(2)"},
    {"SQRT_3", "sqrt(3)"},
    {"SQRT_6", "sqrt(6)"}};

/// Numbers that many programs spell out in a header. Taking them so is stated as an assumption.
constexpr std::pair<std::string_view, std::string_view> spelt_numbers[]{
    {"zero", "0"}, {"one", "1"}, {"two", "2"}, {"three", "3"}, {"four", "4"}, {"half", "1/2"}};

bool is_entry(const Node& node) {
  return (node.is(Syntax::index) || node.is(Syntax::call)) && node.parts.size() > 1 &&
         !node[1].is(Syntax::string);
}

}  // namespace

bool mentions(const Node& node, const Node& target) {
  if (node.kind == target.kind && node.text == target.text) return true;
  return std::any_of(node.parts.begin(), node.parts.end(),
                     [&](const Node& part) { return mentions(part, target); });
}

const Node& array_in(const Node& node) {
  const Node* array = &node;
  while (is_entry(*array) || array->is(Syntax::unary) || array->is(Syntax::cast)) {
    const bool accessor = array->is(Syntax::call) && (*array)[0].is(Syntax::member) &&
                          is_one_of(last_name((*array)[0].text), "at row col coeffRef get");
    array = accessor ? &(*array)[0][0] : &(*array)[0];
  }
  return *array;
}

/// What the cell holds, for the expression that has asked for it.
Evaluator::Found Evaluator::read(Cell* cell, const Node& node) {
  if (reads_ != nullptr && heap_.is_old(*cell) && (reads_->empty() || reads_->back() != cell))
    reads_->push_back(cell);
  Value value = content(*cell);
  if (tracing() && (value.is_unknown() || value.is_number())) {
    const bool named = node.is(Syntax::name) || node.is(Syntax::member);
    Value traced = named && heap_.is_old(*cell) ? as_given(shown(node), value, node.line) : value;
    if (traced.is_unknown()) traced = symbol({shown(node), node.line}), traced.node = value.node;
    if (traced.is_number() && !is_integral(traced.type) && traced.line > 0 &&
        traced.scalar->operation != Scalar::stored)
      traced = number(scalars_.stored(traced.scalar, path_of(node), traced.line), traced.type,
                      traced.line);
    return {heap_.edit(*cell).value = traced, cell};
  }
  if (value.is(Value::Kind::undefined)) value.node = &node, value.line = node.line;
  // What is made of it has not been shown by the branches.
  if (value.cause == undecided_cause)
    value.cause = "the value depends on a branch or a loop that the file does not decide";
  if (value.is_number() && (node.is(Syntax::name) || node.is(Syntax::member)) && makes_groups())
    value.line = node.line;
  return {value, cell};
}

/// Makes an array or a record of what is only declared, or is the caller's to provide. Returns
/// whether the cell now holds one.
bool Evaluator::open_up(Cell& cell, bool as_record, const Node& node) {
  const Value value = content(cell);
  if (value.is(Value::Kind::list)) {
    // As after `= {0}`.
    const bool cleared = cell.layout != nullptr && value.size() == 1 && !has_content(value);
    if (as_record && value.is_array() && (value.size() == 0 || cleared)) {
      List& list = heap_.edit(*value.list);
      list.cells.clear();
      list.record = true;
      list.layout = cell.layout;
    }
    return true;
  }
  // Fortran's a = 0 clears an array that is declared elsewhere.
  const bool cleared = value.is_number() && !has_content(value) && language_->column_major;
  const bool blank = value.kind < Value::Kind::unknown || value.is(Value::Kind::nothing) ||
                     is_unset(value) || cleared;
  // An object from elsewhere has members, while an array from elsewhere has unknown entries.
  if (!blank && !(as_record && value.is_unknown())) {
    if (value.is_unknown())
      heap_.spoil(value, unknown(node, "the array is changed under another name"));
    return false;
  }
  if (value.list != nullptr && value.cause != nullptr)
    heap_.spoil(value, unknown(node, "the array is changed under another name"));
  const Type type = is_integral(cell.type) && in(Grammar::fortran) && cleared
                        ? Type::any
                        : (cleared && cell.type == Type::single ? Type::any : cell.type);
  Value opened =
      tracing() && !is_unset(value)
          ? symbol({shown(node), node.line})
          : heap_.list({.type = type, .open = true, .record = as_record, .layout = cell.layout});
  opened.reference = cell.pointer || (as_record && language_->has_braces());
  heap_.edit(cell).value = opened;
  cell.line = node.line;
  return true;
}

Evaluator::Found Evaluator::locate(const Node& node, bool writes) {
  switch (node.kind) {
    case Syntax::name:
      return locate_name(node, writes);
    case Syntax::member:
      return locate_member(node, node[0], last_name(node.text), writes);
    case Syntax::index:
      if (node.parts.size() == 2 && node[1].is(Syntax::string))
        return locate_member(node, node[0], node[1].text, writes);
      return locate_entry(node, writes);
    case Syntax::call:
      if (writes && is_entry(node) && !in(Grammar::python)) return locate_entry(node, true);
      if (is_indexing(node)) return locate_entry(node, false);
      // A getter, as in tab.A()(1, 0) = 1, is taken for the member.
      if (writes && node.parts.size() == 1 && node[0].is(Syntax::member)) {
        if (is_one_of(last_name(node[0].text), "data array noalias"))
          return locate(node[0][0], true);
        if (const Found member = locate(node[0]);
            member.value.is_unknown() && member.value.list == nullptr)
          return locate(node[0], true);
      }
      break;
    case Syntax::unary:
      if (node.text != "*") break;
      if (const Found pointer = locate(node[0], writes);
          pointer.value.is_array() &&
          (pointer.value.list->address ||
           (in(Grammar::c) && pointer.value.reference && !pointer.value.list->open &&
            pointer.value.size() > 0 && !tracing()))) {
        return read(pointer.value.list->cells[0], node);
      } else {
        // What a parameter points to is known by the name of the parameter.
        return pointer;
      }
    default:
      break;
  }
  return {evaluate(node)};
}

Evaluator::Found Evaluator::locate_name(const Node& node, bool writes) {
  const std::string& name = node.text;
  if (last_index_ && name == "end") return {integer(*last_index_, node.line)};
  const std::size_t colons = name.rfind("::");
  const std::string_view last =
      colons == std::string::npos ? name : std::string_view(name).substr(colons + 2);
  Cell* cell = find(name);
  if (cell == nullptr && is_one_of(name, "this self Self") && self().is_record()) return {self()};
  if (cell == nullptr && colons != std::string::npos) {
    const std::string owner(last_name(std::string_view(name).substr(0, colons)));
    const auto type = classes_.find(owner);
    if (owner == "Self") cell = find(last);
    if (type != classes_.end() && type->second->variables.contains(key_of(last)))
      cell = type->second->variables.at(key_of(last));
  }
  if (writes) cell = cell != nullptr && colons != std::string::npos ? cell : variable(node, false);
  if (cell != nullptr && (!cell->value.is(Value::Kind::undefined) || writes)) {
    Found found = read(cell, node);
    found.value = or_parameter(name, found.value, node.line);
    return found;
  }
  const Value constant = or_parameter(name, common_constant(node, last), node.line);
  if (!constant.is_unknown()) return {constant};
  // It may be a member that another function sets, or what a step is given.
  if (cell == nullptr && (tracing() || (alone_ > 0 && language_->has_braces())))
    cell = declare(name, tracing() ? nearest({Frame::Kind::file}) : nearest({Frame::Kind::type}));
  return cell != nullptr ? read(cell, node) : Found{constant};
}

Value Evaluator::common_constant(const Node& node, std::string_view name) {
  if (is_one_of(name, "NULL nullptr PETSC_NULL PETSC_NULLPTR None nothing null nil undefined"))
    return {.kind = Value::Kind::nothing};
  const bool abbreviated = in(Grammar::r) && is_one_of(name, "T F");
  if (is_one_of(name, "true True TRUE false False FALSE") || abbreviated)
    return number(scalars_.integer(name[0] == 't' || name[0] == 'T' ? 1 : 0), Type::truth,
                  node.line);
  if (in(Grammar::fortran) && is_one_of(lower(name), "real32 real64 c_float c_double"))
    return integer(is_one_of(lower(name), "real32 c_float") ? 4 : 8, node.line);
  for (const auto& [names, formula] : common_constants) {
    if (is_one_of(name, names) && (name != "sqrt2" || name != node.text) && afford(50))
      return number(scalars_.formula(formula), Type::real, node.line);
  }
  for (const auto& [word, formula] : spelt_numbers) {
    if (name.size() != word.size() || lower(name) != word || !afford(50)) continue;
    const std::string remark =
        quote(name) + " is not defined in the file, and is taken to be " + std::string(formula);
    const bool of_library = node.is(Syntax::member);
    const Scalar* scalar = scalars_.formula(formula);
    return number(of_library ? scalar : scalars_.annotated(Scalar::remark, scalar, remark),
                  Type::real, node.line);
  }
  return {.kind = Value::Kind::undefined, .line = node.line, .node = &node};
}

Evaluator::Found Evaluator::locate_member(const Node& node, const Node& owner_node,
                                          std::string_view name, bool writes) {
  if (!writes && is_module(owner_node)) {
    const Value constant = common_constant(node, name);
    return {constant.is_unknown() ? unknown(node) : constant};
  }
  Found owner = locate(owner_node, writes);
  if (owner.value.is_array() && owner.value.list->address)
    owner = read(owner.value.list->cells[0], owner_node);
  if (writes && owner.cell != nullptr && open_up(*owner.cell, true, owner_node))
    owner.value = content(*owner.cell);
  const Value& whole = owner.value;
  Cell* cell = nullptr;
  if (whole.is_record()) cell = member_of(*whole.list, name, writes);
  if (whole.is_symbol() && is_one_of(name, "T data values")) return owner;
  if (whole.is_symbol()) cell = part_of(*whole.list, "." + key_of(name));
  if (cell != nullptr) {
    if (writes && whole.is_symbol()) mark_parted(whole.list);
    Found found = read(cell, node);
    found.value = or_parameter(name, found.value, node.line);
    if (found.value.is(Value::Kind::undefined) && !writes)
      found.value.kind = Value::Kind::parameter;
    return found;
  }
  if (whole.is_array() && !writes) {
    const bool sized = !whole.list->open && afford(entry_count(whole));
    if (name == "T" && afford(entry_count(whole))) return {heap_.transposed(whole)};
    if (is_one_of(name, "length Count") && sized)
      return {integer(std::ssize(whole.list->cells), node.line)};
    if ((name == "size" || (name == "Length" && (whole.list->matrix || rank(whole) == 1))) && sized)
      return {integer(std::ssize(cells_of(whole)), node.line)};
    if (name == "dtype")
      return {{.kind = Value::Kind::type,
               .type = cells_of(whole).empty() ? Type::any : cells_of(whole)[0]->type}};
    if (name == "shape" && sized) {
      Values sizes;
      for (const Value* part = &whole; part->size() > 0 && sizes.size() < 4; part = &(*part)[0])
        sizes.push_back(integer(std::ssize(part->list->cells), node.line));
      return {heap_.list(sizes)};
    }
  }
  if (writes) lose(whole, node, "an attribute of the array is changed");
  Value missing = unknown(node);
  if (whole.kind < Value::Kind::unknown) missing.kind = whole.kind;
  missing.list = whole.is_record() ? nullptr : whole.list;
  return {or_parameter(name, missing, node.line)};
}

/// `&x`. That of an entry of an array is a view of the entries from there on.
Value Evaluator::address_of(const Node& node) {
  const Found found = locate(node);
  Value address = found.value;
  const bool of_entry =
      in(Grammar::c) && node.is(Syntax::index) && !found.value.is(Value::Kind::list);
  if (of_entry) {
    const Value array = locate(array_in(node)).value;
    const std::vector<Cell*> all =
        array.is_array() && afford(entry_count(array)) ? cells_of(array) : std::vector<Cell*>{};
    const auto first = std::find(all.begin(), all.end(), found.cell);
    address = first == all.begin() && rank(array) == 1
                  ? array
                  : unknown(node, "an address is not followed");
    if (first != all.end() && !array.list->open)
      address =
          heap_.list({.cells = {first, all.end()},
                      .origin = array.list->origin != nullptr ? array.list->origin : array.list});
    if (address.is_unknown()) address.list = array.list;
  } else if (found.cell != nullptr && !found.value.is_symbol() && !found.value.is_record() &&
             (in(Grammar::c) || !found.value.is_array()) &&
             !found.value.is(Value::Kind::function)) {
    address = heap_.list({.cells = {found.cell}, .address = true});
  }
  address.reference = true;
  return address;
}

}  // namespace imexlab::detail::source
