// `check` of tableaux among which there may be families. This needs imexlab::family_reports.
#pragma once

#include <variant>

#include "imexlab/family.hpp"
#include "imexlab/report.hpp"

namespace imexlab::detail {

using SchemeOrFamily = std::variant<CheckResult, FamilyResult>;

/// Without `details`, its plain text has one screen for each scheme. With them and no family, this
/// is Report(results).
[[nodiscard]] Report check_report(const std::vector<SchemeOrFamily>& results, bool details);

}  // namespace imexlab::detail
