// Classes and functions, each of which is evaluated once on its own.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

bool has_names(const Node& node) {
  if (node.is(Syntax::declaration)) return has_names(node[2]);
  return node.is(Syntax::name) || std::any_of(node.parts.begin(), node.parts.end(), has_names);
}

bool has_calls(const Node& node) {
  return node.is(Syntax::call) || node.is(Syntax::function) ||
         std::ranges::any_of(node.parts, has_calls);
}

/// Whether nothing has been put in it yet.
bool is_blank(const Value& value) {
  if (!value.is_array())
    return is_unset(value) || value.is(Value::Kind::undefined) || value.is(Value::Kind::nothing) ||
           value.is(Value::Kind::parameter);
  return !has_content(value);
}

/// A program unit of Fortran gives a name that it does not declare a type by its first letter.
void start_implicit_types(Frame& frame) {
  const Frame* host = frame.parent;
  while (host != nullptr && !host->implicit) host = host->parent;
  frame.implicit.emplace();
  for (char letter = 'a'; letter <= 'z'; ++letter)
    frame.implicit->at(letter - 'a') =
        letter >= 'i' && letter <= 'n' ? Type::integer : Type::single;
  if (host != nullptr) frame.implicit = host->implicit, frame.imports = host->imports;
}

}  // namespace

void Evaluator::define(const Node& function) {
  const bool is_member = function[0].text.starts_with("of ");
  Frame& owner = is_member
                     ? class_called(function[0].text.substr(3))
                     : nearest({Frame::Kind::function, Frame::Kind::type, Frame::Kind::block});
  const Value value{.kind = Value::Kind::function,
                    .line = function.line,
                    .node = &function,
                    .closure = is_member ? &owner : frame_};
  const std::string name(last_name(function.text));
  const auto earlier = owner.variables.find(key_of(name));
  if (earlier == owner.variables.end() || earlier->second->value.is(Value::Kind::undefined) ||
      in(Grammar::python)) {
    Cell* cell = earlier != owner.variables.end() ? earlier->second : declare(name, owner);
    heap_.edit(*cell).value = value;
  } else if (Value& other = earlier->second->value;
             other.is(Value::Kind::function) && other.node != &function) {
    // A name with several definitions is not expanded, as the choice among them needs types.
    other.node = nullptr;
  }
  for (const Node& parameter : function[0].parts) {
    if (parameter.is(Syntax::parameter) && contains(parameter[0].text, "&") &&
        !contains(parameter[0].text, "const"))
      takes_references_.insert(name);
    if (in(Grammar::python) && !tracing() && parameter.is(Syntax::parameter) &&
        !parameter[1].is(Syntax::absent) && !has_calls(parameter[1]))
      defaults_[&parameter] = evaluate(parameter[1]);
  }
  defer(value);
}

/// It is evaluated on its own when the scope around it, or around its class, ends.
void Evaluator::defer(const Value& function) {
  if (loops_ + calls_ > 0 || !makes_groups()) return;
  Frame* outer = frame_;
  while (outer->parent != nullptr &&
         (outer->kind == Frame::Kind::type || outer->kind == Frame::Kind::scope))
    outer = outer->parent;
  outer->functions.push_back(function);
}

void Evaluator::run_type(const Node& type) {
  std::string bases;
  for (const Node& base : type[0].parts) bases.append(base.text).append(" ");
  Frame* outer = frame_;
  Frame& frame = enter(Frame::Kind::type, type.text, bases);
  frame.is_class = type[0].text != "namespace" && !in(Grammar::fortran) && !in(Grammar::julia);
  if (in(Grammar::fortran)) start_implicit_types(frame);
  for (const Node& base : type[0].parts) {
    const auto found = classes_.find(base.text);
    if (found == classes_.end() || frame.bases.size() > 8) continue;
    frame.bases.push_back(found->second);
    frame.bases.insert(frame.bases.end(), found->second->bases.begin(), found->second->bases.end());
  }
  // Rust has several blocks for one type, and C++ for one namespace.
  if (const auto same = classes_.find(type.text); same != classes_.end() &&
                                                  (in(Grammar::rust) || !frame.is_class) &&
                                                  same->second->variables.size() < 2000)
    frame.variables = same->second->variables;
  if (frame.bases.size() > 16) frame.bases.resize(16);
  // Rust's constants may use those below them, and any member may use a function below it.
  for (const bool early : {true, false}) {
    for (const Node& part : type[1].parts) {
      if (early == (in(Grammar::rust) && !has_names(part))) execute(part);
      flow_ = {};
    }
  }
  frame_ = outer;
  if (!tracing()) classes_[type.text] = &frame;
  // What a module or a namespace defines is used without a qualifier further on.
  if (!frame.is_class && !in(Grammar::rust) &&
      (!in(Grammar::julia) || frame.variables.size() >= 20)) {
    for (const auto& [name, cell] : frame.variables) frame_->variables.insert_or_assign(name, cell);
  }
  if (!type.text.empty() && (find(type.text) == nullptr || find(type.text)->value.is_record()))
    declare(type.text, *frame_)->value = heap_.list({.record = true, .frame = &frame});
  while (outer->parent != nullptr &&
         (outer->kind == Frame::Kind::type || outer->kind == Frame::Kind::scope))
    outer = outer->parent;
  if (makes_groups()) outer->types.push_back(&frame);
}

/// At the end of a frame. A function sees what its scope defines after it. It also sees what just
/// one other function puts in a variable that has no value, as a constructor does. Any other outer
/// variable that a function changes is unknown from then on.
void Evaluator::run_functions(Frame& frame) {
  struct Run {
    Value function;
    std::size_t first_group = 0, end_group = 0;
    std::vector<const Cell*> reads{};
    Heap::Changes changes{};
  };
  const Flow flow = std::exchange(flow_, {});
  std::vector<Run> runs;
  for (const Value& function : std::exchange(frame.functions, {})) {
    Run& run = runs.emplace_back(Run{function, program_.groups.size()});
    auto* const outer_reads = std::exchange(reads_, &run.reads);
    const Heap::Mark mark = heap_.mark();
    const Value result = run_alone(function);
    run.changes = heap_.undo(mark);
    reads_ = outer_reads;
    run.end_group = program_.groups.size();
    show_result(function, result);
  }
  struct Writer {
    const Run* run;
    Value before, after;
  };
  std::unordered_map<Cell*, Writer> writers;
  const auto changed = [](const Run& run) {
    return unknown(*run.function.node,
                   "the value is changed by a function, which may or may not have been called");
  };
  for (Run& run : runs) {
    const auto alters = [](const auto& change) {
      return !is_blank(change.first->value) && !change.first->value.is_unknown();
    };
    if (called_.contains(run.function.node) &&
        std::any_of(run.changes.cells.begin(), run.changes.cells.end(), alters)) {
      // The file has called it, so that its changes would be made twice.
      for (std::size_t k = run.first_group; k < run.end_group; ++k)
        program_.groups[k].withdrawn = true;
      run.changes = {};
    }
    for (const auto& [cell, value] : run.changes.cells) {
      const bool same = value.is_number() && cell->value.is_number() &&
                        value.scalar->value == cell->value.scalar->value;
      if (same || (is_blank(value) && !value.is(Value::Kind::parameter) && is_blank(cell->value)))
        continue;
      const auto [writer, is_first] = writers.try_emplace(cell, Writer{&run, cell->value, value});
      if (!is_first || !is_blank(cell->value)) writer->second.after = changed(run);
    }
    for (const auto& [list, after] : run.changes.lists) {
      if (has_content({.kind = Value::Kind::list, .list = list}) && !list->record)
        heap_.edit(*list).lost = heap_.kept(changed(run));
    }
  }
  for (const auto& [cell, writer] : writers) {
    if (!is_blank(writer.before)) heap_.edit(*cell).value = writer.after;
  }
  const std::vector<Frame*> types = std::exchange(frame.types, {});
  frame.carried = frame.group;
  for (Frame* inner : types) frame_ = inner, end_group();
  frame_ = &frame;
  end_group();
  for (const auto& [cell, writer] : writers) heap_.edit(*cell).value = writer.after;
  for (const Run& run : runs) {
    const auto is_news = [&](const Cell* cell) {
      const auto writer = writers.find(const_cast<Cell*>(cell));
      return writer != writers.end() && writer->second.run != &run &&
             (writer->second.before.is_number() || !writer->second.after.is_unknown());
    };
    if (run.first_group == run.end_group ||
        std::none_of(run.reads.begin(), run.reads.end(), is_news))
      continue;
    for (std::size_t k = run.first_group; k < run.end_group; ++k)
      program_.groups[k].withdrawn = true;
    const Heap::Mark mark = heap_.mark();
    for (const auto& [cell, value] : run.changes.cells) {
      if (writers.contains(cell)) heap_.edit(*cell).value = writers.at(cell).before;
    }
    (void)run_alone(run.function);
    (void)heap_.undo(mark);
  }
  if (observers_.on_scope_end && calls_ == 0) {
    for (Frame* inner : types) observers_.on_scope_end(*(frame_ = inner));
    observers_.on_scope_end(*(frame_ = &frame));
  }
  for (const Run& run : runs) {
    if (observers_.on_function) observers_.on_function(run.function);
  }
  flow_ = flow;
}

/// What a function such as getA() returns is known by its name. So is a struct that fills itself,
/// as with (*this)[0] = 1.
void Evaluator::show_result(const Value& function, const Value& result) {
  const Node& node = *function.node;
  const bool is_array = result.is_array() && rank(result) <= 2;
  const bool fills_itself = is_array && result.node == &node;
  if (!fills_itself && !((is_array || result.is_number()) && belongs_to_a_tableau(node.text)))
    return;
  Frame* const outer = std::exchange(frame_, function.closure);
  if (fills_itself || node[0].text.starts_with("of ")) frame_ = frame_->parent;
  const Group group = group_in(function);
  const std::string name = group.name.empty() ? node.text : group.name + "::" + node.text;
  Cell* cell = heap_.cell(result);
  cell->line = node.line;
  before_assignment(name, *cell, result, false);
  touch(name, {.kind = Syntax::name, .line = node.line}, cell);
  frame_ = outer;
}

/// Julia's methods of one function are known by the type that they dispatch on.
Frame& Evaluator::enter_function(const Value& function) {
  const Node& node = *function.node;
  frame_ = function.closure;
  language_ = frame_->notation;
  const Cell* own = in(Grammar::julia) ? find(node.text) : nullptr;
  const bool overloaded =
      own != nullptr && own->value.is(Value::Kind::function) && own->value.node == nullptr;
  const bool dispatches =
      in(Grammar::julia) && (overloaded || (!node[0].parts.empty() && node[0][0].text.empty()));
  // A member that is defined outside its class has the class in its name already.
  const bool qualified = node[0].text.starts_with("of ") && contains(node.text, "::");
  const std::string owner = qualified ? std::exchange(frame_->name, "") : "";
  Frame& frame = enter(Frame::Kind::function,
                       dispatches && !node[0].text.empty() ? node[0].text : node.text, node.text);
  if (qualified) frame.parent->name = owner;
  frame.function = &node;
  if (in(Grammar::fortran)) start_implicit_types(frame);
  return frame;
}

Group Evaluator::group_in(const Value& function) {
  if (function.closure == nullptr) return {};
  Frame* const outer = frame_;
  const Language* const language = language_;
  const Frame& frame = enter_function(function);
  const bool is_variant = !frame.path.ends_with(function.node->text);
  frame_ = outer;
  language_ = language;
  return {.name = is_variant ? frame.name : "",
          .scope_name = frame.name,
          .context = frame.context,
          .path = frame.path};
}

/// With its parameters unknown, or at their defaults.
Value Evaluator::run_alone(const Value& function) {
  const Node& node = *function.node;
  const auto as_default = [&](const std::string& name, Value value) {
    if (value.is_number())
      value.scalar = scalars_.annotated(Scalar::remark, value.scalar,
                                        "the parameter " + quote(name) + " has its default value");
    return value.is_number() && value.scalar == nullptr ? unknown(node) : value;
  };
  Frame* const outer = frame_;
  const Language* const language = language_;
  ++alone_;
  Frame& frame = enter_function(function);
  for (const Node& parameter : node[0].parts) {
    if (!parameter.is(Syntax::parameter)) continue;
    Value value = parameter[1].is(Syntax::absent) || parameter.text.empty()
                      ? Value{}
                      : as_default(parameter.text, evaluate(parameter[1]));
    if (!value.is_number() && !value.is_array() && !value.is(Value::Kind::type))
      value = {.kind = Value::Kind::parameter, .line = parameter.line, .node = &parameter};
    if (is_one_of(parameter.text, "self cls") && self().is_record()) value = self();
    bind_parameter(parameter, value, nullptr);
    if (value.is_array()) touch(parameter.text, parameter, find(parameter.text));
  }
  // Julia's f((; β)::Type) takes β from a struct, which may have a default for it.
  if (const auto type = classes_.find(node[0].text);
      in(Grammar::julia) && type != classes_.end() && type->second->variables.size() < 20) {
    for (const auto& [name, cell] : type->second->variables) {
      if (cell->value.is_number() && !frame.variables.contains(name))
        declare(name, frame)->value = as_default(name, cell->value);
    }
  }
  for (const Node& member : node[0].parts) {
    if (member.is(Syntax::assignment)) execute(member);
  }
  Value result = run_body(node);
  if (const Cell* whole =
          frame.parent->variables.contains("[]") ? frame.parent->variables.at("[]") : nullptr;
      whole != nullptr && whole->value.is_array()) {
    result = whole->value;
    result.node = &node;
  }
  if (result.is_array() && afford(entry_count(result)))
    result.list = heap_.copy(result, deepest_list + 1).list;
  leave();
  --alone_;
  frame_ = outer;
  language_ = language;
  return result.is(Value::Kind::list) && result.list == nullptr ? Value{} : result;
}

}  // namespace imexlab::detail::source
