// The shapes that Fortran's routines give their arguments, and the types of the members of structs.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

/// Whether a routine declares a size that its argument does not have.
bool Evaluator::has_other_sizes(const Value& array, const Node& declaration) {
  if (tracing() || array.list->open || array.size() == 0) return false;
  for (std::size_t k = 0; k < std::min<std::size_t>(declaration[1].parts.size(), 2); ++k) {
    const Node& bound = declaration[1][k];
    const auto first = bound.is(Syntax::range) ? evaluate(bound[0]).whole() : 1;
    const auto last = evaluate(bound.is(Syntax::range) ? bound[1] : bound).whole();
    // An old routine writes a(1) for an array of any length.
    if (first && last && *last != 1 &&
        *last - *first + 1 != static_cast<int>((k == 0 ? array : array[0]).size()))
      return true;
  }
  return false;
}

/// A routine of Fortran sees the entries of its argument, in their order in memory, in the shape
/// that it declares.
void Evaluator::redeclare(Cell& cell, const Value& shape, const Node& declaration) {
  const Value old = content(cell);
  std::vector<Cell*> entries = cells_of(old, true);
  Value view = unknown(declaration, "an argument is declared in a shape that is not followed");
  view.list = old.list;
  if (rank(shape) == 1 && shape.size() > 1 && shape.size() < entries.size())
    entries.resize(shape.size());
  if (declaration[1].parts.size() == 1 && !old.list->open)
    view = heap_.list({.cells = entries, .first_index = shape.list->first_index});
  if (rank(shape) == 2 && entry_count(shape) <= entries.size()) {
    entries.resize(entry_count(shape));
    view = heap_
               .reshaped(entries, static_cast<int>(shape.size()), static_cast<int>(shape[0].size()),
                         true)
               .value_or(view);
    for (std::size_t i = 0; i < view.size(); ++i)
      view[i].list->first_index = shape[0].list->first_index;
    if (view.is_array()) view.list->first_index = shape.list->first_index;
  }
  Cell* own = declare(declaration[0].text, *frame_);
  own->value = view;
  own->shaped = true;
}

/// The struct of the file that a variable of C with these words in its declaration is.
const Frame* Evaluator::layout_in(std::string_view declared) {
  if (!in(Grammar::c) || contains(declared, "<") || contains(declared, "[")) return nullptr;
  for (const std::string_view word : split(declared, ' ')) {
    const auto type = classes_.find(word == "unnamed-struct" ? "" : std::string(word));
    if (!word.empty() && type != classes_.end() && type->second->is_class) return type->second;
  }
  return nullptr;
}

/// Whether a parameter with these words has a type that its template takes from the argument.
bool Evaluator::is_deduced(std::string_view declared) {
  return in(Grammar::c) && !tracing() &&
         std::ranges::any_of(split(declared, ' '), [&](std::string_view word) {
           const Cell* type = word.empty() ? nullptr : find(word);
           return type != nullptr && type->value.is(Value::Kind::type) &&
                  type->value.node != nullptr && type->value.node->text == "typedef ";
         });
}

void take_type(Cell& member, const Cell& field) {
  member.layout = field.layout;
  member.type = field.type;
}

/// Converts the items of a struct's initialiser, or of an array of them with some `dimensions`.
void Evaluator::type_fields(const Value& items, const Frame& layout, std::size_t dimensions,
                            int line) {
  if (!items.is(Value::Kind::list) || items.is_symbol() || items.list->frame != nullptr) return;
  // With a constructor, the items are its arguments.
  const auto constructor = layout.variables.find(layout.name);
  if (constructor != layout.variables.end()) return;
  List& list = *items.list;
  if (dimensions == 0) list.layout = &layout;
  for (std::size_t k = 0; k < list.cells.size(); ++k) {
    Cell& item = *list.cells[k];
    if (dimensions > 0) {
      type_fields(item.value, layout, dimensions - 1, line);
      continue;
    }
    const Cell* field = !list.record && k < layout.fields.size() ? layout.fields[k] : nullptr;
    if (list.record && layout.variables.contains(list.keys[k]))
      field = layout.variables.at(list.keys[k]);
    if (field == nullptr || item.value.reference) continue;
    // Once braces are left out, the place of an item does not tell its member.
    if (!list.record && field->value.is_array() && !item.value.is_array() &&
        !item.value.is(Value::Kind::text))
      return;
    take_type(item, *field);
    item.value = typed(item.value, item.type, line);
  }
}

}  // namespace imexlab::detail::source
