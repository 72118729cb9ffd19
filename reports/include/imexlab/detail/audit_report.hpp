#pragma once

#include "imexlab/detail/audit.hpp"
#include "imexlab/report.hpp"

namespace imexlab::detail {

/// A report of `check` with a row for each scheme, and a list of what could not be read.
/// The skeleton of its description, in a sentence. Empty if it can have none.
[[nodiscard]] std::string remedy(const audit::Audit::Unread& scheme);

[[nodiscard]] Report audit_report(const audit::Audit& audit);

/// Such as "src/tables.c:120".
[[nodiscard]] std::string describe(const audit::Place& place);

}  // namespace imexlab::detail
