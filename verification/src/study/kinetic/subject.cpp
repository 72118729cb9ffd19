#include <algorithm>
#include <cmath>

#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/system.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/kinetic/linear_theory.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

/// The size of the terms that a moment is summed from, which its round-off is relative to.
double scale_of(Quantity quantity, double rho, double speed) {
  if (quantity == Quantity::rho) return rho;
  if (quantity == Quantity::u || quantity == Quantity::u2) return speed;
  if (quantity == Quantity::T) return speed * speed;
  return rho * speed * speed * (quantity == Quantity::heat_flux ? speed : 1);
}

QuantityRole role_of(Quantity quantity) {
  if (quantity == Quantity::f) return QuantityRole::state;
  return quantity == Quantity::stress || quantity == Quantity::heat_flux ||
                 quantity == Quantity::shear_stress
             ? QuantityRole::flux
             : QuantityRole::slow;
}

LayerSize layer_of(const Problem& problem) {
  if (problem.settled) return LayerSize::settled;
  if (!starts_near_equilibrium(problem)) return LayerSize::any;
  return problem.gradient ? LayerSize::chapman_enskog : LayerSize::maxwellian;
}

SubjectTraits description_of(const KineticStudy& study) {
  const Setup& setup = study.setup;
  const bool time = study.refinement == Refinement::time;
  SubjectTraits about{.name = {},
                      .state = "f",
                      .levels = time ? "steps" : "nx",
                      .space_order = time ? 0 : (setup.grid.space == Space::fourier ? 20 : 5),
                      .settings = settings_of(setup),
                      .warnings = velocity_warnings(setup)};
  about.layer = layer_of(setup.problem);
  const auto tau = [&](double rho, double T) { return collision_frequency(setup.model, rho, T); };
  about.varying_rate =
      setup.model.eps_profile || tau(1, 1) != tau(1.3, 0.6) || tau(1, 1) != tau(0.4, 2.3);
  for (auto& [key, value] : about.settings) {
    if (time && key == "cfl") value = {};  // the steps replace it
  }
  about.settings.emplace_back("refine", name_of(study.refinement, refinement_names));
  if (time) about.settings.emplace_back("nx", std::vector{setup.grid.nx});
  about.has_proof = !setup.problem.left.T && !setup.problem.right.T;
  if (!time && has_centred_nodes(setup.problem)) {
    about.warnings.emplace_back(
        "The nodes are centres of cells, and two grids are compared by the means of cells. That "
        "shows order 2 at most; --refine time shows the scheme's own.");
  }
  if (setup.model.eps_profile)
    about.warnings.emplace_back(
        "ε varies with x here, so each value of ε is a factor on that profile.");
  if (study.quantity == Quantity::stress && setup.model.velocity_dimensions == 1)
    about.warnings.emplace_back("With one velocity dimension the stress is zero.");
  return about;
}

class KineticSubject final : public Subject {
 public:
  KineticSubject(const KineticStudy& study, bool with_f)
      : Subject(description_of(study)),
        setup_(study.setup),
        in_time_(study.refinement == Refinement::time),
        theory_(study.setup) {
    if (in_time_) about.stiff_time = theory_.stiff_time();
    if (with_f || study.quantity == Quantity::f) quantities_.push_back(Quantity::f);
    quantities_.insert(quantities_.end(),
                       {Quantity::rho, Quantity::heat_flux, Quantity::u, Quantity::T});
    if (setup_.model.velocity_dimensions > 1 || study.quantity == Quantity::stress)
      quantities_.push_back(Quantity::stress);
    if (is_sheared(setup_.problem))
      quantities_.insert(quantities_.end(), {Quantity::u2, Quantity::shear_stress});
    require(std::ranges::count(quantities_, study.quantity) > 0,
            "the quantity {} needs a wall that moves", name_of(study.quantity, quantity_names));
  }

  [[nodiscard]] Job job(const Trial& trial) const override {
    const RunScales run = scales(trial.eps, trial.level);
    Setup setup = with_eps(setup_, trial.eps);
    setup.grid.nx = run.nx;
    return kinetic_job({trial.scheme->imex(), setup, run.dt, {}, quantities_[0] == Quantity::f});
  }

  [[nodiscard]] TrialSolution solution(const Trial& trial, const Record& record,
                                       Norm norm) const override {
    TrialSolution result{.failure = instability(record)};
    if (!result.failure.empty()) return result;
    const RunScales run = scales(trial.eps, trial.level);
    const double floor =
        theory_.round_off_floor(*trial.scheme, run) + (in_time_ ? theory_.collision_drift(run) : 0);
    const auto field = [&](Quantity quantity) -> const std::vector<double>& {
      return record.fields.at(name_of(quantity, quantity_names) + "/0");
    };
    const double rho = norm_of(field(Quantity::rho), norm);
    const double speed =
        norm_of(field(Quantity::u), norm) + std::sqrt(norm_of(field(Quantity::T), norm));
    for (const Quantity quantity : quantities_) {
      const std::vector<double>& values = field(quantity);
      const double scale =
          quantity == Quantity::f ? norm_of(values, norm) : scale_of(quantity, rho, speed);
      result.quantities.push_back(
          {.name = name_of(quantity, quantity_names),
           .values = values,
           .noise = floor * scale,
           .role = role_of(quantity),
           .width = values.size() / run.nx,
           .nesting = has_centred_nodes(setup_.problem) ? Nesting::midway : Nesting::even,
           .failure = instability(record, quantity)});
    }
    return result;
  }

  [[nodiscard]] GrowingMode growing_mode(const Trial& trial) const override {
    return theory_.growing_mode(*trial.scheme, scales(trial.eps, trial.level));
  }

  [[nodiscard]] std::string remedy(const CheckedScheme& scheme, const Study& study) const override {
    std::vector<RunScales> runs;
    for (const int level : study.levels) {
      for (const double eps : study.eps) runs.push_back(scales(eps, level));
    }
    const double given = theory_.cfl(runs[0]);
    const std::optional<double> cfl = theory_.stable_cfl(scheme, runs);
    if (!cfl) return "no CFL number down to a thousandth of this one is stable for all its runs";
    if (*cfl == given)
      return "no linear mode is expected to grow, so the likely cause is that " +
             other_cause(setup_, scheme);
    if (!in_time_) return fmt::format("the study is stable with --cfl {}", brief(*cfl, 2));
    return fmt::format("the study is stable from the CFL number {}, with --steps from {:.0f}",
                       brief(*cfl, 2), std::ceil(study.levels[0] * given / *cfl));
  }

 private:
  [[nodiscard]] RunScales scales(double eps, int level) const {
    if (in_time_) return {eps, setup_.grid.nx, setup_.t_end / level};
    return {eps, level, setup_.cfl * SpaceGrid(setup_.problem, level).dx / setup_.grid.v_max};
  }

  Setup setup_;
  bool in_time_;
  LinearTheory theory_;
  std::vector<Quantity> quantities_;
};

}  // namespace

Study kinetic_study(const KineticStudy& study, bool with_f) {
  // The setup is validated, with IMEX Euler on a small grid, before anything is derived from it.
  Setup small = with_eps(study.setup, 1);
  small.grid.nx = 4;
  const System valid(ImexCoefficients{{{0}}, {1}, {{1}}, {1}}, small.model, small.problem,
                     small.grid);
  if (study.refinement == Refinement::both) (void)time_step(small);

  Study result{std::make_shared<KineticSubject>(study, with_f), study.eps, study.levels,
               name_of(study.quantity, quantity_names), study.norm};
  const Problem& problem = study.setup.problem;
  if (with_f && problem.gradient && !problem.settled && !problem.distribution) {
    KineticStudy settled = study;
    settled.setup.problem.settled = true;
    result.settled = std::make_shared<KineticSubject>(settled, with_f);
  }
  return result;
}

}  // namespace imexlab::detail
