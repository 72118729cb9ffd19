// The reports that only the command line makes.
#pragma once

#include "imexlab/detail/case.hpp"
#include "imexlab/detail/compare.hpp"
#include "imexlab/report.hpp"

namespace imexlab::detail {

[[nodiscard]] Report list_report(const std::vector<CheckResult>& catalogue);
[[nodiscard]] Report converge_report(const StudyResult& result);
[[nodiscard]] Report compare_report(const compare::Comparison& comparison);
[[nodiscard]] Report reproduce_report(const std::vector<Findings>& experiments, bool quick);

/// For `solve` and `limit`.
[[nodiscard]] Report findings_report(const std::string& command, const Findings& findings);

[[nodiscard]] std::string dataset_csv(const Dataset& dataset);
[[nodiscard]] std::string moments_csv(const Snapshot& snapshot);
[[nodiscard]] std::string distribution_csv(const Snapshot& snapshot);

/// Refuses a text that is not a saved report of this command, before a study starts.
void validate_baseline(std::string_view saved_json, const std::string& command);

}  // namespace imexlab::detail
