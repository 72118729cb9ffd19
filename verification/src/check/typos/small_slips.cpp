// Rounding spreads its residuals over all entries. A slip leaves residuals that one or two entries
// explain. They are small here, so the conditions are taken to be linear in the entries.
#include "check/typos/typos.hpp"
#include "conditions/algebra/least_squares.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// Coefficients that were computed in double precision are often off by this much, and those from
/// an iteration by the second amount. Entries below the third are often written as 0.
constexpr double computing_noise = 2e-14;
constexpr double iteration_noise = 1e-12;
constexpr double flushed_to_zero = 1e-7;

/// A way to weigh the residuals against each other.
struct Metric {
  Vector<double> uncertainty;  ///< of the entries; a residual is measured by what they can do to it
  double floor = 0;            ///< what is left below this is no evidence
  double least_gain = 0;       ///< by which a refit must cut the residuals
};

/// An edit with the changes of its values that cut the residuals most.
struct Explanation {
  Edit edit;
  Vector<double> moves;
  double left = 0;
};

class SlipSearch {
 public:
  SlipSearch(const Suspicion& on, const Claims& claims)
      : on_(on),
        claims_(on.tractable(claims)),
        conditions_(on.conditions(claims_)),
        residuals_(doubles(ConditionValues<Real>(on.system, on.reals).residuals(conditions_))) {}

  std::vector<Repair> run() {
    if (max_norm(residuals_) < cancellation) return {};
    ConditionValues<double> weights(on_.system, on_.doubles);
    for (const Condition& condition : conditions_)
      gradients_.push_back(weights.gradient(condition, on_.layout));
    singles_ = single_edits(on_.doubles, on_.system.weights_only);
    // A short entry such as 175/512 may be rounded or exact, so its uncertainty is taken at face
    // value, then as the typical one, and then not at all.
    const Precision& p = on_.precision;
    for (const Metric& metric : {Metric{p.own, 0.5, 10},
                                 {p.tight, 0.5, 100},
                                 {Vector<double>(p.own.size(), 1), 0, 1000}}) {
      std::vector<Repair> repairs = search(metric);
      if (!repairs.empty()) return repairs;
    }
    return {};
  }

 private:
  std::vector<Repair> search(const Metric& metric) {
    units_.clear();
    Vector<double> z;
    for (std::size_t t = 0; t < conditions_.size(); ++t) {
      units_.push_back(std::max(reach(gradients_[t], metric.uncertainty), 1e-140));
      z.push_back(residuals_[t] / units_[t]);
    }
    // Nothing below a unit of the last place is a slip.

    const double least = metric.floor > 0 ? 10 * metric.floor : on_.precision.last_place;
    if (max_norm(z) <= least) return {};

    const double longest = *std::min_element(units_.begin(), units_.end());
    Matrix<double> columns(singles_.size());
    std::vector<Explanation> all;
    for (std::size_t k = 0; k < singles_.size(); ++k) {
      for (std::size_t t = 0; t < z.size(); ++t)
        columns[k].push_back(slope(gradients_[t], singles_[k].free[0], on_.layout) * longest /
                             units_[t]);
      all.push_back(explain(singles_[k], {columns[k]}, z, longest, metric));
    }
    std::vector<Repair> repairs = judge(all, max_norm(z), singles_.size(), metric);
    if (!repairs.empty() || all.empty() || all[0].left <= least || singles_.size() > 1500)
      return repairs;

    const double best_single = all[0].left;
    all.clear();
    const auto pairs = pairs_by_leftover(columns, z);
    for (const auto& [left, k, l] : pairs) {
      if (all.size() == 200 || left > 0.05 * dot(z, z)) break;
      if (const auto edit = both(singles_[k], singles_[l]))
        all.push_back(explain(*edit, {columns[k], columns[l]}, z, longest, metric));
    }
    return judge(all, best_single, pairs.size(), metric);
  }

  /// `columns` are multiplied by `factor`.
  static Explanation explain(const Edit& edit, const Matrix<double>& columns, Vector<double> z,
                             double factor, const Metric& metric) {
    Explanation result{edit, pseudo_inverse(columns) * z};
    const double round_off = 1e-12 * max_norm(z);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      add_scaled(z, -result.moves[k], columns[k]);
      result.moves[k] *= -factor;
    }
    result.left = std::max({max_norm(z), metric.floor, round_off});
    return result;
  }

  /// Leaves `all` sorted, the best first. `tried` is how many edits had their chance.
  std::vector<Repair> judge(std::vector<Explanation>& all, double before, std::size_t tried,
                            const Metric& metric) {
    std::stable_sort(all.begin(), all.end(),
                     [](const Explanation& x, const Explanation& y) { return x.left < y.left; });
    if (all.empty() || before < 10 * all[0].left) return {};
    const double gain = before / all[0].left;
    // If the best fit still leaves more than rounding would, all entries are taken to be that much
    // noisier, and the allowance grows in proportion.
    const double allowance = metric.floor > 0 && all[0].left > 1 ? 60 * all[0].left : 6;
    bool innocent = false;
    std::vector<Attempt> attempts;
    for (const Explanation& e : all) {
      if (e.left > 3 * all[0].left) break;
      Attempt& attempt = attempts.emplace_back(Attempt{e.edit, {}, claims_, e.left / all[0].left});
      bool within = true;
      for (std::size_t k = 0; k < e.moves.size(); ++k) {
        const Entry& entry = e.edit.free[k][0];
        const double x = entry.in(on_.doubles[entry.part]);
        attempt.values.push_back(x + e.moves[k]);
        within = within && std::abs(e.moves[k]) <=
                               std::max(allowance * on_.precision.own[on_.layout.index(entry)],
                                        x == 0 ? flushed_to_zero
                                               : computing_noise * std::max(std::abs(x), 1.0));
      }
      innocent = innocent || within;
    }
    const auto coincidence = [&] {
      const int spare = independent_conditions(metric) - static_cast<int>(all[0].moves.size());
      return static_cast<double>(tried) * std::pow(gain, -spare);
    };
    const bool proved = !innocent && gain >= metric.least_gain && coincidence() < 0.01;
    if (!proved && gain < 100) return {};
    std::vector<Repair> repairs;
    Repairer(on_).add(repairs, attempts);
    std::erase_if(repairs, [&](const Repair& repair) {
      if (proved &&
          (repair.largest_move(on_.tableau) > iteration_noise || repair.is_corroborated()))
        return false;
      if (restores_a_fraction(repair)) return false;
      return !std::ranges::all_of(repair.changes, [&](const Change& change) {
        return is_sure_keystroke(change, attempts.size());
      });
    });
    return repairs;
  }

  /// Nobody rounds a fraction to one that is about as long. So where one such change makes all
  /// conditions exact, the fraction is wrong, however near it comes.
  [[nodiscard]] bool restores_a_fraction(const Repair& repair) const {
    const Change& change = repair.changes[0];
    const Coefficient& written = at(on_.tableau, change.entry);
    const Rational* given = fraction_in(written.value);
    const Rational* meant = fraction_in(change.value.value);
    if (repair.attempt.edit.free.size() != 1 || given == nullptr || meant == nullptr ||
        !contains(written.written, "/") || denominator(*meant) > 100 * denominator(*given) ||
        repair.largest_move(on_.tableau) < iteration_noise)
      return false;
    ConditionValues<Real> mended(on_.system, methods_of<Real>(repair.applied_to(on_.tableau)));
    return std::ranges::all_of(conditions_, [&](const Condition& condition) {
      return abs(mended.residual(condition)) < cancellation;
    });
  }

  /// The number of directions in which rounding alone would scatter the residuals.
  [[nodiscard]] int independent_conditions(const Metric& metric) const {
    Matrix<double> B(conditions_.size());
    for (std::size_t t = 0; t < B.size(); ++t) {
      for (int k = 0; k < on_.layout.size(); ++k) {
        if (on_.precision.rounded[k])
          B[t].push_back(gradients_[t][k] * metric.uncertainty[k] / units_[t]);
      }
    }
    return numerical_rank(B, 1e-2);
  }

  /// A keystroke that hits the fitted value too precisely for chance speaks for itself, if it is
  /// above the last place of a decimal and the table shows that such digits were meant to count.
  [[nodiscard]] bool is_sure_keystroke(const Change& change, std::size_t rivals) const {
    if (change.basis != Suggestion::Basis::keystroke ||
        change.chance * static_cast<double>(rivals) > 0.02)
      return false;
    const Coefficient& written = at(on_.tableau, change.entry);
    const double move = std::abs((change.value.value - written.value).value());
    // A lost last digit is rounding, unless the rest of the table is far longer.
    if (is_decimal_literal(written.written) && move < 1.99 * written.uncertainty &&
        on_.precision.tight[on_.layout.index(change.entry)] > 1e-5 * move)
      return false;
    if (move > computing_noise) return true;
    for (int k = 0; k < on_.layout.size(); ++k) {
      if (on_.precision.rounded[k] && on_.precision.own[k] < move / 100 &&
          at(on_.tableau, on_.layout.entry(k)).value != written.value)
        return true;
    }
    return false;
  }

  const Suspicion& on_;
  Claims claims_;
  Conditions conditions_;
  Vector<double> residuals_;
  Matrix<double> gradients_;
  std::vector<Edit> singles_;
  Vector<double> units_;  ///< of each residual, in the present metric
};

}  // namespace

std::vector<Repair> find_small_slips(const Suspicion& on, const Claims& claims) {
  return SlipSearch(on, claims).run();
}

}  // namespace imexlab::detail
