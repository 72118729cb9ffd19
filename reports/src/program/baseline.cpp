// Compares a study with a saved report of it.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "json.hpp"

namespace imexlab {
namespace detail {
namespace {

/// Machines differ in round-off, which small errors feel.
constexpr double absolute_tolerance = 2e-14;

using Cells = std::map<std::string, Json>;

/// Cells are named by the keys that identify them, so their order does not matter.
void collect(const Json& node, std::string path, Cells& cells) {
  if (node.is_array()) {
    for (const Json& item : node) collect(item, path, cells);
  }
  if (!node.is_object()) return;
  for (const char* key :
       {"scheme", "model", "reference", "eps", "t", "dt", "coarse", "fine", "level"}) {
    const Json id = node.value(key, Json());
    if (id.is_string()) path += id.get<std::string>() + " ";
    if (id.is_number()) path += fmt::format("{}={:g} ", key, id.get<double>());
  }
  const bool is_noise = node.value("status", Json()) == "round-off" || node.value("swamped", false);
  for (const auto& [key, value] : node.items()) {
    // The other variables may lie so close to round-off that two machines differ in them.
    if (is_one_of(key, "settings claims variables envelopes") || (key == "error" && is_noise))
      continue;
    if (value.is_structured()) {
      collect(
          value,
          is_one_of(key, "series rows schemes experiments cells points") ? path : path + key + " ",
          cells);
    } else if (is_one_of(key,
                         "error status distance worst_order evaluations stable rho u T stress "
                         "heat_flux")) {
      cells[path + key] = key == "status" && is_noise ? Json("round-off") : value;
    }
  }
}

Cells cells_of(std::string_view text, const std::string& command) {
  const Json report = Json::parse(
      decode(text),
      [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
        require(depth <= max_nesting, "the nesting is deeper than the limit of {}", max_nesting);
        return true;
      },
      false);
  const std::string schema = "imexlab." + command + "/1";
  require(report.is_object() && report.value("schema", Json()) == schema,
          "this is not a JSON report with the schema {}", schema);
  Cells cells;
  collect(report, "", cells);
  return cells;
}

}  // namespace

void validate_baseline(std::string_view saved_json, const std::string& command) {
  require(!cells_of(saved_json, command).empty(), "the report has no cells to compare");
}

}  // namespace detail

std::vector<std::string> Report::moved_from(std::string_view saved_json, double tolerance) const {
  using namespace detail;
  require(tolerance >= 0, "the tolerance {} is negative", tolerance);
  validate_baseline(saved_json, data_->command);
  const Cells now = cells_of(data_->json, data_->command);
  const auto shown = [](const Json& value) {
    return value.is_number() ? fmt::format("{:.6g}", value.get<double>()) : value.dump();
  };
  std::vector<std::string> lines;
  for (const auto& [name, saved] : cells_of(saved_json, data_->command)) {
    const auto found = now.find(name);
    if (found == now.end()) {
      lines.push_back(name + " is missing");
      continue;
    }
    const Json& value = found->second;
    const bool near = saved.is_number() && value.is_number() &&
                      std::abs(value.get<double>() - saved.get<double>()) <=
                          tolerance * std::abs(saved.get<double>()) + absolute_tolerance;
    if (!near && value != saved)
      lines.push_back(fmt::format("{} moved from {} to {}", name, shown(saved), shown(value)));
  }
  return lines;
}

}  // namespace imexlab
