// Classes and functions: each is evaluated once on its own, and a function again for its calls.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

constexpr int most_calls = 8;

bool has_names(const Node& node) {
  if (node.is(Syntax::declaration)) return has_names(node[2]);
  return node.is(Syntax::name) || std::any_of(node.parts.begin(), node.parts.end(), has_names);
}

}  // namespace

void Evaluator::run_type(const Node& type) {
  Frame frame;
  std::string bases;
  for (const Node& base : type[0].parts) {
    bases.append(base.text).append(" ");
    const auto found = attributes_.find(base.text);
    if (found != attributes_.end() && frame.from_bases.empty()) frame.from_bases = found->second;
  }
  enter(frame, Frame::Kind::type, type.text, bases);
  frame.is_class = type[0].text != "namespace";
  // Rust's constants may use those below them, which mostly are plain literals.
  for (const bool literals : {true, false}) {
    for (const Node& part : type[1].parts) {
      if (literals == (!in(Grammar::rust) || !has_names(part))) execute(part);
    }
  }
  leave();
  List record;
  std::vector<Binding> arrays;
  for (const std::string& key : frame.order) {
    const auto found = frame.variables.find(key);
    if (found == frame.variables.end()) continue;
    const Binding& binding = found->second.binding;
    // What a Fortran module or a C++ namespace defines is used without a qualifier further on.
    if (binding.value.is_number() && (in(Grammar::fortran) || in(Grammar::c))) {
      frame_->variables.try_emplace(key, Variable{.binding = binding, .declared = true});
    }
    if (!binding.value.is_list() && !binding.value.is_number()) continue;
    // A struct that fills itself, as (*this)[0] = 1, is an array with the name of the struct.
    if (binding.name == type.text && binding.value.is_list())
      return bind(type.text, binding.value, type.line, false);
    record.keys.push_back(binding.name);
    record.items.push_back(binding.value);
    if (binding.value.is_list() && arrays.size() < 12) arrays.push_back(binding);
  }
  attributes_[type.text] = std::move(arrays);
  if (record.keys.empty()) return;
  frame_->variables.try_emplace(
      key_of(type.text),
      Variable{.binding = {type.text, list_of(std::move(record))}, .declared = true});
}

/// With its parameters unknown, or at their defaults. What it returns is known by its name, which
/// is how getters such as getA() give a tableau.
void Evaluator::run_function(const Node& function) {
  const auto as_default = [&](const std::string& name, const Value& value) {
    const std::string remark = "the parameter " + quote(name) + " has its default value";
    return value.is_number()
               ? number(scalars_.annotated(Scalar::remark, value.scalar, remark), value.line)
               : value;
  };
  Frame frame;
  // Julia's methods of one function are known by the type that they dispatch on.
  const Variable* own = find(key_of(function.text));
  const bool overloaded = own != nullptr && own->binding.value.is(Value::Kind::function) &&
                          own->binding.value.node == nullptr;
  const bool dispatches = overloaded || (!function[0].parts.empty() && function[0][0].text.empty());
  const std::string variant = dispatches ? function[0].text : "";
  enter(frame, Frame::Kind::function, variant.empty() ? function.text : variant, function.text);
  for (const Node& parameter : function[0].parts) {
    if (parameter.is(Syntax::assignment)) {
      execute(parameter);
      continue;
    }
    Value value = parameter.is(Syntax::keyword) ? evaluate(parameter[0]) : Value{};
    if (value.is_number()) {
      value = as_default(parameter.text, value);
    } else if (!value.is_list()) {
      value = {.kind = Value::Kind::parameter, .line = parameter.line, .node = &parameter};
    }
    bind(parameter.text, value, parameter.line, true);
    Variable& variable = frame.variables.at(key_of(parameter.text));
    variable.in_group = value.is_list();
  }
  // Julia's f((; β)::Type) takes β from a struct, which may have a default for it.
  if (const Variable* type = variant.empty() ? nullptr : find(variant);
      type != nullptr && type->binding.value.is_list()) {
    const List record = *type->binding.value.list;
    for (std::size_t k = 0; k < std::min<std::size_t>(record.keys.size(), 20); ++k)
      bind(record.keys[k], as_default(record.keys[k], record.items[k]), function.line, true);
  }
  execute(function[1]);
  leave();
  const auto self = frame.variables.find("this");
  const Value result =
      self != frame.variables.end() ? self->second.binding.value : frame.result.value_or(Value{});
  const bool is_array = result.is_list() && result.list->keys.empty() && rank(result) <= 2;
  if (!(is_array || result.is_number()) ||
      (self == frame.variables.end() && !belongs_to_a_tableau_(function.text)))
    return;
  bind(variant.empty() ? function.text : variant + "::" + function.text, result, function.line,
       false);
}

/// The value of a call to a function of the file, if its arguments are known.
std::optional<Value> Evaluator::expand_call(const Node& function, const Arguments& arguments,
                                            int line) {
  const auto is_known = [](const Value& value) {
    return value.is_number() || value.is_list() || value.is(Value::Kind::text);
  };
  const bool formula = function[1].is(Syntax::result);
  Values given = arguments.positional();
  if (function[0].parts.size() == 1 && function[0][0].text.starts_with('*'))
    given = {list_of({.items = given})};
  const bool some = given.empty() || std::any_of(given.begin(), given.end(), is_known);
  if (calls_ >= most_calls || given.size() > function[0].parts.size() || !some ||
      !(formula || std::all_of(given.begin(), given.end(), is_known)) || !afford(20))
    return std::nullopt;
  // The body sees the scopes around the caller's function, but not that function's variables.
  Frame* const caller = frame_;
  Frame frame;
  enter(frame, Frame::Kind::function, "", function.text);
  for (const Frame* outer = caller; outer != nullptr && !function.text.empty() &&
                                    !outer->variables.contains(key_of(function.text));
       outer = outer->parent) {
    if (outer->kind == Frame::Kind::function) frame.parent = outer->parent;
  }
  if (calls_++ == 0) call_line_ = line;
  for (std::size_t k = 0; k < function[0].parts.size(); ++k) {
    const Node& parameter = function[0][k];
    const Value* keyed = arguments.find(lower(parameter.text));
    Value value = k < given.size() ? given[k] : (keyed != nullptr ? *keyed : unknown(parameter));
    if (k >= given.size() && keyed == nullptr && parameter.is(Syntax::keyword))
      value = evaluate(parameter[0]);
    const std::string name = parameter.text.substr(parameter.text.starts_with('*') ? 1 : 0);
    bind(name, value, parameter.line, true);
    frame.variables.at(key_of(name)).in_group = false;
  }
  execute(function[1]);
  leave();
  --calls_;
  frame_ = caller;
  if (in(Grammar::fortran)) {
    const auto own = frame.variables.find(key_of(function.text));
    if (own != frame.variables.end()) return own->second.binding.value;
  }
  return frame.result;
}

}  // namespace imexlab::detail::source
