// Variables in their frames, and the members of records.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

bool is_generic_name(std::string_view name) {
  return is_one_of(
      fold(name),
      " init new main setup initialize default call postinit create get self this result "
      "tableau table tab butchertableau butcher scheme method coefficients coeffs b t rk out "
      "constructor setuptableau");
}

std::string_view last_name(std::string_view path) {
  // R's names have dots in them, but its members have none.
  const bool dotted = path.starts_with("as.") || path.ends_with(".tri") || path.starts_with("seq.");
  return dotted ? path : path.substr(path.find_last_of(".>:%$@") + 1);
}

std::string Evaluator::key_of(std::string_view name) const {
  return program_.language.ignores_case ? lower(name) : std::string(name);
}

Cell* Evaluator::find(std::string_view name) {
  const std::string key = key_of(name);
  // A method of Python or JavaScript sees the members of its class only through `self`.
  const bool qualifies =
      language_ == &program_.language && (in(Grammar::python) || in(Grammar::script));
  bool in_method = false;
  for (Frame* frame = frame_; frame != nullptr; frame = frame->parent) {
    in_method = in_method || frame->kind == Frame::Kind::function;
    if (frame->is_class && in_method && qualifies) continue;
    if (const auto found = frame->variables.find(key); found != frame->variables.end())
      return found->second;
    for (Frame* base : frame->bases) {
      const auto found = base->variables.find(key);
      if (found != base->variables.end() && !qualifies) return found->second;
    }
  }
  return nullptr;
}

Cell* Evaluator::declare(std::string_view name, Frame& frame) {
  return frame.variables[key_of(name)] = heap_.cell_since(frame.born);
}

Frame& Evaluator::nearest(std::initializer_list<Frame::Kind> kinds) {
  Frame* frame = frame_;
  while (frame->parent != nullptr && std::count(kinds.begin(), kinds.end(), frame->kind) == 0)
    frame = frame->parent;
  return *frame;
}

Frame& Evaluator::group_frame() {
  Frame* frame = frame_;
  while (frame->kind == Frame::Kind::scope && frame->parent != nullptr) frame = frame->parent;
  return *frame;
}

/// The variable that an assignment to the name means, to the `whole` of it or to a part.
Cell* Evaluator::variable(const Node& name, bool whole) {
  using enum Frame::Kind;
  Frame& home = nearest({function, type});
  const bool declares = !language_->has_braces() && !in(Grammar::fortran) &&
                        (whole || in(Grammar::matlab) || in(Grammar::r));
  Cell* outer = find(name.text);
  if (declares) {
    // Only Julia assigns the variables of an enclosing function.
    for (Frame* frame = frame_; frame != nullptr; frame = frame->parent) {
      if (frame->kind == file && &home != frame) break;
      if (frame->variables.contains(key_of(name.text)))
        return frame->variables.at(key_of(name.text));
      if (frame == &home && !in(Grammar::julia)) break;
    }
    Cell* local = declare(name.text, home);
    if (!whole && outer != nullptr) local->value = heap_.copy(content(*outer));
    return local;
  }
  // A constant that is assigned must be hidden by a declaration that was not understood.
  // In Fortran, the name of a function is that of its result.
  const bool is_result =
      in(Grammar::fortran) && outer != nullptr && outer->value.is(Value::Kind::function);
  if (outer != nullptr && !((outer->constant || is_result) && whole)) return outer;
  // What C++ does not declare is a member or a global from a header.
  Cell* cell =
      declare(name.text, outer == nullptr && language_->has_braces() ? nearest({type}) : home);
  if (in(Grammar::fortran) && whole) cell->type = implicit_type(name.text);
  return cell;
}

/// The record's member of this name. Null if there is none, unless it is about to be written.
Cell* Evaluator::member_of(List& record, std::string_view name, bool writes) {
  const std::string key = key_of(name);
  if (Frame* type = record.frame) {
    if (const auto found = type->variables.find(key); found != type->variables.end())
      return found->second;
    for (std::size_t k = 0; k < type->bases.size() && !writes; ++k) {
      const auto found = type->bases[k]->variables.find(key);
      if (found != type->bases[k]->variables.end()) return found->second;
    }
    return declare(name, *type);
  }
  const auto last = record.keys.begin() + std::min<std::ptrdiff_t>(std::ssize(record.keys), 2000);
  const auto found = std::find(record.keys.begin(), last, key);
  if (found != last) return record.cells[found - record.keys.begin()];
  if (!writes && !record.open) return nullptr;
  if (record.keys.size() >= 2000) return heap_.cell({.kind = Value::Kind::undefined});
  record.keys.push_back(key);
  Cell* member = record.cells.emplace_back(heap_.cell_since(record.born));
  if (record.layout != nullptr && record.layout->variables.contains(key))
    take_type(*member, *record.layout->variables.at(key));
  return member;
}

Frame& Evaluator::enter(Frame::Kind kind, const std::string& name, std::string_view context) {
  evaluations_ -= 5;
  Frame& frame = frames_.emplace_back();
  frame.kind = kind;
  frame.parent = std::exchange(frame_, &frame);
  frame.notation = language_;
  frame.born = heap_.now();
  if (kind == Frame::Kind::scope) return frame;
  frame.scope = ++scopes_;
  frame.name = name.substr(0, 200);
  if (const std::size_t colons = name.rfind("::");
      kind == Frame::Kind::function && colons < 200 && is_generic_name(name.substr(colons)))
    frame.name.resize(colons);
  const Frame* outer = frame.parent;
  while (outer != nullptr && outer->kind == Frame::Kind::scope) outer = outer->parent;
  if (outer != nullptr) {
    if (!outer->name.empty() && is_generic_name(frame.name)) frame.name = outer->name;
    if (kind == Frame::Kind::function && outer->is_class && frame.name != outer->name &&
        !outer->name.empty() && !contains(name, "::") &&
        (in(Grammar::python) || language_->has_semicolons()))
      frame.name = outer->name + (language_->has_pointers() ? "::" : ".") + frame.name;
    frame.context = outer->context.substr(0, 400);
    frame.path = outer->path.substr(0, 400);
  }
  frame.context.append(" ").append(name.substr(0, 200)).append(" ").append(context.substr(0, 200));
  if (!name.empty()) frame.path.append(frame.path.empty() ? "" : "/").append(name.substr(0, 200));
  return frame;
}

void Evaluator::leave() {
  Frame& frame = *frame_;
  if (frame.kind != Frame::Kind::scope && makes_groups()) run_functions(frame);
  frame_ = frame.parent;
}

/// The class of a member that is defined outside it. It may be declared in another file.
Frame& Evaluator::class_called(const std::string& name) {
  Frame*& type = classes_[name];
  if (type == nullptr) {
    type = &enter(Frame::Kind::type, "");
    type->is_class = true;
    type->born = 0;
    frame_ = type->parent;
  }
  return *type;
}

/// The object whose method is being evaluated. Undefined outside a class.
Value Evaluator::self() {
  for (Frame* frame = frame_; frame != nullptr; frame = frame->parent) {
    if (frame->is_class) return heap_.list({.record = true, .frame = frame});
  }
  return {.kind = Value::Kind::undefined};
}

}  // namespace imexlab::detail::source
