// Assignments. One that cannot be evaluated makes only its target unknown.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

bool is_entry(const Node& node) {
  return (node.is(Syntax::index) || node.is(Syntax::call)) && node.parts.size() > 1 &&
         !node[1].is(Syntax::string);
}

/// The array of which the node is an entry, a row or the address.
const Node& array_in(const Node& node) {
  const Node* array = &node;
  while (is_entry(*array) || array->is(Syntax::unary)) array = &(*array)[0];
  return *array;
}

}  // namespace

bool mentions(const Node& node, const Node& target) {
  if (node.kind == target.kind && node.text == target.text) return true;
  return std::any_of(node.parts.begin(), node.parts.end(),
                     [&](const Node& part) { return mentions(part, target); });
}

/// The name of a variable, such as `B->A` or `methods["rk4"].b`. Empty if the node is none.
std::string Evaluator::path_of(const Node& target) {
  if (target.is(Syntax::name)) return target.text;
  if (target.is(Syntax::unary) && (target.text == "*" || target.text == "&"))
    return path_of(target[0]);
  if (!target.is(Syntax::member) && !target.is(Syntax::index) && !target.is(Syntax::call))
    return "";
  std::string path = path_of(target[0]);
  if (path.empty() || path.size() > 200) return "";
  if (target.is(Syntax::member)) return path + target.text;
  for (std::size_t k = 1; k < target.parts.size(); ++k) {
    const Node& index = target[k];
    const Variable* variable = index.is(Syntax::name) ? find(key_of(index.text)) : nullptr;
    const auto whole = variable != nullptr ? variable->binding.value.whole() : std::nullopt;
    path += index.is(Syntax::string) ? "[\"" + index.text + "\"]"
                                     : "[" + (whole ? std::to_string(*whole) : index.text) + "]";
  }
  return path;
}

Value Evaluator::run_assignment(const Node& assignment) {
  const Node& target = assignment[0];
  const std::string& update = assignment.text;
  const bool fills_matrix = is_entry(target) && (target.parts.size() > 2 || is_entry(target[0]));
  const std::string outer = std::exchange(target_, is_entry(target) ? "" : path_of(target));
  in_matrix_ += fills_matrix ? 1 : 0;
  Value value = evaluate(assignment[1]);
  in_matrix_ -= fills_matrix ? 1 : 0;
  target_ = outer;
  if (update == "data") {
    Values rest = flattened(value, false);
    std::reverse(rest.begin(), rest.end());
    if (!value.is_list() || !take_data(target, rest, target.parts.size() == 1))
      spoil_data(target, unknown(assignment, "a DATA statement is not understood"));
    return {};
  }
  if (update == "fill" || update == "<<") {
    value = fitted(evaluate(target), value, assignment);
  } else if (!update.empty()) {
    value = operate(update, evaluate(target), value, assignment);
  }
  assign(target, value, update.empty() ? &assignment[1] : &target);
  return value;
}

/// `source` is the expression that gave the value, if there is one.
void Evaluator::assign(const Node& target, const Value& value, const Node* source) {
  if (target.is(Syntax::list) || target.is(Syntax::rows)) {
    const bool unpacks = target.is(Syntax::list) && value.items().size() == target.parts.size();
    for (std::size_t k = 0; k < target.parts.size(); ++k)
      assign(target[k],
             unpacks ? value.items()[k]
                     : (value.is_unknown() ? value : unknown(target, "the value does not unpack")),
             source);
    return;
  }
  if (is_entry(target)) return assign_entries(target, value);
  const std::string name = path_of(target);
  if (name.empty()) return;
  const Variable* earlier = find(key_of(name));
  const bool fills = earlier != nullptr && earlier->has_shape;
  const Value shape = fills ? earlier->before_branch.value_or(earlier->binding.value) : Value{};
  Value placed = fills ? fitted(shape, value, target) : value;
  if (placed.is_number()) placed.line = target.line;
  bind(name, placed, target.line,
       source != nullptr && earlier != nullptr && mentions(*source, target));

  // NumPy's rows and slices are views, while Julia's are copies.
  if (!language_.shares_arrays || source == nullptr || !value.is_list()) return;
  const bool views = !in(Grammar::julia) && source->is(Syntax::index) && !value.list->sequence;
  const std::string original = key_of(path_of(views ? array_in(*source) : *source));
  const auto shared = frame_->variables.find(original);
  if (shared == frame_->variables.end() || original == key_of(name) ||
      shared->second.sharers.size() > 50)
    return;
  shared->second.sharers.push_back(key_of(name));
  frame_->variables.at(key_of(name)).sharers.push_back(original);
}

/// The variable in the current frame, with the value that it has so far.
Variable& Evaluator::for_change(const std::string& name, int line) {
  const std::string key = key_of(name);
  const Variable* outer = find(key);
  const bool is_local = frame_->variables.contains(key);
  Variable& variable = local(name, line);
  if (!is_local) {
    variable.binding.value = outer != nullptr ? outer->before_branch.value_or(outer->binding.value)
                                              : list_of({.open = true});
    variable.has_shape = outer != nullptr && outer->has_shape;
    variable.filled_here = outer != nullptr;
  }
  Value& value = variable.binding.value;
  // An array that is only declared, or that the caller provides, is filled from nothing.
  const bool blank = value.is(Value::Kind::parameter) || value.is(Value::Kind::nothing) ||
                     (value.is_unknown() && value.node != nullptr && value.node->is(Syntax::name) &&
                      value.node->text == name);
  // Fortran's a = 0 clears an array that is declared elsewhere.
  const bool cleared =
      language_.round_indices && language_.column_major && value.is_number() && !has_content(value);
  if (blank || cleared) value = list_of({.open = true});
  if (frame_->arrays.empty() || frame_->arrays.back() != key) frame_->arrays.push_back(key);
  for (const std::size_t group : std::exchange(variable.groups, {}))
    program_.groups[group].unfinished = true;
  for (const std::string& other : std::exchange(variable.sharers, {})) {
    const auto sharer = frame_->variables.find(other);
    if (sharer == frame_->variables.end() || std::erase(sharer->second.sharers, key) == 0) continue;
    sharer->second.binding.value = {.line = line,
                                    .cause = "the array is changed under another name"};
  }
  return variable;
}

void Evaluator::spoil(const Node& target, const Value& cause) {
  const Node* array = &array_in(target);
  if (array->is(Syntax::call) && (*array)[0].is(Syntax::member))
    array = &array_in((*array)[0][0]);  // x.begin()
  if (const std::string name = path_of(*array); !name.empty())
    for_change(name, target.line).binding.value = cause;
}

void Evaluator::assign_entries(const Node& target, const Value& value) {
  std::vector<const Node*> indices;
  const Node* array = &target;
  while (is_entry(*array)) {
    for (std::size_t k = array->parts.size(); k-- > 1;) indices.push_back(&(*array)[k]);
    array = &(*array)[0];
    if (array->is(Syntax::member) && is_one_of(array->text, ".at .set .row .coeffRef"))
      array = &(*array)[0];  // as in A.at(i).at(j)
  }
  std::reverse(indices.begin(), indices.end());
  const std::string name = path_of(*array);
  if (name.empty() || (indices.size() == 1 && store_triangle(name, *indices[0], value))) return;
  // Writing zeros into zeros changes nothing, wherever it happens.
  const Variable* earlier = find(key_of(name));
  const bool is_zero = value.is_number() && value.scalar->value == 0;
  const bool all_zero =
      is_zero &&
      (earlier == nullptr || earlier->binding.value.is(Value::Kind::parameter) ||
       (afford(entry_count(earlier->binding.value) / 8) && !has_content(earlier->binding.value)));
  const auto is_undecided = [&](const Node* index) {
    return !index->is(Syntax::range) && evaluate(*index).is_unknown();
  };
  if (all_zero && std::any_of(indices.begin(), indices.end(), is_undecided)) return;
  store_in(name, indices, value, target);
}

/// R's A[lower.tri(A)] = x fills by columns, and NumPy's A[tril_indices(s, -1)] = x by rows.
bool Evaluator::store_triangle(const std::string& name, const Node& index, const Value& value) {
  if (!index.is(Syntax::call) || rank(value) != 1 ||
      !is_one_of(index[0].text, "lower.tri .tril_indices tril_indices .tril_indices_from"))
    return false;
  const Values given = arguments_of(index, 1).values;
  const auto option = given.size() > 1 ? given[1].whole() : 0;
  Value& array = for_change(name, index.line).binding.value;
  if (!option || given.size() > 2 || rank(array) != 2 || !afford(entry_count(array))) return false;
  const int s = static_cast<int>(array.items().size());
  const int above = in(Grammar::r) ? *option - 1 : *option;
  std::vector<Values> rows = rows_of(array);
  auto next = value.items().begin();
  for (int n = 0; n < s * s; ++n) {
    const int i = in(Grammar::r) ? n % s : n / s;
    const int j = in(Grammar::r) ? n / s : n % s;
    if (j > i + above) continue;
    if (next == value.items().end() || std::ssize(rows[i]) != s) return false;
    rows[i][j] = *next++;
  }
  if (next != value.items().end()) return false;
  array = from_rows(std::move(rows));
  return true;
}

void Evaluator::store_in(const std::string& name, const std::vector<const Node*>& indices,
                         Value value, const Node& target) {
  if (value.is_number()) value.line = target.line;
  Variable& variable = for_change(name, target.line);
  if (variable.binding.value.is_unknown()) return;
  // The indices may assign too, so the array is out of its variable while they are evaluated.
  Value changed = std::exchange(variable.binding.value, unknown(target));
  const Node own{.kind = Syntax::name, .text = name};
  if (std::any_of(indices.begin(), indices.end(),
                  [&](const Node* index) { return mentions(*index, own); }))
    variable.binding.value = changed;
  const bool stored = indices.size() <= 4 && store(changed, indices, 0, value);
  local(name, target.line).binding.value =
      stored ? std::move(changed)
             : unknown(target, "an index is not known, or does not fit the array");
}

}  // namespace imexlab::detail::source
