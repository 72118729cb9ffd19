// The native tableau file, and ponio's, which differs in a few keys.
#include <array>
#include <span>

#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/json_input.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/evidence.hpp"

namespace imexlab::detail {
namespace {

constexpr std::array part_keys{"A", "b", "c", "b_embedded", "b2", "b_dense"};

const JsonValue* either(const JsonValue& object, const char* key, const char* ponio_key) {
  const JsonValue* value = object.find(key);
  return value != nullptr ? value : object.find(ponio_key);
}

class JsonReader {
 public:
  Tableau read(const JsonValue& root, const Parameters& given) {
    root.require_object();
    read_description(root);
    const std::vector<std::string> declared =
        at_place("parameters", [&] { return declared_in(root); });
    Parameters parameters = given;
    parameters.free.insert(parameters.free.begin(), declared.begin(), declared.end());
    constants_ = Constants(parameters, false);
    if (const JsonValue* constants = root.find("constants")) read_constants(*constants);
    constants_.forget_uses();
    std::vector<std::string> known{
        "schema",         "name",      "label",   "source",      "doi",        "tag",  "order",
        "embedded_order", "constants", "aliases", "dense_order", "parameters", "class"};
    const JsonValue* explicit_part = root.find("explicit");
    const JsonValue* implicit_part = root.find("implicit");
    if (!tableau_.is_runge_kutta()) {
      read_blocks(root, known);
    } else if (explicit_part == nullptr && implicit_part == nullptr) {
      const JsonValue* gamma = root.find("Gamma");
      require(
          root.find("b_velocity") == nullptr &&
              (root.find("alpha") == nullptr || root.find("A") != nullptr) &&
              (gamma == nullptr || gamma->items.empty() || gamma->items[0].items.empty()),
          R"(it has a block that no Runge–Kutta method has; give the file a "class", one of {})",
          join(method_classes(), ", "));
      require(root.find("A") != nullptr,
              R"(the file has neither "explicit" and "implicit" nor "A")");
      Butcher method = read_part(root, "");
      (is_lower_triangular(method, 0) ? tableau_.explicit_part : tableau_.implicit_part) =
          std::move(method);
      known.insert(known.end(), part_keys.begin(), part_keys.end());
    } else {
      require(explicit_part != nullptr && implicit_part != nullptr,
              R"(the key "{}" is missing; a single method has "A" and "b" at the top level)",
              explicit_part == nullptr ? "explicit" : "implicit");
      known.insert(known.end(), {"explicit", "implicit"});
      tableau_.explicit_part = read_part(*explicit_part, "explicit ");
      tableau_.implicit_part = read_part(*implicit_part, "implicit ");
    }
    warn_of_unknown_keys(root, known, "");
    constants_.parameters.describe(tableau_);
    for (const std::string& name : declared) {
      if (!has_parameter(tableau_, name))
        tableau_.warnings.push_back(fmt::format("no entry depends on the parameter {}", name));
    }
    return std::move(tableau_);
  }

 private:
  static std::vector<std::string> declared_in(const JsonValue& root) {
    std::vector<std::string> names;
    if (const JsonValue* list = root.find("parameters")) {
      for (const JsonValue& name : list->array()) names.push_back(parameter_name(name.scalar()));
    }
    return names;
  }

  /// Whether the class that it names, if any, is a kind of Runge–Kutta method.
  static bool names_runge_kutta(const JsonValue& root) {
    const JsonValue* given = root.find("class");
    const std::string name = given == nullptr ? "" : fold(given->text);
    const auto has = [&](std::string_view word) { return contains(name, word); };
    if (std::ranges::any_of(split("nystr rkn rosenbrock linearly multistep multirate mri "
                                  "exponential general stochastic twostep partition",
                                  ' '),
                            has))
      return false;
    return is_one_of(name, " i ii") ||
           std::ranges::any_of(split("rk runge butcher gauss radau lobatto collocation imex "
                                     "explicit implicit pair additive "
                                     "single embedded ars type ssp storage",
                                     ' '),
                               has);
  }

  /// One number for the diagonal stands for all stages.
  void read_blocks(const JsonValue& root, std::vector<std::string>& known) {
    const MethodForm& form = form_with(tableau_.method_class, root.keys);
    for (const BlockRole& role : form.blocks) {
      known.emplace_back(role.name);
      const JsonValue* value = block_in(root, form, role);
      if (value == nullptr) continue;
      CoefficientBlock block{role.name, {}};
      const auto row_of = [&](const JsonValue& list, const std::string& row) {
        at_place(role.name, [&] { require_stages(list.array().size()); });
        std::vector<Coefficient> values;
        for (const JsonValue& item : list.items)
          values.push_back(at_place(fmt::format("{}[{}{}]", role.name, row, values.size() + 1),
                                    [&] { return number(item); }));
        return values;
      };
      if (role.is_matrix()) {
        at_place(role.name, [&] { require_stages(value->array().size()); });
        for (const JsonValue& row : value->items)
          block.rows.push_back(row_of(row, fmt::format("{},", block.rows.size() + 1)));
      } else if (block.name == "gamma" && value->kind != JsonValue::Kind::array &&
                 !tableau_.blocks.empty()) {
        block.rows.emplace_back(tableau_.stages(),
                                at_place("gamma", [&] { return number(*value); }));
      } else {
        block.rows.push_back(row_of(*value, ""));
      }
      // A splitting may end with its first flow.
      if (tableau_.method_class == "splitting" &&
          std::ssize(block.rows[0]) + 1 == tableau_.stages())
        block.rows[0].emplace_back();
      tableau_.blocks.push_back(std::move(block));
    }
    validate_blocks(tableau_);
  }

  void read_description(const JsonValue& root) {
    const auto text = [&](const char* key, const char* ponio_key) {
      const JsonValue* value = either(root, key, ponio_key);
      return value == nullptr ? "" : at_place(key, [&] { return value->scalar(); });
    };
    const auto order = [&](const char* key) -> std::optional<int> {
      if (root.find(key) == nullptr) return std::nullopt;
      return at_place(key, [&] { return parse_integer(root.find(key)->scalar()); });
    };
    const std::string schema = text("schema", "schema");
    require(!schema.starts_with("imexlab.") || schema == "imexlab.tableau/1",
            "schema: {} is not imexlab.tableau/1, the tableau file that this version reads",
            quote(schema));
    tableau_.method_class = replace_all(lower(text("class", "class")), "ö", "o");
    // A file may say what a Runge–Kutta method is, as "class": "ESDIRK" does.
    if (std::ranges::count(method_classes(), tableau_.method_class) == 0 &&
        names_runge_kutta(root)) {
      if (root.find("class") != nullptr)
        tableau_.warnings.emplace_back(R"(the unknown key "class" is ignored)");
      tableau_.method_class.clear();
    }
    tableau_.name = text("name", "label");
    tableau_.source = text("source", "doi");
    tableau_.order = order("order");
    tableau_.embedded_order = order("embedded_order");
    tableau_.dense_order = order("dense_order");
    if (const JsonValue* aliases = root.find("aliases")) {
      at_place("aliases", [&] {
        for (const JsonValue& alias : aliases->array()) tableau_.aliases.push_back(alias.scalar());
      });
    }
  }

  void warn_of_unknown_keys(const JsonValue& object, const std::vector<std::string>& known,
                            std::string_view part) {
    for (const std::string& key : object.unknown_keys(known)) {
      tableau_.warnings.push_back(fmt::format("the unknown {}key {} is ignored", part, quote(key)));
    }
  }

  /// In any order, since tools that sort keys change it.
  void read_constants(const JsonValue& object) {
    at_place("constants", [&] { object.require_object(); });
    for (std::size_t k = 0; k < object.keys.size(); ++k) {
      const std::string& name = object.keys[k];
      constants_.define(plain_symbols(name), {at_place("constant " + quote(name), [&] {
                          return std::string(filled(object.items[k]));
                        })});
    }
    for (std::size_t k = 0; k < object.keys.size(); ++k) {
      if (constants_.parameters.meant_by(object.keys[k]) != nullptr) continue;
      at_place("constant " + quote(object.keys[k]), [&] { return number(object.items[k]); });
    }
  }

  static std::string_view filled(const JsonValue& value) {
    require(!trim(value.scalar()).empty(), "the value is empty");
    return value.text;
  }

  Coefficient number(const JsonValue& value) {
    return constants_.evaluate({std::string(filled(value))});
  }

  [[nodiscard]] std::vector<Coefficient> numbers(const JsonValue* list, Entry entry,
                                                 const std::string& part, const std::string& name) {
    std::vector<Coefficient> values;
    if (list == nullptr) return values;
    at_place(part + name, [&] { require_stages(list->array().size()); });
    for (const JsonValue& item : list->items) {
      (entry.kind == Entry::Kind::A ? entry.column : entry.row) = static_cast<int>(values.size());
      values.push_back(at_place(part + entry.name(), [&] { return number(item); }));
    }
    return values;
  }

  std::vector<std::vector<Coefficient>> polynomials(const JsonValue& rows,
                                                    const std::string& part) {
    std::vector<std::vector<Coefficient>> dense;
    at_place(part + "b_dense", [&] { require_stages(rows.array().size()); });
    for (const JsonValue& row : rows.items) {
      dense.emplace_back();
      at_place(fmt::format("{}b_dense: row {}", part, dense.size()), [&] {
        for (const JsonValue& item : row.array()) dense.back().push_back(number(item));
      });
    }
    return dense;
  }

  Butcher read_part(const JsonValue& object, const std::string& part) {
    at_place(trim(part), [&] { object.require_object(); });
    for (const char* key : {"A", "b"})
      require(object.find(key) != nullptr, "{}{} is missing", part, key);
    const JsonValue& A = *object.find("A");
    at_place(part + "A", [&] { require_stages(A.array().size()); });
    Butcher method;
    for (int i = 0; i < std::ssize(A.items); ++i) {
      method.A.push_back(numbers(&A.items[i], {.row = i}, part, fmt::format("A: row {}", i + 1)));
    }
    method.b = numbers(object.find("b"), {.kind = Entry::Kind::b}, part, "b");
    method.c = numbers(object.find("c"), {.kind = Entry::Kind::c}, part, "c");
    method.b_embedded = numbers(either(object, "b_embedded", "b2"),
                                {.kind = Entry::Kind::b_embedded}, part, "b_embedded");
    if (const JsonValue* dense = object.find("b_dense")) method.b_dense = polynomials(*dense, part);
    if (!part.empty()) warn_of_unknown_keys(object, {part_keys.begin(), part_keys.end()}, part);
    return method;
  }

  Tableau tableau_;
  Constants constants_;
};

/// A linear system has an "A" and a "b" too, so a search needs a further key, the `words` of the
/// field, or the numbers of a tableau.
bool is_like_a_tableau(const JsonValue& object, bool words) {
  for (const char* key : {"explicit", "implicit"}) {
    if (const JsonValue* part = object.find(key); part != nullptr && part->find("A") != nullptr)
      return true;
  }
  if (const JsonValue* name = object.find("class");
      name != nullptr && std::ranges::count(method_classes(), name->text) > 0)
    return true;
  const JsonValue* A = object.find("A");
  const JsonValue* b = object.find("b");
  if (A == nullptr || b == nullptr || A->items.empty()) return false;
  for (const char* key : {"order", "constants", "parameters", "b_embedded", "b2"})
    words = words || object.find(key) != nullptr;
  if (words) return true;
  if (A->items[0].kind != JsonValue::Kind::array || A->items.size() > max_stages) return false;
  const auto cells = [](const JsonValue* list) {
    Cells all;
    for (std::size_t k = 0; list != nullptr && k < list->items.size(); ++k)
      all.push_back({list->items[k].text});
    return all;
  };
  Draft table{.b = cells(b), .c = cells(object.find("c")), .drawn = true};
  for (const JsonValue& row : A->items) {
    table.A.push_back(cells(&row));
    table.A.back().resize(A->items.size());
  }
  Constants none;
  return evidence_for(table, none) >= enough_evidence;
}

}  // namespace

Contents read_json(std::string_view text, bool search, const Parameters& parameters) {
  const auto root = std::make_shared<const JsonValue>(parse_json(text));
  const bool several = root->kind == JsonValue::Kind::array;
  const bool words = search && mentions_tableaux(text);
  Contents contents;
  for (const JsonValue& scheme : several ? std::span(root->items) : std::span(root.get(), 1)) {
    if (search && !is_like_a_tableau(scheme, words)) continue;
    const JsonValue* name = either(scheme, "name", "label");
    contents.schemes.push_back(
        {name != nullptr ? name->text : "",
         {},
         0,
         name != nullptr ? quote(name->text) : "unnamed",
         [root, &scheme, parameters] { return JsonReader().read(scheme, parameters); }});
  }
  return contents;
}

}  // namespace imexlab::detail
