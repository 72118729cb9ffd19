// Which entries are wrong, and what they should be.
#pragma once

#include "check/typos/repair.hpp"
#include "classes/classes.hpp"

namespace imexlab::detail {

struct Search {
  std::vector<Repair> repairs;
  bool exhausted = false;  ///< not every single entry was tried
};

/// For a tableau that misses a claimed order or contradicts a node.
[[nodiscard]] Search mend_faults(const Suspicion& on, const Assessment& found);

/// Whether the order rises if one or two entries of A are changed to match the nodes, or
/// rearranged.
[[nodiscard]] bool nodes_expose_a_slip(const Suspicion& on, const Assessment& found);

/// For a tableau that claims no order: a slip without which the order would be far higher.
[[nodiscard]] std::vector<Repair> lift_order(const Suspicion& on, const Assessment& found);

/// For conditions that hold within what rounding or noisy digits could do: one or two entries
/// that explain nearly all of their residuals, and are off by more than their own rounding.
[[nodiscard]] std::vector<Repair> find_small_slips(const Suspicion& on, const Claims& claims);

/// The orders and nodes of a tableau, and the typos that spoil them.
struct Diagnosis {
  Criterion criterion;
  Assessment found;
  std::vector<Suspect> suspects{};
  bool exhausted = false;
  std::optional<int> order_with_nodes{};
  bool nodes_are_harmless = false;
};

[[nodiscard]] Diagnosis diagnose(ConditionSystem& system, const Tableau& tableau,
                                 const CheckOptions& options);

/// The same for the tableau of the result, whose further orders it fills in.
[[nodiscard]] Diagnosis diagnose_claim(const MethodClass& of, CheckResult& result);

}  // namespace imexlab::detail
