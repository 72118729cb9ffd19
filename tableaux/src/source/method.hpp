// A Runge–Kutta method as a file has it: each entry is a value of the program, with its place.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_set>

#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/description.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "source/names.hpp"
#include "source/values/program.hpp"

namespace imexlab::detail::source {

/// An entry of a tableau. The default is a zero that the file does not write.
struct Term {
  const Value* source = nullptr;
  const Binding* binding = nullptr;  ///< null for a coefficient in a step
  int row = -1, column = -1;  ///< as the file counts them; −1 for an index that it does not have
  int place = 0;              ///< the first of those, counted from 1; the second is `place2`
  int place2 = 0;

  [[nodiscard]] bool is_known() const { return source == nullptr || source->is_number(); }
  [[nodiscard]] bool is_written() const {
    return source != nullptr && (source->line > 0 || !is_known());
  }
  /// NaN if it is not known.
  [[nodiscard]] double value() const {
    return source == nullptr ? 0 : (source->is_number() ? source->scalar->value : NAN);
  }
};

using Terms = std::vector<Term>;
using Rows = std::vector<Terms>;

struct Method {
  std::string name{};  ///< of its matrix; empty for a step
  Name hints{};
  int line = 0;
  const Group* group = nullptr;
  Rows A{};  ///< square
  Terms b{};
  Terms c{};  ///< a node without a source is the sum of its row
  Terms embedding{};
  Rows dense{};
  Terms stored{};     ///< what A and b are computed from, unless the file has them as they are
  Terms constants{};  ///< in a step, the weight of the old state in each stage and in the result
  std::optional<int> order{}, embedded_order{};
  std::vector<std::string> inferences{}, warnings{};
  std::vector<std::string> assumptions{};  ///< inferences that may be wrong
  std::vector<CodeFault> faults{};
  std::vector<std::string> reservations{};  ///< what its step does that could not be checked
  std::string failure{};                    ///< why it cannot be read
  bool differences = false;                 ///< the embedding is b minus what is stored
  bool implied = false;                     ///< the weights are the last row
  bool gathered = false;                    ///< from numbered variables
  bool open = false;                        ///< its arrays have no known size
  bool is_step = false;                     ///< it is read from the file's own stepping code
  bool is_increment = false;                ///< its step gives h·Σbk, and not the new state
  int step_line = 0;   ///< of the step that has been found to carry out this table
  double partner = 0;  ///< the hash of a matrix beside it that may be the other part of a pair
  int score = 0;       ///< the evidence for this reading
  /// Of a method of another class. Then A holds all its numbers, and b is empty.
  const MethodForm* form = nullptr;
  std::vector<std::pair<std::string, Rows>> blocks{};
  std::set<std::string> difference_blocks{};  ///< which hold the weights less the embedded ones

  [[nodiscard]] std::size_t stages() const { return b.size(); }
  [[nodiscard]] bool is_explicit() const;
};

struct Scheme {
  std::vector<Method> parts{};  ///< one, or the two of a pair
  std::string name{};
  std::vector<std::string> aliases{};
  std::vector<std::string> warnings{};
  std::string title{}, variable{}, scope{};  ///< from which the name is chosen
  int unread_step = 0;  ///< the line of a step in the file that is not known to be this scheme's
  const DescribedScheme* described = nullptr;
};

template <class Visit>
void for_each_term(const Method& method, Visit visit) {
  for (const Terms& row : method.A) std::for_each(row.begin(), row.end(), visit);
  for (const Terms* terms : {&method.b, &method.c, &method.embedding, &method.stored})
    std::for_each(terms->begin(), terms->end(), visit);
  for (const Terms& row : method.dense) std::for_each(row.begin(), row.end(), visit);
}

template <class Predicate>
[[nodiscard]] bool any_term(const Rows& rows, Predicate holds) {
  return std::any_of(rows.begin(), rows.end(),
                     [&](const Terms& row) { return std::any_of(row.begin(), row.end(), holds); });
}

/// The numbers that some methods are made of. A function may be evaluated several times, so a
/// number is known by its line and its value.
class UsedNumbers {
 public:
  void add(const Method& method);
  [[nodiscard]] bool has(const Term& term) const;
  /// The share of the entries that it has, among the fractions, or else among all but the zeros.
  [[nodiscard]] double share(const Rows& rows) const;

 private:
  void add_operands(const Scalar* scalar);

  using Place = std::pair<int, double>;
  struct PlaceHash {
    std::size_t operator()(const Place& place) const {
      return std::hash<double>()(place.second) + 31 * static_cast<std::size_t>(place.first);
    }
  };

  std::unordered_set<Place, PlaceHash> places_;
  std::unordered_set<const Scalar*> operands_;
};

/// The file's own name of the entry, such as "B->A[4][2]".
[[nodiscard]] std::string entry_name(const Term& term, const Language& language);

/// Whether two numbers agree as far as a table of three decimal places can.
[[nodiscard]] inline bool near(double x, double y) { return std::abs(x - y) < 2e-3; }

[[nodiscard]] double hash_of(const Rows& rows);
[[nodiscard]] double sum(const Terms& terms);
[[nodiscard]] std::size_t width_of(const Rows& rows);
/// Short rows count as filled up with zeros.
[[nodiscard]] Rows transposed(const Rows& rows);
[[nodiscard]] bool is_zero(const Terms& terms);
/// Whether the entries sum to 0, as error weights do, without all being 0.
[[nodiscard]] bool cancels(const Terms& terms);
[[nodiscard]] bool is_known(const Terms& terms);
[[nodiscard]] bool is_fraction(const Term& term);
/// To within the rounding of doubles. The shorter one counts as filled up with zeros.
[[nodiscard]] bool same_values(const Terms& x, const Terms& y);
/// Whether A and b are the same, but for last stages that have no weight.
[[nodiscard]] bool same_tableau(const Method& x, const Method& y);

/// Whether a check of one would tell nothing new after a check of the other.
[[nodiscard]] bool same_method(const Method& x, const Method& y);
/// Counts its faults, its nodes that are not row sums, and its weights of the state that are not 1.
[[nodiscard]] std::size_t defects_of(const Method& method);

/// Whether the entries are zero from `offset` places right of the diagonal on.
[[nodiscard]] bool is_triangular(const Rows& rows, int offset);

/// The nodes that agree with their row sums, less those that do not. Node k goes with row
/// k + `shift`, and a zero that agrees does not count.
[[nodiscard]] int node_balance(const Terms& nodes, const Rows& rows, int shift = 0);

/// For how many k from 1 on Σ bᵢcᵢᵏ⁻¹ = 1/k holds, with the row sums for c.
[[nodiscard]] int quadrature_order(const Terms& weights, const Rows& rows);

}  // namespace imexlab::detail::source
