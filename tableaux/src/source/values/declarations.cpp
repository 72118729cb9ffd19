// Declarations with their types and sizes, and the values that fill them.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

/// The new array `shape` with the entries of an initialiser, which may leave out zeros in C.
Value Evaluator::initialised(const Value& shape, const Value& value, const Node& node) {
  if (!shape.is_array() || !value.is_array()) {
    if (shape.is_array() && value.is_number()) fill_or_spoil(shape, value, node);
    return shape.is_array() && value.is_number() ? shape : value;
  }
  if (!afford(entry_count(shape))) return unknown(node, "the limit on steps is reached");
  const bool pads = language_->has_braces() && !node.is(Syntax::assignment);
  if (pads && entry_count(value) == 1 && entry_count(shape) > 1 && !has_content(value))
    return shape;  // = {0}
  if (rank(shape) == 2 && rank(value) == 1 && !shape.list->open) {
    const std::vector<Cell*> cells = cells_of(shape, language_->column_major);
    if (value.size() > cells.size() || (value.size() < cells.size() && !pads))
      return unknown(node, "the values do not fill the array");
    for (std::size_t k = 0; k < value.size(); ++k) store(*cells[k], value[k], node);
    return shape;
  }
  if (!pads || shape.list->open || value.size() > shape.size()) {
    Value own = typed(heap_.copy(value), shape.list->type, node.line);
    if (own.is_array()) own.list->first_index = shape.list->first_index;
    return own;
  }
  for (std::size_t k = 0; k < value.size(); ++k) {
    // Braces that are left out in some rows only are not followed.
    if (shape[k].is_array() && value[k].is_number())
      return unknown(node, "the braces of an initialiser are not followed");
    Cell& entry = *shape.list->cells[k];
    store(entry, initialised(shape[k], value[k], node), node, shape[k].is_array());
  }
  return shape;
}

/// The array of zeros that the sizes in a declaration give, or an unknown if it has none.
Value Evaluator::declared_shape(const Node& declaration, Type type) {
  const std::vector<Node>& bounds = declaration[1].parts;
  if (bounds.empty()) return {};
  std::vector<int> sizes;
  std::vector<std::optional<int>> firsts;
  for (const Node& size : bounds) {
    const bool bounded = size.is(Syntax::range);
    const auto first = bounded ? evaluate(size[0]).whole() : language_->first_index;
    const auto last = evaluate(bounded ? size[1] : size).whole();
    firsts.push_back(bounded ? first : std::nullopt);
    if (first && last) sizes.push_back(std::max(*last - *first + language_->first_index, 0));
  }
  Value shape =
      sizes.size() == bounds.size() ? array_of(unset(), sizes, type, declaration) : Value{};
  if (!shape.is_array()) shape = heap_.list({.type = type, .open = true});
  shape.list->first_index = firsts[0];
  for (std::size_t i = 0; firsts.size() == 2 && i < shape.size(); ++i) {
    shape[i].list->first_index = firsts[1];
    if (in(Grammar::c)) shape[i].list->origin = shape.list;
  }
  return shape;
}

/// Those that declare no variable, or say something of one. Returns whether it is one of them.
bool Evaluator::run_special_declaration(const Node& declaration) {
  const std::string& type = declaration.text;
  const Node& target = declaration[0];
  if (type == "import") {
    declare(target.text, *frame_)->value = {.kind = Value::Kind::function, .node = &declaration[2]};
  } else if (type.starts_with("typedef") ||
             (type.starts_with("using ") && declaration[2].is(Syntax::name))) {
    const Node& meant = declaration[2];
    const Type scalar = type_in(type.substr(type.find_first_of(' ') + 1) + meant.text + " " +
                                (meant.parts.empty() ? "" : meant[0].text));
    declare(target.text, *frame_)->value = {.kind = Value::Kind::type,
                                            .type = scalar,
                                            .node = meant.is(Syntax::name) ? &meant : &declaration};
  } else if (type == "implicit") {
    auto& types = nearest({Frame::Kind::function, Frame::Kind::type}).implicit;
    const Node& meant = declaration[2];
    const Type scalar =
        meant.is(Syntax::absent) ? Type::any : fortran_type(meant.text, evaluate(meant[0]));
    if (!types) types.emplace();
    for (char letter = std::max(target.text[0], 'a'); letter <= std::min(target.text[1], 'z');
         ++letter)
      types->at(letter - 'a') = scalar;
  } else if (type == "fields") {
    Frame& layout = class_called("type " + target.text);
    for (const Node& name : declaration[2].parts) {
      if (const Cell* field = find(name.text)) take_type(*declare(name.text, layout), *field);
    }
  } else if (type == "use") {
    const auto module = std::ranges::find_if(
        classes_, [&](const auto& entry) { return lower(entry.first) == target.text; });
    if (module != classes_.end() ? !module->second->imports : target.text.starts_with("iso_"))
      return true;
    Frame& unit = nearest({Frame::Kind::function, Frame::Kind::type});
    unit.imports = unit.imports || declaration[2].is(Syntax::absent);
    for (const Node& name : declaration[2].parts) {
      if (find(name.text) == nullptr) declare(name.text, unit);
    }
  } else if (type == "global") {
    Frame& home = nearest({Frame::Kind::function});
    Frame* const inner = std::exchange(frame_, home.parent != nullptr ? home.parent : &home);
    Cell* outer = find(target.text);
    const auto own = home.variables.find(key_of(target.text));
    if (outer == nullptr) {
      outer = declare(target.text, nearest({Frame::Kind::file}));
      if (own != home.variables.end())
        *outer = {own->second->value, own->second->type, own->second->shaped};
      if (outer->value.is_array()) outer->value = heap_.copy(outer->value);
    }
    frame_ = inner;
    home.variables[key_of(target.text)] = outer;
  } else if (type == "equivalence" || type == "read") {
    Cell* cell = variable(target, true);
    const Value cause =
        unknown(declaration, type == "read" ? "the value is read in"
                                            : "the variable shares its storage with another");
    for (Cell* entry : cell->value.is_array() ? cells_of(cell->value) : std::vector{cell}) {
      heap_.edit(*entry).value = cause;
      entry->entangled = type != "read";
    }
  } else {
    return false;
  }
  return true;
}

void Evaluator::run_declaration(const Node& declaration) {
  if (run_special_declaration(declaration)) return;
  const Node& target = declaration[0];
  const Node& source = declaration[2];
  const std::string& words = declaration.text;
  const std::string name = path_of(target);
  const bool has_value = !source.is(Syntax::absent);
  const std::string outer = std::exchange(target_, name);
  if (target.is(Syntax::list) || name.empty()) {
    unpack(target, has_value ? evaluate(source) : unknown(declaration), true);
    target_ = outer;
    return;
  }
  // Fortran says one thing of a variable at a time, and declares its arguments too.
  Cell* cell = nullptr;
  if (in(Grammar::fortran) && (words == "allocate" || words == "parameter")) {
    cell = target.is(Syntax::name) ? variable(target, true) : locate(target, true).cell;
  } else if (in(Grammar::fortran) && frame_->variables.contains(key_of(name))) {
    cell = frame_->variables.at(key_of(name));
  }
  const bool again = cell != nullptr;
  const bool typeless = is_one_of(words, "allocate parameter dimension");
  Type type = !in(Grammar::fortran) ? type_in(words)
                                    : (typeless || declaration.parts.size() < 4
                                           ? Type::any
                                           : fortran_type(words, evaluate(declaration[3])));
  if (again && typeless) type = cell->type;
  const Frame* layout = layout_in(words);
  if (in(Grammar::fortran) && words == "type" && declaration.parts.size() > 3 &&
      classes_.contains("type " + lower(declaration[3].text)))
    layout = classes_.at("type " + lower(declaration[3].text));
  if (again && layout != nullptr) cell->layout = layout;
  if (in(Grammar::fortran) && words == "dimension" && type == Type::any) type = implicit_type(name);
  const bool refers = contains(words, "&") && !in(Grammar::rust) &&
                      (!contains(words, "const") || follows_variable(source, type));
  if (const Found aim = refers && has_value ? locate(source) : Found{}; aim.cell != nullptr) {
    frame_->variables[key_of(name)] = aim.cell;
    target_ = outer;
    if (contains(words, "const")) touch(name, target, aim.cell);
    return;
  }
  if (words == "var" && in(Grammar::script) && is_local(name)) {  // which knows no blocks
    if (has_value) assign(target, evaluate(source), &source);
    target_ = outer;
    return;
  }
  if (const auto tail = frame_->tails.find(key_of(name));
      again && tail != frame_->tails.end() && !declaration[1].parts.empty())
    (cell = declare(name, *frame_))->value = tail->second;
  const Value old = again ? content(*cell) : Value{};
  Value shape = declared_shape(declaration, type);
  if (again && !shape.is_array() && old.is_array() && has_value) shape = old;
  if (again && !has_value && words != "allocate" &&
      (!shape.is_array() || old.is_symbol() ||
       (calls_ > 0 && (old.is_array() || (old.is_unknown() && old.list != nullptr))))) {
    if (!typeless && calls_ == 0)
      heap_.edit(*cell).type = type, (void)typed(old, type, declaration.line);
    if (old.is_array() && shape.is_array() &&
        (rank(old) != std::ssize(declaration[1].parts) ||
         old.list->first_index != shape.list->first_index || has_other_sizes(old, declaration)))
      redeclare(*cell, shape, declaration);
    heap_.edit(*cell).shaped = cell->shaped || shape.is_array();
    target_ = outer;
    return;
  }
  // Fortran's a(3, 3) = reshape(…, shape(a)) asks for the sizes that it is declaring.
  if (!again && in(Grammar::fortran)) {
    cell = declare(name, *frame_);
    if (shape.is_array()) cell->value = shape;
  }
  const bool direct = source.is(Syntax::call) && source.text == "direct";
  Value value =
      has_value ? evaluate(direct ? source[1] : source) : Value{.kind = Value::Kind::undefined};
  target_ = outer;
  const bool is_container = contains(lower(words), "vec") || contains(lower(words), "array") ||
                            contains(lower(words), "mat");
  if (shape.is_array()) {
    const int width = shape.list->open && declaration[1].parts.size() == 2 && rank(value) == 1
                          ? evaluate(declaration[1][1]).whole().value_or(0)
                          : 0;
    if (width > 0 && !language_->column_major)  // as in a[][2] = {0, 0, 1, 0}
      value =
          heap_.reshaped(value.list->cells, static_cast<int>(value.size()) / width, width, false)
              .value_or(value);
    const bool shares = value.is(Value::Kind::list) && !source.is(Syntax::list) &&
                        (language_->shares_arrays || value.reference);
    if (!shares) value = has_value ? initialised(shape, value, declaration) : shape;
    value.reference = in(Grammar::c) || (in(Grammar::go) && declaration[1][0].is(Syntax::absent));
  } else if (!has_value && !in(Grammar::fortran) && is_container) {
    value = heap_.list({.type = type, .open = true});
  } else if (in(Grammar::c) && source.text == "{" && value.size() == 1 && value[0].is_number() &&
             type != Type::any && !is_container && !contains(words, "[")) {
    value = Value(value[0]);  // as in double x{0.5}
  } else if (contains(lower(words), "array <") && value.is_array() && source.is(Syntax::list)) {
    // std::array may have a second pair of braces, and may leave out zeros.
    while (rank(value) > 1 && value.size() == 1) value = Value(value[0]);
    value.list->open =
        value.list->open || !contains(words, ", " + std::to_string(value.size()) + " >");
    for (std::size_t i = 0; i < value.size(); ++i) {
      if (rank(value[i]) == 2 && value[i].size() == 1)
        value.list->cells[i]->value = Value(value[i][0]);
    }
  }
  if (calls_ > 0 && has_value && (contains(words, "static") || in(Grammar::fortran)) &&
      is_carried_over(target, value))
    value = unknown(declaration, "the variable keeps its value from one call to the next");
  const std::size_t colons = name.rfind("::");
  const Cell* earlier = find(name);
  const bool derived = has_value && earlier != nullptr && mentions(source, target);
  if (cell == nullptr) cell = heap_.cell_since(frame_->born);
  if (value.is_number()) value.line = declaration.line;
  value = tracing() && has_value
              ? as_given(name, value, declaration.line)
              : (has_value ? or_parameter(name, value, declaration.line) : value);
  before_assignment(name, *cell, value, derived);
  Cell& own = heap_.edit(*cell);
  own.layout = layout;
  if (frame_->kind == Frame::Kind::type && !contains(words, "static") && !tracing())
    frame_->fields.push_back(cell);
  if (layout != nullptr && source.is(Syntax::list))
    type_fields(value, *own.layout, declaration[1].parts.size(), declaration.line);
  own.type = type;
  own.shaped = false;
  own.value = {};
  own.pointer =
      contains(words, "*") || contains(words, "&") || (value.reference && shape.is_array());
  // A C++ object is a copy of what it is given, whereas `auto` may be a pointer or a view.
  if (in(Grammar::c) && !own.pointer && !contains(words, "auto")) value.reference = false;
  store(own, value, declaration,
        shape.is_array()
            ? !source.is(Syntax::name)
            : source.is(Syntax::list) && (language_->shares_arrays || source.height < 4));
  own.shaped = shape.is_array() && in(Grammar::fortran);
  own.refers = in(Grammar::c) && contains(words, "&") && !contains(words, "*");
  own.constant =
      has_value && value.is_number() &&
      (contains(words, "const") || contains(words, "final") || contains(words, "parameter"));
  own.line = derived ? earlier->line : declaration.line;
  if (!again) frame_->variables[key_of(name)] = cell;
  // The members of a class use each other without its name.
  if (colons != std::string::npos) {
    class_called(std::string(last_name(name.substr(0, colons))))
        .variables[name.substr(colons + 2)] = cell;
    if (value.is_number()) frame_->variables[name.substr(colons + 2)] = cell;
  }
  if (has_value || value.is_array()) touch(name, target, cell);
}

}  // namespace imexlab::detail::source
