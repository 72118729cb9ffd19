// The order of a method of another class, from the errors of two steps in 160 digits. Nothing here
// knows an order condition.
#pragma once

#include <functional>

#include "conditions/algebra/matrix.hpp"
#include "imexlab/detail/classes.hpp"

namespace imexlab::test::steps {

using detail::Real;
using State = std::vector<Real>;
using Rows = std::vector<State>;
using Field = std::function<State(const State&)>;

inline Rows block(const Tableau& method, const char* name) {
  Rows rows;
  const CoefficientBlock* found = detail::find_block(method, name);
  for (std::size_t i = 0; found != nullptr && i < found->rows.size(); ++i) {
    rows.emplace_back();
    for (const Coefficient& a : found->rows[i]) rows[i].push_back(detail::to_real(a.value));
  }
  return rows;
}

/// y + factor·Σ weights[j]·terms[j]
inline State plus(State y, const Real& factor, const State& weights, const Rows& terms) {
  for (std::size_t j = 0; j < terms.size(); ++j)
    detail::add_scaled(y, Real(factor * weights[j]), terms[j]);
  return y;
}

/// None of its derivatives vanishes.
inline State force(const State& y) {
  return {1 / (2 + y[0] * y[1]) - y[1], y[0] / (1 + y[1] * y[1] + y[0] / 3)};
}

/// By Gragg's midpoint rule, extrapolated to order 32.
inline State flow(const Field& f, const State& y, const Real& h) {
  Rows table;
  for (int n = 1; n <= 16; ++n) {
    State before = y;
    State now = plus(y, h / (2 * n), {1}, {f(y)});
    for (int k = 1; k < 2 * n; ++k) before = std::exchange(now, plus(before, h / n, {1}, {f(now)}));
    for (int k = 1; k < n; ++k) {
      const Real share = 1 / (Real(n * n) / ((n - k) * (n - k)) - 1);
      const State next = plus(now, share, {1, -1}, {now, table[k - 1]});
      table[k - 1] = std::exchange(now, next);
    }
    table.push_back(now);
  }
  return table.back();
}

inline State second_order_field(const State& y) {
  const State acceleration = force({y[0], y[1]});
  return {y[2], y[3], acceleration[0], acceleration[1]};
}

const State start{0.3, 0.8, -0.7, 0.9};

inline Real distance(const State& x, const State& y) {
  return detail::max_norm(plus(x, -1, {1}, {y}));
}

inline Real rosenbrock_error(const Tableau& method, const Real& h, bool any_matrix) {
  const State y{start[0], start[1]};
  Rows J;  // by columns
  for (const State& unit : Rows{{1, 0}, {0, 1}})
    J.push_back(
        plus(State(2), 1e60, {1, -1}, {force(plus(y, 1 / Real(1e60), {1}, {unit})), force(y)}));
  if (any_matrix) J = {{0.4, -1.1}, {0.6, 0.2}};
  const auto solve = [&](const Real& w, const State& r) {
    const Real a = 1 - w * J[0][0], b = -w * J[1][0], c = -w * J[0][1], d = 1 - w * J[1][1];
    return State{(d * r[0] - b * r[1]) / (a * d - b * c), (a * r[1] - c * r[0]) / (a * d - b * c)};
  };
  const Rows C = block(method, "C");
  const Rows A = block(method, C.empty() ? "A" : "a");
  const Rows gamma = block(method, C.empty() ? "Gamma" : "gamma");
  Rows k;
  for (std::size_t i = 0; i < A.size(); ++i) {
    if (C.empty()) {
      k.push_back(solve(h * gamma[i][i],
                        plus(force(plus(y, h, A[i], k)), h, plus(State(2), 1, gamma[i], k), J)));
    } else {
      const State right = plus(force(plus(y, 1, A[i], k)), 1 / h, C[i], k);
      k.push_back(solve(h * gamma[0][i], plus(State(2), h * gamma[0][i], {1}, {right})));
    }
  }
  return distance(plus(y, C.empty() ? h : Real(1), block(method, C.empty() ? "b" : "m")[0], k),
                  flow(force, y, h));
}

inline Real nystrom_error(const Tableau& method, const Real& h, const std::string& of) {
  const State y{start[0], start[1]};
  const State v{start[2], start[3]};
  const Rows A = block(method, "A");
  const State c = block(method, "c")[0];
  Rows k;
  for (std::size_t i = 0; i < c.size(); ++i)
    k.push_back(force(plus(plus(y, h, {c[i]}, {v}), h * h, A[i], k)));
  State result = plus(plus(y, h, {1}, {v}), h * h, block(method, "b")[0], k);
  for (const Real& x : plus(v, h, block(method, "b_velocity")[0], k)) result.push_back(x);
  const State exact = flow(second_order_field, start, h);
  for (std::size_t i = 0; i < 4; ++i) {
    if (of == (i < 2 ? "velocity" : "position")) result[i] = exact[i];
  }
  return distance(result, exact);
}

/// The drift and the kick, or else two flows of which each moves one half by a function of the
/// other.
inline Real splitting_error(const Tableau& method, const Real& h, const std::string& of) {
  const auto drift = [&](const State& y) {
    const State rate = !of.empty() ? State{y[2], y[3]} : force({y[3], y[2]});
    return State{rate[0], rate[1], 0, 0};
  };
  const auto kick = [](const State& y) {
    const State rate = force({y[0], y[1]});
    return State{0, 0, rate[0], rate[1]};
  };
  State y = start;
  const auto advance = [&](const Real& a, const Real& b) {
    y = plus(y, h, {a}, {of == "kick_first" ? kick(y) : drift(y)});
    y = plus(y, h, {b}, {of == "kick_first" ? drift(y) : kick(y)});
  };
  const Rows gamma = block(method, "gamma");
  for (int i = 0; i < method.stages(); ++i) {
    if (gamma.empty()) advance(block(method, "a")[0][i], block(method, "b")[0][i]);
    if (!gamma.empty()) advance(gamma[0][i] / 2, gamma[0][i]), advance(gamma[0][i] / 2, 0);
  }
  return distance(
      y, flow([&](const State& x) { return plus(drift(x), 1, {1}, {kick(x)}); }, start, h));
}

/// What the exact solution of y′ = 0.7y + 0.4y leaves in the formula.
inline Real multistep_error(const Tableau& method, const Real& h) {
  State weights = block(method, "alpha")[0];
  Real rate = 0;
  for (const auto& [name, share] : {std::pair{"explicit", 0.7}, {"implicit", 0.4}}) {
    const Rows beta = block(method, name);
    if (!beta.empty()) weights = plus(weights, -h * share, {1}, beta), rate += share;
  }
  Real sum = 0;
  for (std::size_t j = 0; j < weights.size(); ++j) sum += weights[j] * exp(-rate * h * j);
  return abs(sum);
}

/// With the embedded weights in the place of the others.
inline Tableau embedding_of(Tableau method) {
  for (CoefficientBlock& weights : method.blocks) {
    if (const auto* embedded = detail::find_block(method, weights.name + "_embedded"))
      weights.rows = embedded->rows;
  }
  return method;
}

/// `of` is the key of a further order.
inline double measured_order(const Tableau& method, const std::string& of = "", double h = 0.03) {
  const auto error = [&](const Real& step) {
    if (method.method_class == "rosenbrock")
      return rosenbrock_error(method, step, of == "w_method");
    if (method.method_class == "splitting") return splitting_error(method, step, of);
    return method.method_class == "nystrom" ? nystrom_error(method, step, of)
                                            : multistep_error(method, step);
  };
  return std::log2(detail::to_double(error(h) / error(h / 2))) - 1;
}

}  // namespace imexlab::test::steps
