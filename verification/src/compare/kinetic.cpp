// What `compare` measures on a kinetic problem beside the ranking.
#include <algorithm>
#include <cmath>

#include "compare/ranking.hpp"
#include "imexlab/detail/amplification.hpp"
#include "study/kinetic/linear_theory.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail::compare {
namespace {

/// ∂T/∂ε at ε = 0, which is extrapolated from ε = h … 6h, far below the time steps.
class LimitRuns {
 public:
  LimitRuns(const CheckedScheme& scheme, Setup setup, Executor& executor)
      : highest_order_(scheme.checked.order.value + 1.3) {
    setup.model.eps_profile = {};
    for (const int steps : {20, 40, 80, 160}) {
      for (int k = 1; k <= 6; ++k) {
        runs_[steps].push_back(executor.submit(
            kinetic_job({scheme.doubles, with_eps(setup, k * h), setup.t_end / steps})));
      }
    }
  }

  /// The slope on the first three levels, if the last three confirm it. They do not if the steps
  /// are unstable, or if |R(∞)| = 1 keeps the solution from being a polynomial in ε.
  [[nodiscard]] std::optional<double> order() const {
    std::map<int, Observable> slopes;
    std::vector<LevelSolution> levels;
    for (const auto& [steps, runs] : runs_) {
      std::vector<std::vector<double>> samples;
      for (const auto& run : runs) {
        if (!instability(run()).empty()) return std::nullopt;
        samples.push_back(moments_of(run()).T);
      }
      slopes[steps] = {"slope", extrapolate(samples, h).second, 1e-14 / h};
      levels.push_back({steps, &slopes[steps]});
    }
    const std::vector<ErrorRow> rows = richardson(levels, {Norm::l1, highest_order_}).rows;
    const bool confirmed =
        rows[1].order && (rows[2].order ? std::abs(*rows[1].order - *rows[2].order) <= 0.35
                                        : rows[2].standing() == CellStatus::round_off);
    return confirmed ? rows[1].order : std::nullopt;
  }

 private:
  static constexpr double h = 1e-5;
  double highest_order_;
  std::map<int, std::vector<Later<const Record&>>> runs_;
};

Study off_equilibrium_study(KineticStudy study) {
  study.setup.problem = with_data(study.setup.problem, InitialData::off_equilibrium);

  return kinetic_study(study, true);
}

/// A case that gives its own f₀ has neither prepared data nor a Maxwellian to disturb.
Later<KineticRanking> kinetic_figures(const CheckedScheme& scheme, const KineticStudy& study,
                                      const std::optional<Study>& disturbed, Executor& executor) {
  Setup contact = study.setup;
  contact.problem_name = Setup().problem_name;
  contact.problem = contact_problem();
  const LimitRuns on_contact(scheme, contact, executor);
  std::optional<LimitRuns> on_problem;
  Later<Measurement> off_equilibrium;
  if (disturbed) {
    on_problem.emplace(scheme, study.setup, executor);
    off_equilibrium = measure(*disturbed, &scheme, executor);
  }
  return [=, &scheme, &disturbed] {
    KineticRanking figures{.limit_order_on_contact = on_contact.order()};
    for (std::size_t k = 0; k < figures.largest_cfl.size(); ++k) {
      figures.largest_cfl.at(k) = scheme.stability.unstable_real_intervals.empty()
                                      ? largest_stable_cfl(scheme.doubles, static_cast<Space>(k))
                                      : 0;
    }
    if (const auto& limit = scheme.checked.limit) figures.predicted_limit_order = limit->order;
    if (!disturbed) return figures;
    figures.limit_order_on_problem = on_problem->order();
    const SubjectTraits& about = disturbed->subject->about;
    const Measurement measurement = off_equilibrium();
    figures.off_equilibrium = measurement[disturbed->quantity].series;
    figures.off_equilibrium_stable =
        first_instability(measurement[disturbed->quantity], about).empty();
    figures.off_equilibrium_envelopes = envelopes_of(measurement, about, &scheme);
    return figures;
  };
}

/// A loose tolerance cannot be met with fewer steps than are stable.
double fewest_stable_steps(const KineticStudy& study, double largest_cfl) {
  const Setup& setup = study.setup;
  const double crossings =
      setup.t_end * setup.grid.v_max * setup.grid.nx / (setup.problem.x_max - setup.problem.x_min);
  return std::min<double>(study.levels[0], std::ceil(crossings / largest_cfl));
}

}  // namespace

KineticStudy comparison_study() {
  return {{"acoustic", acoustic_problem(), {}, {.nx = 16, .nv = 44, .space = Space::fourier}},
          eps_sweep(),
          {100, 200, 400, 800},
          Refinement::time};
}

Comparison compare(const std::vector<Tableau>& tableaux, const KineticStudy& kinetic,
                   Executor& executor, const CompareOptions& options) {
  const Study study = kinetic_study(kinetic, true);
  const auto disturbed = kinetic.setup.problem.distribution
                             ? std::nullopt
                             : std::optional(off_equilibrium_study(kinetic));
  const std::vector<CheckedScheme> schemes(tableaux.begin(), tableaux.end());
  std::vector<std::pair<Later<SchemeRanking>, Later<KineticRanking>>> pending;
  for (const CheckedScheme& scheme : schemes) {
    Later<SchemeRanking> ranking = assess(study, &scheme, options, executor);
    pending.emplace_back(std::move(ranking), kinetic_figures(scheme, kinetic, disturbed, executor));
  }
  const Space space = kinetic.setup.grid.space;
  std::vector<SchemeRanking> rankings;
  for (const auto& [ranking, figures] : pending) {
    SchemeRanking& r = rankings.emplace_back(ranking());
    r.kinetic = figures();
    if (r.cost && r.cost->extrapolated) {
      const double fewest =
          fewest_stable_steps(kinetic, r.kinetic->largest_cfl.at(static_cast<std::size_t>(space)));
      r.cost = r.cost_of(std::max(r.cost->steps, fewest), options.solve_weight);
      r.cost->extrapolated = true;
    }
  }
  Comparison comparison = ranked(std::move(rankings), schemes, study, options);
  comparison.settings.emplace_back("disequilibrium", disequilibrium);
  comparison.cfl_space = space == Space::fourier ? Space::weno5 : space;
  return comparison;
}

}  // namespace imexlab::detail::compare
