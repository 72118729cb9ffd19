// Expressions by their kind, and literal arrays.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

constexpr int deepest_evaluation = 500;

const char* const too_large = "an array is above the limit on its size";

bool may_be_a_number(const Value& value) {
  if (!value.is(Value::Kind::text)) return value.is_number();
  const std::string& text = value.node->text;
  return text.empty() || is_digit(text[0]) || text[0] == '-' || text[0] == '(';
}

}  // namespace

Value Evaluator::evaluate(const Node& node) {
  if (loops_ + calls_ > 0 || tracing()) --budget_;
  if (depth_ >= deepest_evaluation) return unknown(node, "the nesting is deeper than the limit");
  const std::size_t before = heap_.size();
  if (--evaluations_ < 0)
    refuse("line {}: the code takes more than the limit of steps for its size", node.line);
  ++depth_;
  Value value = evaluate_kind(node);
  if (--depth_ == 0) evaluations_ -= static_cast<long long>(heap_.size() - before) / 2;
  if (!tracing() || !value.is_unknown()) return value;
  Value atom = symbol({target_.empty() ? shown(node) : target_, node.line});
  atom.node = value.node;
  return atom;
}

Value Evaluator::evaluate_kind(const Node& node) {
  switch (node.kind) {
    case Syntax::absent:
      return {.kind = Value::Kind::nothing};
    case Syntax::opaque:
      return unknown(node);
    case Syntax::number:
      return evaluate_literal(node);
    case Syntax::string:
      return {.kind = Value::Kind::text, .line = node.line, .node = &node};
    case Syntax::name:
    case Syntax::member:
    case Syntax::index:
      return locate(node).value;
    case Syntax::unary:
      return evaluate_unary(node);
    case Syntax::binary:
      return evaluate_binary(node);
    case Syntax::conditional:
      return evaluate_conditional(node);
    case Syntax::call:
      return evaluate_call(node);
    case Syntax::cast: {
      Value value = evaluate(node[0]);
      const bool fresh = node[0].is(Syntax::list) || node[0].is(Syntax::rows) ||
                         node[0].is(Syntax::call) || node[0].is(Syntax::comprehension);
      if (value.is(Value::Kind::nothing))
        return {.kind = Value::Kind::type, .type = type_in(node.text), .node = &node};
      if (value.is_number() || fresh) value = typed(value, type_in(node.text), node.line);
      value.reference = value.reference || contains(node.text, "*");
      return value;
    }
    case Syntax::keyword: {
      const std::string outer = std::exchange(target_, "[\"" + node.text + "\"]");
      if (belongs_to_a_tableau(node.text)) target_ = outer;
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
      enter(Frame::Kind::scope, "");
      ++loops_;
      const Value value = generate(node, 1);
      --loops_;
      leave();
      if (entry_count(value) > most_entries) return unknown(node, too_large);
      return in(Grammar::julia) && rank(value) == (value.is_array() && value.list->matrix ? 2 : 1)
                 ? as_array(value, std::nullopt, node.line)
                 : value;
    }
    case Syntax::assignment: {
      // In C it has the value that its target has made of what it is given.
      const bool converts =
          &node != statement_ && in(Grammar::c) && !tracing() && !is_one_of(node.text, "++ --");
      const Value value = run_assignment(node);
      if (!converts || !value.is_number()) return value;
      return has_effects(node[0]) ? unknown(node) : evaluate(node[0]);
    }
    case Syntax::function: {
      const Value function{.kind = Value::Kind::function,
                           .line = node.line,
                           .node = &node,
                           .closure = closure_of(node)};
      defer(function);
      return function;
    }
    default: {
      const Flow outer = flow_;
      execute(node);
      flow_ = outer;
      return unknown(node, "the value of a block or a branch is not followed");
    }
  }
}

Value Evaluator::evaluate_conditional(const Node& node) {
  const Value condition = evaluate(node[0]);
  if (!condition.is_number() || condition.scalar->varies) {
    Value either = condition.is_unknown() ? condition : unknown(node[0]);
    // It may be either array, so a change under its name may reach both.
    Values arrays;
    for (const std::size_t k : {1, 2}) {
      const Cell* cell = node[k].is(Syntax::name) ? find(node[k].text) : nullptr;
      if (cell != nullptr && cell->value.list != nullptr) arrays.push_back(cell->value);
    }
    if (!arrays.empty())
      either = unknown(node, "the value depends on a condition that the file does not decide"),
      either.list = heap_.any_of(arrays);
    for (const std::size_t k : {1, 2}) {
      if (tracing() || !has_effects(node[k])) continue;
      const Heap::Mark mark = heap_.mark();
      (void)evaluate(node[k]);
      make_unknown(heap_.undo(mark), node);
    }
    return either;
  }
  const bool first = condition.scalar->value != 0;
  Value value = evaluate(node[first ? 1 : 2]);
  // In C, both values are promoted to one type.
  if (value.is_number() && value.type != Type::real && in(Grammar::c)) {
    const Heap::Mark mark = heap_.mark();
    const Found other = locate(node[first ? 2 : 1]);
    (void)heap_.undo(mark);
    const Type type = other.value.is_number()
                          ? other.value.type
                          : (other.cell != nullptr ? other.cell->type : Type::any);
    if (type == Type::any && !tracing())
      return unknown(node, "the type of the other value of a condition is not known");
    value = typed(value, std::max(value.type, type), node.line);
  }
  if (!value.is_number() || condition.scalar->operation != Scalar::remark) return value;
  return number(scalars_.annotated(Scalar::remark, value.scalar, condition.scalar->text),
                value.type, value.line);
}

/// The parameter of a family that a variable or a member is named after, whatever number the file
/// gives it. Any other value stays.
Value Evaluator::or_parameter(std::string_view path, const Value& value, int line) {
  const ParameterValues& parameters = program_.parameters;
  if (parameters.empty() || !(value.is_number() || value.is_unknown())) return value;
  const std::string* name = parameters.meant_by(last_name(path), program_.language.ignores_case);
  return name == nullptr
             ? value
             : number(scalars_.parameter(*name, parameters.find(*name)->value), Type::real, line);
}

/// A dictionary whose keys count the rows or the entries, as in {1: [1/2], 2: [0, 1]}.
Value Evaluator::evaluate_numbered(const Node& node) {
  const auto first = evaluate(node[0][0]).whole();
  Values items;
  for (const Node& item : node.parts) {
    if (!first || !item.is(Syntax::range) ||
        evaluate(item[0]).whole() != *first + std::ssize(items) || !in(Grammar::python))
      return unknown(node, "the keys of a dictionary are not consecutive numbers");
    items.push_back(evaluate(item[1]));
  }
  return heap_.list(items, {.first_index = first, .sequence = true});
}

Value Evaluator::evaluate_list(const Node& node) {
  if (node.text == "{" && !node.parts.empty() && node[0].is(Syntax::range) &&
      node[0][0].is(Syntax::number))
    return evaluate_numbered(node);
  Arguments arguments = arguments_of(node, 0);
  Values& values = arguments.values;
  if (std::count(arguments.keywords.begin(), arguments.keywords.end(), "...") > 0)
    return values.size() == 1 && values[0].is_symbol()
               ? heap_.copy(values[0])
               : unknown(node, "an unpacked array is not known");
  // A row may spell its fractions as strings, as in ['1/6', '2/3', 0], and leave a cell empty.
  if (std::all_of(values.begin(), values.end(), may_be_a_number)) {
    for (Value& value : values) {
      if (!value.is(Value::Kind::text) || !afford(20)) continue;
      if (value.node->text.empty() && values.size() > 1) value = {.kind = Value::Kind::nothing};
      if (const Scalar* scalar = value.node != nullptr && !value.node->text.empty()
                                     ? scalars_.formula(value.node->text)
                                     : nullptr)
        value = number(scalar, Type::real, value.line);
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
    note_call(node, arguments, "");
  for (std::size_t k = 0; k < values.size(); ++k) {
    // An array that is put in another is copied, unless the language shares it.
    if (values[k].is(Value::Kind::list) && !language_->shares_arrays && !values[k].reference &&
        !arguments.nodes[k]->is(Syntax::list))
      values[k] =
          afford(entry_count(values[k]) / 4) ? heap_.copy(values[k]) : unknown(node, too_large);
    arguments.keywords[k] = key_of(arguments.keywords[k]);
  }
  const bool empty_table =
      values.empty() && node.text == "{" && (in(Grammar::python) || in(Grammar::script));
  const Value list =
      heap_.list(values, {.keys = keyed ? arguments.keywords : std::vector<std::string>{},
                          .column = in(Grammar::julia),
                          .sequence = in(Grammar::python),
                          .tuple = node.text == "(",
                          .open = empty_table,
                          .record = keyed});
  if (entry_count(list) > most_entries) return unknown(node, too_large);
  return in(Grammar::julia) && node.text == "[" && rank(list) == 1
             ? as_array(list, std::nullopt, node.line)
             : list;
}

Value Evaluator::evaluate_rows(const Node& node) {
  Values rows;
  std::size_t count = 0;
  for (const Node& row : node.parts) {
    Values blocks;
    for (const Node& item : row.parts) {
      Value block = evaluate(item);
      const std::size_t size = entry_count(block);
      count += size;
      if (count > most_entries || (size > 1 && !afford(size))) block = unknown(node, too_large);
      if (block.is_array() && block.list->open && block.size() == 0)
        block = unknown(item, "the size of an array is not known");
      blocks.push_back(in(Grammar::fortran) && block.is_array()
                           ? heap_.list({.cells = cells_of(block, true)})
                           : block);
    }
    const auto cause = std::find_if(blocks.begin(), blocks.end(),
                                    [](const Value& block) { return block.is_unknown(); });
    rows.push_back(heap_.joined(blocks, true)
                       .value_or(cause != blocks.end()
                                     ? *cause
                                     : unknown(row, "the blocks of a matrix do not fit")));
  }
  if (count > most_entries) return unknown(node, too_large);
  const auto failed =
      std::find_if(rows.begin(), rows.end(), [](const Value& row) { return !row.is_array(); });
  if (failed != rows.end()) return *failed;
  const Value joined = *heap_.joined(rows, false);
  if (in(Grammar::julia)) return as_array(joined, std::nullopt, node.line);
  const Value matrix = heap_.copy(joined);
  // One entry of single precision makes all of MATLAB's matrix so.
  const std::vector<Cell*> cells = cells_of(matrix);
  const bool single =
      in(Grammar::matlab) && std::any_of(cells.begin(), cells.end(), [](const Cell* cell) {
        return cell->value.type == Type::single;
      });
  for (Cell* cell : cells) cell->type = Type::any;
  return single ? typed(matrix, Type::single, node.line) : matrix;
}

Value Evaluator::range_of(int from, int count, int step, const Node& node) {
  if (count > 1000 || !afford(count)) return unknown(node, too_large);
  Values items;
  for (int k = 0; k < count; ++k)
    items.push_back(integer(from + static_cast<long long>(k) * step, node.line));
  return heap_.list(items, {.column = in(Grammar::julia), .sequence = in(Grammar::python)});
}

Value Evaluator::evaluate_range(const Node& node) {
  const Value first = evaluate(node[0]);
  const Value last = evaluate(node[1]);
  const auto from = first.whole();
  const auto to = last.whole();
  // R counts down by itself.
  const auto step = node[2].is(Syntax::absent) ? (in(Grammar::r) && to < from ? -1 : 1)
                                               : evaluate(node[2]).whole();
  if (from && to && step && *step != 0) {
    const int span = *to - *from - (node.text == ".." ? 1 : 0);
    const Value range =
        range_of(*from, span != 0 && (span < 0) != (*step < 0) ? 0 : span / *step + 1, *step, node);
    if (range.is_array() || !tracing()) return range;
  }
  if (!tracing())
    return last.is_unknown() ? last : unknown(node, "a range is not of whole numbers");
  const Value components = symbol({"", node.line});
  components.list->generic = true;
  return components;
}

}  // namespace imexlab::detail::source
