#include "common.hpp"

#include <algorithm>

#include "imexlab/detail/files.hpp"
#include "imexlab/detail/parameters.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

/// Splits at the commas and semicolons outside brackets, except those between digits.
std::vector<std::string> items_of(const Arguments& arguments, const std::string& option) {
  if (!arguments.has(option)) return {};
  const std::string& text = arguments.options.at(option);
  std::vector<std::string> items(1);
  int depth = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char c = text[k];
    depth += c == '(' || c == '{' ? 1 : (c == ')' || c == '}' ? -1 : 0);
    if (depth == 0 && (c == ',' || c == ';') && !is_digit(text[k + 1])) {
      items.emplace_back();
    } else {
      items.back() += c;
    }
  }
  std::erase_if(items, [](const std::string& item) { return trim(item).empty(); });
  require(!items.empty(), "--{}: no name is given", option);
  return items;
}

Tableau read_operand(const Arguments& arguments, const std::string& operand,
                     const Parameters& parameters) {
  if (const auto given = arguments.schemes.find(operand); given != arguments.schemes.end()) {
    Tableau scheme = given->second;
    scheme.id = printable(operand);
    return scheme;
  }
  if (const auto text = arguments.texts.find(operand); text != arguments.texts.end())
    return load_text(operand, text->second, read_pick(arguments), {.parameters = parameters});
  return load_picked(operand, read_pick(arguments), parameters, read_description(arguments));
}

void announce(const Tableau& scheme) {
  if (!scheme.inferences.empty())
    say(fmt::format("{}: {}", scheme.id, join(scheme.inferences, "; ")));
  for (const std::string& warning : scheme.warnings) warn(warning, scheme.id);
}

std::vector<Tableau> members(std::vector<Tableau> schemes) {
  for (const Tableau& scheme : schemes) {
    at_place(scheme.id, [&] { require_member(scheme); });
    announce(scheme);
  }
  return schemes;
}

}  // namespace

Operands scheme_operands(bool several) {
  return {"SCHEME", "A file, - for standard input, or a catalogue id or name", true, several};
}

std::string read_description(const Arguments& arguments) {
  return arguments.has("describe") ? arguments.options.at("describe") : "";
}

Options scheme_options() {
  return {{"pick", "N|NAME", "One scheme of a file that holds several, by its number or its name"},
          set_option()};
}

Option set_option() {
  return {"set",
          "NAME=VALUE",
          "Fix a parameter of a family, or replace a constant; may be repeated",
          {},
          true};
}

Parameters read_parameters(const Arguments& arguments) {
  Parameters parameters;
  for (const std::string& name : items_of(arguments, "parameters"))
    parameters.free.push_back(at_place("--parameters", [&] { return parameter_name(name); }));
  for (const std::string& item : items_of(arguments, "set")) {
    const std::size_t mark = item.find('=');
    require(mark != std::string::npos, "--set: {} is not NAME=VALUE", quote(item));
    parameters.values.emplace_back(
        at_place("--set", [&] { return parameter_name(item.substr(0, mark)); }),
        item.substr(mark + 1));
  }
  return parameters;
}

Pick read_pick(const Arguments& arguments) {
  if (!arguments.has("pick")) return {};
  const std::string& given = arguments.options.at("pick");
  const bool is_name = std::any_of(given.begin(), given.end(), [](char c) {
    return is_letter(c) || static_cast<unsigned char>(c) > 127;
  });
  return is_name ? Pick(given) : Pick(*arguments.integer("pick"));
}

std::vector<Tableau> load_families(const Arguments& arguments,
                                   const std::vector<std::string>& operands) {
  const auto from_input = std::count(operands.begin(), operands.end(), "-");
  require(from_input <= 1, "standard input (-) is given twice");
  require(from_input == 0 || arguments.cluster.size == 1,
          "standard input reaches one rank only; give a file");
  const Parameters parameters = read_parameters(arguments);
  std::vector<Tableau> schemes;
  for (const std::string& operand : operands) {
    Tableau scheme = read_operand(arguments, operand, parameters);
    const auto is_taken = [&] {
      return std::any_of(schemes.begin(), schemes.end(),
                         [&](const Tableau& other) { return other.id == scheme.id; });
    };
    if (is_taken()) scheme.id = printable(operand);  // two files of one name
    schemes.push_back(std::move(scheme));
  }
  require_used(parameters, schemes);
  return schemes;
}

std::vector<Tableau> load_schemes(const Arguments& arguments) {
  return members(load_families(arguments, arguments.operands));
}

Tableau load_scheme(const Arguments& arguments, const std::string& operand) {
  return members(load_families(arguments, {operand}))[0];
}

std::optional<std::array<double, 2>> read_monotonic(const Arguments& arguments) {
  const auto radii = arguments.numbers("monotonic");
  if (!radii) return std::nullopt;
  require(radii->size() == 2 && radii->front() >= 0 && radii->back() >= 0,
          "--monotonic takes the explicit and the implicit radius, such as 0.5,1; 0,0 asks only "
          "for a region");
  return std::array{radii->front(), radii->back()};
}

Options claim_options() {
  return {{"order", "P", "The claimed order, in place of the file's"},
          {"tol", "T", "The largest residual that counts as zero (default: from the rounding)"}};
}

CheckOptions read_claim(const Arguments& arguments) {
  require(!arguments.has("strict") || !arguments.has("tol"),
          "--strict and --tol exclude each other");
  return {arguments.integer("order"), arguments.number("tol"), arguments.has("strict")};
}

}  // namespace imexlab::tools
