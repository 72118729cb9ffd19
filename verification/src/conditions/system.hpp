// The order conditions of a class of methods. Rounding, the search for typos, `polish` and families
// know a class by this alone.
#pragma once

#include "conditions/method.hpp"

namespace imexlab::detail {

class Circuit;

struct Condition {
  Entry::Kind on = Entry::Kind::b;  ///< b or b_embedded; or c, for a node
  int part = 0;
  int index = 0;          ///< the system's own number for it, or the row of a node
  bool vanishes = false;  ///< Φ(t) = 0 is asked for, as of most terms of dense output
  int order = 0;          ///< 0 for a node
  double density = 1;     ///< γ, by which its residual becomes a relative one
  double symmetry = 1;    ///< σ, by which its residual is divided in the error

  /// The size that is compared with a tolerance: |residual|·min(density, 1). A condition with large
  /// terms is thus judged relative to them.
  [[nodiscard]] double size_of(double residual) const {
    return std::abs(residual) * std::min(density, 1.0);
  }
};

using Conditions = std::vector<Condition>;

/// A set of conditions.
struct Claims {
  int order = 0;
  int embedded_order = 0;
  bool nodes = false;
};

/// It grows as higher orders are asked for, so it belongs to one thread. `ConditionValues` gives
/// its residuals and their gradients.
class ConditionSystem {
 public:
  explicit ConditionSystem(int highest_order) : highest(highest_order) {}
  ConditionSystem(const ConditionSystem&) = delete;
  ConditionSystem& operator=(const ConditionSystem&) = delete;
  virtual ~ConditionSystem() = default;

  /// Appends the conditions of just this order, on those weights of this kind that there are.
  virtual void append(Conditions& all, const Layout& layout, Entry::Kind on, int order) = 0;

  /// The nodes first, and then by rising order.
  [[nodiscard]] Conditions conditions(const Layout& layout, const Claims& claims) {
    Conditions all;
    for (int part = 0; claims.nodes && part < layout.parts(); ++part) {
      for (int i = 0; i < layout.length(part, Entry::Kind::c); ++i)
        all.push_back({Entry::Kind::c, part, i});
    }
    for (int order = 1; order <= std::max(claims.order, claims.embedded_order); ++order) {
      if (order <= claims.order) append(all, layout, Entry::Kind::b, order);
      if (order <= claims.embedded_order) append(all, layout, Entry::Kind::b_embedded, order);
    }
    return all;
  }

  /// The left side, such as "b̃ᵀAc̃".
  [[nodiscard]] virtual std::string formula(const Condition& condition) const = 0;

  /// How many vectors of stage values the conditions up to this order take.
  [[nodiscard]] virtual int vectors(int order) = 0;

  /// How many coincidences it would take to have this order by chance.
  [[nodiscard]] virtual int evidence(int order) { return vectors(order); }

  /// No method of this shape has a higher order, whatever a tolerance lets through.
  [[nodiscard]] virtual int barrier(const Methods<double>& /*methods*/, bool /*embedded*/) const {
    return highest;
  }

  /// A count of the common design choices, such as a constant diagonal, that the coefficients
  /// follow. Of two repairs, the one that keeps more of them is likelier.
  [[nodiscard]] virtual int habits(const Methods<double>& /*methods*/) const { return 0; }

  /// Whether the method converges, given that it meets its order conditions. A method within
  /// `slack` of a convergent one counts as convergent.
  [[nodiscard]] virtual bool converges(const Methods<Real>& /*methods*/, double /*slack*/) const {
    return true;
  }

  /// The formulas of the conditions. Null for Butcher's trees, whose recursion is tuned by hand.
  [[nodiscard]] virtual const Circuit* circuit() const { return nullptr; }

  int highest;                ///< no order above this is looked at
  int products = 1;           ///< with a matrix, that a vector of stage values takes
  bool weights_only = false;  ///< the other entries are trusted, as they are for dense output
};

/// Whether the gradients of so many conditions are few enough to be held and factorised.
[[nodiscard]] inline bool is_tractable(std::size_t conditions, const Layout& layout) {
  return conditions <= 2500 && conditions * layout.size() <= 4'000'000;
}

}  // namespace imexlab::detail
