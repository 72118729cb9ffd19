// From an edit that fits in double precision to a repair that is written out and verified.
#pragma once

#include "check/order.hpp"
#include "check/typos/edits.hpp"
#include "check/typos/suggestion.hpp"

namespace imexlab::detail {

/// A tableau under suspicion.
struct Suspicion {
  ConditionSystem& system;
  const Tableau& tableau;
  const CheckOptions& options;
  Precision precision{tableau};
  Methods<Real> reals = methods_of<Real>(tableau);
  Methods<double> doubles = methods_as<double>(reals);
  Layout layout{doubles};

  [[nodiscard]] Conditions conditions(const Claims& claims) const {
    return system.conditions(layout, claims);
  }

  /// The claims, cut down to as many conditions as can be fitted.
  [[nodiscard]] Claims tractable(Claims claims) const;
};

/// An edit with rough values for its free entries, with which it meets the claims.
struct Attempt {
  Edit edit;
  Vector<double> values;
  Claims claims;
  double leftover = 0;  ///< the largest residual that is left, in any one unit
};

struct Change {
  Entry entry;
  Coefficient value;
  std::optional<Suggestion::Basis> basis{};  ///< nothing if the entry was only moved
  double chance = 0;                         ///< as in Suggestion
};

struct Repair {
  std::vector<Change> changes;
  Attempt attempt;
  double score = 0;  ///< −log₁₀ of how likely it is, up to a constant
  int order = 0;     ///< of the mended tableau
  int embedded_order = 0;

  [[nodiscard]] Tableau applied_to(Tableau tableau) const;
  [[nodiscard]] double largest_move(const Tableau& tableau) const;

  /// How many different conditions its values had to meet.
  [[nodiscard]] std::size_t constraints(const Suspicion& on) const;

  /// Whether more than the fit speaks for every value.
  [[nodiscard]] bool is_corroborated() const;
};

class Repairer {
 public:
  explicit Repairer(const Suspicion& suspicion) : on_(suspicion) {}

  /// Adds those attempts that stand up to `check` to the repairs, which stay sorted, likeliest
  /// first, and few.
  void add(std::vector<Repair>& repairs, std::vector<Attempt> attempts);

 private:
  struct Draft;
  std::optional<Draft> draft(const Attempt& attempt);
  bool verify(Repair& repair) const;

  const Suspicion& on_;
  Suggester suggest_{on_.tableau};
};

/// The sum of a gradient over a group.
[[nodiscard]] double slope(const Vector<double>& gradient, const Group& group,
                           const Layout& layout);

}  // namespace imexlab::detail
