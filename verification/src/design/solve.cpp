// The equations come first, then the inequalities, and only then the error constant. Taken together
// from the start, they lead to near misses: pairs whose conditions hold to 1e-6, and never better.
#include "design/solve.hpp"

#include "conditions/algebra/least_squares.hpp"
#include "conditions/algebra/newton.hpp"
#include "design/descent.hpp"

namespace imexlab::detail::design {
namespace {

constexpr double solved = 1e-13;

/// An inequality may be missed by this much, since each includes a larger safety margin.
constexpr double tolerable_excess = 1e-4;

double equation_residual(DesignProblem& problem, const Vector<double>& x) {
  return max_norm(problem.residuals(x, {.bounds = 0}));
}

double largest_residual(DesignProblem& problem, const Vector<double>& x) {
  const double largest = max_norm(problem.residuals(x, {}));
  return std::isnan(largest) ? INFINITY : largest;
}

/// Many conditions are products, which vanish with one factor. Where that is an entry, the solution
/// is singular until the entry is fixed at zero.
Unknowns without_small(const Unknowns& unknowns, const Methods<double>& pair, double threshold) {
  Unknowns kept{unknowns.base, {}};
  for (const std::vector<Entry>& group : unknowns.places) {
    if (std::abs(group[0].in(pair[group[0].part])) > threshold) kept.places.push_back(group);
  }
  return kept;
}

/// Newton's method to a residual of 1e-55, with the Jacobian fixed at the start. The conditions are
/// redundant, so ridge regularisation damps the directions in which it is nearly singular.
std::optional<Methods<Real>> refine(DesignProblem& problem, const Vector<double>& start) {
  constexpr double least_slope = 1e-10;
  const Emphasis equations{.bounds = 0, .reach = 0.5};
  const Matrix<double> columns =
      problem.jacobian(start, problem.residuals(start, equations), equations);
  Vector<Real> x(start.begin(), start.end());
  const auto residuals = [&](int /*iteration*/) {
    return doubles(problem.equations(x, equations.reach));
  };
  Matrix<double> J(residuals(0).size());
  for (std::size_t t = 0; t < J.size(); ++t) {
    for (const Vector<double>& slopes : columns) J[t].push_back(slopes[t] / least_slope);
  }
  const RidgeSolver solve(J);
  const auto correct = [&](Vector<double> r) {
    const double size = max_norm(r);
    for (double& value : r) value /= size;
    const Vector<double> step = solve(r);
    for (std::size_t k = 0; k < x.size(); ++k) x[k] -= step[k] * (size / least_slope);
  };
  if (refine_values(residuals, correct, 1e-55, 10, x.empty() ? 0 : 60) != 0) return std::nullopt;
  return problem.unknowns().filled(problem.unknowns().base, x);
}

/// Takes a pair that nearly meets the request onto the conditions.
Candidate settle(const DesignRequest& request, const Unknowns& unknowns, Methods<double> pair) {
  for (const double small : {1e-7, 1e-4, 2e-3}) {
    DesignProblem problem(request, without_small(unknowns, pair, small));
    Vector<double> x = problem.unknowns().values_in(pair);
    descend(problem, x, {.reach = 1.5}, {20, solved, 0.3});
    descend(problem, x, {.bounds = 0, .reach = 1.5}, {40, solved, 0.5});
    pair = problem.pair_at(x);
    if (largest_residual(problem, x) > tolerable_excess) break;
    if (equation_residual(problem, x) < 1e-11 && refined(request, pair))
      return {pair, true, problem.error_constant(x)};
  }
  return {pair};
}

}  // namespace

Candidate solve_from(const DesignRequest& request, const Methods<double>& start, bool is_near) {
  DesignProblem problem(request, unknowns_of(request));
  const Unknowns& unknowns = problem.unknowns();
  Vector<double> x = unknowns.values_in(start);
  const auto miss = [&] {
    return Candidate{problem.pair_at(x), false, largest_residual(problem, x)};
  };
  // Left free, the diagonal sinks to where the errors are small but no A-stable solution lies.
  const double diagonal = is_near ? 0 : start[1].A.back().back();
  descend(problem, x, {.bounds = 0, .reach = 0.5, .diagonal = diagonal}, {60, solved, 0.1});
  descend(problem, x, {.bounds = 0, .reach = 1.5}, {30, solved, 0.3});
  descend(problem, x, {.bounds = 0.1, .reach = 1.5}, {60, solved, 0.1});
  descend(problem, x, {.reach = 1.5}, {30, solved, 0.1});
  if (largest_residual(problem, x) > 1e-5) return miss();

  const Vector<double> feasible = x;
  for (const double boldness : {0.3, 0.03}) {
    x = feasible;
    descend(problem, x, {boldness, 1, 2}, {60, 0, 0.02});
    descend(problem, x, {boldness / 6, 1, 2}, {100, 0, 0.01});
    descend(problem, x, {boldness / 60, 1, 2}, {30, 0, 0.02});
    if (Candidate found = settle(request, unknowns, problem.pair_at(x)); found.converged)
      return found;
  }
  x = feasible;
  const Candidate found = settle(request, unknowns, problem.pair_at(x));
  return found.converged ? found : miss();
}

std::optional<Methods<Real>> refined(const DesignRequest& request, const Methods<double>& pair) {
  DesignProblem problem(request, without_small(unknowns_of(request), pair, 1e-9));
  return refine(problem, problem.unknowns().values_in(pair));
}

std::optional<Methods<Real>> with_embedding(const DesignRequest& request, Methods<Real> pair) {
  const Methods<double> main = methods_as<double>(pair);
  DesignRequest lower{.order = request.order - 1,
                      .stages = request.stages,
                      .type = request.type,
                      .largest_entry = request.largest_entry};
  // Prefer an embedding that is uniformly accurate too, and that has no weight on the last stage if
  // the explicit part has none, since that would cost one more transport term.
  for (int uniform = std::min(request.uniform_order, lower.order); uniform >= 1; --uniform) {
    for (const bool frugal : {true, false}) {
      lower.uniform_order = uniform;
      Unknowns weights{pair, {}};
      for (int i = 0; i < request.stages; ++i) {
        if (!frugal || i + 1 < request.stages || main[0].b[i] != 0)
          weights.places.push_back({{0, Entry::Kind::b, i}});
        if (i > 0 || request.type != SchemeType::ARS)
          weights.places.push_back({{1, Entry::Kind::b, i}});
      }
      DesignProblem problem(lower, weights, main);
      Vector<double> x = weights.values_in(main);
      for (std::size_t k = 0; k < x.size(); ++k)
        x[k] += 0.1 * std::sin(static_cast<double>(k * k + 1));
      for (const double distance : {0.1, 0.01, 1e-3, 0.0})
        descend(problem, x, {distance}, {60, solved, 0.01});
      const auto embedded = largest_residual(problem, x) < 1e-9 ? refine(problem, x) : std::nullopt;
      if (!embedded) continue;
      for (int part = 0; part < 2; ++part) pair[part].b_embedded = (*embedded)[part].b;
      return pair;
    }
  }
  return std::nullopt;
}

}  // namespace imexlab::detail::design
