// Several runs of one case and its references: their profiles together, and their distances.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/kinetic/case_findings.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

/// Beyond these, only the last output time is drawn.
constexpr std::size_t most_figures = 4;
constexpr std::size_t most_curves = 7;

class Overlay {
 public:
  Overlay(const Case& problem, CaseSolutions solutions, std::size_t schemes)
      : problem_(problem), all_(std::move(solutions)), schemes_(schemes) {}

  /// Names what tells a run from the others in its figure.
  [[nodiscard]] std::string label(const CaseSolution& run, bool with_eps) const {
    std::vector<std::string> parts;
    if (schemes_ > 1 || !all_.references.empty()) parts.push_back(run.name);
    if (with_eps && problem_.eps.size() > 1) parts.push_back("ε = " + power_of_ten(run.eps));
    if (problem_.nx.size() > 1) parts.push_back(fmt::format("{} nodes", run.nx));
    return parts.empty() ? run.name : join(parts, ", ");
  }

  void add_failures(Findings& findings) const {
    std::vector<std::string> lines;
    for (const auto* list : {&all_.runs, &all_.references}) {
      for (const CaseSolution& run : *list) {
        if (run.record.failure.empty()) continue;
        lines.push_back(fmt::format("{} blew up at ε = {} on {} nodes: {}", run.name,
                                    brief(run.eps), run.nx, run.record.failure));
      }
    }
    findings.failure = join(lines, ". ");
  }

  void add_figures(Findings& findings) const {
    const bool together = all_.references.empty() && all_.runs.size() <= most_curves;
    const std::size_t groups = together ? 1 : problem_.eps.size();
    for (std::size_t e = 0; e < groups; ++e) {
      const bool all_times =
          groups * problem_.times.size() * (problem_.zoom ? 2 : 1) <= most_figures;
      for (std::size_t t = all_times ? 0 : last(); t <= last(); ++t) {
        const bool names_eps = !together || problem_.eps.size() == 1;
        const std::string eps = fmt::format("{}", problem_.eps[e]);
        const std::string time =
            is_steady(t) ? "the steady state" : fmt::format("t = {:g}", problem_.times[t]);
        const auto profiles =
            profiles_at(t, together ? std::nullopt : std::optional(problem_.eps[e]));
        if (profiles.empty()) continue;
        add_profiles(
            findings, problem_,
            {fmt::format("profiles{}-t{}", names_eps ? "-eps" + eps : "", problem_.times[t]),
             fmt::format("The moments at {}{}.", time,
                         names_eps && !problem_.setup.model.eps_profile
                             ? ", for ε = " + power_of_ten(problem_.eps[e])
                             : ""),
             moment_panels(profiles)});
      }
    }
  }

  /// Without a reference, the first scheme on the finest grid serves as one.
  [[nodiscard]] Dataset distances() const {
    using enum Column::Kind;
    Dataset table{"distances",
                  "Relative L1 distance from",
                  {{"reference", "", heading},
                   {"scheme", "Scheme"},
                   {"eps", problem_.setup.model.eps_profile ? "Factor on ε" : "ε"},
                   {"nx", "Nodes"},
                   {"t", "t"},
                   {"rho", "ρ", error},
                   {"u", "u", error},
                   {"T", "T", error},
                   {"heat_flux", "Heat flux", error}}};
    if (is_sheared(problem_.setup.problem)) table.columns.push_back({"u2", "u₂", error});
    if (problem_.steady > 0) table.columns.push_back({"reference_t", "Its own t"});
    for (const CaseSolution& from : all_.references.empty() ? all_.runs : all_.references) {
      const bool is_run = all_.references.empty();
      if (is_run && &from != finest_run(from.eps)) continue;
      const std::string name =
          is_run ? fmt::format("{} on {} nodes", from.name, from.nx) : from.name;
      for (const CaseSolution& run : all_.runs) {
        for (std::size_t t = 0; t <= last() && run.eps == from.eps && &run != &from; ++t) {
          const auto own = output_of(run, t);
          const auto other = output_of(from, t);
          if (!own || !other) continue;
          std::vector<Value> row{name, run.name, run.eps, run.nx, run.times[*own]};
          const Moments& m = run.profiles[*own];
          add_distances(row, m, profile_at(problem_, from, *other, m.x));
          if (problem_.steady > 0) row.emplace_back(from.times[*other]);
          table.rows.push_back(std::move(row));
        }
      }
    }
    return table;
  }

  [[nodiscard]] Dataset profiles() const {
    Dataset table{"profiles",
                  "",
                  {{"solution", ""}, {"eps", ""}, {"nx", ""}, {"t", ""}},
                  {},
                  Dataset::Use::csv};
    const std::size_t fields =
        is_sheared(problem_.setup.problem) ? moment_fields.size() : moment_fields.size() - 2;
    for (std::size_t q = 0; q < fields; ++q)
      table.columns.push_back({replace_all(moment_fields[q].first, "-", "_"), ""});
    for (const auto* list : {&all_.runs, &all_.references}) {
      for (const CaseSolution& run : *list) {
        for (std::size_t t = 0; t < run.times.size(); ++t) {
          const Moments& m = run.profiles[t];
          for (std::size_t i = 0; i < m.x.size(); ++i) {
            auto& row = table.rows.emplace_back(
                std::vector<Value>{run.name, run.eps, run.nx, run.times[t]});
            for (std::size_t q = 0; q < fields; ++q)
              row.emplace_back((m.*moment_fields[q].second)[i]);
          }
        }
      }
    }
    return table;
  }

  [[nodiscard]] const CaseSolutions& all() const { return all_; }

 private:
  [[nodiscard]] std::size_t last() const { return problem_.times.size() - 1; }
  [[nodiscard]] bool is_steady(std::size_t t) const { return problem_.steady > 0 && t == last(); }

  /// The first on the finest grid, of those that did not blow up.
  [[nodiscard]] const CaseSolution* finest_run(double eps) const {
    const CaseSolution* found = nullptr;
    for (const CaseSolution& run : all_.runs) {
      if (run.eps == eps && run.record.failure.empty() && (found == nullptr || run.nx > found->nx))
        found = &run;
    }
    return found;
  }

  /// Which of its outputs a solution has for the case's time t. A steady one serves for all later.
  [[nodiscard]] static std::optional<std::size_t> output_of(const CaseSolution& run,
                                                            std::size_t t) {
    if (t < run.times.size()) return t;
    if (run.times.empty() || !run.record.failure.empty()) return std::nullopt;
    return run.times.size() - 1;
  }

  [[nodiscard]] std::vector<std::pair<std::string, Moments>> profiles_at(
      std::size_t t, std::optional<double> eps) const {
    std::vector<std::pair<std::string, Moments>> profiles;
    for (const auto* list : {&all_.runs, &all_.references}) {
      for (const CaseSolution& run : *list) {
        const auto output = output_of(run, t);
        if (!output || run.eps != eps.value_or(run.eps)) continue;
        Moments& m = profiles
                         .emplace_back(list == &all_.runs ? label(run, !eps) : run.name,
                                       run.profiles[*output])
                         .second;
        if (!run.has_fluxes) m.stress = m.heat_flux = {};
      }
    }
    return profiles;
  }

  /// A quantity that is zero in the reference, but for round-off, has no relative distance. Nor has
  /// u in a steady flow along a wall.
  void add_distances(std::vector<Value>& row, const Moments& m, const Moments& reference) const {
    const double speed = std::sqrt(norm_of(reference.T, Norm::l1));
    const double rho = norm_of(reference.rho, Norm::l1);
    for (const auto& [field, scale] : {std::pair{&Moments::rho, rho},
                                       {&Moments::u, speed},
                                       {&Moments::T, speed * speed},
                                       {&Moments::heat_flux, rho * speed * speed * speed},
                                       {&Moments::u2, speed}}) {
      if ((m.*field).empty()) continue;
      const bool vanishes =
          norm_of(reference.*field, Norm::l1) < 1e-12 * scale ||
          (field == &Moments::u && problem_.steady > 0 && has_walls(problem_.setup.problem));
      row.push_back(vanishes ? Value() : Value(relative_distance(m.*field, reference.*field)));
    }
  }

  const Case& problem_;
  CaseSolutions all_;
  std::size_t schemes_;
};

}  // namespace

Findings overlay(const Case& problem, const std::vector<Tableau>& schemes, Executor& executor) {
  std::vector<std::string> names;
  for (const Tableau& scheme : schemes) {
    require(std::ranges::count(names, label_of(scheme)) == 0, "two schemes are called {}",
            quote(label_of(scheme)));
    names.push_back(label_of(scheme));
  }
  const Overlay overlay(problem, solve_all(problem, schemes, executor), schemes.size());
  Findings findings = start_findings(problem, names);
  const CaseSolutions& all = overlay.all();
  findings.warnings.insert(findings.warnings.end(), all.warnings.begin(), all.warnings.end());
  std::vector<std::string> references;
  for (std::size_t k = 0; k < problem.references.size(); ++k) {
    const CaseSolution& reference = all.references[k];
    references.push_back(reference.exact
                             ? reference.name
                             : fmt::format("{} on {} nodes", reference.name, reference.nx));
  }
  if (!references.empty()) findings.settings.emplace_back("reference", join(references, "; "));
  overlay.add_failures(findings);
  overlay.add_figures(findings);
  findings.datasets = {overlay.distances(), overlay.profiles()};
  std::vector<std::string> labels;
  for (const CaseSolution& run : all.runs) labels.push_back(overlay.label(run, true));
  add_records(findings, problem, all.runs, labels);
  return findings;
}

}  // namespace imexlab::detail
