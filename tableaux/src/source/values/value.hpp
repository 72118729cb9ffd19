// What an expression evaluates to, and the operations on arrays that need no program around them.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "source/syntax/tree.hpp"
#include "source/values/scalar.hpp"

namespace imexlab::detail::source {

/// The most entries in one array, which is ample for the limit on stages.
constexpr std::size_t most_entries = 50'000;

struct List;

struct Value {
  /// A parameter is unknown because the caller gives it, which is no fault of the file.
  enum class Kind : char { unknown, parameter, nothing, number, text, list, function };
  Kind kind = Kind::unknown;
  int line = 0;  ///< where it is written; 0 for an entry that was never set
  const Scalar* scalar = nullptr;
  const Node* node = nullptr;    ///< the text, the function, or what could not be evaluated
  const char* cause = nullptr;   ///< why it is unknown, if the node does not tell
  std::shared_ptr<List> list{};  ///< shared until one of its owners changes it

  [[nodiscard]] bool is(Kind other) const { return kind == other; }
  [[nodiscard]] bool is_number() const { return kind == Kind::number; }
  [[nodiscard]] bool is_list() const { return kind == Kind::list; }
  [[nodiscard]] bool is_unknown() const { return kind <= Kind::parameter; }
  [[nodiscard]] const std::vector<Value>& items() const;
  /// The value of a whole number of moderate size.
  [[nodiscard]] std::optional<int> whole() const;
};

using Values = std::vector<Value>;

/// A vector, a record, or a matrix as the list of its rows.
struct List {
  Values items{};
  std::vector<std::string> keys{};   ///< of a record
  std::optional<int> first_index{};  ///< if it is not the language's
  bool column = false;               ///< a vector that stands upright
  bool matrix = false;               ///< has two dimensions, rather than being a list of lists
  bool sequence = false;             ///< a Python list, which + joins and * repeats
  bool open = false;                 ///< has no known size; what is not set is zero
  int depth = 1;
};

/// A number, or an unknown if the scalar is null.
[[nodiscard]] Value number(const Scalar* scalar, int line);
[[nodiscard]] Value unknown(const Node& node, const char* cause = nullptr);
[[nodiscard]] Value list_of(List list);
/// The zero in an array that has only been allocated.
[[nodiscard]] Value unset();

/// Why an unknown value is so, such as `line 7: "inv(…)" is not evaluated`.
[[nodiscard]] std::string cause_of(const Value& value);

/// 0 for anything but a list, 1 for a vector, 2 for a list of vectors, and so on.
[[nodiscard]] int rank(const Value& value);
/// The number of entries, or something above `most_entries`.
[[nodiscard]] std::size_t entry_count(const Value& value);
/// Whether some entry is a number other than zero, or is unknown.
[[nodiscard]] bool has_content(const Value& value);

/// The list for changing, copied first if it is shared.
List& own(Value& value);

/// An array of the given sizes. Its rows share their entries until they are changed.
[[nodiscard]] Value filled(const Value& entry, const std::vector<int>& sizes);
/// The entries row by row, or column by column.
[[nodiscard]] Values flattened(const Value& array, bool by_columns);
[[nodiscard]] Value transposed(const Value& array);
/// Nothing unless there are rows × columns entries.
[[nodiscard]] std::optional<Value> reshaped(const Values& entries, int rows, int columns,
                                            bool by_columns);
/// The rows of a number, a vector or a matrix.
[[nodiscard]] std::vector<Values> rows_of(const Value& block);
/// One row or one column gives a vector.
[[nodiscard]] Value from_rows(std::vector<Values> rows);
/// Blocks side by side, which must have equally many rows, or one above the other.
[[nodiscard]] std::optional<Value> joined(const Values& blocks, bool side_by_side);

}  // namespace imexlab::detail::source
