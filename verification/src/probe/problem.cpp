#include "probe/problem.hpp"

#include <map>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace detail {
namespace {

/// The last order, which only has to fail, keeps all its trees if they are no more than this.
constexpr std::size_t most_last_trees = 600;

using Components = std::vector<ProbeComponent>;

ProbeComponent component_of(const TimedTree& tree, const Components& earlier) {
  ProbeComponent x{tree,
                   std::ldexp(1, 4 - 4 * tree.order),
                   std::ldexp(0.75, -std::ilogb(tree.density)),
                   tree.power > 0,
                   1U << static_cast<unsigned>(tree.part),
                   tree.power + tree.children.size() < 2};
  for (const int child : tree.children) {
    x.is_timed = x.is_timed || earlier[child].is_timed;
    x.is_tall = x.is_tall && earlier[child].is_tall;
    x.parts |= earlier[child].parts;
  }
  return x;
}

void find_twins(Components& all) {
  std::map<std::tuple<int, int, std::vector<int>>, int> places;
  for (int k = 0; k < std::ssize(all); ++k)
    places[{all[k].part, all[k].power, all[k].children}] = k;
  for (ProbeComponent& x : all) {
    int power = x.power;
    std::vector<int> children;
    for (const int child : x.children) {
      if (all[child].order == 1 && all[child].part == x.part) {
        ++power;
      } else {
        children.push_back(all[child].twin);
      }
    }
    std::ranges::sort(children);
    if (const auto twin = places.find({x.part, power, children}); twin != places.end())
      x.twin = twin->second;
  }
}

std::string product_text(const ProbeProblem& problem, std::size_t k) {
  const auto accent = [&](int part) {
    return std::string(problem.parts == 2 && part == 0 ? "\u0303" : "");
  };
  const auto raised = [](const std::string& factor, bool is_leaf, std::ptrdiff_t power) {
    return power == 1
               ? factor
               : (is_leaf ? factor : "(" + factor + ")") + raised_digits(static_cast<int>(power));
  };
  const ProbeComponent& x = problem.components[k];
  std::vector<std::string> factors;
  if (x.power > 0) factors.push_back(raised("τ" + accent(x.part), true, x.power));
  for (auto child = x.children.begin(); child != x.children.end();) {
    const ProbeComponent& branch = problem.components[*child];
    const auto repeats = std::ranges::count(x.children, *child);
    const std::string matrix = accent(branch.part).empty() ? "A" : "Ã";
    factors.push_back(raised(
        branch.order == 1 ? "c" + accent(branch.part) : matrix + product_text(problem, *child),
        branch.order == 1, repeats));
    child += repeats;
  }
  return factors.size() == 1 ? factors[0] : "(" + join(factors, "∘") + ")";
}

/// The term's values, and a note of the call.
Probe::State term(ProbeState& state, int part, double t, const Probe::State& y) {
  const Components& all = state.problem.components;
  require(y.size() == all.size(), "the state has {} components, but the probe has {}", y.size(),
          all.size());
  if (state.calls.size() < most_noted_calls)
    state.calls.push_back(
        {part,
         t,
         {y.begin(), y.begin() + static_cast<std::ptrdiff_t>(
                                     std::min(state.problem.trees, most_noted_components))}});
  const Vector<double> u = state.problem.reduced(y);
  Probe::State rate(y.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (all[k].part == part)
      rate[k] = all[k].scale / Probe::h * state.problem.slope(k, tau_of(t), u);
  }
  return rate;
}

}  // namespace

/// A low claim gets more trees than it needs, since they tell schemes apart.
ProbeProblem::ProbeProblem(int claimed, bool is_pair)
    : order(claimed), parts(is_pair ? 2 : 1), highest(std::max(claimed, is_pair ? 3 : 4) + 1) {
  require(claimed >= 1 && claimed <= (is_pair ? 5 : 8),
          "the order {} is outside the limits of a probe: 1 to 8, and to 5 for a pair", claimed);
  std::vector<TimedTree> forest;
  for (int size = 1; size <= highest; ++size) {
    grow_timed_trees(forest, parts, size);
    const bool is_thinned = size == highest && forest.size() - components.size() > most_last_trees;
    for (const TimedTree& tree : std::span(forest).subspan(components.size())) {
      ProbeComponent x = component_of(tree, components);
      if (!is_thinned || !x.is_timed || x.children.empty()) components.push_back(std::move(x));
    }
  }
  trees = components.size();
  find_twins(components);
  // The counters, u′ = τ³² and u′ = τ⁴⁷, reveal substeps. Their scale of 2⁻⁷⁰ is too small to
  // affect an error control.
  for (const int power : {32, 47})
    components.push_back({{0, power, {}, power + 1, power + 1.0}, 0x1p-70, 0x3p-7});
  mirrors = trees_up_to(is_pair ? 2 : 3);
  for (std::size_t k = 0; k < mirrors; ++k) {
    ProbeComponent mirror = components[k];
    mirror.scale *= -0.25;
    for (int& child : mirror.children) child += static_cast<int>(trees + counters);
    components.push_back(std::move(mirror));
  }
}

std::size_t ProbeProblem::trees_up_to(int size) const {
  return std::ranges::upper_bound(std::span(components).first(trees), size, {}, &TimedTree::order) -
         std::span(components).first(trees).begin();
}

Vector<double> ProbeProblem::reduced(std::span<const double> y) const {
  Vector<double> u(y.size());
  for (std::size_t k = 0; k < u.size(); ++k)
    u[k] = y[k] / components[k].scale - components[k].start;
  return u;
}

double ProbeProblem::slope(std::size_t k, double tau, const Vector<double>& u) const {
  double product = std::pow(tau, components[k].power);
  for (const int child : components[k].children) product *= u[child];
  return product;
}

std::string ProbeProblem::formula(std::size_t k) const {
  const std::string b = parts == 2 && components[k].part == 0 ? "b\u0303" : "b";
  return components[k].order == 1 ? "Σ" + b : b + "ᵀ" + product_text(*this, k);
}

}  // namespace detail

using detail::ProbeComponent;
using detail::tau_of;

Probe::Probe(int order, bool imex)
    : state_(std::make_shared<detail::ProbeState>(detail::ProbeState{{order, imex}})) {}

Probe::State Probe::exact(double t) const {
  State y;
  for (const ProbeComponent& x : state_->problem.components)
    y.push_back(x.scale * (x.start + std::pow(tau_of(t), x.order) / x.density));
  return y;
}

Probe::State Probe::f(double t, const State& y) const { return detail::term(*state_, 0, t, y); }

Probe::State Probe::g(double t, const State& y) const {
  detail::require(state_->problem.parts == 2, "only the probe for a pair has a term g");
  return detail::term(*state_, 1, t, y);
}

/// Each component depends on earlier ones alone.
Probe::State Probe::solve(double t, double w, const State& r) const {
  const detail::ProbeProblem& problem = state_->problem;
  detail::require(r.size() == problem.components.size(),
                  "the state has {} components, but the probe has {}", r.size(),
                  problem.components.size());
  State y = r;
  State u = problem.reduced(r);
  for (std::size_t k = 0; k < y.size(); ++k) {
    const ProbeComponent& x = problem.components[k];
    if (x.part + 1 != problem.parts) continue;
    const double change = w / h * problem.slope(k, tau_of(t), u);
    u[k] += change;
    y[k] += x.scale * change;
  }
  (void)detail::term(*state_, problem.parts - 1, t, y);
  return y;
}

Probe::State Probe::jacobian(double t, const State& y, bool of_g) const {
  const detail::ProbeProblem& problem = state_->problem;
  const std::size_t n = problem.components.size();
  detail::require(y.size() == n, "the state has {} components, but the probe has {}", y.size(), n);
  const State u = problem.reduced(y);
  State J(n * n);
  for (std::size_t k = 0; k < n; ++k) {
    const ProbeComponent& x = problem.components[k];
    for (std::size_t left_out = 0; x.part == (of_g ? 1 : 0) && left_out < x.children.size();
         ++left_out) {
      double product = x.scale / h * std::pow(tau_of(t), x.power) /
                       problem.components[x.children[left_out]].scale;
      for (std::size_t j = 0; j < x.children.size(); ++j)
        product *= j == left_out ? 1 : u[x.children[j]];
      J[k * n + x.children[left_out]] += product;
    }
  }
  return J;
}

Probe::State Probe::time_derivative(double t, const State& y, bool of_g) const {
  const detail::ProbeProblem& problem = state_->problem;
  detail::require(y.size() == problem.components.size(),
                  "the state has {} components, but the probe has {}", y.size(),
                  problem.components.size());
  const State u = problem.reduced(y);
  State rate(y.size());
  for (std::size_t k = 0; k < y.size(); ++k) {
    const ProbeComponent& x = problem.components[k];
    if (x.part == (of_g ? 1 : 0) && x.power > 0)
      rate[k] =
          x.scale / (h * h) * x.power * std::pow(tau_of(t), x.power - 1) * problem.slope(k, 1, u);
  }
  return rate;
}

}  // namespace imexlab
