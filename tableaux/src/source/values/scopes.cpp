// Variables in their frames, and the groups that they form.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// Library calls whose arguments have no keywords, with the role of each. "-" is of no concern.
constexpr std::pair<std::string_view, std::string_view> signatures[]{
    {"TSARKIMEXRegister", "name order stages At bt ct A b c bembedt bembed - binterpt binterp"},
    {"TSDIRKRegister", "name order stages A b c bembed - binterp"},
    {"TSRKRegister", "name order stages A b c bembed - binterp"},
    {"ARKodeButcherTable_Create", "stages order embedded_order c A b bembed"},
    {"ExplicitRKTableau", "A c b order"},
    {"ImplicitRKTableau", "A c b order"}};

bool is_generic(const std::string& name) {
  return is_one_of(
      fold(name),
      " init new main setup initialize default call postinit create get self this result "
      "tableau table tab butchertableau butcher scheme method coefficients coeffs b t rk out");
}

/// The B of B->A, or nothing if the variable is no member.
std::string owner_of(std::string_view path) {
  const std::size_t mark = path.find_first_of(".-%$");
  return std::string(path.substr(0, mark == std::string_view::npos ? 0 : mark));
}

/// Whether the function only converts its argument, so that it does not matter which of several
/// such functions a branch has chosen.
bool only_converts(const Value& value) {
  if (!value.is(Value::Kind::function) || value.node == nullptr ||
      !value.node->is(Syntax::function))
    return false;
  const Node& body = (*value.node)[1];
  return body.is(Syntax::result) && body[0].is(Syntax::call) && body[0].parts.size() == 2 &&
         body[0][1].is(Syntax::name) && is_conversion(lower(body[0][0].text));
}

/// `methods["rk4"]` and `self.rk4` are both called rk4.
std::string last_word(std::string_view path) {
  if (path.ends_with("\"]")) {
    path.remove_suffix(2);
    return std::string(path.substr(path.rfind('"') + 1));
  }
  return std::string(path.substr(path.find_last_of(".>%$") + 1));
}

}  // namespace

std::string Evaluator::key_of(std::string_view name) const {
  if (language_.ignores_case) return lower(name);
  return std::string(name.starts_with("this->") ? name.substr(6) : name);
}

Variable* Evaluator::find(const std::string& key) {
  const std::string owner = owner_of(key);
  for (Frame* frame = frame_; frame != nullptr; frame = frame->parent) {
    const auto found = frame->variables.find(key);
    if (found != frame->variables.end()) return &found->second;
    // A new object hides the members of an outer one of the same name.
    if (!owner.empty() && frame->variables.contains(owner) && !is_one_of(owner, "self this")) break;
  }
  return nullptr;
}

/// The variable in the current frame, as a member of its current group.
Variable& Evaluator::local(const std::string& name, int line) {
  const std::string key = key_of(name);
  const auto [place, is_new] = frame_->variables.try_emplace(key);
  Variable& variable = place->second;
  if (is_new) frame_->order.push_back(key);
  if (!variable.in_group) {
    frame_->group.push_back(key);
    variable.in_group = true;
    variable.binding.name = name;
    variable.binding.line = line;
  }
  return variable;
}

/// A value that is `derived` from the one before, as in A = A/2, takes its place in the group.
void Evaluator::bind(const std::string& name, const Value& assigned, int line, bool derived) {
  const Value value = or_parameter(name, assigned, line);
  const std::string key = key_of(name);
  const auto earlier = frame_->variables.find(key);
  if (!derived && earlier != frame_->variables.end() &&
      (earlier->second.in_group || frame_->group_was_used)) {
    const Value& old = earlier->second.binding.value;
    const bool same =
        old.is_number() && value.is_number() && old.scalar->value == value.scalar->value;
    const bool anew = old.is_list() ? rank(old) > 1 || belongs_to_a_tableau_(name)
                                    : old.is_number() && !value.is_list() && !same && loops_ == 0 &&
                                          belongs_to_a_tableau_(name);
    // Zeros are only a start, except as the matrix of Euler's method.
    if (anew && (has_content(old) || (old.is_list() && old.line > 0 && entry_count(old) == 1)))
      end_group();
  }
  // A new object has none of the members of the last one. Those were the latest arrays.
  const auto is_member = [&](const std::string& other) {
    return other.size() > key.size() && other.starts_with(key) &&
           contains(".-%$", other.substr(key.size(), 1)) && frame_->variables.contains(other);
  };
  const auto recent =
      frame_->arrays.end() - std::min<std::ptrdiff_t>(std::ssize(frame_->arrays), 32);
  if (!derived && std::any_of(recent, frame_->arrays.end(), is_member)) {
    end_group();
    for (auto other = recent; other != frame_->arrays.end(); ++other) {
      if (is_member(*other)) frame_->variables.erase(*other);
    }
  }
  const Variable* outer = find(key);
  const bool had_shape = outer != nullptr && outer->has_shape;
  Variable& variable = local(name, line);
  if (!derived) variable.binding.line = line;
  variable.binding.value = value;
  variable.binding.tabled = variable.binding.accompanied = variable.filled_here = false;
  variable.has_shape = had_shape;
  variable.before_branch.reset();
  variable.sharers.clear();
  variable.groups.clear();
  if (value.is_list()) frame_->arrays.push_back(key);
}

void Evaluator::enter(Frame& frame, Frame::Kind kind, const std::string& name,
                      std::string_view context) {
  frame.kind = kind;
  frame.parent = frame_;
  frame.scope = ++scopes_;
  frame.name = name.substr(0, 200);
  if (const std::size_t colons = name.rfind("::");
      kind == Frame::Kind::function && colons < 200 && is_generic(name.substr(colons)))
    frame.name.resize(colons);
  if (frame_ != nullptr) {
    if (!frame_->name.empty() && is_generic(frame.name)) frame.name = frame_->name;
    const bool is_method = kind == Frame::Kind::function && frame_->kind == Frame::Kind::type &&
                           (in(Grammar::python) || language_.has_semicolons());
    if (is_method && frame.name != frame_->name && !frame_->name.empty() && !contains(name, "::") &&
        frame_->is_class)
      frame.name =
          frame_->name + (language_.preprocessed || in(Grammar::rust) ? "::" : ".") + frame.name;
    frame.context = frame_->context.substr(0, 400);
  }
  frame.context.append(" ").append(name.substr(0, 200)).append(" ").append(context.substr(0, 200));
  frame_ = &frame;
}

void Evaluator::leave() {
  frame_->jump = "";
  // A function sees what its scope defines after it, too.
  for (const Node* function : std::exchange(frame_->functions, {})) {
    if (calls_ == 0 && loops_ == 0) run_function(*function);
  }
  end_group();
  frame_ = frame_->parent;
}

void Evaluator::end_group() {
  Group group{.context = frame_->context, .scope = frame_->scope};
  group.scope_name = frame_->name;
  group.expanded = calls_ > 0;
  std::set<std::string> own;
  int weight = 0;
  for (const std::string& key : frame_->group) {
    const auto found = frame_->variables.find(key);
    if (found == frame_->variables.end() || !found->second.in_group) continue;
    found->second.in_group = false;
    const Binding& binding = found->second.binding;
    const bool step_of_loop = loops_ > 0 && found->second.filled_here;
    if (binding.value.is(Value::Kind::function) || step_of_loop) continue;
    weight += binding.value.is_list() ? 2 : 1;
    group.bindings.push_back(binding);
    if (calls_ > 0) group.bindings.back().line = call_line_;
    if (binding.value.is_list() || binding.value.is_unknown()) own.insert(key);
  }
  frame_->group.clear();
  frame_->group_was_used = false;
  if (weight >= 2 && (loops_ + calls_ == 0 || afford(100 + 20 * group.bindings.size()))) {
    add_inherited(group, own);
    program_.groups.push_back(std::move(group));
  }
  frame_->scope = ++scopes_;
}

/// The latest arrays that the group can see and has not set, as far out as its function.
void Evaluator::add_inherited(Group& group, const std::set<std::string>& own_keys) {
  const std::size_t own = group.bindings.size();
  const auto inherit = [&](const Binding& binding) {
    const auto same = [&](const Binding& other) { return other.name == binding.name; };
    if (group.bindings.size() >= own + 16 ||
        std::any_of(group.bindings.begin() + own, group.bindings.end(), same))
      return;
    group.bindings.push_back(binding);
    group.bindings.back().inherited = true;
  };
  for (const Frame* frame = frame_; frame != nullptr; frame = frame->parent) {
    const std::size_t count = frame->arrays.size();
    for (std::size_t k = count; k > count - std::min<std::size_t>(count, 12); --k) {
      const Variable* variable = find(frame->arrays[k - 1]);
      const bool is_own = own_keys.contains(frame->arrays[k - 1]);
      if (variable != nullptr && !is_own && variable->binding.value.is_list())
        inherit(variable->binding);
    }
    for (const Binding& binding : frame->from_bases) {
      if (!frame_->variables.contains(binding.name)) inherit(binding);
    }
    if (frame->kind != Frame::Kind::block && frame->kind != Frame::Kind::branch) break;
  }
}

/// Carries what an inner frame has assigned into the current one. Unless it is `certain` that the
/// frame is entered, those variables become unknown.
void Evaluator::merge(Frame& inner, bool certain, const Node& cause) {
  for (const std::string& key : inner.order) {
    const auto found = inner.variables.find(key);
    if (found == inner.variables.end() || found->second.declared) continue;
    const auto owner = inner.variables.find(owner_of(key));
    if (owner != inner.variables.end() && owner->second.declared) continue;
    const Variable& assigned = found->second;
    const Variable* outer = find(key);
    std::optional<Value> before;
    if (outer != nullptr) before = outer->before_branch.value_or(outer->binding.value);
    const Value doubtful =
        unknown(cause, "the value depends on a branch or a loop that the file does not decide");
    const bool was_in_group = outer != nullptr && outer->in_group && outer->binding.value.is_list();
    bind(assigned.binding.name,
         certain || only_converts(assigned.binding.value) ? assigned.binding.value : doubtful,
         assigned.binding.line, assigned.filled_here);
    Variable& variable = frame_->variables.at(key);
    variable.has_shape = assigned.has_shape;
    variable.filled_here = assigned.filled_here && outer != &variable;
    variable.groups = assigned.groups;
    if (!program_.groups.empty() && program_.groups.back().scope >= inner.scope - 1)
      variable.groups.push_back(program_.groups.size() - 1);
    if (certain) continue;
    variable.before_branch = before.value_or(list_of({.open = true}));
    // The branch has reported what it built. An array that it only changed is lost, and says so.
    variable.in_group = was_in_group && assigned.filled_here && has_content(*before);
  }
}

/// Keeps the arguments of a call, or the items of a record or a tuple, if they may be a tableau.
void Evaluator::note_call(const Node& call, std::size_t first, const Arguments& arguments,
                          const std::string& callee) {
  const Values& values = arguments.values;
  const auto arrays =
      std::count_if(values.begin(), values.end(), [](const Value& x) { return x.is_list(); });
  const auto keyed = std::count_if(arguments.keywords.begin(), arguments.keywords.end(),
                                   [](const std::string& keyword) { return !keyword.empty(); });
  if ((arrays == 0 && keyed < 4) || values.size() > 400 || (loops_ + calls_ > 0 && !afford(200)))
    return;
  for (std::size_t k = 0; k + 1 < values.size(); ++k) {
    const Node& argument = call[first + k];
    Variable* variable = argument.is(Syntax::name) ? find(key_of(argument.text)) : nullptr;
    if (variable != nullptr && values[k + 1].is(Value::Kind::unknown) &&
        call[first + k + 1].is(Syntax::call))
      variable->binding.accompanied = true;
  }
  Group group{.context = frame_->context + " " + callee, .scope = frame_->scope, .is_call = true};
  std::vector<std::string_view> roles;
  for (const auto& [function, parameters] : signatures) {
    if (function == callee) roles = split(parameters, ' ');
  }
  group.has_signature = roles.size() == values.size() - keyed && !roles.empty();
  // A lone matrix is a tableau if the function is called one, as in ButcherTableau([0 0; 0 1]).
  const bool whole_table = arrays == 1 && rank(values[0]) == 2 && !call[first].is(Syntax::name) &&
                           belongs_to_a_tableau_(callee);
  if (!group.has_signature && arrays < 2 && keyed == 0 && !whole_table) return;
  int variables = 0;
  std::string quoted;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Node* argument = &call[first + k];
    if (argument->is(Syntax::keyword) || argument->is(Syntax::unary)) argument = &(*argument)[0];
    const bool whole_array =
        group.has_signature && in(Grammar::c) && values[k].is_list();  // as in &A[0][0] or A[0]
    while (whole_array && argument->is(Syntax::index)) argument = &(*argument)[0];
    std::string name =
        argument->is(Syntax::name) || argument->is(Syntax::member) ? path_of(*argument) : "";
    const Variable* variable = name.empty() ? nullptr : find(key_of(name));
    std::string role =
        group.has_signature && k < roles.size() ? std::string(roles[k]) : arguments.keywords[k];
    const bool titles = role.empty() || is_one_of(lower(role), "name id label shortname");
    if (titles && values[k].is(Value::Kind::text))
      group.aliases.push_back(values[k].node->text.substr(0, 200));
    if (titles && k == 0 && variable == nullptr && name.size() > 2 &&
        name.find_first_of("aeiou") == std::string::npos)
      quoted = name;  // a constant in capitals
    if (role == "-" || role == "name" || (k == 0 && !quoted.empty())) continue;
    variables += variable != nullptr && values[k].is_list() && belongs_to_a_tableau_(name) ? 1 : 0;
    if (name.empty()) name = whole_table && k == 0 ? "tableau" : arguments.keywords[k];
    const int line =
        variable != nullptr && values[k].is_list() ? variable->binding.line : argument->line;
    group.bindings.push_back(
        {name, whole_array && variable != nullptr ? variable->binding.value : values[k],
         calls_ > 0 ? call_line_ : line, role});
    group.bindings.back().accompanied = variable != nullptr && variable->binding.accompanied;
  }
  frame_->group_was_used = frame_->group_was_used || (variables > 1 && call.is(Syntax::call));
  const std::string target = last_word(target_);
  if (quoted.empty() && !group.aliases.empty()) quoted = group.aliases[0];
  group.title = target_.ends_with("\"]") && !is_generic(target) ? target : quoted;
  group.name = is_generic(target) ? "" : target;
  group.scope_name = frame_->name;
  if (!target.empty()) group.aliases.push_back(target);
  program_.groups.push_back(std::move(group));
}

}  // namespace imexlab::detail::source
