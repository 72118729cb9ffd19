// The parts of `compare` that all subjects share.
#pragma once

#include "imexlab/detail/compare.hpp"

namespace imexlab::detail::compare {

/// Submits the runs of one scheme, which may be null and must outlive the result.
[[nodiscard]] Later<SchemeRanking> assess(const Study& study, const CheckedScheme* scheme,
                                          const CompareOptions& options, Executor& executor);

/// One for each quantity, with the order that `check` proves for it.
[[nodiscard]] std::vector<Envelope> envelopes_of(const Measurement& measurement,
                                                 const SubjectTraits& about,
                                                 const CheckedScheme* scheme);

/// The first unstable cell of a quantity with its ε and its cause, or nothing.
[[nodiscard]] std::string first_instability(const Measured& measured, const SubjectTraits& about);

/// Stable schemes first, by their cost.
[[nodiscard]] Comparison ranked(std::vector<SchemeRanking> rankings,
                                const std::vector<CheckedScheme>& schemes, const Study& study,
                                const CompareOptions& options);

}  // namespace imexlab::detail::compare
