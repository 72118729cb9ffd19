// From the arrays of a group to Runge–Kutta methods, where no step shows what they mean.
//
// Each array that may be a matrix is put through every layout that fits it. One scorer weighs the
// names, Σb = 1, A1 = c, the quadrature rule (b, c) and what each layout assumes. The best reading
// stands if it has enough evidence and a clear margin.
#pragma once

#include "source/roles/arrays.hpp"

namespace imexlab::detail::source {

class Evaluator;

/// What the file as a whole says.
struct Setting {
  Program& program;
  Evaluator& evaluator;
  bool speaks_of_tableaux = false;
  bool speaks_of_low_storage = false;
  bool speaks_of_noise = false;
  bool pasted = false;    ///< it is given as a tableau, and has nothing that only programs have
  bool searched = false;  ///< it is one file of a tree, which nobody has said holds a tableau
  bool speaks_of_multistep = false;
  bool speaks_of_splitting = false;
};

/// The role that an array's name suggests for it, relative to a given matrix.
enum class Hint { none, weights, nodes, embedding, differences, dense, diagonal, matrix };

struct Neighbour {
  const Array* array;
  Name own;  ///< its name without the words of the matrix
  Hint hint;
  int distance;   ///< between the two names; see `name_distance`
  bool borrowed;  ///< it is named after another matrix, or comes from another scope

  [[nodiscard]] bool is_vector() const { return array->rank == 1; }
  [[nodiscard]] bool is_related() const { return distance < foreign_name; }
};

/// An array that may be a matrix, and what stands beside it.
struct Surroundings {
  const Array& matrix;
  const Group& group;
  const Setting& setting;
  std::vector<Neighbour> arrays{};  ///< the nearest name first
  std::vector<Neighbour> numbers{};
  bool named = false;              ///< the name says that the matrix is a tableau
  const Array* partner = nullptr;  ///< a matrix beside it that may be the other part of a pair
  std::optional<int> stages{};

  [[nodiscard]] bool has_partner() const { return partner != nullptr; }
  /// The nearest array with this hint, or null.
  [[nodiscard]] const Array* find(Hint hint) const;
  [[nodiscard]] bool has_vector_of_size(std::size_t size) const;
};

/// One interpretation of the arrays as a method, under one layout of the matrix.
struct Reading : Method {
  const Array* weights = nullptr;
  const Array* nodes = nullptr;
  int points = 0;  ///< for the name of the weights and the shape, less the cost of its assumptions
  bool is_complete = false;  ///< its rows are those of the stages, with the diagonal in place

  /// Notes what the layout takes for granted.
  void assume(int cost, std::string sentence);
};

using Readings = std::vector<Reading>;

// surroundings.cpp
[[nodiscard]] bool is_named_matrix(const Array& array);
/// The surroundings of each array that may be a matrix. It first corrects the name hints in
/// `arrays` where only a comparison of the names reveals them, as in heuna, heunb and heunc.
[[nodiscard]] std::vector<Surroundings> surroundings_in(std::vector<Array>& arrays,
                                                        const Group& group, const Setting& setting);

/// The readings of the matrix as Butcher's (layouts.cpp), and as a part of another form
/// (forms.cpp).
[[nodiscard]] Readings butcher_readings(const Surroundings& around);
[[nodiscard]] Readings form_readings(const Surroundings& around);
/// A built-in form, such as "2N", on these arrays. Refuses any that do not fit it.
[[nodiscard]] Method method_in_form(std::string_view form, std::vector<Rows> arrays,
                                    const Setting& setting);

/// Adds each way to cut a matrix in one dimension into rows (packing.cpp).
void add_unpacked(const Reading& start, const Surroundings& around, Readings& readings);
/// Returns why the matrix and the weights do not fit, if they do not (squaring.cpp).
[[nodiscard]] std::string make_square(Reading& reading, const Surroundings& around);

// weights.cpp, vectors.cpp and claims.cpp
/// Each way to take the weights from the arrays with the best names. The last reading has none, if
/// the matrix may hold them itself.
[[nodiscard]] Readings with_weights(const Surroundings& around);
void attach_nodes(Reading& reading, const Surroundings& around);
/// The embedding, the dense output and the claimed orders.
void attach_the_rest(Reading& reading, const Surroundings& around);
void attach_claims(Reading& reading, const Surroundings& around, bool one_estimate);

/// The best reading, which may have a failure. Nothing if the array is no tableau (score.cpp).
[[nodiscard]] std::optional<Method> choose_reading(const Surroundings& around);

/// Rosenbrock, Nyström, splitting and multistep methods (classes.cpp).
[[nodiscard]] std::vector<Method> other_classes_in(const std::vector<Array>& arrays,
                                                   const Group& group, const Setting& setting);

/// Joins the single methods that belong together (pairs.cpp).
[[nodiscard]] std::vector<Scheme> in_pairs(std::vector<Scheme> singles);

/// The schemes in the arrays of a program, with those that cannot be read (schemes.cpp).
[[nodiscard]] std::vector<Scheme> schemes_in_arrays(const Setting& setting);

/// Lists the arrays that look like a part of a tableau and that no scheme has (leftovers.cpp).
void account_for_leftovers(std::vector<Scheme>& schemes, const Setting& setting);

}  // namespace imexlab::detail::source
