// The weights Φ are a fingerprint of a scheme, whatever form its code has. A slip is found by
// fitting one value of a known scheme to them.
#include <fmt/format.h>

#include "check/typos/edits.hpp"
#include "conditions/algebra/newton.hpp"
#include "identify/trace.hpp"
#include "probe/judge.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_slips_named = 4;

/// Respells the value briefly, since a file may give it as a named constant or a 40-digit fraction.
Coefficient in_short(Coefficient right) {
  right.written = measured_coefficient(right.value.value(), 2e-16).written;
  return right;
}

/// One value that a solver may have wrong.
struct Slip {
  Group entries{};
  bool moves_times = false;  ///< the code takes the times from the row sums
  int old_state = -1;        ///< or the stage whose weight of the old state it is; s for the result
  double cost = 0;           ///< as in Edit
  double value = 0;
};

class Fingerprint {
 public:
  Fingerprint(const MeasuredStep& step, const Tableau& scheme, int highest)
      : step_(step), scheme_(scheme), methods_(methods_of<double>(scheme)), highest_(highest) {
    for (Method<double>& method : methods_) {
      if (method.c.empty()) method.c = method.A * Vector<double>(method.b.size(), 1);
      method.b_embedded.clear();
    }
  }

  /// The first tree that differs by more than round-off, or by more than a little.
  [[nodiscard]] std::optional<std::size_t> first_difference(const Slip& slip, bool exactly) const {
    std::optional<std::size_t> first;
    compare(slip, highest_, [&](std::size_t k, double difference) {
      const bool is_near =
          !exactly && step_.is_small(k, difference) && std::abs(difference) <= step_.reach;
      if (!is_near && !step_.is_round_off(k, difference)) first = k;
      return !first;
    });
    return first;
  }

  /// Those that explain all of the difference, the likeliest first.
  [[nodiscard]] std::vector<Slip> slips() const {
    const std::size_t first = first_difference({}, true).value_or(0);
    std::vector<Slip> found;
    for (Slip slip : possible_slips()) {
      if (spares_lower_orders(slip, first) && fit(slip, step_.problem.components[first].order))
        found.push_back(slip);
    }
    std::ranges::stable_sort(found, {}, &Slip::cost);
    return found;
  }

  [[nodiscard]] std::vector<Suspect> suspects_for(const std::vector<Slip>& slips) const {
    std::vector<Suspect> suspects;
    const int s = scheme_.stages();
    for (int rank = 1;
         rank <= std::min(std::ssize(slips), static_cast<std::ptrdiff_t>(most_slips_named));
         ++rank) {
      const Slip& slip = slips[rank - 1];
      const auto add = [&](int part, std::string entry, Coefficient right) {
        suspects.push_back(
            {part_name(scheme_, part), std::move(entry),
             measured_coefficient(slip.value, step_.is_single ? 1e-6 : 1e-13).written,
             in_short(std::move(right)), rank, scheme_.order.value_or(0),
             "the value in " + scheme_.name, false, rank > 1 && slip.cost < slips[0].cost + 0.3});
      };
      if (slip.old_state >= 0)
        add(0, slip.old_state < s ? fmt::format("old_state[{}]", slip.old_state + 1) : "old_state",
            1);
      for (const Entry& entry : slip.entries) {
        const Butcher& method = *parts(scheme_)[entry.part];
        add(entry.part, entry.name(),
            entry.kind == Entry::Kind::c && method.c.empty()
                ? Coefficient(row_sums(method)[entry.row])
                : at(scheme_, entry));
      }
    }
    return suspects;
  }

 private:
  /// Calls `visit` with each tree up to that order and its Φ less the solver's, while it returns
  /// true.
  template <class Visit>
  void compare(const Slip& slip, int order, Visit visit) const {
    Methods<double> methods = methods_;
    for (const Entry& entry : slip.entries) {
      Method<double>& method = methods[entry.part];
      if (slip.moves_times && entry.kind == Entry::Kind::A)
        method.c[entry.row] += slip.value - entry.in(method);
      entry.in(method) = slip.value;
    }
    Vector<double> excess(methods[0].b.size() + 1);
    if (slip.old_state >= 0) excess[slip.old_state] = slip.value - 1;
    TimedStep model(methods);
    for (std::size_t k = 0, count = step_.problem.trees_up_to(order); k < count; ++k) {
      const ProbeComponent& x = step_.problem.components[k];
      model.take(x, excess, x.start);
      if (step_.counts(k) && !visit(k, dot(methods[x.part].b, model.slopes()) +
                                           excess.back() * x.start - step_.weights[k]))
        return;
    }
  }

  [[nodiscard]] std::vector<Slip> possible_slips() const {
    std::vector<Slip> slips;
    for (const Edit& edit : single_edits(methods_, false)) {
      const Group& group = edit.free[0];
      const auto has = [&](Entry::Kind kind) {
        return std::ranges::count(group, kind, &Entry::kind) > 0;
      };
      const double value = group[0].in(methods_[group[0].part]);
      slips.push_back({group, false, -1, edit.cost, value});
      if (has(Entry::Kind::A) && !has(Entry::Kind::c) && !step_.options.autonomous)
        slips.push_back({group, true, -1, edit.cost, value});
    }
    for (int stage = 0; stage <= scheme_.stages(); ++stage)
      slips.push_back({{}, false, stage, 2, 1});
    return slips;
  }

  /// A cheap filter: whether changing this value leaves the low-order trees, which already agree,
  /// undisturbed. Most candidates fail it.
  [[nodiscard]] bool spares_lower_orders(Slip slip, std::size_t first) const {
    bool spares = true;
    slip.value += 0.01;
    compare(slip, step_.problem.components[first].order - 2, [&](std::size_t k, double difference) {
      return spares = step_.is_small(k, difference);
    });
    return spares;
  }

  /// Fits the value to the measured weights up to order `first_order` + 1. Returns whether all
  /// trees then agree.
  bool fit(Slip& slip, int first_order) const {
    const int order = std::min(first_order + 1, highest_);
    Vector<double> scales;
    for (std::size_t k = 0; k < step_.problem.trees_up_to(order); ++k) {
      if (step_.counts(k)) scales.push_back(step_.round_off(k));
    }
    Vector<double> values{slip.value};
    const auto differences = [&](const Vector<double>& x) {
      slip.value = x[0];
      Vector<double> all;
      compare(slip, order,
              [&](std::size_t, double difference) { return all.push_back(difference), true; });
      return all;
    };
    return fit_values(values, differences, scales) <= 1 && !first_difference(slip, true);
  }

  const MeasuredStep& step_;
  const Tableau& scheme_;
  Methods<double> methods_;
  int highest_;
};

/// The entries in which two tableaux of one size differ; nothing for other sizes.
std::optional<std::vector<Suspect>> differing_entries(const Tableau& called,
                                                      const Tableau& scheme) {
  if (called.stages() != scheme.stages() || parts(called).size() != parts(scheme).size())
    return std::nullopt;
  std::vector<Suspect> suspects;
  for (const Entry& entry : entries(called)) {
    const Coefficient& own = at(called, entry);
    const Coefficient right = entry.kind == Entry::Kind::c
                                  ? Coefficient(row_sums(*parts(scheme)[entry.part])[entry.row])
                                  : at(scheme, entry);
    if (std::abs((own.value - right.value).value()) > 1e-8)
      suspects.push_back({part_name(scheme, entry.part), entry.name(), own.written, in_short(right),
                          1, scheme.order.value_or(0), "the value in " + scheme.name});
  }
  return suspects;
}

}  // namespace

bool is_rounding(const Suspect& suspect, const ProbeOptions& options) {
  const Coefficient written(suspect.written.c_str());
  const double move = std::abs((written.value - suspect.suggestion.value).value());
  return move <= std::max(1.99 * written.uncertainty, options.tolerance.value_or(0)) ||
         static_cast<float>(suspect.suggestion.value.value()) ==
             static_cast<float>(written.value.value());
}

std::vector<Tableau> known_schemes(const ProbeProblem& problem) {
  std::vector<Tableau> schemes = problem.parts == 2 ? catalogue() : single_methods();
  for (std::size_t k = 0, count = schemes.size(); k < count; ++k) {
    Tableau lower = schemes[k];
    if (parts(lower)[0]->b_embedded.empty() || parts(lower).back()->b_embedded.empty()) continue;
    for (auto* part : {&lower.explicit_part, &lower.implicit_part}) {
      if (*part) std::swap((*part)->b, (*part)->b_embedded);
    }
    std::swap(lower.order, lower.embedded_order);
    lower.name = "the embedding of " + lower.name;
    schemes.push_back(std::move(lower));
  }
  for (const Tableau& pair : problem.parts == 2 ? std::span<const Tableau>() : catalogue()) {
    for (const bool is_implicit : {false, true}) {
      Tableau& part = schemes.emplace_back(pair);
      (is_implicit ? part.explicit_part : part.implicit_part).reset();
      part.name = fmt::format("the {} part of {}", part_name(part, 0), pair.name);
    }
  }
  return schemes;
}

Resemblance resemblance(const MeasuredStep& step, const std::vector<Tableau>& schemes, int highest,
                        bool have_a_slip, const std::optional<Tableau>& called) {
  Resemblance found;
  for (const Tableau& scheme : schemes) {
    const Fingerprint print(step, scheme, highest);
    if (print.first_difference({}, false)) continue;
    if (!print.first_difference({}, true)) return {scheme, true, true};
    if (!found.scheme) found = {scheme, true};
  }
  double least_cost = INFINITY;
  for (const Tableau& scheme : schemes) {
    if (!have_a_slip || (schemes.size() > 1 && scheme.order < step.problem.order)) continue;
    const Fingerprint print(step, scheme, highest);
    const std::vector<Slip> slips = print.slips();
    if (slips.empty() || slips[0].cost >= least_cost) continue;
    least_cost = slips[0].cost;
    found = {scheme, false, true, print.suspects_for(slips)};
    if (is_rounding(found.suspects[0], step.options) && !print.first_difference({}, false))
      found = {scheme, true};
  }
  if (found.scheme || !called || !have_a_slip) return found;
  std::size_t fewest = schemes.size() == 1 ? SIZE_MAX : std::max(called->stages(), 3);
  for (const Tableau& scheme : schemes) {
    auto suspects = differing_entries(*called, scheme);
    if (!suspects || suspects->empty() || suspects->size() >= fewest ||
        (schemes.size() > 1 && scheme.order < step.problem.order))
      continue;
    fewest = suspects->size();
    found = {scheme, false, false, std::move(*suspects)};
  }
  return found;
}

}  // namespace imexlab::detail
