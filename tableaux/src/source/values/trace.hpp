// What a step does, in symbols. Whatever the step is given, such as y, t and h, and whatever a call
// of the right-hand side returns is an atom. Its other values are short polynomials in the atoms.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "imexlab/detail/stored_form.hpp"
#include "source/syntax/tree.hpp"
#include "source/values/scalar.hpp"

namespace imexlab::detail::source {

struct Atom {
  std::string name{};
  int line = 0;
  int whole = -1;          ///< the atom that it is an entry or a member of
  int call = -1;           ///< that has given it as a slope
  std::string part{};      ///< of that call's result, such as "[0]"
  bool component = false;  ///< the index of a loop over the components
  bool counter = false;    ///< that of the loop over time
  bool integral = false;   ///< a parameter of an integer type
};

struct Monomial {
  std::vector<int> atoms;  ///< in rising order
  const Scalar* coefficient = nullptr;
  int line = 0;
};

/// In the order of the atoms, with no two monomials alike.
using Form = std::vector<Monomial>;

/// Nothing if the result is beyond the limits on a form.
[[nodiscard]] std::optional<Form> sum_of(const Form& x, const Form& y, Scalars& scalars);
[[nodiscard]] std::optional<Form> product_of(const Form& x, const Form& y, int line,
                                             Scalars& scalars);

/// How a function is taken to be a step.
struct Hypothesis {
  std::set<std::string> callees{};      ///< the right-hand sides, as `shown` spells them
  int output = -1;                      ///< the argument that takes the slope; −1 if it is returned
  std::vector<const Node*> branches{};  ///< that are taken where the file does not decide
  const Node* loop = nullptr;           ///< over time, of which one turn is a step
};

struct Trace {
  struct Call {
    std::string callee;
    int line = 0;
    std::set<std::string>
        ignored{};  ///< positions that the file's own right-hand side does not use
    std::vector<std::pair<std::string, Form>> inputs{};  ///< by position and part, such as "1[0]"
  };

  /// A value that the step returns, or one with a slope in it that it leaves behind.
  struct Outcome {
    enum class Kind { consumed, local, lasting, returned };
    Kind kind = Kind::local;
    std::string name{};  ///< of the variable, without indices
    Form form{};
    int line = 0;
  };

  std::vector<Atom> atoms{};
  std::vector<Call> calls{};
  std::vector<Outcome> outcomes{};
  std::set<const Node*> expanded{};  ///< the functions of the file that it has called
  std::set<std::string> passed{};    ///< functions from elsewhere that were given a stage value
  std::vector<CodeFault> faults{};
  bool is_turn = false;  ///< of a loop over time
  long long steps = 0;   ///< that its evaluation took

  /// A coefficient that is 0 only because an integer type dropped it counts.
  [[nodiscard]] bool has_slope(const Monomial& monomial) const;
  [[nodiscard]] bool has_slope(const Form& form) const;
};

/// Whether a variable of this name holds the size of a step, or the time.
[[nodiscard]] bool names_step_size(std::string_view name);
[[nodiscard]] bool names_time(std::string_view name);

}  // namespace imexlab::detail::source
