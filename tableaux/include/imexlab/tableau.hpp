// Butcher tableaux: built in code, taken from the catalogue, or read from a file.
// Functions throw std::invalid_argument, naming the place and the cause, for bad input.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "imexlab/number.hpp"

namespace imexlab {

namespace detail {
struct StoredForm;
}

/// Where a source file defines a coefficient.
struct Origin {
  std::string name;  ///< the file's own, such as "B->A[4][2]" or "a53"
  int line = 0;      ///< from 1
  std::string text;  ///< of that line
};

/// An entry of a tableau, with what its spelling says about its rounding.
struct Coefficient {
  Coefficient() = default;
  Coefficient(Number exact);
  Coefficient(int exact) : Coefficient(Number(exact)) {}
  /// The shortest decimal that gives this double: 0.1 is one tenth, and 1.0/3 is rounded.
  Coefficient(double number);
  /// An expression such as "1 - 1/sqrt(2)".
  Coefficient(const char* expression);

  Number value;
  std::string written = "0";
  double uncertainty = 0;  ///< half a unit in the last place, or 1/q² for a long fraction p/q
  std::shared_ptr<const Origin> origin{};  ///< set if it was read from source code
};

/// One Runge–Kutta method.
struct Butcher {
  std::vector<std::vector<Coefficient>> A;
  std::vector<Coefficient> b;
  std::vector<Coefficient> c{};           ///< empty if not given; only ever compared with row sums
  std::vector<Coefficient> b_embedded{};  ///< empty if there is none
  /// Dense output, if there is any: bᵢ(θ) = Σₖ b_dense[i][k]·θᵏ⁺¹.
  std::vector<std::vector<Coefficient>> b_dense{};
};

/// From arrays of one's own, such as `double A[4][4], b[4]`, or nested vectors.
template <class Matrix, class Vector>
[[nodiscard]] Butcher make_butcher(const Matrix& A, const Vector& b) {
  Butcher method{{}, {std::begin(b), std::end(b)}};
  for (const auto& row : A) method.A.emplace_back(std::begin(row), std::end(row));
  return method;
}

/// The parameters of a family. Either kind hides a constant of that name in a file.
struct Parameters {
  std::vector<std::string> free{};
  /// Such as {"gamma", "1/3"}. An expression may use the other parameters.
  std::vector<std::pair<std::string, std::string>> values{};
};

/// Coefficients of a method of another class, such as the "Gamma" of a Rosenbrock method.
struct CoefficientBlock {
  std::string name;
  std::vector<std::vector<Coefficient>> rows;  ///< one for a vector
};

/// An IMEX pair, or a single method if it has only one of the parts. A method of another class has
/// neither, but blocks.
struct Tableau {
  std::string name{};
  std::optional<int> order{};  ///< the claimed one
  std::optional<int> embedded_order{};
  std::optional<Butcher> explicit_part{};
  std::optional<Butcher> implicit_part{};
  std::string id{};      ///< the catalogue's id, or the file's name without its extension
  std::string source{};  ///< the publication
  std::vector<std::string> inferences{};  ///< what the reader concluded, a line each
  std::vector<std::string> warnings{};    ///< what the reader ignored or doubts
  std::optional<int> dense_order{};       ///< the claimed one
  std::vector<std::string> aliases{};     ///< its names in other libraries
  /// Not part of the interface.
  std::shared_ptr<const detail::StoredForm> stored_form{};
  /// Those that its entries depend on. While one is free, only `check_family` takes the tableau,
  /// and the value of an entry means nothing.
  Parameters parameters{};
  /// "rosenbrock", "nystrom", "splitting" or "multistep"; empty for Runge–Kutta methods and pairs.
  std::string method_class{};
  std::vector<CoefficientBlock> blocks{};  ///< with the names that a tableau file has

  [[nodiscard]] bool is_runge_kutta() const { return method_class.empty(); }
  [[nodiscard]] bool is_pair() const { return explicit_part && implicit_part; }
  /// Of a multistep method, the number of levels.
  [[nodiscard]] int stages() const;
};

/// The built-in pairs, by id.
[[nodiscard]] const std::vector<Tableau>& catalogue();

/// The built-in single methods, by id.
[[nodiscard]] const std::vector<Tableau>& single_methods();

/// The built-in methods of the other classes, by id.
[[nodiscard]] const std::vector<Tableau>& other_methods();

/// A file, "-" for standard input, or a catalogue id or name ("ars-443", "ARS(4,4,3)", "ars443").
/// `pick`, counted from 1, chooses among the schemes of a file that holds several.
[[nodiscard]] Tableau load_tableau(const std::string& scheme, std::optional<int> pick = {});

/// The contents of a file in any format that imexlab reads, recognised by content.
[[nodiscard]] Tableau parse_tableau(std::string_view contents, std::optional<int> pick = {});

/// As `load_tableau` and `parse_tableau`, which refuse a free parameter: a family, or the member
/// that has the given values. The parameters that a tableau file declares need not be named.
[[nodiscard]] Tableau load_family(const std::string& scheme, const Parameters& parameters = {},
                                  std::optional<int> pick = {});
[[nodiscard]] Tableau parse_family(std::string_view contents, const Parameters& parameters = {},
                                   std::optional<int> pick = {});

enum class TableauFormat { json, latex, sundials, petsc, matlab, python, julia };

/// Text that `parse_tableau` reads back as the same scheme.
[[nodiscard]] std::string write_tableau(const Tableau& tableau, TableauFormat format);

}  // namespace imexlab
