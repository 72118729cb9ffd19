#pragma once

#include "imexlab/check.hpp"

namespace imexlab::detail::audit {

/// `check`, in the terms of the source file: the suspects are among the coefficients that it
/// stores, and integer arithmetic is named as a cause. Refuses to fail a scheme whose layout is
/// assumed, unless the result confirms that layout.
[[nodiscard]] CheckResult check_as_stored(const Tableau& tableau, const CheckOptions& options);

}  // namespace imexlab::detail::audit
