// Step 4 of reading source code: from the arrays of a group to Runge–Kutta methods.
//
// A role follows from the name where that is the usual one, and otherwise from the shape and from
// two facts that hold for every method: the weights sum to 1, and the nodes are the row sums. No
// order condition beyond those chooses a reading, and no matrix is ever transposed.
#pragma once

#include <functional>

#include "source/roles/arrays.hpp"

namespace imexlab::detail::source {

/// The arrays that go with one matrix. Any but the matrix may be null.
struct Cast {
  const Array* matrix = nullptr;
  const Array* weights = nullptr;
  const Array* nodes = nullptr;
  const Array* embedding = nullptr;  ///< its weights, or the differences from b
  const Array* diagonal = nullptr;
  const Array* dense = nullptr;
  const Array* gamma = nullptr;  ///< a number that may be the diagonal
  const Array* beta = nullptr;   ///< if the matrix is α of the Shu–Osher form
  bool differences = false;
  bool has_partner = false;  ///< a matrix of the other part of a pair stands beside it
  bool named = false;        ///< the name says that the matrix is a tableau
  std::optional<int> stages{};
};

struct Method {
  enum class Form { butcher, williamson, shu_osher };
  std::string name{};  ///< of the matrix
  Name hints{};
  int line = 0;
  const Group* group = nullptr;
  const Binding* binding = nullptr;  ///< of the matrix
  Form form = Form::butcher;
  Rows A{};  ///< square; or the one row of Williamson's A; or α
  Rows beta{};
  Terms b{}, c{}, embedding{};
  Rows dense{};
  std::optional<int> order{}, embedded_order{};
  std::vector<std::string> inferences{}, warnings{};
  std::string failure{};         ///< why it cannot be read
  std::string inconsistency{};   ///< a fault that its Butcher tableau may not show
  bool differences = false;      ///< the embedding is b minus what is stored
  bool negated = false;          ///< Williamson's A is stored with the other sign
  bool partial_nodes = false;    ///< a node that is not written is the row sum
  bool added_first_row = false;  ///< which is empty, and which the file leaves out
  bool added_stage = false;      ///< the last one, which the file implies
  bool implied = false;          ///< the weights are the last row
  bool needs_partner = false;    ///< it is believed only as a part of a pair
  bool of_other_kind = false;    ///< than Runge–Kutta, by its name
  bool doubted = false;          ///< its arrays look like a tableau, but their values do not
  bool scaled = false;  ///< its weights take the factor by which a step multiplies a constant
  bool open = false;
  bool gathered = false;

  [[nodiscard]] std::size_t stages() const { return b.size(); }
  [[nodiscard]] bool is_explicit() const;
};

/// What the file as a whole says.
struct Setting {
  const Language& language;
  bool speaks_of_tableaux = false;
  bool speaks_of_low_storage = false;
  bool speaks_of_noise = false;
  bool pasted = false;    ///< it is given as a tableau, and has nothing that only programs have
  bool searched = false;  ///< it is one file of a tree, which nobody has said holds a tableau
};

/// Corrects the hints and the shapes that only a comparison shows to be wrong.
void compare_arrays(std::vector<Array>& arrays);

/// The methods of a group, with those that cannot be read.
[[nodiscard]] std::vector<Method> find_methods(const Group& group, std::vector<Array> arrays,
                                               const Setting& setting);

/// Nothing if the arrays are no tableau after all. Sets `failure` if they are a faulty one.
[[nodiscard]] std::optional<Method> lay_out_method(const Cast& cast, const Group& group,
                                                   const Setting& setting);

/// Why arrays that `lay_out_method` does not believe may be a tableau with slips. Empty if their
/// names and shapes do not suggest one.
[[nodiscard]] std::string resemblance(const Cast& cast, const Setting& setting);

/// Puts the nodes, the embedding and the dense output beside a matrix and its weights.
void attach_vectors(Method& method, const Cast& cast);

/// Whether the two matrices have the shape of α and β in the Shu–Osher form.
[[nodiscard]] bool is_shu_osher(const Array& alpha, const Array& beta);
[[nodiscard]] bool read_shu_osher(Method& method, const Cast& cast);
/// The Shu–Osher form with only uₙ and the stage before in each row: two columns, and a vector.
[[nodiscard]] bool read_convex_steps(Method& method, const Cast& cast);
/// Williamson's 2N form, or van der Houwen's. False if the vectors are in neither.
[[nodiscard]] bool read_low_storage(Method& method, const Cast& cast, const Setting& setting);

/// Completes a matrix of which only a₂₁, a₃₂, … are set, if the nodes show van der Houwen's form.
void fill_two_register(Method& method, const Cast& cast);

/// The Butcher tableau of a method in any form, with `value` giving each stored entry.
[[nodiscard]] Butcher to_butcher(const Method& method,
                                 const std::function<Coefficient(const Term&)>& value);

}  // namespace imexlab::detail::source
