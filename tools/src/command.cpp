#include "command.hpp"

#include "imexlab/detail/expression.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

/// Commas or spaces separate the items. Where semicolons do, a comma is a decimal one.
template <class Parse>
auto parse_list(const std::string& given, Parse parse) {
  std::string text(trim(plain_symbols(given)));
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  const char separator = contains(text, ";") ? ';' : (contains(text, ",") ? ',' : ' ');
  std::vector<decltype(parse(""))> values;
  for (const std::string_view item : split(text, separator)) {
    if (trim(item).empty()) continue;
    require(separator != ',' || values.empty() || item.size() < 2 || item[0] != '0' ||
                !is_digit(item[1]),
            "{} looks like a decimal comma; write a point, or end each value with a semicolon",
            quote(given));
    values.push_back(parse(item));
  }
  require(!values.empty(), "no value is given");
  return values;
}

template <class Parse>
auto read(const Arguments& arguments, const std::string& name, Parse parse)
    -> std::optional<decltype(parse(name))> {
  if (!arguments.has(name)) return std::nullopt;
  return at_place("--" + name, [&] { return parse(arguments.options.at(name)); });
}

}  // namespace

Options operator+(Options first, const Options& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::optional<double> Arguments::number(const std::string& name) const {
  return read(*this, name, parse_number);
}
std::optional<int> Arguments::integer(const std::string& name) const {
  return read(*this, name, parse_integer);
}

std::optional<std::vector<double>> Arguments::numbers(const std::string& name) const {
  return read(*this, name, [](const std::string& text) { return parse_list(text, parse_number); });
}

std::optional<std::vector<int>> Arguments::integers(const std::string& name) const {
  return read(*this, name, [](const std::string& text) { return parse_list(text, parse_integer); });
}

const std::vector<Command>& commands() {
  static const std::vector<Command> all{list_command(),      check_command(),   probe_command(),
                                        polish_command(),    convert_command(), converge_command(),
                                        compare_command(),   design_command(),  limit_command(),
                                        reproduce_command(), solve_command(),   manual_command()};
  return all;
}

}  // namespace imexlab::tools
