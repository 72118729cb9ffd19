// The tables and figures that one run of a case and a comparison of several have in common.
#pragma once

#include "study/kinetic/solutions.hpp"

namespace imexlab::detail {

/// The title, the settings and the warnings. A list of one value is given as that value.
[[nodiscard]] Findings start_findings(const Case& problem, const std::vector<std::string>& schemes);

/// Each of ρ, u, T, stress and heat flux against x, with a curve for each profile; and u₂ and the
/// shear stress, if a wall moves.
[[nodiscard]] std::vector<Panel> moment_panels(
    const std::vector<std::pair<std::string, Moments>>& profiles);

/// The part of a panel in a range of x.
[[nodiscard]] Panel zoomed(Panel panel, Interval range);

/// Those panels that say something, and the same again in the case's zoom.
void add_profiles(Findings& findings, const Case& problem, Plot plot);

/// The fluxes at the walls, the steady state and the history, as far as the runs have them. Several
/// runs are told apart by their `labels`.
void add_records(Findings& findings, const Case& problem, const std::vector<CaseSolution>& runs,
                 const std::vector<std::string>& labels);

}  // namespace imexlab::detail
