// What the reports of all commands share.
#pragma once

#include <optional>

#include "document.hpp"
#include "imexlab/detail/reports.hpp"

namespace imexlab::detail {

struct ReportData {
  std::string command;
  std::string json;
  Document document;
};

// Numbers in tables. Nothing gives an empty cell.
[[nodiscard]] std::string error_text(std::optional<double> error);
[[nodiscard]] std::string order_text(std::optional<double> order);
[[nodiscard]] std::string value_text(const Value& value);

void add_warnings(Document& document, const std::vector<std::string>& warnings);
void add_settings(Document& document, const Settings& settings);

// A report's JSON, with its `schema`, `version` and `settings`.
[[nodiscard]] std::string check_json(const std::vector<CheckResult>& results);
[[nodiscard]] std::string list_json(const std::vector<CheckResult>& catalogue);
[[nodiscard]] std::string converge_json(const StudyResult& result);
[[nodiscard]] std::string compare_json(const compare::Comparison& comparison);
[[nodiscard]] std::string reproduce_json(const std::vector<Findings>& experiments, bool quick);
[[nodiscard]] std::string findings_json(const std::string& command, const Findings& findings);

[[nodiscard]] const char* to_string(Verdict verdict);

/// A quantity as a person reads it: ρ for rho.
[[nodiscard]] std::string symbol_of(const std::string& quantity);

/// The logarithmic axis of a study's levels.
[[nodiscard]] Axis level_axis(const SubjectTraits& about, const std::vector<int>& levels);

}  // namespace imexlab::detail
