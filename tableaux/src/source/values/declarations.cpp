// Declarations with their sizes, and the values that fill them.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

/// Gives each target of a DATA statement as many values off the end of `rest` as it has entries.
/// A target may be a loop, as (a(i), i = 1, 3) is.
bool Evaluator::take_data(const Node& target, Values& rest, bool takes_all) {
  if (!afford(1)) return false;
  if (!target.is(Syntax::list)) {
    const Value shape = evaluate(target);
    const std::size_t count = takes_all ? rest.size() : entry_count(shape);
    if (count == 0 || count > rest.size() || !afford(count)) return false;
    const Value taken = list_of({.items = {rest.rbegin(), rest.rbegin() + count}});
    rest.resize(rest.size() - count);
    const bool single = count == 1 && !shape.is_list();
    assign(target, single ? taken.items()[0] : fitted(shape, taken, target), nullptr);
    return true;
  }
  const auto end = target.parts.end();
  const auto loop = std::find_if(target.parts.begin(), end,
                                 [](const Node& part) { return part.is(Syntax::keyword); });
  const auto take_each = [&] {
    return std::all_of(target.parts.begin(), loop, [&](const Node& part) {
      return take_data(part, rest, takes_all && loop == end);
    });
  };
  if (loop == end) return take_each();
  const auto from = evaluate((*loop)[0]).whole();
  const auto to = loop + 2 == end ? evaluate(loop[1]).whole() : std::nullopt;
  for (int k = from.value_or(0); from && to && k <= *to; ++k) {
    bind(loop->text, integer(k, target.line), target.line, true);
    if (!afford(1) || !take_each()) return false;
  }
  return from && to;
}

void Evaluator::spoil_data(const Node& target, const Value& cause) {
  if (!target.is(Syntax::list)) return spoil(target, cause);
  for (const Node& part : target.parts) {
    if (part.is(Syntax::keyword)) break;
    spoil_data(part, cause);
  }
}

/// The value in the shape of an array that has been declared.
Value Evaluator::fitted(const Value& shape, const Value& value, const Node& node) {
  if (!shape.is_list() || value.is_unknown() || value.is(Value::Kind::text)) return value;
  if (!value.is_list() && !has_content(value) && shape.list->open)
    return list_of({.first_index = shape.list->first_index, .open = true});
  if (shape.list->open && !value.is_list())
    return unknown(node, "the size of an array is not known");
  if (!afford(entry_count(shape))) return unknown(node, "the limit on steps is reached");
  Value result = shape;
  List& list = own(result);
  if (!value.is_list()) {
    for (Value& item : list.items)
      item = item.is_list() ? fitted(item, value, node) : (has_content(value) ? value : unset());
    return result;
  }
  if (in(Grammar::c) && entry_count(value) == 1 && entry_count(shape) > 1 && !has_content(value))
    return shape;  // = {0}
  if (rank(shape) == 2 && rank(value) == 1 && !list.items.empty() && !list.open) {
    const auto rows = static_cast<int>(list.items.size());
    const auto columns = static_cast<int>(list.items[0].items().size());
    Values entries = value.items();
    if (in(Grammar::c) && std::ssize(entries) < rows * columns)
      entries.resize(rows * columns, unset());
    return reshaped(entries, rows, columns, language_.column_major)
        .value_or(unknown(node, "the values do not fill the array"));
  }
  if (!in(Grammar::c) || list.open) {
    result = value;
    own(result).first_index = shape.list->first_index;
    return result;
  }
  // C fills what an initialiser leaves out with zeros.
  if (value.items().size() > list.items.size()) return value;
  for (std::size_t k = 0; k < value.items().size(); ++k)
    list.items[k] = fitted(list.items[k], value.items()[k], node);
  return list_of(std::move(list));
}

/// The array of zeros that the sizes in a declaration give, or an unknown if it has none.
Value Evaluator::declared_shape(const Node& declaration) {
  const std::vector<Node>& bounds = declaration[1].parts;
  if (bounds.empty()) return {};
  std::vector<int> sizes;
  std::vector<std::optional<int>> firsts;
  for (const Node& size : bounds) {
    const bool bounded = size.is(Syntax::range);
    const auto first = bounded ? evaluate(size[0]).whole() : language_.first_index;
    const auto last = evaluate(bounded ? size[1] : size).whole();
    firsts.push_back(bounded ? first : std::nullopt);
    if (first && last) sizes.push_back(std::max(*last - *first + language_.first_index, 0));
  }
  Value shape = sizes.size() == bounds.size() ? array_of(unset(), sizes, declaration) : Value{};
  if (!shape.is_list()) shape = list_of({.open = true});
  own(shape).first_index = firsts[0];
  if (firsts.size() != 2 || !firsts[1]) return shape;
  for (Value& row : own(shape).items) own(row).first_index = firsts[1];
  return shape;
}

void Evaluator::run_declaration(const Node& declaration) {
  const Node& target = declaration[0];
  const std::string name = path_of(target);
  const std::string outer = std::exchange(target_, name);
  const bool has_value = !declaration[2].is(Syntax::absent);
  const Value shape = declared_shape(declaration);
  const bool shaped = shape.is_list();
  // Fortran's a(3, 3) = reshape(…, shape(a)) asks for the sizes that it is declaring.
  if (shaped && has_value && in(Grammar::fortran) && mentions(declaration[2], target))
    bind(name, shape, declaration.line, false);
  Value value = has_value ? evaluate(declaration[2]) : unknown(target);
  target_ = outer;
  if (declaration.text == "import")
    value = {.kind = Value::Kind::function, .node = &declaration[2]};

  if (shaped) {
    const Node& sizes = declaration[1];
    const int width = shape.list->open && sizes.parts.size() == 2 && rank(value) == 1
                          ? evaluate(sizes[1]).whole().value_or(0)
                          : 0;
    if (width > 0 && !language_.column_major) {  // as in a[][2] = {0, 0, 1, 0}
      value = reshaped(value.items(), static_cast<int>(value.items().size()) / width, width, false)
                  .value_or(value);
    }
    value = has_value ? fitted(shape, value, declaration) : shape;
  } else if (!has_value && !in(Grammar::fortran)) {
    const std::string type = lower(declaration.text);
    if (contains(type, "vec") || contains(type, "array") || contains(type, "mat"))
      value = list_of({.open = true});
  }
  if (contains(lower(declaration.text), "array <") && value.is_list()) {
    // std::array may have a second pair of braces, and may leave out zeros.
    while (rank(value) > 1 && value.items().size() == 1) value = Value(value.items()[0]);
    if (value.is_list()) own(value).open = true;
  }
  if (name.empty()) return assign(target, value, nullptr);
  const Variable* earlier = find(key_of(name));
  const bool is_parameter = earlier != nullptr && earlier->binding.value.is(Value::Kind::parameter);
  // Fortran declares its arguments, and may give a variable its type after its size.
  if (!has_value && in(Grammar::fortran) && !shaped && earlier != nullptr &&
      frame_->variables.contains(key_of(name)))
    return;
  bind(name, value, declaration.line,
       has_value && earlier != nullptr && mentions(declaration[2], target));
  Variable& variable = frame_->variables.at(key_of(name));
  variable.declared =
      !in(Grammar::fortran) || (frame_->kind != Frame::Kind::branch && !is_parameter);
  variable.has_shape = shaped && in(Grammar::fortran);
  if (!has_value || declaration.text == "import") variable.in_group = false;
  // The definitions of a class's members use each other without the name of the class.
  if (const std::size_t colons = name.rfind("::");
      colons != std::string::npos && value.is_number()) {
    const std::string member = name.substr(colons + 2);
    frame_->variables.insert_or_assign(member,
                                       Variable{.binding = {member, value}, .declared = true});
  }
}

}  // namespace imexlab::detail::source
