#pragma once

#include "imexlab/check.hpp"

namespace imexlab::detail::audit {

/// Moves the suspects of a failed scheme to the coefficients that its source file stores, where
/// those are not Butcher's.
void name_stored_suspects(CheckResult& result);

}  // namespace imexlab::detail::audit
