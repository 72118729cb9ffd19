// Which arrays of a group are matrices, and which of the others go with each.
#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <unordered_map>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/candidates.hpp"

namespace imexlab::detail::source {
namespace {

/// How many arrays on either side of a matrix are looked at, besides those named after it.
constexpr std::size_t reach = 24;

bool is_blank(const Array& array) {
  return !array.is_unknown() && !any_term(array.rows, [](const Term& x) { return x.is_written(); });
}

bool is_named_matrix(const Array& array) {
  const Name& name = array.hints;
  return (name.is(Letter::a) || name.is(Letter::matrix)) && !name.has(dense_words) &&
         !name.has(error_words) && !(name.is(Letter::matrix) && name.has("final")) &&
         !name.has(
             "diag diagonal pred predictor guess inv inverse transposed extra jac jacobian mass");
}

class Caster {
 public:
  Caster(const Group& group, std::vector<Array> arrays, const Setting& setting)
      : group_(group),
        arrays_(std::move(arrays)),
        setting_(setting),
        nearest_(arrays_.size(), std::numeric_limits<int>::max()) {}

  std::vector<Method> run() {
    for (std::size_t k = 0; k < arrays_.size(); ++k) {
      alike_.push_back(&by_words_[key(arrays_[k].hints)]);
      alike_.back()->push_back(k);
      if (may_be_matrix(arrays_[k])) matrices_.push_back(k);
    }
    for (const std::size_t m : matrices_) {
      if (!claims(arrays_[m])) continue;
      for (const std::size_t k : neighbours(m))
        nearest_[k] = std::min(nearest_[k], name_distance(arrays_[m].hints, arrays_[k].hints));
    }
    std::vector<Method> methods;
    for (const std::size_t m : matrices_) {
      if (auto method = read(m)) methods.push_back(std::move(*method));
    }
    // What one method takes for its weights or its dense output is not the matrix of another.
    std::set<const Binding*> taken;
    for (const Method& method : methods) {
      if (!method.failure.empty()) continue;
      for (const Rows& rows : {Rows{method.b}, method.dense}) {
        for (const Terms& row : rows) {
          if (row[0].binding != method.binding) taken.insert(row[0].binding);
        }
      }
    }
    std::erase_if(methods, [&](const Method& method) {
      return !method.hints.is(Letter::a) && taken.contains(method.binding);
    });
    // Beside a method, a triangle under another name is among the arrays that go unchecked.
    if (!std::ranges::all_of(methods, &Method::doubted)) {
      std::erase_if(methods, [](const Method& method) {
        return method.doubted && !method.hints.is(Letter::a);
      });
    }
    if (matrices_.empty() && !group_.is_call) add_euler(methods);
    // A pair has two matrices to one set of weights. A method with more is of another kind.
    std::map<const Value*, int> users;
    const auto weights_of = [](const Method& method) {
      return method.b.empty() ? nullptr : method.b[0].source;
    };
    for (const Method& method : methods) ++users[weights_of(method)];
    for (Method& method : methods) {
      if (weights_of(method) != nullptr && users[weights_of(method)] > 2 &&
          !method.hints.is(Letter::a))
        method.failure =
            "three or more matrices share one set of weights, as those of no Runge–Kutta method do";
    }
    return methods;
  }

 private:
  static std::string key(const Name& name) {
    Words words = scheme_words(name.words);
    std::erase_if(words, [](const std::string& word) { return is_one_of(word, embedding_words); });
    return join(words, " ");
  }

  /// A table that is allocated as zeros needs only b[0] = 1 to be Euler's method.
  void add_euler(std::vector<Method>& methods) const {
    for (const Array& weights : arrays_) {
      const bool is_member = weights.name.ends_with("->b") || weights.name.ends_with(".b");
      if (!is_member || weights.rank != 1 || weights.binding->inherited ||
          weights.entries().size() != 1 || !setting_.speaks_of_tableaux)
        continue;
      Method& euler =
          methods.emplace_back(Method{weights.name, weights.hints, weights.line, &group_});
      euler.A = {Terms(1)};
      euler.b = weights.entries();
      euler.inferences = {"the matrix is never set, and so is zero"};
      Cast unused;
      for (const Array& number : arrays_) {
        if (number.rank == 0 && !number.is_unknown())
          read_number(number, 0, weights, unused, euler);
      }
      return;
    }
  }

  [[nodiscard]] bool may_be_matrix(const Array& array) const {
    if (array.rank == 0)
      return array.is_unknown() && array.hints.is(Letter::a) && is_named_matrix(array);
    if (array.binding->inherited && group_.is_call) return false;
    if (array.rank == 1 && array.hints.is(Letter::alpha))
      return array.entries().size() > 2 && array.entries()[0].value() == 0;  // of the 2N form
    if (array.rank == 1)
      return !is_blank(array) && is_named_matrix(array) &&
             (array.hints.is(Letter::a) || array.entries().size() > 1 || group_.is_call ||
              !array.gathered);
    if (array.hints.has(dense_words) || array.hints.has("pred predictor guess")) return false;
    if (is_blank(array))  // as Euler's is
      return array.hints.is(Letter::a) && array.rows.size() == 1 && !array.open;
    if (array.hints.is(Letter::gamma)) return false;
    if (array.gathered)
      return is_named_matrix(array) || array.hints.is(Letter::b) || array.hints.is(Letter::beta) ||
             array.hints.is(Letter::alpha);
    return true;
  }

  /// Whether the matrix keeps the vectors that are named after it from other matrices.
  [[nodiscard]] static bool claims(const Array& matrix) {
    return !matrix.binding->inherited &&
           (is_named_matrix(matrix) || (matrix.rank == 2 && is_triangular(matrix.rows, 1)));
  }

  [[nodiscard]] std::vector<std::size_t> neighbours(std::size_t m) const {
    // A matrix with a name of its own and vectors of that name has no use for those of other names.
    const auto& alike = *alike_[m];
    const bool self_contained = alike.size() > 1 && alike.size() < reach &&
                                arrays_.size() > 4 * reach && alike_[m] != unnamed_;
    std::vector<std::size_t> near_ones;
    for (std::size_t k = m - std::min(m, reach); k < std::min(arrays_.size(), m + reach); ++k) {
      if (k != m && (!self_contained || alike_[k] == alike_[m] || alike_[k] == unnamed_))
        near_ones.push_back(k);
    }
    for (std::size_t n = 0; n < std::min(alike.size(), reach); ++n) {
      if (alike[n] + reach < m || alike[n] >= m + reach) near_ones.push_back(alike[n]);
    }
    return near_ones;
  }

  void read_number(const Array& number, int distance, const Array& matrix, Cast& cast,
                   Method& claims) const {
    const Name own{number.hints.letter, without(number.hints.words, matrix.hints.words)};
    const std::string word = lower(number.name.substr(number.name.find_last_of(".>%$") + 1));
    const bool is_member = word.size() < number.name.size();
    const auto whole = number.entries()[0].source->whole();
    if (distance >= foreign_name) return;
    if (own.is(Letter::gamma) && own.words.empty()) cast.gamma = &number;
    if (!whole || *whole < 1) return;
    if (own.is(Letter::stages) || word == "s") cast.stages = whole;
    if ((own.is(Letter::order) && own.words.empty()) || (word == "q" && is_member) ||
        (word == "o" && group_.is_call))
      claims.order = whole;
    if (own.is(Letter::order) && own.has("embedded embedding embed adaptive estimator"))
      claims.embedded_order = whole;
    if (word == "p" && is_member) claims.embedded_order = whole;
  }

  [[nodiscard]] bool is_partner(const Array& matrix, const Array& other) const {
    const auto size = std::ssize(matrix.rows);
    return other.rank == 2 && matrix.rank == 2 && !other.binding->inherited &&
           std::abs(std::ssize(other.rows) - size) <= (matrix.open ? 1 : 0) &&
           is_triangular(other.rows, 0) != is_triangular(matrix.rows, 0) &&
           is_triangular(other.rows, 1) && is_triangular(matrix.rows, 1) &&
           !std::all_of(other.rows.begin(), other.rows.end(), is_zero) && may_be_matrix(other) &&
           (is_named_matrix(other) || other.hints.is(Letter::none) ||
            other.hints.letter == matrix.hints.letter);
  }

  std::optional<Method> read(std::size_t m) {
    const Array& matrix = arrays_[m];
    Cast cast{.matrix = &matrix, .named = is_named_matrix(matrix)};
    Method claimed;
    std::map<Role, std::vector<Candidate>> found;
    bool beside_a_tableau = false;
    bool is_stranger = false;  // to that tableau, by its name
    bool has_gamma = false;
    int beta_distance = matrix.hints.is(Letter::none) ? 2 * foreign_name : foreign_name;
    for (const std::size_t k : neighbours(m)) {
      const Array& other = arrays_[k];
      const int distance = name_distance(matrix.hints, other.hints);
      if (is_shu_osher(other, matrix) && distance < 2 * foreign_name && !other.binding->inherited)
        return std::nullopt;
      if (is_shu_osher(matrix, other) && distance < beta_distance && !other.binding->inherited) {
        cast.beta = &other;
        beta_distance = distance;
      }
      cast.has_partner = cast.has_partner || is_partner(matrix, other);
      const bool tableau =
          is_named_matrix(other) && !other.binding->inherited &&
          (other.rank == 2 || (other.rank == 1 && matrix.rank == 2 && !other.gathered &&
                               other.entries().size() > matrix.rows.size() + 2));
      beside_a_tableau =
          beside_a_tableau || (tableau && distance < foreign_name &&
                               (matrix.rank == 2 || distance < 10 ||
                                (other.rank == 2 && matrix.hints.is(Letter::matrix))));
      if (tableau && other.rank == 2 && distance < foreign_name)
        is_stranger =
            is_stranger || scheme_words(matrix.hints.words) != scheme_words(other.hints.words);
      // Rosenbrock methods have a second triangle, Γ.
      has_gamma = has_gamma || (other.hints.is(Letter::gamma) && other.rank == 2 &&
                                other.rows.size() == matrix.rows.size() && distance < 10 &&
                                !other.binding->inherited);
      // A vector that is named after another matrix is shared only if its name says nothing more.
      const bool borrowed = distance > nearest_[k];
      if ((borrowed && distance >= foreign_name) || tableau ||
          (matrix.binding->inherited && other.binding->inherited && !other.hints.is(Letter::c)))
        continue;
      if (other.rank == 0 && !other.is_unknown()) {
        read_number(other, distance, matrix, cast, claimed);
        continue;
      }
      if (is_blank(other) || (other.rank == 1 && other.entries().empty())) continue;
      auto [role, rank] = role_of(other, matrix, arrays_, group_);
      // Beside a matrix that is an array, numbers such as b1 and b2 are mostly its constants.
      if (other.gathered && !matrix.gathered) {
        const double total = sum(other.entries());
        const bool fits = other.rank == 1 &&
                          (matrix.rank == 1 || other.entries().size() + 1 >= matrix.rows.size());
        if (!fits || role == Role::nodes || !near(total, role == Role::differences ? 0 : 1))
          continue;
        rank += 10;
      }
      const bool own_scope =
          !other.binding->inherited || role == Role::weights || matrix.binding->inherited;
      const bool across_scopes =
          other.binding->inherited || (matrix.binding->inherited && role == Role::weights);
      const bool may_borrow =
          role == Role::weights
              ? distance % 10 == 0 && (cast.named || scheme_words(matrix.hints.words) ==
                                                         scheme_words(other.hints.words))
              : role != Role::nodes || cast.has_partner;
      if (own_scope && (!borrowed || may_borrow) &&
          (distance < foreign_name || !other.is_unknown()) && (rank == 0 || !across_scopes))
        found[role].push_back(
            {&other, distance + (other.binding->inherited ? 1000 : 0), rank, borrowed});
    }
    if (beside_a_tableau &&
        (matrix.rank == 1 ||
         (!cast.named && (!cast.has_partner || !matrix.hints.is(Letter::none) || is_stranger) &&
          cast.beta == nullptr)))
      return std::nullopt;
    const std::string doubt = choose(cast, found);
    if (matrix.binding->inherited &&
        (cast.weights == nullptr || cast.weights->is_unknown() || has_own_matrix()))
      return std::nullopt;
    std::optional<Method> method = lay_out_method(cast, group_, setting_);
    if (!method) return method;
    if (method->failure.empty()) method->failure = doubt;
    if (has_gamma)
      method->failure =
          fmt::format("it has a matrix Γ, as a {} method has, whose order conditions differ",
                      cast.beta == nullptr ? "Rosenbrock" : "multirate");
    if (claimed.order) method->order = claimed.order;
    // Of several error estimates, the claim may be for another.
    const bool one_estimate =
        found[Role::embedding].size() < 2 && found[Role::differences].size() < 2;
    if (claimed.embedded_order && claimed.order && one_estimate)
      method->embedded_order = claimed.embedded_order;
    if (cast.weights != nullptr && method->failure.empty()) {
      const Candidate& weights = found[Role::weights][0];
      if (weights.borrowed || cast.weights->binding->inherited) {
        method->inferences.push_back(
            fmt::format("{} has no weights of its own, and takes those of line {}",
                        quote(matrix.name), cast.weights->line));
      } else if (weights.rank > 0 && !cast.weights->name.empty()) {
        method->inferences.push_back(quote(cast.weights->name) + " holds the weights");
      }
      method->needs_partner = method->needs_partner || (weights.borrowed && !cast.named);
    }
    return method;
  }

  [[nodiscard]] bool has_own_matrix() const {
    return std::any_of(matrices_.begin(), matrices_.end(), [&](std::size_t m) {
      return !arrays_[m].binding->inherited && is_named_matrix(arrays_[m]);
    });
  }

  const Group& group_;
  std::vector<Array> arrays_;
  const Setting& setting_;
  std::vector<int> nearest_;  ///< for each array, the least distance to the name of a matrix
  std::vector<std::size_t> matrices_;
  std::unordered_map<std::string, std::vector<std::size_t>> by_words_;
  std::vector<std::size_t>* unnamed_ = &by_words_[""];
  std::vector<std::vector<std::size_t>*>
      alike_;  ///< for each array, those of the same scheme's name
};

}  // namespace

std::vector<Method> find_methods(const Group& group, std::vector<Array> arrays,
                                 const Setting& setting) {
  compare_arrays(arrays);
  return Caster(group, std::move(arrays), setting).run();
}

}  // namespace imexlab::detail::source
