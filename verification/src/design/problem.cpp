#include "design/problem.hpp"

#include <fmt/format.h>

#include <numbers>

#include "check/stiff/joint.hpp"
#include "check/stiff/layer.hpp"
#include "check/stiff/limit.hpp"
#include "check/stiff/monotonicity.hpp"
#include "design/dual.hpp"

namespace imexlab::detail::design {
namespace {

/// Inequalities are met with this much to spare, so that they also hold between the samples.
constexpr double spare = 2e-3;

/// Searches that let the second node or the diagonal go to zero stall there.
constexpr double least_node = 0.03;
constexpr double least_diagonal = 0.05;

/// With a diagonal of γ, S = (I + zA)⁻¹ is a polynomial in w = γz/(1 + γz), which maps z ≥ 0 to [0,
/// 1]. The samples are Chebyshev points in w. The terms of high degree are small on [0, 1], so a
/// search would leave them unmet. An identity holds beyond that range too, where they count for
/// more.
Vector<double> stiffness_samples(int count, double reach) {
  Vector<double> all;
  for (int k = 0; k < count; ++k) {
    const double w = 0.5 - (0.5 + reach) * std::cos(std::numbers::pi * (k + 0.5) / count);
    all.push_back(std::abs(w - 1) < 0.005 ? 200 : w / (1 - w));
  }
  return all;
}

/// A term that only a nonlinear problem has carries one more factor of the solution's variation.
constexpr double nonlinear_share = 0.25;

/// Each defect τₖ in a term enters the error with the Taylor coefficient 1/(k − 1)!.
double term_weight(const ErrorTerms& terms, int term) {
  using Kind = ErrorTerm::Kind;
  const ErrorTerm& t = terms[term];
  if (t.kind == Kind::explicit_defect || t.kind == Kind::implicit_defect)
    return 1 / std::tgamma(t.first);
  const double weight = term_weight(terms, t.first);
  if (t.kind == Kind::product) return nonlinear_share * weight * term_weight(terms, t.second);
  return t.kind == Kind::times_nodes ? nonlinear_share * weight : weight;
}

/// Without stiffness the transport term leads, and with it the tall tree b̃ᵀÃᵖ1.
double tree_weight(const Condition& condition) {
  const Forest& forest = forest_of(2);
  const Tree& tree = forest[condition.index];
  const bool tall = tree.density == std::tgamma(tree.order + 1);
  if (tall && tree.second_colour + condition.part == 0) return 2;
  return std::pow(0.5, (tree.order - 1) / 2.0) * (tall ? 1 : nonlinear_share) / tree.symmetry;
}

}  // namespace

template <class T>
class DesignProblem::Evaluation {
 public:
  /// Given the `known` values of the residuals, inequalities that hold there are not evaluated.
  Evaluation(DesignProblem& problem, Methods<T> pair, const Vector<double>* known = nullptr)
      : problem_(problem), request_(problem.request_), pair_(std::move(pair)), known_(known) {}

  void add_all(const Emphasis& emphasis) {
    add_equations(emphasis.reach);
    if (emphasis.diagonal > 0) add(pair_[1].A.back().back() - emphasis.diagonal);
    weight_ = emphasis.bounds;
    if (weight_ > 0) problem_.main_ ? add_embedding_bounds() : add_bounds();
    weight_ = emphasis.objective;
    if (weight_ > 0) problem_.main_ ? add_embedding_distance() : add_error_terms();
  }

  void add_equations(double reach) {
    name("the conditions of order {}", request_.order);
    ElementaryWeights<T> weights(pair_);
    for (const Condition& c : tree_conditions(pair_, request_.order)) add(weights.residual(c));
    name("c̃ = c");
    for (int i = 0; problem_.same_nodes_ && !problem_.main_ && i < s_; ++i)
      add(node(0, i) - node(1, i));
    name("the conditions of uniform order {}", request_.uniform_order);
    const std::vector<int> terms = problem_.terms_.of_state_order(request_.uniform_order);
    // Several values on the diagonal have several poles, so z stays positive then.
    const T gamma = request_.one_diagonal ? pair_[1].A.back().back() : T(0.25);
    for (const double gamma_z :
         stiffness_samples(terms.empty() ? 0 : s_, request_.one_diagonal ? reach : 0)) {
      ErrorVectors<T> vectors(problem_.terms_, pair_, gamma_z / gamma, false);
      for (const int term : terms) add(vectors.last(term));
    }
    name("the conditions of order {} from any data", request_.any_data_order);
    const int count = layer_condition_count(
        request_.any_data_order, request_.varying_rate ? LayerRate::of_layer : LayerRate::constant);
    // The conditions with a product of two responses have twice their degree.
    const int points = count == 0 ? 0 : (count == std::ssize(layer_conditions) ? 2 * s_ : s_);
    for (const double gamma_z : stiffness_samples(points, request_.one_diagonal ? reach : 0)) {
      const LayerTerms<T> layer(pair_, gamma_z / gamma);
      for (int k = 0; k < count; ++k) add(layer.residual(k));
    }
    name("R(∞) = 0");
    if (request_.l_stable) add(at_infinity());
    name("a bounded R");
    if (problem_.main_ && request_.type == SchemeType::II) add(dot(pair_[1].b, stiff_response()));
    add_limit_conditions();
  }

  void add_error_terms() {
    ErrorTerms& terms = problem_.terms_;
    const int q =
        std::max(request_.uniform_order, problem_.same_nodes_ ? std::min(request_.order, 2) : 1);
    const std::vector<int> stiff = terms.stiff(q);
    const std::vector<int> slow = terms.slow(q + 1);
    // Stiff errors add up over 1/(1 − R(−z)) steps.
    constexpr std::array samples{0.3, 1.5, 4.0, 10.0, 30.0, 200.0};
    const double share = 1 / std::sqrt(samples.size());
    for (const double z : samples) {
      ErrorVectors<T> vectors(terms, pair_, z, false);
      const T steps = share / (1 - vectors.response().back());
      for (const int term : stiff) add(term_weight(terms, term) * steps * vectors.last(term));
      for (const int term : slow) add(term_weight(terms, term) * share * vectors.last(term));
      for (const T& term : layer_errors(z)) add(steps * term);
    }
    // The residuals of order p + 1 lead the error at ε = 1. Their weight falls tenfold for each
    // order by which the uniform order q is below p.
    ElementaryWeights<T> weights(pair_);
    const Conditions next = tree_conditions(pair_, request_.order + 1, request_.order + 1);
    const double factor = std::pow(0.1, request_.order - q);
    for (const Condition& c : next) add(factor * tree_weight(c) * weights.residual(c));
  }

  Vector<T> values;
  std::vector<std::pair<std::size_t, std::string>> names;  ///< each from that residual on
  bool is_named = false;

 private:
  template <class... Arguments>
  void name(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    if (is_named)
      names.emplace_back(values.size(), fmt::format(format, std::forward<Arguments>(arguments)...));
  }

  void add(const T& residual) { values.push_back(weight_ == 1 ? residual : weight_ * residual); }

  /// Adds the inequality excess() ≤ 0 as the residual max(excess(), 0).
  template <class Excess>
  void bound(Excess excess) {
    if (known_ != nullptr && (*known_)[values.size()] == 0) return add(T(0));
    const T value = excess();
    add(static_cast<double>(value) <= 0 ? T(0) : value);
  }

  [[nodiscard]] T node(int part, int i) const { return dot(pair_[part].A[i], Vector<T>(s_, T(1))); }

  /// The leading terms of the error through an initial layer, if an order is asked of it.
  [[nodiscard]] Vector<T> layer_errors(double z) const {
    if (request_.any_data_order < 2) return {};
    const LayerTerms<T> layer(pair_, z);
    if (request_.any_data_order == 2) return {layer.residual(1), layer.residual(2)};
    // The conditions for a varying rate are penalised too; those that are quadratic in the size of
    // the layer get their own weight.
    Vector<T> errors = layer.third_order_errors();
    for (int k = layer_condition_count(3, LayerRate::constant); k < std::ssize(layer_conditions);
         ++k) {
      const bool is_linear = k < layer_condition_count(3, LayerRate::of_flow);
      errors.push_back((is_linear ? 4 : nonlinear_share) * layer.residual(k));
    }
    return errors;
  }

  /// (I + zA)⁻¹1 as z → ∞
  [[nodiscard]] Vector<T> stiff_response() const {
    return Resolvent<T>(pair_[1].A, T(1e60))(Vector<T>(s_, T(1)));
  }

  [[nodiscard]] T at_infinity() const {
    const Vector<T> response = stiff_response();
    return ends_on_last_stage(request_, 1) ? response.back() : 1 - 1e60 * dot(pair_[1].b, response);
  }

  void add_limit_conditions() {
    if (request_.limit_order == 0 && !request_.weight_condition) return;
    const ViscousLimit<T> limit = viscous_limit(pair_);
    const Conditions conditions = viscous_conditions(pair_, request_.limit_order);
    const bool singular = limit.type == SchemeType::other;
    ElementaryWeights<T> weights({pair_[0], singular ? pair_[1] : limit.full});
    name("the conditions of limit order {}", request_.limit_order);
    for (const Condition& condition : conditions) add(weights.residual(condition));
    name("the condition on the weights");
    if (request_.weight_condition) add(singular ? T(1) : limit.type_ii_residuals.back());
  }

  void add_size_bounds() {
    name("entries of at most {:g}", request_.largest_entry);
    for (const std::vector<Entry>& group : problem_.unknowns_.places) {
      const T& a = group[0].in(pair_[group[0].part]);
      bound(
          [&] { return (static_cast<double>(a) < 0 ? -a : a) - (request_.largest_entry - spare); });
    }
  }

  void add_bounds() {
    add_size_bounds();
    name("nodes in [{:g}, {:g}]", request_.nodes.from, request_.nodes.to);
    for (int part = 0; part < 2; ++part) {
      const int first = part == 1 && request_.type == SchemeType::I ? 0 : 1;
      for (int i = first;
           i < s_ - (ends_on_last_stage(request_, problem_.same_nodes_ ? 1 : part) ? 1 : 0); ++i) {
        bound([&] { return node(part, i) - (request_.nodes.to - spare); });
        bound([&] { return request_.nodes.from + spare - node(part, i); });
      }
    }
    name("a second node and a diagonal that are not near zero");
    if (request_.uniform_order > 2 && request_.nodes.from >= 0)
      bound([&] { return least_node - node(0, 1); });
    for (int i = request_.type == SchemeType::I ? 0 : 1; i < s_; ++i)
      bound([&] { return least_diagonal - pair_[1].A[i][i]; });
    add_stability_bounds();
    if (!request_.monotonic) return;
    name("absolute monotonicity");
    const auto [explicit_r, implicit_r] = *request_.monotonic;
    const double scale = 1 + explicit_r + implicit_r;
    for_each_convex_weight(
        pair_, explicit_r + spare, implicit_r + spare, [&](const T& weight, bool can_be_positive) {
          bound([&] { return (can_be_positive ? spare / 4 : 0) - scale * weight; });
        });
  }

  /// |R|² − 1 vanishes to the order of the pair at the origin, so it is measured against that.
  void bound_modulus(Complex explicit_z, Complex z) {
    using std::sqrt;
    const int power = 2 * (request_.order / 2 + 1);
    const double y = std::pow((explicit_z.imag() + std::abs(z.imag())) / 2.5, power);
    const double scale = std::min(1.0, y - z.real() - explicit_z.real());
    bound([&] {
      const T modulus = joint_modulus_squared(pair_, explicit_z, z, stages_);
      // Dividing by √(1 + excess) keeps a few very unstable samples from dominating the search.
      const T excess = (modulus - 1) / scale + 5 * spare;
      return static_cast<double>(excess) <= 0 ? excess : 0.1 * excess / sqrt(1 + excess);
    });
  }

  void add_stability_bounds() {
    const bool a_stable = request_.a_stable || request_.l_stable;
    name("{}", a_stable ? "A-stability" : "stability on the negative real axis");
    for (int k = 0; k < 40; ++k) {
      const double size = 0.4 * std::pow(1.17, k);
      bound_modulus(0, a_stable ? Complex(0, size) : -size);
    }
    if (!request_.l_stable) bound([&] { return at_infinity() * at_infinity() - 0.9; });
    name("an imaginary limit of {:g}", request_.imaginary_limit);
    for (int k = 0; request_.imaginary_limit > 0 && k < 18; ++k) {
      const double z = k == 0 ? 0 : (k == 17 ? -1e5 : -0.05 * std::pow(1.65, k));
      for (int n = 1; n <= 12; ++n)
        bound_modulus({0, 1.002 * request_.imaginary_limit * n / 12}, z);
    }
    name("a stable disc of radius {:g}", request_.disc_radius);
    const double r = 1.05 * request_.disc_radius;
    for (int k = 0; r > 0 && k < 10; ++k) {
      const double z = k == 0 ? 0 : (k == 9 ? -1e5 : -0.2 * std::pow(2.3, k));
      for (int n = 1; n <= 5; ++n) bound_modulus(std::polar(r, std::numbers::pi * n / 5) - r, z);
    }
  }

  static T error_norm(const Methods<T>& pair, int order) {
    ElementaryWeights<T> weights(pair);
    const Conditions next = tree_conditions(pair, order, order);
    Vector<T> terms;
    for (const Condition& c : next) terms.push_back(weights.residual(c) / c.symmetry);
    using std::sqrt;
    return sqrt(dot(terms, terms) + 1e-30);
  }

  /// An estimate is of no use if its own error constant is far below that of the pair.
  void add_embedding_bounds() {
    add_size_bounds();
    name("an embedding that differs enough to estimate the error");
    const double wanted = Evaluation<double>::error_norm(*problem_.main_, request_.order + 2);
    bound(
        [&] { return 1 - error_norm(pair_, request_.order + 1) / std::clamp(wanted, 0.01, 0.3); });
  }

  /// The embedding stays near the weights, and damps stiff components.
  void add_embedding_distance() {
    for (int part = 0; part < 2; ++part) {
      for (int i = 0; i < s_; ++i) add(pair_[part].b[i] - (*problem_.main_)[part].b[i]);
    }
    for (const double z : {30.0, 1000.0})
      add(ErrorVectors<T>(problem_.terms_, pair_, z, false).response().back());
  }

  template <class>
  friend class Evaluation;

  DesignProblem& problem_;
  const DesignRequest& request_;
  Methods<T> pair_;
  const Vector<double>* known_;
  int s_ = request_.stages;
  double weight_ = 1;
  Vector<std::array<T, 2>> stages_;
};

DesignProblem::DesignProblem(DesignRequest request, Unknowns unknowns,
                             std::optional<Methods<double>> main)
    : request_(std::move(request)), unknowns_(std::move(unknowns)), main_(std::move(main)) {}

Methods<double> DesignProblem::pair_at(const Vector<double>& x) const {
  return unknowns_.filled(base_, x);
}

Vector<double> DesignProblem::residuals(const Vector<double>& x, const Emphasis& emphasis) {
  Evaluation<double> evaluation(*this, pair_at(x));
  evaluation.add_all(emphasis);
  return std::move(evaluation.values);
}

Matrix<double> DesignProblem::jacobian(const Vector<double>& x, const Vector<double>& r,
                                       const Emphasis& emphasis) {
  Methods<Dual> constant;
  for (const Method<double>& method : base_) {
    Method<Dual>& part =
        constant.emplace_back(Method<Dual>{{}, {method.b.begin(), method.b.end()}});
    for (const Vector<double>& row : method.A) part.A.emplace_back(row.begin(), row.end());
  }
  Matrix<double> columns(x.size(), Vector<double>(r.size()));
  for (std::size_t first = 0; first < x.size(); first += Dual::width) {
    const std::size_t count = std::min<std::size_t>(Dual::width, x.size() - first);
    Vector<Dual> seeded(x.begin(), x.end());
    for (std::size_t k = 0; k < count; ++k) {
      seeded[first + k].varies = true;
      seeded[first + k].slopes[k] = 1;
    }
    Evaluation<Dual> evaluation(*this, unknowns_.filled(constant, seeded), &r);
    evaluation.add_all(emphasis);
    for (std::size_t t = 0; t < r.size(); ++t) {
      for (std::size_t k = 0; k < count; ++k)
        columns[first + k][t] = evaluation.values[t].slopes[k];
    }
  }
  return columns;
}

Vector<Real> DesignProblem::equations(const Vector<Real>& x, double reach) {
  Evaluation<Real> evaluation(*this, unknowns_.filled(unknowns_.base, x));
  evaluation.add_equations(reach);
  return std::move(evaluation.values);
}

double DesignProblem::error_constant(const Vector<double>& x) {
  Evaluation<double> evaluation(*this, pair_at(x));
  evaluation.add_error_terms();
  return std::sqrt(dot(evaluation.values, evaluation.values));
}

std::vector<std::pair<std::string, double>> DesignProblem::unmet(const Vector<double>& x,
                                                                 double tolerance) {
  Evaluation<double> evaluation(*this, pair_at(x));
  evaluation.is_named = true;
  evaluation.add_all({});
  std::vector<std::pair<std::string, double>> all;
  auto& names = evaluation.names;
  names.emplace_back(evaluation.values.size(), "");
  for (std::size_t k = 0; k + 1 < names.size(); ++k) {
    const auto at = [&](std::size_t n) {
      return evaluation.values.begin() + static_cast<std::ptrdiff_t>(names[n].first);
    };
    const double largest = max_norm(Vector<double>(at(k), at(k + 1)));
    if (!(largest <= tolerance)) all.emplace_back(names[k].second, largest);
  }
  return all;
}

}  // namespace imexlab::detail::design
