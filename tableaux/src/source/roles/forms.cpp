// Other forms of a Runge–Kutta method, and their Butcher tableaux.
//
// Williamson (1980), 2N:     qᵢ = Aᵢqᵢ₋₁ + h f(uᵢ₋₁),  uᵢ = uᵢ₋₁ + Bᵢqᵢ
// van der Houwen (1972), 2R: aᵢ₊₁,ᵢ is given, and aᵢⱼ = bⱼ further left
// Shu and Osher (1988):      uᵢ = Σⱼ (αᵢⱼuⱼ + βᵢⱼ h f(uⱼ))
#include <algorithm>
#include <utility>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/method.hpp"

namespace imexlab::detail::source {
namespace {

using Coefficients = std::vector<Coefficient>;

/// x + y·z, with the first-order bound on what the rounding of each makes of it.
Coefficient plus_product(const Coefficient& x, const Coefficient& y, const Coefficient& z) {
  if (y.value.is_zero() || z.value.is_zero()) return x;
  if (x.value.is_zero() && (y.written == "1" || z.written == "1")) return y.written == "1" ? z : y;
  Coefficient result(shortened(x.value + y.value * z.value, 4000));
  result.uncertainty = x.uncertainty + y.uncertainty * std::abs(z.value.value()) +
                       z.uncertainty * std::abs(y.value.value());
  return result;
}

/// The rows of the stages 2 … s, and then the weights.
std::vector<Coefficients> from_williamson(const Coefficients& A, const Coefficients& B) {
  const std::size_t s = B.size();
  std::vector<Coefficients> rows;
  Coefficients q(s);
  Coefficients u(s);
  for (std::size_t i = 0; i < s; ++i) {
    for (std::size_t j = 0; j < i; ++j) q[j] = plus_product({}, A[i], q[j]);
    q[i] = 1;
    for (std::size_t j = 0; j <= i; ++j) u[j] = plus_product(u[j], B[i], q[j]);
    rows.push_back(u);
  }
  return rows;
}

/// The same, from rows of α and β that start with the second stage. The first stage is uₙ.
std::vector<Coefficients> from_shu_osher(const std::vector<Coefficients>& alpha,
                                         std::vector<Coefficients> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t k = 1; k <= i; ++k) {
      for (std::size_t j = 0; j < k; ++j)
        rows[i][j] = plus_product(rows[i][j], alpha[i][k], rows[k - 1][j]);
    }
  }
  return rows;
}

/// The factor by which a step multiplies a constant: ρ₀ = 1 and ρᵢ = Σⱼ αᵢⱼρⱼ.
Coefficient factor_on_constants(const std::vector<Coefficients>& alpha) {
  Coefficients factors(alpha.size() + 1);
  factors[0] = 1;
  for (std::size_t i = 0; i < alpha.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j)
      factors[i + 1] = plus_product(factors[i + 1], alpha[i][j], factors[j]);
  }
  return factors.back();
}

/// Σ b of a Shu–Osher form, which is its last node: c₀ = 0 and cᵢ = Σⱼ (αᵢⱼcⱼ + βᵢⱼ).
double sum_of_weights(const Rows& alpha, const Rows& beta) {
  std::vector<double> nodes{0};
  for (std::size_t i = 0; i < alpha.size(); ++i) {
    double node = sum(beta[i]);
    for (std::size_t j = 0; j <= i; ++j) node += alpha[i][j].value() * nodes[j];
    nodes.push_back(node);
  }
  return nodes.back();
}

/// The nodes of a 2N method that agree with the given ones, less those that do not.
int williamson_balance(const Terms& A, const Terms& B, double sign, const Terms& nodes) {
  const std::size_t skipped = nodes.size() < B.size() && nodes[0].value() != 0 ? 1 : 0;
  int balance = 0;
  double q = 0;
  double c = 0;
  for (std::size_t i = 0; i + 1 - skipped < nodes.size() && i < B.size(); ++i) {
    q = sign * A[i].value() * q + 1;
    c += B[i].value() * q;
    balance += near(c, nodes[i + 1 - skipped].value()) ? 1 : -1;
  }
  return balance;
}

/// Without an empty first row, and cut or filled to a square.
std::optional<Rows> stage_rows(Rows rows, bool drop_first) {
  if (drop_first) rows.erase(rows.begin());
  if (rows.empty() || rows.size() > max_stages || !is_triangular(rows, 1)) return std::nullopt;
  for (Terms& row : rows) row.resize(rows.size());
  return rows;
}

bool starts_empty(const Array& matrix) { return is_zero(matrix.rows[0]); }

}  // namespace

bool is_shu_osher(const Array& alpha, const Array& beta) {
  if (alpha.rank != 2 || beta.rank != 2 || alpha.rows.size() != beta.rows.size() ||
      alpha.rows.size() < 2)
    return false;
  const bool greek = alpha.hints.is(Name::Letter::alpha) && beta.hints.is(Name::Letter::beta);
  const bool latin = (alpha.hints.is(Name::Letter::a) && beta.hints.is(Name::Letter::b)) ||
                     (alpha.hints.has("lambda") && beta.hints.has("mu"));
  if (!is_triangular(alpha.rows, 1) || !is_triangular(beta.rows, 1)) return false;
  const auto convex = std::count_if(alpha.rows.begin(), alpha.rows.end(),
                                    [](const Terms& row) { return near(sum(row), 1); });
  const auto stages = std::ssize(alpha.rows) - (starts_empty(beta) ? 1 : 0);
  if (!greek && !latin) {  // under other names, the shapes must leave no doubt
    const bool strict = starts_empty(alpha) && starts_empty(beta) && is_triangular(alpha.rows, 0) &&
                        is_triangular(beta.rows, 0);
    const auto others = std::count_if(beta.rows.begin(), beta.rows.end(),
                                      [](const Terms& row) { return near(sum(row), 1); });
    return strict && stages > 2 && convex == stages && others < stages && !alpha.gathered &&
           !alpha.hints.is(Name::Letter::a) && !beta.hints.is(Name::Letter::a);
  }
  return greek ? 2 * convex >= stages || !alpha.gathered
               : convex >= stages && stages > 1 &&
                     (beta.rows.size() != 2 || !near(sum(beta.rows[1]), 1));
}

bool read_shu_osher(Method& method, const Cast& cast) {
  const bool drop_first = starts_empty(*cast.beta);
  const auto alpha = stage_rows(cast.matrix->rows, drop_first);
  const auto beta = stage_rows(cast.beta->rows, drop_first);
  const std::string both = quote(cast.matrix->name) + " and " + quote(cast.beta->name);
  if (!alpha || !beta) {
    method.failure = both + " are not the Shu–Osher form of an explicit method";
    return false;
  }
  method.form = Method::Form::shu_osher;
  method.A = *alpha;
  method.beta = *beta;
  method.b.assign(alpha->size(), {});
  method.embedding.clear();
  method.inferences = {both + " are the Shu–Osher form"};
  // The weight of uₙ does not enter the tableau, so no order condition would notice a slip in it.
  for (const Terms& row : method.A) {
    if (std::abs(sum(row) - 1) < 1e-5 || std::isnan(sum(row))) continue;
    if (cast.matrix->gathered && std::abs(sum(row) - 1) > 0.1) {
      method.failure = fmt::format(
          "a row of {} sums to {:.6g} instead of 1, so some of its entries are not in the file",
          quote(cast.matrix->name), sum(row));
    } else if (row[0].value() == 0 && sum(row) < 1) {
      method.warnings.push_back(fmt::format(
          "row {} of {} sums to {:.6g}, and the rest is taken to be the weight of uₙ",
          &row - method.A.data() + (drop_first ? 2 : 1), quote(cast.matrix->name), sum(row)));
    } else {
      method.inconsistency = fmt::format(
          "row {} of {} sums to {:.6g} instead of 1, so the method does not keep a constant",
          &row - method.A.data() + (drop_first ? 2 : 1), quote(cast.matrix->name), sum(row));
    }
  }
  // Such a method has order 0, and with the factor in its weights so has its tableau.
  method.scaled =
      !method.inconsistency.empty() && std::abs(sum_of_weights(*alpha, *beta) - 1) < 1e-5;
  if (method.scaled)
    method.warnings.emplace_back(
        "the method has no Butcher tableau; the weights shown include the factor by which a step "
        "multiplies a constant");
  return true;
}

bool read_convex_steps(Method& method, const Cast& cast) {
  const Rows& rows = cast.matrix->rows;
  const std::size_t s = rows.size();
  const auto is_convex = [](const Terms& row) {
    return row.size() == 2 && std::abs(sum(row) - 1) < 1e-9;
  };
  if (s < 2 || s > max_stages || method.b.size() != s || !method.embedding.empty() ||
      !(sum(method.b) > 1.1) || !std::all_of(rows.begin(), rows.end(), is_convex) ||
      rows[0][0].value() != 1 || !cast.named)
    return false;
  method.form = Method::Form::shu_osher;
  method.A = method.beta = Rows(s, Terms(s));
  for (std::size_t i = 0; i < s; ++i) {
    method.A[i][i] = rows[i][1];
    method.A[i][0] = rows[i][0];
    method.beta[i][i] = std::exchange(method.b[i], {});
  }
  method.inferences.push_back(
      fmt::format("{} and {} are the Shu–Osher form, with the weights of uₙ and of the stage "
                  "before in each row",
                  quote(cast.matrix->name), quote(cast.weights->name)));
  return true;
}

bool read_low_storage(Method& method, const Cast& cast, const Setting& setting) {
  Terms A = cast.matrix->entries();
  const Terms B = method.b;
  const std::size_t s = B.size();
  if (s < 2 || s > max_stages || !method.embedding.empty()) return false;
  if (cast.weights == nullptr) return false;
  if (cast.matrix->open && A.size() < s) A.resize(s);
  const bool shortened = A.size() + 1 == s;
  if (shortened) A.insert(A.begin(), Term{});
  const auto count = [](const Terms& terms, auto holds) {
    return static_cast<std::size_t>(std::count_if(
        terms.begin(), terms.end(), [&](const Term& term) { return holds(term.value()); }));
  };
  const auto zero = [](double x) { return x == 0; };
  if (A.size() != s || A[0].value() != 0 || count(A, zero) == s || std::isnan(sum(A) + sum(B)))
    return false;
  const std::string both = quote(cast.matrix->name) + " and " + quote(cast.weights->name);
  const Terms nodes =
      cast.nodes != nullptr && cast.nodes->rank == 1 ? cast.nodes->entries() : Terms{};
  if (near(sum(B), 1)) {
    if (!shortened || s < 3 || !setting.speaks_of_low_storage ||
        count(A, [](double x) { return x < 0; }) + 1 == s)
      return false;
    method.A.assign(s, Terms(s));
    for (std::size_t i = 1; i < s; ++i) {
      std::copy_n(B.begin(), i - 1, method.A[i].begin());
      method.A[i][i - 1] = A[i];
    }
    method.inferences.push_back(both + " are van der Houwen's 2R form");
    return true;
  }
  const std::size_t negative = count(A, [](double x) { return x < 0; });
  const auto balance = [&](double sign) {
    return nodes.empty() ? 0 : williamson_balance(A, B, sign, nodes);
  };
  // Σ b = 1 is the statement that the step ends at the node 1.
  const auto ends_at_one = [&](double sign) {
    double q = 0;
    double c = 0;
    for (std::size_t i = 0; i < s; ++i) c += B[i].value() * (q = sign * A[i].value() * q + 1);
    return near(c, 1);
  };
  method.negated = 2 * negative < s - 1 && !ends_at_one(1) &&
                   (ends_at_one(-1) || balance(-1) > std::max(balance(1), 1));
  const bool evident =
      ends_at_one(1) || method.negated ||
      (count(B, zero) == 0 && negative > 0 &&
       name_distance(cast.matrix->hints, cast.weights->hints) == 0 &&
       ((s > 2 && negative + 1 == s && !shortened &&
         count(B, [](double x) { return x > 0 && x < 2; }) == s) ||
        (nodes.empty() ? setting.speaks_of_low_storage
                       : near(nodes[nodes[0].value() == 0 && nodes.size() > 1 ? 1 : 0].value(),
                              B[0].value()))));
  if (!evident) return false;
  method.form = Method::Form::williamson;
  method.A = {A};
  method.inferences.push_back(both + " are Williamson's 2N form" +
                              (method.negated ? ", with the sign of the first reversed" : ""));
  return true;
}

void fill_two_register(Method& method, const Cast& cast) {
  const std::size_t s = method.stages();
  if (!cast.matrix->gathered || cast.nodes == nullptr || s < 3) return;
  Rows filled = method.A;
  for (std::size_t i = 0; i < s; ++i) {
    for (std::size_t j = 0; j < s; ++j) {
      if (j + 1 != i && filled[i][j].is_written()) return;
      if (j + 1 < i) filled[i][j] = method.b[j];
    }
  }
  const Terms& nodes = cast.nodes->entries();
  if (node_balance(nodes, filled, 0) <= std::max(node_balance(nodes, method.A, 0), 0)) return;
  method.A = std::move(filled);
  method.inferences.push_back(quote(cast.matrix->name) +
                              " and the weights are van der Houwen's 2R form");
}

Butcher to_butcher(const Method& method, const std::function<Coefficient(const Term&)>& value) {
  const auto vector = [&](const Terms& terms) {
    Coefficients values;
    for (const Term& term : terms) values.push_back(value(term));
    return values;
  };
  const auto matrix = [&](const Rows& rows) {
    std::vector<Coefficients> values;
    for (const Terms& row : rows) values.push_back(vector(row));
    return values;
  };
  Butcher butcher{matrix(method.A), vector(method.b), vector(method.c), vector(method.embedding),
                  matrix(method.dense)};
  if (method.form != Method::Form::butcher) {
    for (Coefficient& a : butcher.A[0]) a = method.negated ? plus_product({}, -1, a) : a;
    butcher.A = method.form == Method::Form::williamson
                    ? from_williamson(butcher.A[0], butcher.b)
                    : from_shu_osher(butcher.A, matrix(method.beta));
    butcher.b = butcher.A.back();
    if (method.scaled) {
      const Coefficient factor = factor_on_constants(matrix(method.A));
      for (Coefficient& weight : butcher.b) weight = plus_product({}, factor, weight);
    }
    butcher.A.pop_back();
    butcher.A.insert(butcher.A.begin(), Coefficients(butcher.b.size()));
  }
  for (std::size_t i = 0; i < butcher.b.size(); ++i) {
    if (method.differences && !method.embedding.empty()) {
      const auto origin = butcher.b_embedded[i].origin;
      butcher.b_embedded[i] = plus_product(butcher.b[i], -1, butcher.b_embedded[i]);
      butcher.b_embedded[i].origin = origin;
    }
    if (!method.partial_nodes || method.c[i].source != nullptr) continue;
    for (const Coefficient& a : butcher.A[i]) butcher.c[i] = plus_product(butcher.c[i], 1, a);
    butcher.c[i].origin = nullptr;
  }
  return butcher;
}

}  // namespace imexlab::detail::source
