// One kinetic step and one step of the limit scheme start from the same state, for several small ε.
// Their difference is extrapolated to ε = 0: its value tests the Euler limit, and its slope B and
// ω.
#include <algorithm>
#include <cmath>

#include "imexlab/check.hpp"
#include "imexlab/detail/navier_stokes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "paper/experiments.hpp"
#include "study/kinetic/runs.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

constexpr int samples = 6;

/// A defect below this is round-off of the extrapolation.
constexpr double negligible = 1e-6;

Setup limit_setup() {
  return {.model = es_bgk_model(),
          .grid = {.nx = 24, .nv = 64, .v_max = 12, .space = Space::fourier, .reduced = true}};
}

/// (ρ, ρu, E) of `m`, less those of `other`.
std::vector<double> conserved_difference(const Moments& m, const Moments& other) {
  const auto conserved = [](const Moments& w, std::size_t i) {
    return std::array{w.rho[i], w.rho[i] * w.u[i], w.rho[i] * (w.u[i] * w.u[i] / 2 + w.T[i])};
  };
  std::vector<double> difference;
  for (std::size_t i = 0; i < m.x.size(); ++i) {
    for (std::size_t c = 0; c < 3; ++c)
      difference.push_back(conserved(m, i)[c] - conserved(other, i)[c]);
  }
  return difference;
}

Moments fluid_step(ImexCoefficients pair, const ViscousTableau& viscous, const Setup& setup,
                   double dt) {
  for (std::size_t i = 0; i < pair.implicit_b.size(); ++i) {
    pair.implicit_b[i] = viscous.omega[i].value();
    for (std::size_t j = 0; j < pair.implicit_b.size(); ++j)
      pair.implicit_a[i][j] = viscous.B[i][j].value();
  }
  NavierStokes solver(setup.model, setup.problem, setup.grid.nx, setup.grid.space);
  solver.step(pair, dt);
  return solver.moments();
}

LimitDefects defects_at(const ImexCoefficients& pair, const LimitScheme& limit, double dt) {
  double least_diagonal = 1;
  for (std::size_t k = 0; k < pair.implicit_b.size(); ++k) {
    if (pair.implicit_a[k][k] != 0)
      least_diagonal = std::min(least_diagonal, std::abs(pair.implicit_a[k][k]));
  }
  const double h = 1e-2 * dt * least_diagonal;
  std::vector<std::vector<double>> change, full, as_in_theorem;
  for (int k = 1; k <= samples; ++k) {
    const Setup setup = with_eps(limit_setup(), k * h);
    Solver solver(pair, setup.model, setup.problem, setup.grid);
    const Moments start = solver.moments();
    solver.step(dt);
    const Moments end = solver.moments();
    change.push_back(conserved_difference(end, start));
    full.push_back(conserved_difference(end, fluid_step(pair, limit.full, setup, dt)));
    as_in_theorem.push_back(
        conserved_difference(end, fluid_step(pair, limit.as_in_theorem, setup, dt)));
  }
  const auto size = [](const std::vector<double>& values) { return norm_of(values, Norm::l1); };
  const auto [step, viscous_part] = extrapolate(change, h);
  // A scheme may have no O(ε) part at all; the true one is about 3Δt here.
  const double viscous = std::max(size(viscous_part), 0.1 * dt);
  // The difference at ε = 0 is tested apart, so its slope is the limit of difference/ε. That
  // amplifies round-off far less than differentiating does.
  const auto slope = [&](std::vector<std::vector<double>> differences) {
    for (int k = 1; k <= samples; ++k) {
      for (double& value : differences[k - 1]) value /= k * h;
    }
    return size(extrapolate(differences, h).first) / viscous;
  };
  return {dt, size(extrapolate(full, h).first) / size(step), slope(full), slope(as_in_theorem)};
}

std::vector<Claim> coefficient_claims(const std::vector<Tableau>& schemes) {
  int third_order = 0;
  int holding = 0;
  std::vector<std::string> orders;
  std::vector<std::string> residuals;
  for (const Tableau& scheme : schemes) {
    const CheckResult result = check(scheme);
    third_order += result.order.value == 3 ? 1 : 0;
    orders.push_back(
        fmt::format("{}: order {}, {}", scheme.name, result.order.value, exactness(result.order)));
    if (!scheme.id.starts_with("imex-ii") || !result.type_ii_conditions) continue;
    holding += result.type_ii_conditions->hold ? 1 : 0;
    residuals.push_back(fmt::format(
        "{} for {}", brief(result.type_ii_conditions->stage_residuals[0]), scheme.name));
  }
  return {{"The four schemes are of third order.", verdict_of(third_order, 4),
           join(orders, "; ") + "."},
          {"IMEX-II-GSA3 and IMEX-II-ISA3 meet the type II conditions.", verdict_of(holding, 2),
           "The residual at stage 2 is " + join(residuals, " and ") + "."}};
}

}  // namespace

std::vector<LimitDefects> limit_defects(const Tableau& scheme) {
  const ImexCoefficients pair = coefficients(scheme);
  const auto limit = check(scheme).limit;
  if (!limit)
    refuse("{} is of neither type I nor II, so it has no limit schemes to compare with",
           quote(label_of(scheme)));
  return {defects_at(pair, *limit, 0.08), defects_at(pair, *limit, 0.04),
          defects_at(pair, *limit, 0.02)};
}

Findings measure_theorems(const std::vector<Tableau>& schemes) {
  using enum Column::Kind;
  Dataset table{"defects",
                "One kinetic step against the limit scheme",
                {{"scheme", "Scheme"},
                 {"dt", "Δt"},
                 {"euler", "Euler limit", error},
                 {"full", "O(ε), full form", error},
                 {"as_in_theorem", "O(ε), paper's B and ω", error}}};
  Panel full{"Full form of B and ω",
             {"Δt", true, {0.02, 0.04, 0.08}},
             {"relative defect of the O(ε) part", true}};
  Panel shortened{"B and ω as in the paper",
                  full.x,
                  full.y,
                  {reference_slope(0.08, 1, 0.02, 1), reference_slope(0.08, 1e-3, 0.02, 2)}};
  std::array<double, 3> worst{};
  std::array<int, 3> holding{};
  for (const Tableau& scheme : schemes) {
    Curve& first =
        full.curves.emplace_back(Curve{scheme.name.empty() ? label_of(scheme) : scheme.name});
    Curve& second = shortened.curves.emplace_back(first);
    std::array<double, 3> largest{};
    for (const LimitDefects& d : limit_defects(scheme)) {
      table.rows.push_back({label_of(scheme), d.dt, d.euler, d.full, d.as_in_theorem});
      first.x.push_back(d.dt);
      first.y.push_back(d.full);
      second.y.push_back(d.as_in_theorem);
      largest = {std::max(largest[0], d.euler), std::max(largest[1], d.full),
                 std::max(largest[2], d.as_in_theorem)};
    }
    second.x = first.x;
    for (std::size_t k = 0; k < 3; ++k) {
      worst[k] = std::max(worst[k], largest[k]);
      holding[k] += largest[k] < negligible ? 1 : 0;
    }
  }
  Findings findings{.key = "theorems",
                    .title = "The Euler and Navier–Stokes limits, measured",
                    .settings = settings_of(limit_setup()),
                    .datasets = {table}};
  std::erase_if(findings.settings,
                [](const auto& setting) { return is_one_of(setting.first, "t_end cfl"); });
  findings.settings.emplace_back("nx", limit_setup().grid.nx);
  findings.paragraphs = {
      "One step from prepared data, extrapolated to ε = 0, in the relative L1 norm of (ρ, ρu, E). "
      "A defect below 1e-6 is round-off of the extrapolation."};
  findings.plots = {
      {"theorems",
       "How far the O(ε) part of a kinetic step is from the Navier–Stokes step built from B and ω.",
       {full, shortened}}};
  const std::array statements{
      "As ε → 0, a kinetic step becomes the explicit scheme for the Euler equations.",
      "Its O(ε) part is the Navier–Stokes step with the full B and ω.",
      "That also holds with B and ω as Boscarino and Cho simplify them."};
  for (std::size_t k = 0; k < 3; ++k) {
    findings.claims.push_back(
        {statements[k], verdict_of(holding[k], static_cast<int>(schemes.size())),
         fmt::format("It holds for {} of {} schemes; the largest defect is {}.", holding[k],
                     schemes.size(), brief(worst[k], 2))});
  }
  return findings;
}

Findings theorems(const ExperimentOptions& /*options*/, Executor& /*executor*/) {
  Findings findings = measure_theorems(paper_schemes());
  const std::vector<Claim> claims = coefficient_claims(paper_schemes());
  findings.claims.insert(findings.claims.begin(), claims.begin(), claims.end());
  return findings;
}

}  // namespace imexlab::detail
