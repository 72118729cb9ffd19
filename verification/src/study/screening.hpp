#pragma once

#include "imexlab/detail/study.hpp"

namespace imexlab::detail {

/// Takes the solutions of one ε, level by level, and marks as failed those that have blown up or
/// cannot be compared with their neighbours. It gathers the fields of a user's solution into its
/// state.
void screen(std::vector<TrialSolution>& solutions, const SubjectTraits& about, std::size_t ratio);

}  // namespace imexlab::detail
