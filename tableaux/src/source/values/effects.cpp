// Changes that reach beyond their statement: in expressions, to outer variables, and between calls.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

template <class Visit>
void for_each_node(const Node& node, const Visit& visit) {
  visit(node);
  for (const Node& part : node.parts) for_each_node(part, visit);
}

}  // namespace

/// Whether the expression assigns something, or calls a function of the file.
bool Evaluator::has_effects(const Node& node) {
  if (node.is(Syntax::assignment)) return true;
  if (node.is(Syntax::call) && node[0].is(Syntax::name) && definition_of(node[0], {}) != nullptr)
    return true;
  return std::ranges::any_of(node.parts, [&](const Node& part) { return has_effects(part); });
}

/// The value of a target such as a[i++], whose effects are left to the assignment.
Value Evaluator::peek(const Node& target) {
  if (tracing() || !language_->has_braces() || !has_effects(target)) return evaluate(target);
  const Heap::Mark mark = heap_.mark();
  const Value value = evaluate(target);
  (void)heap_.undo(mark);
  return value;
}

/// Whether the current function, or the file outside any, has declared the name.
bool Evaluator::is_local(std::string_view name) {
  for (const Frame* frame = frame_; frame != nullptr; frame = frame->parent) {
    if (frame->variables.contains(key_of(name))) return true;
    if (frame->kind <= Frame::Kind::function) break;
  }
  return false;
}

/// Whether a static variable may have another value than its initial one in a later call. An array
/// whose entries are only set is taken to be filled anew.
bool Evaluator::is_carried_over(const Node& name, const Value& value) {
  const Node* function = nearest({Frame::Kind::function}).function;
  bool changed = false;
  if (function == nullptr) return false;
  for_each_node((*function)[1], [&](const Node& node) {
    --evaluations_;
    changed =
        changed || (node.is(Syntax::assignment) && (!value.is_array() || !node.text.empty()) &&
                    key_of(array_in(node[0]).text) == key_of(name.text));
  });
  return changed;
}

/// Whether a constant reference of this type is bound to a number that may yet change.
bool Evaluator::follows_variable(const Node& source, Type type) {
  if (tracing() || !(source.is(Syntax::name) || source.is(Syntax::index)) || has_effects(source))
    return false;
  const Found aim = locate(source);
  return aim.cell != nullptr && !aim.cell->constant && aim.value.is_number() &&
         (type == Type::any || type == aim.value.type);
}

/// The frame that a lambda sees. One of MATLAB, or of C++ without an &, has copies of its own.
Frame* Evaluator::closure_of(const Node& function) {
  if (tracing() || (!in(Grammar::matlab) && function[0].text != "copies")) return frame_;
  Frame& copies = enter(Frame::Kind::scope, "");
  for_each_node(function[1], [&](const Node& node) {
    if (!node.is(Syntax::name) || copies.variables.contains(node.text) || !is_local(node.text))
      return;
    const Cell& old = *find(node.text);
    const Value& value = content(old);
    if (old.constant || !(value.is_number() || value.is_array() || value.is(Value::Kind::unknown)))
      return;
    Cell& own = *declare(node.text, copies);
    own.type = old.type;
    own.value =
        old.pointer ? value : (afford(entry_count(value) / 4) ? heap_.copy(value) : unknown(node));
  });
  leave();
  return &copies;
}

/// A method is evaluated on its class and not on an object, so what it assigns there is unknown.
void Evaluator::forget_members(List& object, std::string_view method, const Node& call) {
  if (tracing() || object.layout == nullptr) return;
  const auto found = object.layout->variables.find(key_of(method));
  if (found == object.layout->variables.end()) return;
  const Value& function = found->second->value;
  if (!function.is(Value::Kind::function) || function.node == nullptr ||
      !function.node->is(Syntax::function))
    return;
  std::vector<const Node*> targets;
  collect_targets((*function.node)[1], targets);
  for (const Node* target : targets) {
    const std::string name(last_name(array_in(*target).text));
    if (!object.layout->variables.contains(name)) continue;
    Cell& member = *member_of(object, name, true);
    heap_.spoil(member.value, unknown(call));
    heap_.edit(member).value = unknown(call);
  }
}

/// A loop of Rust over `a.iter_mut()` or `&mut a` writes through its items, which is not followed.
void Evaluator::forget_borrowed(const Node& values) {
  for_each_node(values, [&](const Node& node) {
    if ((node.is(Syntax::member) && node.text.ends_with("_mut")) ||
        (node.is(Syntax::unary) && node.text == "&"))
      heap_.spoil(locate(array_in(node[0])).value,
                  unknown(node, "the array is changed under another name"));
  });
}

/// For a function of the file that is called, or may be, without being followed.
void Evaluator::forget_outer_targets(const Value& function, const Node& call) {
  if (tracing() || !function.is(Value::Kind::function) || function.node == nullptr ||
      !function.node->is(Syntax::function) || function.closure == nullptr)
    return;
  std::unordered_set<std::string> own;
  std::unordered_set<std::string> global;
  std::vector<const Node*> targets;
  for_each_node(*function.node, [&](const Node& node) {
    if (node.is(Syntax::parameter)) own.insert(key_of(node.text));
    if (node.is(Syntax::declaration))
      (node.text == "global" ? global : own).insert(key_of(node[0].text));
  });
  collect_targets((*function.node)[1], targets);
  for (const Node* target : targets) {
    const bool declares = !language_->has_braces() && !in(Grammar::fortran) &&
                          (!in(Grammar::julia) || function.closure->kind == Frame::Kind::file);
    if (declares && (target->is(Syntax::name) || !language_->shares_arrays))
      own.insert(key_of(array_in(*target).text));
  }
  Frame* const caller = std::exchange(frame_, function.closure);
  for (const Node* target : targets) {
    const Node& name = array_in(*target);
    const bool is_own = own.contains(key_of(name.text)) && !global.contains(key_of(name.text));
    Cell* cell = name.is(Syntax::name) && !is_own ? find(name.text) : nullptr;
    if (cell == nullptr || cell->constant || is_unset(cell->value)) continue;
    const Value cause = unknown(call, "the value is changed by a function that is not followed");
    if (cell->value.is_number()) heap_.edit(*cell).value = cause;
    if (cell->value.is_array() && has_content(cell->value)) heap_.spoil(cell->value, cause);
  }
  frame_ = caller;
}

}  // namespace imexlab::detail::source
