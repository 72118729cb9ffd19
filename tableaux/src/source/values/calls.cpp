// Calls. A function is the file's own, or it is known by its exact name, or its value is unknown.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// The one name for a function that libraries have under several.
std::string common_name(std::string_view name) {
  constexpr std::pair<std::string_view, const char*> variants[]{
      {"sqrtl sqrtq dsqrt qsqrt SUNRsqrt RSqrt PetscSqrtReal PetscSqrtScalar Sqrt squareroot",
       "sqrt"},
      {"power powi powf powl Pow PetscPowReal PetscPowRealInt SUNRpowerI SUNRpowerR", "pow"},
      {"dcos cosl Cos PetscCosReal", "cos"},
      {"dsin sinl Sin PetscSinReal", "sin"},
      {"Cbrt", "cbrt"},
      {"dabs Abs", "fabs"},
      {"PetscSqr SUNSQR square abs2", "sqr"},
      {"matmul dot_product", "dot"},
      {"numel", "length"}};
  for (const auto& [names, common] : variants) {
    if (is_one_of(name, names)) return common;
  }
  return std::string(name);
}

/// Whether the function assigns its parameter k, or an entry or a member of it.
bool may_change_argument(const Node& function, std::size_t k) {
  std::vector<const Node*> targets;
  collect_targets(function[1], targets);
  return std::any_of(targets.begin(), targets.end(), [&](const Node* target) {
    const Node* root = target;
    while (!root->is(Syntax::name) && !root->parts.empty()) root = &(*root)[0];
    const auto is_root = [&](const Node& parameter) {
      return lower(parameter.text) == lower(root->text) &&
             !(parameter.is(Syntax::parameter) && parameter[0].text.starts_with("const"));
    };
    const std::vector<Node>& parameters = function[0].parts;
    // With a keyword or a receiver, the place of an argument does not tell its parameter.
    return k < parameters.size() && parameters[0].text != "self"
               ? is_root(parameters[k])
               : std::ranges::any_of(parameters, is_root);
  });
}

}  // namespace

bool is_built_in(std::string_view function) {
  return type_called(function, false) ||
         is_one_of(common_name(function),
                   "sqrt cbrt sin cos pow abs fabs sqr dot exp log min max sum size len length "
                   "zeros ones range "
                   "array asarray copy clone norm print printf println fprintf disp append push "
                   "push_back push! "
                   "zip enumerate map convert similar zeros_like empty_like eachindex iter collect "
                   "sign make "
                   "dmax1 dmin1 fmax fmin isnan isfinite malloc calloc free resize zero one");
}

void Arguments::add(const Value& value, const Node* node, Cell* cell, std::string keyword) {
  values.push_back(value);
  nodes.push_back(node);
  cells.push_back(cell);
  keywords.push_back(std::move(keyword));
}

Values Arguments::positional() const {
  Values given;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (keywords[k].empty()) given.push_back(values[k]);
  }
  return given;
}

const Value* Arguments::find(std::string_view wanted) const {
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!keywords[k].empty() && is_one_of(lower(keywords[k]), wanted)) return &values[k];
  }
  return nullptr;
}

/// An array that is unpacked gives its items. If they are not known, its keyword is "...".
Arguments Evaluator::arguments_of(const Node& node, std::size_t first) {
  Arguments arguments;
  for (std::size_t k = first; k < node.parts.size(); ++k) {
    const bool keyed = node[k].is(Syntax::keyword);
    const Node& part = keyed ? node[k][0] : node[k];
    if (part.is(Syntax::unary) && part.text == "...") {
      const Value array = evaluate(part[0]);
      const bool known = array.is_array() && !array.list->open &&
                         !(array.list->matrix && language_->column_major) && afford(array.size());
      for (const Value& item : known ? items_of(array) : Values{array})
        arguments.add(item, &part, nullptr, known ? "" : "...");
      continue;
    }
    // A block that is the argument of a macro is called after the argument before it.
    const bool titled = part.is(Syntax::block) && k > first;
    const std::string outer = titled ? std::exchange(target_, node[first].text) : "";
    const Node& place = part.is(Syntax::unary) && part.text == "ref" ? part[0] : part;
    const bool is_place = place.is(Syntax::name) || place.is(Syntax::member) ||
                          place.is(Syntax::index) ||
                          (place.is(Syntax::call) && in(Grammar::fortran));
    Found found = is_place && depth_ < 400 ? (++depth_, locate(place)) : Found{evaluate(node[k])};
    if (is_place && depth_ <= 400) --depth_;
    if (tracing() && found.value.is_unknown()) found.value = symbol({shown(part), part.line});
    arguments.add(found.value, &part, found.cell, keyed ? node[k].text : "");
    if (titled) target_ = outer;
  }
  return arguments;
}

/// Whether the node is the name of a library, such as np or Math.
bool Evaluator::is_module(const Node& node) {
  if (node.is(Syntax::member))
    return is_module(node[0]) && is_one_of(last_name(node.text), "linalg numpy math S Math");
  if (!node.is(Syntax::name)) return false;
  const Cell* cell = find(node.text);
  if (cell != nullptr && cell->value.is(Value::Kind::function))
    return cell->value.node != nullptr && cell->value.node->is(Syntax::name);
  return (cell == nullptr || cell->value.is(Value::Kind::undefined)) &&
         is_one_of(
             node.text,
             "np numpy jnp jax math cmath torch tf sp sym sympy S mp mpmath scipy fractions copy "
             "Math MathF FastMath StrictMath Arrays Array Base LinearAlgebra StaticArrays");
}

Value Evaluator::evaluate_call(const Node& node, bool is_statement) {
  const Node& callee = node[0];
  if (tracing() && calls_ < 8 && hypothesis_->callees.contains(shown(callee)))
    return call_right_hand_side(node);
  if (!(is_statement && in(Grammar::fortran)) && is_indexing(node))
    return locate_entry(node, false).value;
  const bool is_method = callee.is(Syntax::member) && !is_module(callee[0]);
  Found owner = is_method ? locate(callee[0]) : Found{};
  if (owner.value.is_array() && owner.value.list->address)
    owner = read(owner.value.list->cells[0], callee);
  std::string_view name = last_name(callee.text);
  Value known;
  if (owner.value.is_record()) {
    if (const Cell* member = member_of(*owner.value.list, name, false)) known = content(*member);
    forget_members(*owner.value.list, name, node);
  } else if (callee.is(Syntax::name)) {
    const Cell* cell = find(callee.text);
    if (cell == nullptr && contains(callee.text, "::") && !callee.text.starts_with("std"))
      cell = locate_name(callee, false).cell;
    if (cell != nullptr) known = read(const_cast<Cell*>(cell), callee).value;
  } else if (!callee.is(Syntax::member)) {
    known = evaluate(callee);
  }
  if ((known.is_array() || known.is_number()) && node.parts.size() == 1) return known;  // a getter
  if (is_statement && set_entry(node, known)) return {};
  Arguments arguments = arguments_of(node, 1);
  // `Q = sympy.Rational` gives a function a second name.
  const Node* meant = known.node;
  if (meant != nullptr && known.cause == nullptr && !known.is(Value::Kind::type) &&
      !known.is(Value::Kind::text) && (meant->is(Syntax::name) || meant->is(Syntax::member)))
    name = last_name(meant->text);
  const bool is_own =
      known.is(Value::Kind::function) && (meant == nullptr || meant->is(Syntax::function));
  if (is_own) {
    note_call(node, arguments, callee.text);
    const auto is_given = [](const Value& value) { return !value.is_unknown(); };
    const bool useful =
        arguments.values.empty() || in(Grammar::fortran) ||
        std::any_of(arguments.values.begin(), arguments.values.end(), is_given) ||
        (meant != nullptr &&
         std::any_of((*meant)[0].parts.begin(), (*meant)[0].parts.end(), [](const Node& x) {
           return x.is(Syntax::parameter) && contains(x[0].text, "&");
         }));
    if (std::optional<Value> result =
            meant != nullptr && useful ? expand_call(known, arguments, node.line) : std::nullopt) {
      if (result->is_number() && result->line > 0) result->line = node.line;
      return result->is(Value::Kind::nothing) ? unknown(node) : *result;
    }
    forget_outer_targets(known, node);
    for (std::size_t k = 0; k < arguments.values.size() && !in(Grammar::matlab) && !in(Grammar::r);
         ++k) {
      const Value& value = arguments.values[k];
      // It may be passed by reference.
      Cell* cell = value.is_number() && !tracing() ? arguments.cells[k] : nullptr;
      if (cell != nullptr && !cell->constant && is_statement && meant == nullptr &&
          in(Grammar::c) && language_->has_pointers() &&
          takes_references_.contains(std::string(name)))
        heap_.edit(*cell).value = unknown(node);
      if (value.list == nullptr) continue;
      const bool changes =
          meant != nullptr
              ? may_change_argument(*meant, arguments.keywords[k].empty() ? k : most_entries)
              : is_statement && !in(Grammar::julia) && !value.is_record();
      if (changes) heap_.spoil(value, unknown(node));
    }
  }
  const bool on_value = is_method && !owner.value.is_record() &&
                        (!owner.value.is_unknown() || owner.value.list != nullptr || is_statement);
  if (on_value) {
    Arguments all;
    all.add(owner.value, &callee[0], owner.cell);
    for (std::size_t k = 0; k < arguments.values.size(); ++k)
      all.add(arguments.values[k], arguments.nodes[k], arguments.cells[k], arguments.keywords[k]);
    std::swap(all, arguments);
    if (owner.value.is_unknown() && owner.value.list == nullptr) note_call(node, all, name);
  }
  Values given = arguments.positional();
  const Call call{
      node,
      common_name(program_.language.ignores_case && language_ == &program_.language ? lower(name)
                                                                                    : name),
      std::move(arguments),
      std::move(given),
      on_value,
      is_statement};
  if (tracing()) {
    if (auto result = call_routine(call)) return *result;
  }
  const bool unpacks =
      std::count(call.arguments.keywords.begin(), call.arguments.keywords.end(), "...") > 0;
  const bool foreign_method =
      is_method && !on_value && !is_one_of(name, "getZero getOne newInstance");
  for (const auto step :
       {&Evaluator::changed, &Evaluator::computed, &Evaluator::measured, &Evaluator::iterated,
        &Evaluator::arranged, &Evaluator::allocated, &Evaluator::converted}) {
    if ((is_own && step != &Evaluator::changed) || unpacks ||
        (foreign_method && (owner.value.is_record() || node.parts.size() == 1)))
      continue;
    if (auto result = (this->*step)(call)) return *result;
  }
  if (!is_own && !on_value) note_call(node, call.arguments, last_name(callee.text));
  if (is_method && owner.value.is(Value::Kind::parameter)) return owner.value;
  return tracing() ? call_on_symbols(call) : call_outside(call);
}

/// An array that is handed to a function from elsewhere is checked as it is handed over. What the
/// function is there to fill is unknown afterwards, and its result may be a view of any argument.
Value Evaluator::call_outside(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  Values arrays;
  for (std::size_t k = 0; k < arguments.values.size(); ++k) {
    const Value& value = arguments.values[k];
    Cell* cell = arguments.cells[k];
    if (value.list != nullptr && !value.is_record()) arrays.push_back(value);
    forget_outer_targets(value, node);
    const bool by_reference =
        arguments.nodes[k]->text == "ref" ||
        (is_one_of(function, "swap exchange") && !is_method && in(Grammar::c)) ||
        (in(Grammar::fortran) && is_statement);
    if (by_reference && cell != nullptr && !cell->constant && !value.is(Value::Kind::list))
      heap_.edit(*cell).value = unknown(node);
    if (!value.is_array() || in(Grammar::matlab) || in(Grammar::r)) continue;
    const std::vector<Cell*> cells =
        is_statement || value.list->address ? cells_of(value) : std::vector<Cell*>{};
    const bool blank =
        cells.size() > 1 && std::all_of(cells.begin(), cells.end(),
                                        [](const Cell* entry) { return is_unset(entry->value); });
    if (blank || (value.list->address && rank(value) == 1) || lower(arguments.keywords[k]) == "out")
      heap_.spoil(value, unknown(node));
  }
  const bool keyed = !arguments.values.empty() && !arguments.keywords.back().empty();
  // A call with keywords, such as dict(A=…), keeps them as members. So does a struct of Rust or Go.
  if (keyed &&
      (is_one_of(function, "dict list SimpleNamespace") || in(Grammar::rust) || in(Grammar::go))) {
    Values members;
    for (const Value& value : arguments.values)
      members.push_back(language_->shares_arrays || value.reference ? value : heap_.copy(value));
    return heap_.list(members, {.keys = arguments.keywords, .record = true});
  }
  const auto given_one = std::find_if(given.begin(), given.end(), [](const Value& value) {
    return value.is(Value::Kind::parameter);
  });
  Value result = given_one != given.end() && arrays.empty() && !keyed
                     ? *given_one
                     : (is_method && given[0].is_unknown() ? given[0] : unknown(node));
  if (!arrays.empty() && !in(Grammar::matlab) && !in(Grammar::r) && !in(Grammar::fortran))
    result.list = heap_.any_of(arrays);
  return result;
}

}  // namespace imexlab::detail::source
