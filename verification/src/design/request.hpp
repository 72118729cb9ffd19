// What can be said of a request without a search, and whether a result meets it.
#pragma once

#include "imexlab/detail/design.hpp"

namespace imexlab::detail::design {

/// Refuses what is out of range, or impossible by a known barrier.
void validate(const DesignRequest& request);

/// Everything in the request that affects a search.
[[nodiscard]] std::string key_of(const DesignRequest& request);

/// What `check` finds the pair to lack, a clause each.
[[nodiscard]] std::vector<std::string> shortfalls(const DesignRequest& request,
                                                  const CheckResult& found);

}  // namespace imexlab::detail::design
