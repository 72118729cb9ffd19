// Which values stand together: the variables of a scope, and the arguments of a call.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/libraries.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// `methods["rk4"]` and `self.rk4` are both called rk4.
std::string last_word(std::string_view path) {
  if (path.ends_with("\"]")) {
    path.remove_suffix(2);
    return std::string(path.substr(path.rfind('"') + 1));
  }
  return std::string(path.substr(path.find_last_of(".>%$") + 1));
}

/// Whether all that it holds has been set by branches, which have shown it.
bool is_left_to_branches(const Value& value) {
  if (!value.is_array()) return value.cause == undecided_cause;
  bool some = false;
  for (const Cell* cell : cells_of(value)) {
    const Value& entry = content(*cell);
    if (entry.cause != undecided_cause && has_content(entry)) return false;
    some = some || entry.cause == undecided_cause;
  }
  return some;
}

}  // namespace

Group group_of(const Frame& frame) {
  if (frame.kind == Frame::Kind::scope && frame.parent != nullptr) return group_of(*frame.parent);
  return {
      .scope_name = frame.name, .context = frame.context, .path = frame.path, .scope = frame.scope};
}

/// The name of a variable, such as `B->A` or `methods["rk4"].b`. Empty if the node is none.
std::string Evaluator::path_of(const Node& target) {
  if (target.is(Syntax::name)) return target.text;
  if (target.is(Syntax::cast) || (target.is(Syntax::unary) && is_one_of(target.text, "* & + ref")))
    return path_of(target[0]);
  if (!target.is(Syntax::member) && !target.is(Syntax::index) && !target.is(Syntax::call))
    return "";
  std::string path = path_of(target[0]);
  if (path.empty() || path.size() > 200) return "";
  if (target.is(Syntax::member)) return path + target.text;
  for (std::size_t k = 1; k < target.parts.size(); ++k) {
    const Node& index = target[k];
    const Cell* cell = index.is(Syntax::name) ? find(index.text) : nullptr;
    const auto whole = cell != nullptr ? cell->value.whole() : std::nullopt;
    path += index.is(Syntax::string) ? "[\"" + index.text + "\"]"
                                     : "[" + (whole ? std::to_string(*whole) : index.text) + "]";
  }
  return path;
}

/// A scheme is complete when one of its variables gets a value that is not `derived` from the one
/// before, as A = A/2 is.
void Evaluator::before_assignment(const std::string& name, const Cell& cell, const Value& value,
                                  bool derived) {
  if (!makes_groups() || derived) return;
  Frame& frame = group_frame();
  const auto listed = frame.in_group.find(key_of(name));
  const Value& old =
      content(listed != frame.in_group.end() ? *frame.group[listed->second].cell : cell);
  if (old.is_record()) {
    const auto is_member = [&](const Member& member) { return member.owner == old.list; };
    const auto recent = frame.group.end() - std::min<std::ptrdiff_t>(std::ssize(frame.group), 64);
    if (std::any_of(recent, frame.group.end(), is_member)) end_group();
    return;
  }
  if (listed == frame.in_group.end() && !frame.group_was_used) return;
  const bool same =
      old.is_number() && value.is_number() && old.scalar->value == value.scalar->value;
  const bool anew = old.is_array() ? rank(old) > 1 || belongs_to_a_tableau(name)
                                   : old.is_number() && !value.is_array() && !same && loops_ == 0 &&
                                         belongs_to_a_tableau(name);
  // Zeros are only a start, except as the matrix of Euler's method.
  if (anew && (has_content(old) || (old.is_array() && old.line > 0 && entry_count(old) == 1)))
    end_group();
}

/// Makes the variable a member of the current group.
void Evaluator::touch(const std::string& name, const Node& target, Cell* cell) {
  if (tracing()) return note_written(target, cell);
  if (!makes_groups() || name.empty()) return;
  Frame& frame = group_frame();
  const auto [place, is_new] = frame.in_group.try_emplace(key_of(name), frame.group.size());
  if (is_new) {
    const Node* root = &target;
    while (!root->is(Syntax::name) && !root->parts.empty()) root = &(*root)[0];
    const Cell* owner = root != &target ? find(root->text) : nullptr;
    frame.group.push_back(
        {name, cell, target.line, owner, owner != nullptr ? owner->value.list : nullptr});
  }
  Member& member = frame.group[place->second];
  member.cell = cell;
  if (cell->line == target.line) member.line = target.line;
  if (cell->value.is_array() && (frame.arrays.empty() || frame.arrays.back().cell != cell))
    frame.arrays.push_back(member);
}

/// If an inner frame has recorded this array in a group, notes there the line that changes it
/// later.
void Evaluator::note_change(const Cell* cell, int line) {
  if (!makes_groups()) return;
  auto& shown = group_frame().shown;
  const auto groups = shown.find(cell);
  if (groups == shown.end()) return;
  for (const std::size_t k : groups->second) program_.groups[k].changed_at = line;
  shown.erase(groups);
}

void Evaluator::end_group() {
  Frame& frame = group_frame();
  Group group = group_of(frame);
  group.expanded = calls_ > 0;
  int weight = 0;
  for (const Member& member : frame.group) {
    const Value& value = content(*member.cell);
    const bool step_of_loop =
        loops_ > 0 && member.cell->line != member.line && heap_.is_old(*member.cell);
    if (step_of_loop || !(value.is_array() || value.is_number() || value.is_unknown()) ||
        (value.is(Value::Kind::undefined)) || is_left_to_branches(value))
      continue;
    weight += value.is_array() ? 2 : 1;
    group.bindings.push_back({member.name, value, calls_ > 0 ? call_line_ : member.line});
  }
  if (weight >= 2 && (loops_ + calls_ == 0 || afford(100 + 20 * group.bindings.size()))) {
    add_inherited(group);
    for (Binding& binding : group.bindings) {
      const std::size_t count = entry_count(binding.value);
      evaluations_ -= static_cast<long long>(count);
      if (evaluations_ > 0) binding.value = heap_.copy(binding.value, deepest_list + 1);
    }
    program_.groups.push_back(std::move(group));
  }
  frame.group.clear();
  frame.in_group.clear();
  frame.group_was_used = false;
  frame.scope = ++scopes_;
}

/// The latest arrays that the group can see and has not set, as far out as its function.
void Evaluator::add_inherited(Group& group) {
  const std::size_t own = group.bindings.size();
  const Frame& first = group_frame();
  const auto inherit = [&](const Member& member) {
    const Value& value = content(*member.cell);
    const auto same = [&](const Binding& other) { return other.name == member.name; };
    const std::string_view root =
        std::string_view(member.name).substr(0, member.name.find_first_of(".-%$["));
    // A new object has none of the members of the last one.
    const bool current = member.root == nullptr ||
                         (find(root) == member.root && member.root->value.list == member.owner);
    if (group.bindings.size() < own + 16 && value.is_array() && current &&
        entry_count(value) < 2000 && !first.in_group.contains(key_of(member.name)) &&
        !is_left_to_branches(value) &&
        std::none_of(group.bindings.begin() + own, group.bindings.end(), same))
      group.bindings.push_back({member.name, value, member.line, "", true});
  };
  const auto inherit_from = [&](const Frame& frame) {
    std::for_each_n(frame.arrays.rbegin(), std::min<std::size_t>(frame.arrays.size(), 12), inherit);
  };
  for (const Frame* frame = frame_; frame != nullptr; frame = frame->parent) {
    inherit_from(*frame);
    if (!frame->bases.empty()) inherit_from(*frame->bases[0]);
    if (frame->kind <= Frame::Kind::function) break;
  }
}

/// After a block or a branch, whose groups start at `first_group`. If it is `certain` to have been
/// entered, what it has assigned to outer variables goes on in the current group.
void Evaluator::carry_out(Frame& inner, std::size_t first_group, bool certain) {
  if (!makes_groups()) return;
  for (const Member& member : inner.carried) {
    const std::string_view root =
        std::string_view(member.name).substr(0, member.name.find_first_of(".-%$["));
    if (inner.variables.contains(key_of(root))) continue;
    auto& groups = group_frame().shown[member.cell];
    if (member.cell->line == member.line && certain) groups.clear();
    for (std::size_t k =
             std::max(first_group,
                      program_.groups.size() - std::min<std::size_t>(program_.groups.size(), 4));
         k < program_.groups.size(); ++k) {
      if (!program_.groups[k].is_call) groups.push_back(k);
    }
    if (certain && content(*member.cell).is_array()) group_frame().arrays.push_back(member);
  }
}

/// Keeps the arguments of a call, or the items of a record or a tuple, if they may be a tableau.
void Evaluator::note_call(const Node& call, const Arguments& arguments, std::string_view callee) {
  if (!makes_groups()) return;
  Values values = arguments.values;
  std::vector<const Cell*> cells(values.size());
  std::vector<std::string> names(values.size());
  const auto arrays =
      std::count_if(values.begin(), values.end(), [](const Value& x) { return x.is_array(); });
  const auto keyed = std::count_if(arguments.keywords.begin(), arguments.keywords.end(),
                                   [](const std::string& keyword) { return !keyword.empty(); });
  if ((arrays == 0 && keyed < 4) || values.size() > 400 || (loops_ + calls_ > 0 && !afford(200)))
    return;
  Frame& frame = group_frame();
  Group group = group_of(frame);
  group.context.append(" ").append(callee);
  group.is_call = true;
  const std::vector<std::string>& roles = signature_of(callee);
  group.has_signature = roles.size() == values.size() - keyed && !roles.empty();
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Node* argument = arguments.nodes[k];
    // C passes a matrix as &A[0][0] or A[0].
    const bool by_address = argument->is(Syntax::unary) && argument->text == "&";
    if (argument->is(Syntax::unary) && is_one_of(argument->text, "& + *"))
      argument = &(*argument)[0];
    while ((by_address || (group.has_signature && in(Grammar::c))) && values[k].is_array() &&
           argument->is(Syntax::index) && argument->parts.size() == 2 && (*argument)[1].text == "0")
      argument = &(*argument)[0];
    if (argument->is(Syntax::name) || argument->is(Syntax::member)) {
      names[k] = path_of(*argument);
      cells[k] = argument == arguments.nodes[k] ? arguments.cells[k] : locate(*argument).cell;
      if (cells[k] != nullptr && values[k].is_array()) values[k] = content(*cells[k]);
    }

    if (k > 0 && values[k - 1].is_array() && values[k].is(Value::Kind::unknown) &&
        argument->is(Syntax::call))
      values[k - 1].list->accompanied = true;
  }
  // A lone matrix is a tableau if the function is called one, as in ButcherTableau([0 0; 0 1]).
  const bool whole_table =
      arrays == 1 && rank(values[0]) == 2 && names[0].empty() &&
      (contains(lower(callee), "tableau") || contains(lower(callee), "butcher"));
  if (!group.has_signature && arrays < 2 && keyed == 0 && !whole_table) return;
  int variables = 0;
  std::string quoted;
  for (std::size_t k = 0; k < values.size(); ++k) {
    std::string& name = names[k];
    const std::string& role =
        group.has_signature && k < roles.size() ? roles[k] : arguments.keywords[k];
    const bool titles = role.empty() || is_one_of(lower(role), "name id label shortname");
    if (titles && values[k].is(Value::Kind::text))
      group.aliases.push_back(values[k].node->text.substr(0, 200));
    if (titles && k == 0 && values[k].is(Value::Kind::undefined) && name.size() > 2 &&
        name.find_first_of("aeiou") == std::string::npos)
      quoted = name;  // a constant in capitals
    if (role == "-" || role == "name" || (k == 0 && !quoted.empty())) continue;
    const bool is_variable = cells[k] != nullptr && values[k].is_array();
    variables += is_variable && belongs_to_a_tableau(name) ? 1 : 0;
    if (name.empty()) name = whole_table && k == 0 ? "tableau" : arguments.keywords[k];
    const int line = is_variable && cells[k]->line > 0 ? cells[k]->line : arguments.nodes[k]->line;
    evaluations_ -= static_cast<long long>(entry_count(values[k]));
    const Value copy = values[k].is_array() && evaluations_ > 0
                           ? heap_.copy(values[k], deepest_list + 1)
                           : values[k];
    group.bindings.push_back({name, copy, calls_ > 0 ? call_line_ : line, role});
    if (!arguments.keywords[k].empty() && observers_.on_scope_end)
      frame.keywords.push_back({arguments.keywords[k], copy, line});
  }
  frame.group_was_used = frame.group_was_used || (variables > 1 && call.is(Syntax::call));
  const std::string target = last_word(target_);
  if (quoted.empty() && !group.aliases.empty()) quoted = group.aliases[0];
  group.title = target_.ends_with("\"]") && !is_generic_name(target) ? target : quoted;
  group.name = is_generic_name(target) ? "" : target;
  group.expanded = calls_ > 0;
  if (!target.empty()) group.aliases.push_back(target);
  program_.groups.push_back(std::move(group));
}

}  // namespace imexlab::detail::source
