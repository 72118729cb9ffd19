// Uniform access to the parts and entries of a tableau, and the limits on their size.
#pragma once

#include <string>
#include <vector>

#include "imexlab/tableau.hpp"

namespace imexlab::detail {

constexpr int max_stages = 200;
constexpr std::size_t max_dense_degree = 20;
constexpr double max_coefficient = 1e30;

/// The highest order whose conditions are generated; each takes about 400,000 trees.
[[nodiscard]] constexpr int max_order(bool pair) { return pair ? 10 : 16; }

/// The highest order that it may claim.
[[nodiscard]] int max_order(const Tableau& tableau);

/// The explicit part first. None for a method of another class.
[[nodiscard]] std::vector<const Butcher*> parts(const Tableau& tableau);

/// "explicit" or "implicit", for an index into `parts`. Empty for another class.
[[nodiscard]] const char* part_name(const Tableau& tableau, int part);

/// The position of a coefficient, counted from 0.
struct Entry {
  enum class Kind { A, b, c, b_embedded };
  int part = 0;
  Kind kind = Kind::A;
  int row = 0;
  int column = 0;

  /// Such as "a[5,3]", counted from 1.
  [[nodiscard]] std::string name() const;

  /// The entry in anything that has the members A, b, c and b_embedded.
  template <class Method>
  [[nodiscard]] auto& in(Method& method) const {
    if (kind == Kind::A) return method.A[row][column];
    if (kind == Kind::b) return method.b[row];
    return kind == Kind::c ? method.c[row] : method.b_embedded[row];
  }
};

/// As `Entry::name`, or by its block in another class, such as "Gamma[3,1]".
[[nodiscard]] std::string entry_name(const Tableau& tableau, const Entry& entry);

/// That name after the name of its part, if it has one.
[[nodiscard]] std::string full_name(std::string_view part, std::string_view entry);

[[nodiscard]] std::vector<Entry> entries(const Tableau& tableau);
[[nodiscard]] const Coefficient& at(const Tableau& tableau, const Entry& entry);
[[nodiscard]] Coefficient& at(Tableau& tableau, const Entry& entry);

/// Whether a_ij = 0 for all j ≥ i + offset: 0 asks for an explicit method, 1 for a diagonally
/// implicit one.
[[nodiscard]] bool is_lower_triangular(const Butcher& method, int offset);

/// A·1
[[nodiscard]] std::vector<Number> row_sums(const Butcher& method);

void require_stages(std::size_t stages);

/// Refuses wrong shapes, an explicit part that is not explicit, and sizes beyond the limits.
void validate(const Tableau& tableau);

}  // namespace imexlab::detail
