// Half of the starts are random. The others are taken, round by round, near the best pairs so far.
#include "imexlab/detail/design.hpp"

#include <fmt/ranges.h>

#include <mutex>

#include "design/request.hpp"
#include "design/solve.hpp"
#include "imexlab/convergence.hpp"
#include "imexlab/detail/schedule.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail::design {
namespace {

constexpr int starts_in_a_round = 8;
constexpr int parents = 3;
constexpr int written_places = 46;
constexpr std::size_t most_rivals = 3;

/// Identifies the search's source code; a saved start is valid only for the same code.
constexpr std::string_view search_digest =
#include "search.inc"
    ;

Vector<double> flat(const Methods<double>& pair) {
  const Layout layout(pair);
  Vector<double> values;
  for (int k = 0; k < layout.size(); ++k)
    values.push_back(layout.entry(k).in(pair[layout.entry(k).part]));
  return values;
}

/// Entries that a pattern fixes keep their spelling.
Tableau written_out(const DesignRequest& request, const Methods<Real>& pair) {
  Tableau tableau{
      fmt::format("Designed pair of order {} with {} stages", request.order, request.stages),
      request.order};
  if (request.embedding) tableau.embedded_order = request.order - 1;
  const auto row = [](const Vector<Real>& values) {
    std::vector<Coefficient> entries;
    for (const Real& x : values) {
      const std::string digits = inexact(x).decimal(written_places);
      const Rational near = simplest_fraction(x, 1e-50);
      entries.push_back(denominator(near) < 1'000'000'000 ? Coefficient(exact(near))
                                                          : Coefficient(digits.c_str()));
    }
    return entries;
  };
  for (int part = 0; part < 2; ++part) {
    Butcher method{{}, row(pair[part].b), {}, row(pair[part].b_embedded)};
    for (const Vector<Real>& values : pair[part].A) method.A.push_back(row(values));
    (part == 0 ? tableau.explicit_part : tableau.implicit_part) = std::move(method);
  }
  tableau.id = "design";
  return tableau;
}

class DesignSearch {
 public:
  DesignSearch(const DesignRequest& request, Executor& executor,
               std::function<void(double)> on_best)
      : request_(request), executor_(executor), on_best_(std::move(on_best)) {}

  DesignResult run() {
    const int starts = request_.starts > 0 ? request_.starts : (request_.order <= 3 ? 24 : 32);
    for (int next = 0; next < starts;) {
      const int count = std::min(starts - next, next == 0 ? (starts + 1) / 2 : starts_in_a_round);
      run_round(next, count);
      next += count;
    }
    DesignResult result{.starts = starts};
    result.converged =
        static_cast<int>(std::ranges::count(candidates_, true, &Candidate::converged));
    for (const Candidate& candidate : candidates_) {
      if (candidate.converged && !result.found) certify(candidate, result);
    }

    if (result.converged == 0) {
      DesignProblem problem(request_, unknowns_);
      const Vector<double> x = unknowns_.values_in(candidates_[0].pair);
      for (const auto& [what, residual] : problem.unmet(x, 1e-3 * candidates_[0].figure))
        result.unmet.push_back(fmt::format("{} (off by {})", what, brief(residual, 2)));
      if (candidates_[0].figure < 1e-9)
        result.unmet = {"the conditions to 40 digits, as the solution is singular"};
    }
    return result;
  }

 private:
  /// The start, and whether it is near a solution.
  std::pair<Methods<double>, bool> start_of(int index) const {
    std::seed_seq seeds{request_.seed, index};
    std::mt19937_64 random(seeds);
    const Methods<double> base = methods_as<double>(unknowns_.base);
    const auto found = std::ranges::count(candidates_, true, &Candidate::converged);
    const bool given =
        request_.start && (index == 0 || request_.keep == DesignRequest::Keep::nothing);
    if (found == 0 && !given)
      return {unknowns_.filled(base, random_start(unknowns_, request_, random)), false};
    Vector<double> x =
        unknowns_.values_in(found > 0 ? candidates_[index % std::min<long>(found, parents)].pair
                                      : methods_of<double>(*request_.start));
    const double spread = index == 0 ? 0 : 0.03 + 0.2 * uniform_draw(random);
    for (std::size_t k = 0; k < x.size(); ++k) {
      const Entry& entry = unknowns_.places[k][0];
      const bool on_diagonal = entry.kind == Entry::Kind::A && entry.row == entry.column;
      x[k] += (on_diagonal ? 0.1 : 1) * spread * (2 * uniform_draw(random) - 1);
    }
    return {unknowns_.filled(base, x), true};
  }

  Record record_of(Methods<double> start, bool is_near, int index) {
    // Solutions with one value on the diagonal are the easiest to find, and are starts for the
    // rest.
    if (!request_.one_diagonal && !request_.start && !is_near && index % 2 == 0) {
      DesignRequest narrower = request_;
      narrower.one_diagonal = true;
      const Candidate first = solve_from(narrower, start, false);
      start = first.pair;
      is_near = first.converged;
    }
    const Candidate found = solve_from(request_, start, is_near);
    if (found.converged) note(found.figure);
    return {
        {{"entries", flat(found.pair)}, {"outcome", {found.converged ? 1.0 : 0.0, found.figure}}}};
  }

  void note(double constant) {
    const std::lock_guard lock(mutex_);
    if (constant < best_ && on_best_) on_best_(constant);
    best_ = std::min(best_, constant);
  }

  void run_round(int first, int count) {
    std::vector<Later<const Record&>> records;
    for (int index = first; index < first + count; ++index) {
      const auto start = start_of(index);
      records.push_back(executor_.submit(
          {.key = fmt::format("{} {} start {} {} {}", search_digest, key_of(request_), index,
                              start.second, fmt::join(flat(start.first), " ")),
           .cost = 1e5 * std::pow(request_.stages, 4),
           .run = [this, start, index](const JobContext&) {
             return record_of(start.first, start.second, index);
           }}));
    }
    for (const auto& record : records) {
      const Vector<double>& outcome = record().fields.at("outcome");
      Candidate candidate{methods_as<double>(unknowns_.base), outcome[0] == 1, outcome[1]};
      const Layout layout(candidate.pair);
      for (int k = 0; k < layout.size(); ++k)
        layout.entry(k).in(candidate.pair[layout.entry(k).part]) = record().fields.at("entries")[k];
      if (candidate.converged) note(candidate.figure);
      candidates_.push_back(std::move(candidate));
    }
    std::ranges::stable_sort(candidates_, {},
                             [](const Candidate& c) { return std::pair(!c.converged, c.figure); });
  }

  /// `check` has the last word, at a tolerance that only a true solution passes.
  void certify(const Candidate& candidate, DesignResult& result) const {
    auto pair = refined(request_, candidate.pair);
    if (pair && request_.embedding) pair = with_embedding(request_, *pair);
    std::vector<std::string> lacks{"an embedding"};
    if (pair) {
      const Tableau tableau = written_out(request_, *pair);
      lacks = shortfalls(request_, check(tableau, {.tolerance = 1e-40}));
      if (lacks.empty()) result.found = check(tableau);
    }
    result.error_constant = candidate.figure;
    if (result.unmet.empty() || result.found) result.unmet = lacks;
  }

  const DesignRequest& request_;
  Executor& executor_;
  std::function<void(double)> on_best_;
  Unknowns unknowns_ = unknowns_of(request_);
  std::vector<Candidate> candidates_;  ///< the best first
  std::mutex mutex_;
  double best_ = INFINITY;
};

}  // namespace

DesignResult design(const DesignRequest& request, Executor& executor,
                    const std::function<void(double)>& on_best) {
  validate(request);
  return DesignSearch(request, executor, on_best).run();
}

std::vector<Tableau> rivals_of(const CheckResult& design) {
  const int wanted = design.uniform_order.value_or(UniformOrder{}).state;
  std::vector<std::pair<std::pair<int, double>, const Tableau*>> ranked;
  for (const Tableau& scheme : catalogue()) {
    const CheckResult found = check(scheme);
    if (!found.uniform_order || headline(found).level != Headline::Level::sound) continue;
    const int order = found.uniform_order->state;
    DesignRequest request = request_like(scheme);
    request.uniform_order = order;
    const double constant =
        DesignProblem(request, {methods_of<Real>(scheme), {}}).error_constant({});
    const double cost = std::pow(transport_evaluations(coefficients(scheme)), order);
    ranked.push_back(
        {{2 * std::abs(order - wanted) + (order < wanted ? 1 : 0), constant * cost}, &scheme});
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  std::vector<Tableau> rivals;
  for (std::size_t k = 0; k < std::min(most_rivals, ranked.size()); ++k)
    rivals.push_back(*ranked[k].second);
  return rivals;
}

}  // namespace imexlab::detail::design
