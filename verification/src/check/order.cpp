// Conditions are screened in 160 digits. Exact arithmetic then decides those that may be zero.
#include <algorithm>

#include "check/analysis.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_failures_shown = 12;

/// Trees times stages; each such entry takes about 250 bytes.
constexpr double most_stage_weights = 3e6;

class OrderFinder {
 public:
  OrderFinder(const Methods<Number>& methods, const OrderQuery& query)
      : exact_(methods), query_(query) {
    for (const auto& method : methods) real_.push_back(method_as<Real>(method));
  }

  OrderResult find() {
    const auto stages = static_cast<int>(exact_[0].b.size());
    const int highest = max_order(exact_.size() > 1);
    for (int order = 1; order <= highest && order <= std::max(result_.value + 1, query_.claimed);
         ++order) {
      if (static_cast<double>(forest_.count(order)) * stages > most_stage_weights) break;
      // No method exceeds order 2s, whatever a loose tolerance lets through.
      examine(order, order > 2 * stages ? Tolerance{0, query_.tolerance.strict} : query_.tolerance);
    }
    return result_;
  }

 private:
  template <class T>
  [[nodiscard]] const Vector<T>& weights_of(const Method<T>& method) const {
    return query_.embedded ? method.b_embedded : method.b;
  }

  [[nodiscard]] bool applies(int tree, int root) const {
    if (weights_of(exact_[root]).empty()) return false;
    return !query_.one_node_of_second_colour || forest_[tree].second_colour + root <= 1;
  }

  bool is_exactly_met(int tree, int root) {
    return Tolerance{0, true}.accepts(exact_weights_.residual(tree, weights_of(exact_[root])));
  }

  void fail(int tree, int root) {
    ++result_.failed_count;
    if (result_.failed.size() == most_failures_shown) return;
    std::string formula = forest_.formula(tree, root, query_.accents);
    result_.failed.push_back({forest_[tree].order, std::move(formula),
                              exact_weights_.inverse_density(tree),
                              exact_weights_(tree, weights_of(exact_[root]))});
  }

  void examine(int order, const Tolerance& tolerance) {
    std::vector<std::pair<int, int>> zeros;
    double largest = 0;
    double squares = 0;
    int conditions = 0;
    for (int tree = forest_.count(order - 1); tree < forest_.count(order); ++tree) {
      for (int root = 0; root < forest_.colours(); ++root) {
        if (!applies(tree, root)) continue;
        ++conditions;
        const double residual =
            std::abs(to_double(weights_.residual(tree, weights_of(real_[root]))));
        const bool zero = residual < cancellation;
        if (zero) zeros.emplace_back(tree, root);
        if (tolerance.strict ? !zero || !is_exactly_met(tree, root)
                             : !zero && residual > tolerance.size)
          fail(tree, root);
        largest = std::max(largest, zero ? 0 : residual);
        squares += std::pow(residual / forest_[tree].symmetry, 2);
      }
    }
    if (order != result_.value + 1) return;
    if (result_.failed_count > 0) {
      result_.error_norm = std::sqrt(squares);
      return;
    }
    result_.value = order;
    result_.conditions += conditions;
    result_.max_residual = std::max(result_.max_residual, largest);
    result_.exact = result_.exact && largest == 0 &&
                    std::all_of(zeros.begin(), zeros.end(), [&](const auto& zero) {
                      return is_exactly_met(zero.first, zero.second);
                    });
  }

  const Methods<Number>& exact_;
  const OrderQuery& query_;
  Methods<Real> real_;
  Forest forest_{static_cast<int>(exact_.size())};
  ElementaryWeights<Real> weights_{forest_, real_};
  ElementaryWeights<Number> exact_weights_{forest_, exact_};
  OrderResult result_;
};

}  // namespace

OrderResult find_order(const Methods<Number>& methods, const OrderQuery& query) {
  return OrderFinder(methods, query).find();
}

int stage_order(const Method<Real>& method, int order, double tolerance) {
  Vector<Real> power(method.b.size(), 1);
  const Vector<Real> c = method.A * power;
  for (int k = 1; k <= order; ++k) {
    const Vector<Real> integral = method.A * power;
    power = hadamard(power, c);
    for (std::size_t i = 0; i < c.size(); ++i) {
      if (abs(integral[i] - power[i] / k) > std::max(tolerance, cancellation)) return k - 1;
    }
  }
  return order;
}

}  // namespace imexlab::detail
