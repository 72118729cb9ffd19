// The findings of `check` as SARIF 2.1.0, which code-scanning services and editors read.
#pragma once

#include "imexlab/detail/audit.hpp"

namespace imexlab::detail {

/// A family of which no member meets the claims.
struct FailedFamily {
  audit::Place place;
  std::string name;
  std::string explanation;
};

/// A result for each scheme that fails, and for each that was not read. The latter are errors if
/// the audit must be `complete`, and otherwise warnings. Paths are relative to the working folder.
[[nodiscard]] std::string sarif_log(const audit::Audit& audit, bool complete,
                                    const std::vector<FailedFamily>& families = {});

}  // namespace imexlab::detail
