// The classes of methods besides Runge–Kutta's, as named blocks of coefficients.
#pragma once

#include <span>

#include "imexlab/detail/parts.hpp"

namespace imexlab::detail {

struct JsonValue;

/// What a block is to the analysis, which knows matrices, weights, embedded weights, and nodes that
/// repeat what the other entries say. A part holds one block of each kind at most.
struct BlockRole {
  const char* name;
  const char* latex;
  int part;
  Entry::Kind kind;
  bool is_required = true;
  int diagonals = max_stages;  ///< of a matrix: 0 if it is strictly lower triangular, 1 if lower

  [[nodiscard]] bool is_matrix() const { return kind == Entry::Kind::A; }
};

/// One way to write the methods of a class.
struct MethodForm {
  const char* method_class;  ///< as a file names it
  const char* title;         ///< such as "Rosenbrock method"
  int highest_order;         ///< whose conditions are generated
  /// The first tells this form from the others of its class.
  std::vector<BlockRole> blocks;

  [[nodiscard]] const BlockRole* find(std::string_view name) const;
};

[[nodiscard]] std::span<const MethodForm> method_forms();

/// The names of the classes, each once.
[[nodiscard]] std::vector<std::string> method_classes();

/// The form of that class whose first block is among these, or else its first form. Refuses an
/// unknown class.
[[nodiscard]] const MethodForm& form_with(const std::string& method_class,
                                          const std::vector<std::string>& blocks);
[[nodiscard]] const MethodForm& form_of(const Tableau& tableau);

/// Its value in a file or a description, or null. Letter case tells C from c, and is else ignored.
[[nodiscard]] const JsonValue* block_in(const JsonValue& object, const MethodForm& form,
                                        const BlockRole& role);

/// Null if the method has none of that name.
[[nodiscard]] const CoefficientBlock* find_block(const Tableau& tableau, std::string_view name);

[[nodiscard]] const BlockRole& role_of(const Tableau& tableau, const Entry& entry);

/// Each block in the place that its role gives it.
[[nodiscard]] std::vector<Butcher> blocks_in_parts(const Tableau& tableau);

/// Refuses unknown and missing blocks, wrong shapes, and entries that the class has no place for.
void validate_blocks(const Tableau& tableau);

/// Refuses a method of another class. `what` is the subject of "takes".
void require_runge_kutta(const Tableau& tableau, std::string_view what);

}  // namespace imexlab::detail
