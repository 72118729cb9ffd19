#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "report_data.hpp"

namespace imexlab::detail {

/// Writes what is not finite as null.
using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& x) {
  return x ? Json(*x) : Json();
}

/// The list of `convert(item)`.
template <class Range, class Convert>
Json each(const Range& items, Convert convert) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(convert(item));
  return list;
}

/// The report as text: its schema, the version and the settings, then the members of `body`.
[[nodiscard]] std::string finished(const std::string& command, const Settings& settings,
                                   const Json& body);

// The parts of a report of `check` that a family shares with a scheme.
[[nodiscard]] Json stability_json(const Stability& stability);
[[nodiscard]] Json order_json(const OrderResult& order, const std::optional<int>& claimed);
[[nodiscard]] Json suspect_json(const Suspect& suspect);
[[nodiscard]] Json scheme_json(const CheckResult& result);
[[nodiscard]] std::string check_json(const CheckOptions& options, const Json& schemes);

}  // namespace imexlab::detail
