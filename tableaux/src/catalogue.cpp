#include <array>
#include <filesystem>

#include "imexlab/detail/files.hpp"

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/tableau.hpp"

namespace imexlab {
namespace {

using namespace detail;

struct BuiltIn {
  const char* id;
  const char* json;
};

constexpr auto built_in = std::to_array<BuiltIn>({
#include "catalogue.inc"
});

Tableau from_file(const std::string& path, std::optional<int> pick) {
  Tableau tableau = at_place(path == "-" ? "standard input" : printable(path),
                             [&] { return parse_tableau(read_file(path, max_file_bytes), pick); });
  tableau.id = path == "-" ? "stdin" : printable(std::filesystem::path(path).stem().string());
  if (tableau.name.empty()) tableau.name = tableau.id;
  return tableau;
}

}  // namespace

const std::vector<Tableau>& catalogue() {
  static const std::vector<Tableau> all = [] {
    std::vector<Tableau> tableaux;
    for (const auto& [id, json] : built_in) {
      tableaux.push_back(parse_tableau(json));
      tableaux.back().id = id;
    }
    return tableaux;
  }();
  return all;
}

Tableau load_tableau(const std::string& scheme, std::optional<int> pick) {
  std::error_code error;
  const auto status = std::filesystem::status(scheme, error);
  if (scheme == "-" || (exists(status) && !is_directory(status))) return from_file(scheme, pick);
  // The paper calls IMEX-II-GSA3 just GSA3.
  const std::string wanted = fold(scheme);
  std::vector<std::string> ids;
  for (const Tableau& tableau : catalogue()) {
    const std::string id = fold(tableau.id);
    const std::string name = fold(tableau.name);
    if (!contains(scheme, "/") &&
        (wanted == id || wanted == name || "imexii" + wanted == id || "imex" + wanted == name)) {
      return tableau;
    }
    ids.push_back(tableau.id);
  }
  if (exists(status) || contains(scheme, "/") || contains(scheme, "."))
    return from_file(scheme, pick);
  refuse("unknown scheme {}: it is no file and not in the catalogue, where the nearest are {}",
         quote(scheme), join(nearest(scheme, ids, 3), ", "));
}

}  // namespace imexlab
