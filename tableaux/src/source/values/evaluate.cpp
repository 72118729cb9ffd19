// Names, literals and members.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

constexpr int deepest_evaluation = 500;

const char* const too_large = "an array is above the limit on its size";

/// Constants that libraries define for all their files.
constexpr std::pair<std::string_view, std::string_view> common_constants[]{
    {"pi m_pi petsc_pi", "pi"},
    {"true", "1"},
    {"false", "0"},
    {"zero", "0"},
    {"one", "1"},
    {"two", "2"},
    {"three", "3"},
    {"four", "4"},
    {"half", "1/2"},
    {"m_sqrt2 sqrt_2 petsc_sqrt2", "sqrt(2)"},
    {"m_sqrt1_2 frac_1_sqrt_2", "1/sqrt(2)"},
    {"sqrt_3", "sqrt(3)"},
    {"sqrt_6", "sqrt(6)"}};

bool may_be_a_number(const Value& value) {
  if (!value.is(Value::Kind::text)) return value.is_number();
  const std::string& text = value.node->text;
  return !text.empty() && (is_digit(text[0]) || text[0] == '-' || text[0] == '(');
}

const Value* member_of(const Value& record, std::string_view name) {
  if (!record.is_list()) return nullptr;
  const auto& keys = record.list->keys;
  const auto last = keys.begin() + std::min<std::ptrdiff_t>(std::ssize(keys), 2000);
  const auto found = std::find(keys.begin(), last, name);
  return found != last ? &record.items()[found - keys.begin()] : nullptr;
}

}  // namespace

Value Evaluator::evaluate(const Node& node) {
  if (loops_ + calls_ > 0) --budget_;
  if (depth_ >= deepest_evaluation) return unknown(node, "the nesting is deeper than the limit");
  if (--evaluations_ < 0)
    refuse("line {}: the code takes more than the limit of steps for its size", node.line);
  ++depth_;
  Value value = evaluate_kind(node);
  --depth_;
  return value;
}

Value Evaluator::evaluate_kind(const Node& node) {
  switch (node.kind) {
    case Syntax::absent:
      return {.kind = Value::Kind::nothing};
    case Syntax::opaque:
      return unknown(node);
    case Syntax::number:
      return number(scalars_.literal(node.text), node.line);
    case Syntax::string:
      return {.kind = Value::Kind::text, .line = node.line, .node = &node};
    case Syntax::name:
      return or_parameter(node.text, evaluate_name(node, node.text), node.line);
    case Syntax::unary:
      return evaluate_unary(node);
    case Syntax::binary:
      return evaluate_binary(node);
    case Syntax::conditional: {
      const Value condition = evaluate(node[0]);
      if (!condition.is_number()) return condition.is_unknown() ? condition : unknown(node[0]);
      Value value = evaluate(node[condition.scalar->value != 0 ? 1 : 2]);
      if (!value.is_number() || condition.scalar->operation != Scalar::remark) return value;
      return number(scalars_.annotated(Scalar::remark, value.scalar, condition.scalar->text),
                    value.line);
    }
    case Syntax::call:
      return evaluate_call(node);
    case Syntax::index:
      return evaluate_index(node);
    case Syntax::member:
      return or_parameter(node.text, evaluate_member(node), node.line);
    case Syntax::keyword: {
      const std::string outer = std::exchange(target_, "[\"" + node.text + "\"]");
      if (belongs_to_a_tableau_(node.text)) target_ = outer;
      Value value = evaluate(node[0]);
      target_ = outer;
      return value;
    }
    case Syntax::list:
      return evaluate_list(node);
    case Syntax::rows:
      return evaluate_rows(node);
    case Syntax::range:
      return evaluate_range(node);
    case Syntax::comprehension: {
      Frame loop;
      enter(loop, Frame::Kind::block, "");
      ++loops_;
      Value value = generate(node, 1);
      --loops_;
      frame_ = loop.parent;
      return entry_count(value) > most_entries ? unknown(node, too_large) : value;
    }
    case Syntax::assignment:
      return run_assignment(node);
    case Syntax::function:
      frame_->functions.push_back(&node);
      return {.kind = Value::Kind::function, .line = node.line, .node = &node};
    default: {
      const auto outer = frame_->result;
      execute(node);
      frame_->result = outer;
      return unknown(node, "the value of a block or a branch is not followed");
    }
  }
}

/// The parameter of a family that a variable or a member is named after, whatever number the file
/// gives it. Any other value stays.
Value Evaluator::or_parameter(std::string_view path, const Value& value, int line) {
  const ParameterValues& parameters = program_.parameters;
  if (parameters.empty() || !(value.is_number() || value.is_unknown())) return value;
  const std::string* name =
      parameters.meant_by(path.substr(path.find_last_of(".>%$:") + 1), language_.ignores_case);
  return name == nullptr ? value
                         : number(scalars_.parameter(*name, parameters.find(*name)->value), line);
}

Value Evaluator::evaluate_name(const Node& node, const std::string& name) {
  if (last_index_ && name == "end") return integer(*last_index_, node.line);
  if (Variable* variable = find(key_of(name))) {
    Value value = variable->binding.value;
    if (value.is_number()) value.line = node.line;
    variable->binding.tabled = variable->binding.tabled || in_matrix_ > 0;
    return value;
  }
  const std::size_t colons = name.rfind("::");
  const std::string last = colons == std::string::npos ? name : name.substr(colons + 2);
  if (colons != std::string::npos) {
    const std::string owner = name.substr(0, colons);
    if (owner == "Self") return evaluate_name(node, last);
    const Variable* type = find(owner);
    if (const Value* member = type != nullptr ? member_of(type->binding.value, last) : nullptr)
      return *member;
  }
  if (is_one_of(last, "NULL nullptr PETSC_NULL PETSC_NULLPTR None nothing null"))
    return {.kind = Value::Kind::nothing};
  const std::string plain = lower(last == "π" ? "pi" : last);
  for (const auto& [names, formula] : common_constants) {
    if (!is_one_of(plain, names)) continue;
    const Scalar* scalar = formula.size() == 1 || afford(50) ? scalars_.formula(formula) : nullptr;
    return number(scalar, node.line);
  }
  return unknown(node);
}

Value Evaluator::evaluate_member(const Node& node) {
  const std::string name = node.text.substr(node.text[1] == '>' ? 2 : 1);
  if (const std::string path = path_of(node); find(key_of(path)) != nullptr)
    return evaluate_name(node, path);
  if (is_one_of(node[0].text, "self cls this obj")) {
    const Value value = evaluate_name(node, name);
    return value.is_unknown() && find(name) == nullptr
               ? Value{.kind = Value::Kind::parameter, .line = node.line, .node = &node}
               : value;
  }
  const Value owner = evaluate(node[0]);
  if (const Value* member = member_of(owner, name)) return *member;
  if (owner.is_list() && owner.list->keys.empty()) {
    if (name == "T" && afford(entry_count(owner))) return transposed(owner);
    if (name == "length") return integer(std::ssize(owner.items()), node.line);
    if (name == "size" && afford(entry_count(owner)))
      return integer(static_cast<int>(entry_count(owner)), node.line);
    if (name == "shape") {
      List sizes;
      for (const Value* part = &owner; !part->items().empty(); part = part->items().data())
        sizes.items.push_back(integer(std::ssize(part->items()), node.line));
      return list_of(std::move(sizes));
    }
  }
  if (is_one_of(lower(name), "pi one zero half") && owner.is_unknown()) {  // np.pi and S.One
    return afford(50)
               ? number(scalars_.formula(
                            name.size() == 2
                                ? "pi"
                                : (lower(name) == "half" ? "1/2" : (name.size() == 3 ? "1" : "0"))),
                        node.line)
               : unknown(node);
  }
  return owner.is(Value::Kind::parameter) ? owner : unknown(node);
}

/// A dictionary whose keys count the rows or the entries, as in {1: [1/2], 2: [0, 1]}.
Value Evaluator::evaluate_numbered(const Node& node) {
  List list{.first_index = evaluate(node[0][0]).whole(), .sequence = true};
  for (const Node& item : node.parts) {
    if (!list.first_index || !item.is(Syntax::range) ||
        evaluate(item[0]).whole() != *list.first_index + std::ssize(list.items))
      return unknown(node, "the keys of a dictionary are not consecutive numbers");
    list.items.push_back(evaluate(item[1]));
  }
  const Value numbered = list_of(std::move(list));
  return entry_count(numbered) > most_entries ? unknown(node, too_large) : numbered;
}

Value Evaluator::evaluate_list(const Node& node) {
  if (in(Grammar::python) && !node.parts.empty() && node[0].is(Syntax::range) &&
      node[0][0].is(Syntax::number))
    return evaluate_numbered(node);
  const bool nested = std::any_of(node.parts.begin(), node.parts.end(),
                                  [](const Node& part) { return part.is(Syntax::list); });
  in_matrix_ += nested ? 1 : 0;
  Arguments arguments = arguments_of(node, 0);
  in_matrix_ -= nested ? 1 : 0;
  Values& values = arguments.values;
  // A row may spell its fractions as strings, as in ['1/6', '2/3', 0].
  if (std::all_of(values.begin(), values.end(), may_be_a_number)) {
    for (Value& value : values) {
      const bool spelt = value.is(Value::Kind::text) && afford(20);
      if (const Scalar* scalar = spelt ? scalars_.formula(value.node->text) : nullptr)
        value = number(scalar, value.line);
    }
  }
  const bool keyed = !values.empty() && !arguments.keywords.back().empty();
  const auto unlike_first = [&](const Value& value) {
    return rank(value) != rank(values[0]) && !value.is_unknown();
  };
  const auto is_variable = [](const Node& part) { return part.is(Syntax::name); };
  const bool of_variables =
      node.text == "(" && std::all_of(node.parts.begin(), node.parts.end(), is_variable);
  if (keyed || of_variables || std::any_of(values.begin(), values.end(), unlike_first))
    note_call(node, 0, arguments, "");
  if (!keyed) arguments.keywords.clear();
  const bool copies = std::any_of(node.parts.begin(), node.parts.end(), [](const Node& part) {
    return part.kind >= Syntax::name && !part.is(Syntax::list);
  });
  const Value list = list_of({.items = std::move(arguments.values),
                              .keys = std::move(arguments.keywords),
                              .column = in(Grammar::julia),
                              .sequence = in(Grammar::python)});
  const std::size_t count = entry_count(list);
  return count > most_entries || (copies && rank(list) > 1 && !afford(count / 64))
             ? unknown(node, too_large)
             : list;
}

Value Evaluator::evaluate_rows(const Node& node) {
  const int is_matrix = node.parts.size() > 1 && node[0].parts.size() > 1 ? 1 : 0;
  in_matrix_ += is_matrix;
  Values rows;
  std::size_t count = 0;
  for (const Node& row : node.parts) {
    Values blocks;
    for (const Node& item : row.parts) {
      Value block = evaluate(item);
      const std::size_t size = entry_count(block);
      count += size;
      if (count > most_entries || (size > 1 && !afford(size))) block = unknown(node, too_large);
      blocks.push_back(in(Grammar::fortran) && block.is_list()
                           ? list_of({.items = flattened(block, true)})
                           : std::move(block));
    }
    const auto cause = std::find_if(blocks.begin(), blocks.end(),
                                    [](const Value& block) { return block.is_unknown(); });
    rows.push_back(joined(blocks, true)
                       .value_or(cause != blocks.end()
                                     ? *cause
                                     : unknown(row, "the blocks of a matrix do not fit")));
  }
  in_matrix_ -= is_matrix;
  if (count > most_entries) return unknown(node, too_large);
  const auto failed =
      std::find_if(rows.begin(), rows.end(), [](const Value& row) { return !row.is_list(); });
  return failed != rows.end() ? *failed : *joined(rows, false);
}

Value Evaluator::evaluate_range(const Node& node) {
  const Value first = evaluate(node[0]);
  const Value last = evaluate(node[1]);
  const auto from = first.whole();
  const auto to = last.whole();
  const auto step = node[2].is(Syntax::absent) ? 1 : evaluate(node[2]).whole();
  if (!from || !to || !step || *step == 0)
    return last.is_unknown() ? last : unknown(node, "a range is not of whole numbers");
  const int span = *to - *from - (node.text == ".." ? 1 : 0);
  const int count = span != 0 && (span < 0) != (*step < 0) ? 0 : span / *step + 1;
  if (count > 1000 || !afford(count)) return unknown(node, too_large);
  List range{.column = in(Grammar::julia)};
  for (int k = 0; k < count; ++k) range.items.push_back(integer(*from + k * *step, node.line));
  return list_of(std::move(range));
}

/// The items of a comprehension, from the loop whose variable is the part `loop` on.
Value Evaluator::generate(const Node& node, std::size_t loop) {
  if (loop >= node.parts.size()) return evaluate(node[0]);
  const Value values = evaluate(node[loop + 1]);
  if (!values.is_list() || loop > 5) return values.is_unknown() ? values : unknown(node[loop + 1]);
  List list{.column = in(Grammar::julia),
            .matrix = loop + 2 < node.parts.size(),
            .sequence = in(Grammar::python)};
  for (const Value& value : values.items()) {
    if (!afford(4)) return unknown(node, "the limit on steps is reached");
    assign(node[loop], value, nullptr);
    list.items.push_back(generate(node, loop + 2));
  }
  return list_of(std::move(list));
}

}  // namespace imexlab::detail::source
