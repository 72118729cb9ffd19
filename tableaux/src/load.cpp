// From what a user calls a scheme to its tableau.
#include <filesystem>

#include "imexlab/detail/catalogue.hpp"
#include "imexlab/detail/contents.hpp"
#include "imexlab/detail/files.hpp"
#include "imexlab/detail/parameters.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab {
namespace detail {
namespace {

std::string place_of(const std::string& path) {
  return path == "-" ? "standard input" : printable(path);
}

Tableau from_text(const std::string& path, std::string_view bytes, const Pick& pick,
                  const ReadOptions& options) {
  Tableau tableau = at_place(place_of(path), [&] {
    return pick_scheme(find_schemes(bytes, extension_of(path), options), pick);
  });
  tableau.id = path == "-" ? "stdin" : printable(std::filesystem::path(path).stem().string());
  if (tableau.name.empty()) tableau.name = tableau.id;
  return tableau;
}

Tableau from_file(const std::string& path, const Pick& pick, const Parameters& parameters,
                  const std::string& description) {
  const std::string bytes = at_place(place_of(path), [&] {
    std::error_code error;
    require(!std::filesystem::is_directory(path, error),
            "cannot read the file: it is a directory; `check --all` takes every scheme in one");
    return read_file(path, max_file_bytes);
  });
  const auto described = skeleton_for(path) || !description.empty()
                             ? Descriptions(path, description).schemes_of(path)
                             : std::vector<DescribedScheme>{};
  return from_text(path, bytes, pick, {false, parameters, described});
}

Tableau from_anywhere(const std::string& scheme, const Pick& pick, const Parameters& parameters,
                      const std::string& description) {
  if (names_a_file(scheme)) return from_file(scheme, pick, parameters, description);
  if (!contains(scheme, "/")) {
    if (auto tableau = find_built_in(scheme, parameters)) return std::move(*tableau);
  }
  std::error_code error;
  if (std::filesystem::exists(scheme, error) || contains(scheme, "/") || contains(scheme, "."))
    return from_file(scheme, pick, parameters, description);
  refuse("unknown scheme {}: it is no file and not in the catalogue, where the nearest are {}",
         quote(scheme), join(nearest(scheme, built_in_ids(), 3), ", "));
}

/// Appends the parameter values to the name and drops the aliases, so that no report mistakes a
/// member of a family for the scheme that it was made from.
Tableau with_values_named(Tableau tableau) {
  std::vector<std::string> values;
  for (const auto& [name, value] : tableau.parameters.values)
    values.push_back(name + " = " + value);
  if (!values.empty()) tableau.name += " at " + join(values, ", ");
  if (!values.empty() || !tableau.parameters.free.empty()) tableau.aliases.clear();
  return tableau;
}

}  // namespace

std::string extension_of(const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension().string();
  return extension.empty() ? "" : extension.substr(1);
}

bool names_a_file(const std::string& scheme) {
  std::error_code error;
  const auto status = std::filesystem::status(scheme, error);
  return scheme == "-" || (exists(status) && !is_directory(status));
}

Tableau load_picked(const std::string& scheme, const Pick& pick, const Parameters& parameters,
                    const std::string& description) {
  return with_values_named(from_anywhere(scheme, pick, parameters, description));
}

Tableau load_text(const std::string& path, std::string_view bytes, const Pick& pick,
                  const ReadOptions& options) {
  return with_values_named(from_text(path, bytes, pick, options));
}

}  // namespace detail

Tableau load_family(const std::string& scheme, const Parameters& parameters,
                    std::optional<int> pick) {
  Tableau tableau =
      detail::load_picked(scheme, pick ? detail::Pick(*pick) : detail::Pick(), parameters);
  detail::require_used(parameters, {tableau});
  return tableau;
}

Tableau load_tableau(const std::string& scheme, std::optional<int> pick) {
  Tableau tableau = load_family(scheme, {}, pick);
  detail::at_place(tableau.id, [&] { detail::require_member(tableau); });
  return tableau;
}

}  // namespace imexlab
