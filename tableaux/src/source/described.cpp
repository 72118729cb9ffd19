#include "source/described.hpp"

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/libraries.hpp"
#include "source/steps/steps.hpp"

namespace imexlab::detail::source {
namespace {

/// The JSON value as an expression in Python's notation; an array becomes a list.
std::string notation_of(const JsonValue& value) {
  if (value.kind != JsonValue::Kind::array) return value.scalar();
  std::vector<std::string> items;
  for (const JsonValue& item : value.items) items.push_back(notation_of(item));
  return "[" + join(items, ", ") + "]";
}

void require_understood(const Node& node) {
  require(!node.is(Syntax::opaque), "it is not in Python's notation: {}", node.text);
  std::ranges::for_each(node.parts, require_understood);
}

void rename(Node& node, const std::set<std::string>& names) {
  if (node.is(Syntax::name) && names.contains(node.text)) node.text += "′";
  for (Node& part : node.parts) rename(part, names);
}

/// Fortran's variables have no letter case, but a step's own Y is not its y.
void set_capitals_apart(Node& step) {
  std::vector<const Node*> targets;
  collect_targets(step, targets);
  std::set<std::string> names;
  for (const Node* target : targets) {
    if (target->is(Syntax::name) && target->text != lower(target->text)) names.insert(target->text);
  }
  rename(step, names);
}

/// The values point into the tree, so it is kept.
const Node& parsed(const std::string& text, Program& program) {
  require(!contains(text, to_fill_in), "it is still the skeleton's \"{}\"; fill it in", to_fill_in);
  Node& node = program.notations.emplace_back(parse_notation(text));
  require_understood(node);
  if (program.language.ignores_case) set_capitals_apart(node);
  return node;
}

/// A scope is named by the end of its path, as `Solver/setup` or `setup`.
bool is_scope(const Frame& frame, const std::string& scope, bool any_case) {
  if (scope.empty()) return frame.kind == Frame::Kind::file;
  const auto plain = [&](const std::string& text) {
    return replace_all(replace_all(any_case ? lower(text) : text, "::", "/"), ".", "/");
  };
  const bool has_name =
      frame.parent != nullptr && !frame.path.empty() && frame.path != group_of(*frame.parent).path;
  return has_name && ("/" + plain(frame.path)).ends_with("/" + plain(scope));
}

}  // namespace

DescribedSchemes::DescribedSchemes(std::span<const DescribedScheme> described,
                                   const Setting& setting)
    : setting_(setting) {
  for (const DescribedScheme& scheme : described) entries_.push_back({&scheme});
}

/// Without rows if the key is not given. `rank` is 1 for a vector and 2 for a matrix.
Array DescribedSchemes::array_for(const JsonValue* given_value, const std::string& key, int rank) {
  if (given_value == nullptr) return {};
  return at_place(key, [&] {
    Program& program = setting_.program;
    const std::string text = notation_of(*given_value);
    const Node& statements = parsed(text, program);
    require(text != "[]", "it is empty");
    require(statements.parts.size() == 1 && statements[0].kind < Syntax::assignment,
            "{} is not one expression", quote(text));
    const bool is_variable = statements[0].is(Syntax::name) || statements[0].is(Syntax::member);
    Group& own = program.groups.emplace_back(Group{.withdrawn = true});
    const Binding& binding = own.bindings.emplace_back(
        Binding{is_variable ? text : key, setting_.evaluator.value_of(statements[0])});
    const auto require_number = [](const Value& value) {
      const std::string cause =
          value.is_number()
              ? ""
              : replace_all(cause_of(value), fmt::format("line {}: ", notation_line), "");
      require(value.is_number(), "{}", cause.substr(0, cause.find("; --parameters")));
    };
    if (!binding.value.is_array()) require_number(binding.value);
    Array array = array_of(binding, program.language);
    for (const Terms& row : array.rows) {
      for (const Term& term : row) require_number(term.source != nullptr ? *term.source : unset());
    }
    const int given = source::rank(binding.value);
    if (rank == 1 ? width_of(array.rows) == 1
                  : given == 2 && array.rank == 1 && binding.value.size() > 1)
      array.rows = transposed(array.rows);
    require(rank == 1 ? array.rows.size() == 1 : given == 2 || entry_count(binding.value) == 1,
            "{} is not a {}", quote(text), rank == 1 ? "vector" : "matrix");
    return array;
  });
}

/// An array whose size the file does not give is filled up with zeros.
Method DescribedSchemes::method_of(const JsonValue& keys) {
  const auto required = [&](const std::string& key, int rank) {
    Array array = array_for(keys.find(key), key, rank);
    require(!array.is_unknown(), "it has no {}", quote(key));
    return array;
  };
  const auto vector = [](const Array& array, std::size_t size) {
    Terms terms = array.is_unknown() ? Terms{} : array.entries();
    if (array.open && terms.size() < size) terms.resize(size);
    return terms;
  };
  Method method;
  if (const JsonValue* name = keys.find("form")) {
    const StepForm& form = step_form(name->text);
    std::vector<Rows> arrays;
    for (const std::string& key : form.arrays) arrays.push_back(required(key, form.rank).rows);
    // A step would pass over the entries beyond its stages.
    const auto size = [&](const Rows& rows) {
      return form.rank == 2 ? rows.size() : rows[0].size();
    };
    const std::size_t s = size(arrays.back());
    for (std::size_t k = 0; k < arrays.size(); ++k) {
      const std::size_t wanted =
          s - std::min(form.name.ends_with('R') ? (k + 1 < arrays.size() ? k + 1 : 0) : 0, s);
      require(size(arrays[k]) == wanted, "{} has {} entries, but it takes {} for the {} of {}",
              form.arrays[k], size(arrays[k]), wanted, s, form.arrays.back());
    }
    for (Rows& rows : arrays) {
      for (Terms& row : rows) row.resize(form.rank == 2 ? std::max(row.size(), s) : row.size());
    }
    method = at_place(form.title, [&] { return method_in_form(form.name, arrays, setting_); });
  } else {
    const Array matrix = required("A", 2);
    method.A = matrix.rows;
    method.b = vector(required("b", 1), matrix.rows.size());
    method.open = matrix.open;
    require_stages(method.stages());
    if (matrix.open && method.A.size() < method.stages()) method.A.resize(method.stages());
    require(method.A.size() == method.stages(), "A has {} rows, but b has {} entries",
            method.A.size(), method.stages());
    for (Terms& row : method.A) {
      require(
          row.size() <= method.stages() || is_zero({row.begin() + std::ssize(method.b), row.end()}),
          "a row of A has {} entries, but b has {}", row.size(), method.stages());
      row.resize(method.stages());
    }
    method.dense = array_for(keys.find("b_dense"), "b_dense", 2).rows;
  }
  for (const auto& [key, terms] :
       {std::pair("c", &method.c), std::pair("b_embedded", &method.embedding)}) {
    *terms = vector(array_for(keys.find(key), key, 1), method.stages());
    require(terms->empty() || terms->size() == method.stages(),
            "{} has {} entries, but there are {} stages", key, terms->size(), method.stages());
  }
  return method;
}

/// Short rows of a matrix are filled up with zeros, and one γ stands for all stages.
Method DescribedSchemes::blocks_of(const JsonValue& keys) {
  Method method;
  method.form = &form_with(keys.find("class")->scalar(), keys.keys);
  for (const BlockRole& role : method.form->blocks) {
    Rows rows =
        array_for(block_in(keys, *method.form, role), role.name, role.is_matrix() ? 2 : 1).rows;
    require(!rows.empty() || !role.is_required, "it has no {}", quote(role.name));
    if (rows.empty()) continue;
    for (Terms& row : rows) row.resize(std::max(row.size(), rows.size()));
    if (role.name == std::string_view("gamma") && !method.blocks.empty() && rows[0].size() == 1)
      rows[0].resize(method.blocks[0].second.size(), rows[0][0]);
    method.A.insert(method.A.end(), rows.begin(), rows.end());
    method.blocks.emplace_back(role.name, std::move(rows));
  }
  return method;
}

Scheme DescribedSchemes::evaluate(const DescribedScheme& described, const Group& group) {
  const JsonValue& keys = described.keys;
  Scheme scheme{.name = described.name.empty() ? group.scope_name : described.name,
                .described = &described};
  if (const JsonValue* step = keys.find("step")) {
    at_place("step", [&] {
      std::string text = step->text;
      for (const JsonValue& line : step->items) text.append(line.scalar()).append("\n");
      scheme.parts = methods_in_notation(
          setting_.evaluator.trace(parsed(text, setting_.program), {}), setting_.program);
      for (Method& part : scheme.parts) part.stored = stored_in(part, setting_.program.heap);
    });
  }
  const bool has_class = keys.find("class") != nullptr;
  if (has_class) scheme.parts.push_back(blocks_of(keys));
  for (const char* side : {"explicit", "implicit"}) {
    if (const JsonValue* part = keys.find(side); part != nullptr && !has_class)
      scheme.parts.push_back(at_place(side, [&] { return method_of(*part); }));
  }
  if (scheme.parts.empty()) scheme.parts.push_back(method_of(keys));
  require(has_class || keys.find("explicit") == nullptr || scheme.parts[0].is_explicit(),
          "the explicit part has an entry on or above its diagonal");
  const auto claim = [&](const char* key) {
    return keys.find(key) == nullptr ? std::nullopt : std::optional(at_place(key, [&] {
      return parse_integer(keys.find(key)->scalar());
    }));
  };
  for (Method& part : scheme.parts) {
    part.group = &group;
    part.order = claim("order");
    part.embedded_order = claim("embedded_order");
    part.line = notation_line;
    for_each_term(part, [&](const Term& term) {
      part.line = term.is_written() ? std::min(part.line, term.source->line) : part.line;
    });
    if (part.line == notation_line) {
      part.line = 1;
      if (scheme.warnings.empty())
        scheme.warnings.emplace_back(
            "the description takes no number from the code, so a change to the code would go "
            "unnoticed");
    }
  }
  scheme.parts[0].inferences.push_back("it is read as " + described.place + " says");
  return scheme;
}

void DescribedSchemes::evaluate_in(const Frame& frame) {
  for (Entry& entry : entries_) {
    if (entry.ambiguous ||
        !is_scope(frame, entry.described->scope, setting_.program.language.ignores_case))
      continue;
    try {
      // It stands beside the last variables of its scope, so that those that it omits are listed.
      std::deque<Group>& groups = setting_.program.groups;
      Group group = group_of(frame);
      const auto last = std::find_if(groups.rbegin(), groups.rend(), [&](const Group& other) {
        return other.path == group.path && !other.withdrawn && !other.bindings.empty();
      });
      if (last != groups.rend()) group.scope = last->scope;
      Scheme scheme = evaluate(*entry.described, groups.emplace_back(std::move(group)));
      entry.ambiguous =
          entry.scheme && !std::ranges::equal(entry.scheme->parts, scheme.parts, same_tableau);
      if (entry.ambiguous)
        entry.failure = fmt::format("its scope may be {} or {}; give more of its path",
                                    quote(entry.scheme->parts[0].group->path), quote(frame.path));
      entry.scheme = std::move(scheme);
    } catch (const std::invalid_argument& error) {
      if (entry.failure.empty()) entry.failure = error.what();
    }
  }
}

void DescribedSchemes::merge_into(std::vector<Scheme>& schemes, bool all_must_match) {
  for (Entry& entry : entries_) {
    const DescribedScheme& described = *entry.described;
    if (!all_must_match && (!entry.scheme || entry.ambiguous)) continue;
    require(entry.scheme && !entry.ambiguous, "{} does not match {}: {}", described.place,
            quote(described.file),
            entry.failure.empty()
                ? "the file has no function, class or case label " + quote(described.scope)
                : entry.failure);
    UsedNumbers used;
    for (const Method& part : entry.scheme->parts) used.add(part);
    const std::string& path = entry.scheme->parts[0].group->path;
    const auto has_its_numbers = [&](const Method& method) {
      const bool has_weights = !method.failure.empty() || !any_term({method.b}, is_fraction) ||
                               used.share({method.b}) > 0.5;
      if (!method.stored.empty()) return used.share({method.stored}) > 0.5;
      return method.A.empty() ? used.share({method.b}) > 0.5
                              : used.share(method.A) > 0.5 && has_weights;
    };
    const auto is_replaced = [&](const Scheme& scheme) {
      const Method& method = scheme.parts[0];
      const bool unread_here =
          !method.failure.empty() &&
          (method.group->path == path ||
           (method.is_step && ("/" + path + "/").starts_with("/" + method.group->path + "/")));
      return scheme.described == nullptr &&
             (std::ranges::all_of(scheme.parts, has_its_numbers) ||
              (unread_here && (method.is_step || scheme.name == entry.scheme->name)) ||
              (!described.name.empty() && scheme.name == described.name &&
               scheme.parts.size() <= entry.scheme->parts.size()));
    };
    for (const Scheme& scheme : schemes) {
      const Method& step = scheme.parts[0];
      Method& own = entry.scheme->parts[0];
      if (step.failure.empty() && (step.is_step || step.step_line > 0) && own.step_line == 0 &&
          own.form == nullptr && is_replaced(scheme) && !confirm_by_step(own, step))
        own.reservations = {fmt::format("the step at line {} seems to carry out another tableau",
                                        step.step_line > 0 ? step.step_line : step.line)};
    }
    const std::ptrdiff_t place = std::ranges::find_if(schemes, is_replaced) - schemes.begin();
    std::erase_if(schemes, is_replaced);
    schemes.insert(schemes.begin() + place, std::move(*entry.scheme));
  }
}

}  // namespace imexlab::detail::source
