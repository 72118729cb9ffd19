#include "imexlab/detail/catalogue.hpp"

#include <algorithm>
#include <span>

#include "imexlab/detail/contents.hpp"
#include "imexlab/detail/json_input.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab {
namespace {

using namespace detail;

struct BuiltIn {
  const char* id;
  const char* json;
};

constexpr std::initializer_list<BuiltIn> built_in_pairs{
#include "catalogue.inc"
};

constexpr std::initializer_list<BuiltIn> built_in_methods{
#include "single_methods.inc"
};

constexpr std::initializer_list<BuiltIn> built_in_others{
#include "other_methods.inc"
};

Tableau parsed(const BuiltIn& file, const Parameters& parameters = {}) {
  Tableau tableau = pick_scheme(find_schemes(file.json, "", {.parameters = parameters}), {});
  tableau.id = file.id;
  return tableau;
}

std::vector<Tableau> parsed(std::span<const BuiltIn> files) {
  std::vector<Tableau> tableaux;
  for (const BuiltIn& file : files) tableaux.push_back(parsed(file));
  return tableaux;
}

/// The paper calls IMEX-II-GSA3 just GSA3.
bool has_id(const BuiltIn& file, const std::string& wanted) {
  return fold(file.id) == wanted || fold(file.id) == "imexii" + wanted;
}

/// No coefficient is evaluated to answer this.
bool has_name(const BuiltIn& file, const std::string& wanted) {
  const JsonValue root = parse_json(file.json);
  const std::string name = fold(root.find("name")->text);
  const JsonValue* aliases = root.find("aliases");
  return name == wanted || name == "imex" + wanted ||
         (aliases != nullptr &&
          std::any_of(aliases->items.begin(), aliases->items.end(),
                      [&](const JsonValue& alias) { return fold(alias.text) == wanted; }));
}

}  // namespace

const std::vector<Tableau>& catalogue() {
  static const std::vector<Tableau> all = parsed(built_in_pairs);
  return all;
}

const std::vector<Tableau>& single_methods() {
  static const std::vector<Tableau> all = parsed(built_in_methods);
  return all;
}

const std::vector<Tableau>& other_methods() {
  static const std::vector<Tableau> all = parsed(built_in_others);
  return all;
}

std::optional<Tableau> detail::find_built_in(std::string_view name, const Parameters& parameters) {
  const std::string wanted = fold(name);
  // A name of a Runge–Kutta method goes before an id of another class.
  for (const auto& [files, matches] : {std::pair{built_in_pairs, &has_id},
                                       {built_in_methods, &has_id},
                                       {built_in_pairs, &has_name},
                                       {built_in_methods, &has_name},
                                       {built_in_others, &has_id},
                                       {built_in_others, &has_name}}) {
    for (const BuiltIn& file : files) {
      if (!matches(file, wanted)) continue;
      Tableau tableau = parsed(file, parameters);
      // A library's own digits may differ, or be wrong, and they are not what is checked.
      if (std::ranges::any_of(tableau.aliases, [&](auto& a) { return fold(a) == wanted; })) {
        tableau.inferences.push_back(
            quote(name) + " stands for the catalogue's " + tableau.id +
            ", whose digits and embedding need not be those of the library with that name");
      }
      return tableau;
    }
  }
  return std::nullopt;
}

std::vector<std::string> detail::built_in_ids() {
  std::vector<std::string> ids;
  for (const auto& files : {built_in_pairs, built_in_methods, built_in_others}) {
    for (const BuiltIn& file : files) ids.emplace_back(file.id);
  }
  return ids;
}

}  // namespace imexlab
