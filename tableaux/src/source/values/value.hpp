// What an expression evaluates to. Each variable and each entry of an array is a cell, and an
// alias or a view is another way to the same cells.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "source/syntax/tree.hpp"
#include "source/values/scalar.hpp"
#include "source/values/types.hpp"

namespace imexlab::detail::source {

/// The most entries in one array, which is ample for the limit on stages.
constexpr std::size_t most_entries = 50'000;
constexpr int deepest_list = 8;

struct Frame;
struct List;

struct Value {
  /// The first three are not known: nothing has been assigned, the caller gives it, or something
  /// that made it is not modelled.
  enum class Kind : char {
    undefined,
    parameter,
    unknown,
    nothing,
    number,
    text,
    list,
    function,
    type
  };
  Kind kind = Kind::unknown;
  Type type = Type::any;
  bool reference = false;  ///< an assignment does not copy the array
  int line = 0;            ///< where it is written; 0 for an entry that was never set
  const Scalar* scalar = nullptr;
  const Node* node = nullptr;   ///< the text, the function, or what could not be evaluated
  const char* cause = nullptr;  ///< why it is unknown, if the node does not tell
  List* list = nullptr;         ///< of an unknown value, the arrays that it may be a view of
  Frame* closure = nullptr;     ///< of a function

  [[nodiscard]] bool is(Kind other) const { return kind == other; }
  [[nodiscard]] bool is_number() const { return kind == Kind::number; }
  [[nodiscard]] bool is_unknown() const { return kind <= Kind::unknown; }
  [[nodiscard]] bool is_array() const;
  [[nodiscard]] bool is_record() const;
  [[nodiscard]] bool is_symbol() const;
  /// The length of an array, and 0 for anything else.
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] const Value& operator[](std::size_t k) const;
  /// The value of a whole number of moderate size.
  [[nodiscard]] std::optional<int> whole() const;
};

using Values = std::vector<Value>;

struct Cell {
  Value value{.kind = Value::Kind::undefined};
  Type type = Type::any;  ///< that a value is converted to when it is stored
  bool shaped = false;    ///< an assignment fills the array that it has, as in Fortran
  bool pointer = false;   ///< an assignment shares the array
  bool refers = false;    ///< a reference of C++, so an assignment changes what it was bound to
  bool constant = false;
  bool parameter = false;         ///< of the function that is traced as a step
  bool entangled = false;         ///< it may or may not be shared, so a change makes it unknown
  int line = 0;                   ///< where it was last given a whole new value
  int born = 0, saved = 0;        ///< times on the clock of the heap
  const Frame* layout = nullptr;  ///< the struct that it is declared as
};

/// A vector, a record, a matrix as the list of its rows, or a symbol with the parts that have been
/// taken from it.
struct List {
  std::vector<Cell*> cells{};
  std::vector<std::string> keys{};   ///< of a record or a symbol; the names of rows in a matrix
  std::optional<int> first_index{};  ///< if it is not the language's
  Type type = Type::any;             ///< of entries that are added
  bool column = false;               ///< a vector that stands upright
  bool matrix = false;               ///< has two dimensions, rather than being a list of lists
  bool sequence = false;             ///< a Python list, which + joins and * repeats
  bool tuple = false;                ///< a sequence that += does not change
  bool open = false;                 ///< has no known size; what is not set is zero
  bool record = false;
  bool address = false;      ///< of its one cell
  bool strided = false;      ///< a view whose entries may not follow each other in memory
  bool accompanied = false;  ///< a call has taken it together with a computed argument
  bool parted = false;       ///< a part of a symbol has been set, so its form is out of date
  bool generic = false;      ///< its cells are one item of a loop over components
  int form = -1;             ///< of a symbol, in the trace
  int born = 0, saved = 0;
  List* whole = nullptr;          ///< the symbol that this is a part of
  List* origin = nullptr;         ///< the array that this points into
  Frame* frame = nullptr;         ///< of a class, whose variables are the members
  const Frame* layout = nullptr;  ///< the struct that gives its members their types
  const Value* lost = nullptr;    ///< what it has become, if even its size is no longer known
};

inline bool Value::is_array() const {
  return kind == Kind::list && list->form < 0 && !list->record;
}
inline bool Value::is_record() const { return kind == Kind::list && list->record; }
inline bool Value::is_symbol() const { return kind == Kind::list && list->form >= 0; }
inline std::size_t Value::size() const { return is_array() ? list->cells.size() : 0; }

/// What a cell holds now.
[[nodiscard]] inline const Value& content(const Cell& cell) {
  const Value& value = cell.value;
  return value.is(Value::Kind::list) && value.list->lost != nullptr ? *value.list->lost : value;
}

inline const Value& Value::operator[](std::size_t k) const { return content(*list->cells[k]); }

/// A number, or an unknown if the scalar is null.
[[nodiscard]] Value number(const Scalar* scalar, Type type, int line);
[[nodiscard]] Value unknown(const Node& node, const char* cause = nullptr);
/// The zero in an array that has only been allocated.
[[nodiscard]] Value unset();
[[nodiscard]] inline bool is_unset(const Value& value) {
  return value.is_number() && value.line == 0;
}

/// The last word of a name, such as "sqrt" for np.sqrt.
[[nodiscard]] std::string_view last_name(std::string_view path);
/// An expression as far as it names something, such as `tab.A[…]`.
[[nodiscard]] std::string shown(const Node& node);
/// Why an unknown value is so, such as `line 7: "inv(…)" is not evaluated`.
[[nodiscard]] std::string cause_of(const Value& value);

/// 0 for anything but an array, 1 for a vector, 2 for a list of vectors, and so on.
[[nodiscard]] int rank(const Value& value);
/// The number of entries, or something above `most_entries`.
[[nodiscard]] std::size_t entry_count(const Value& value);
/// Whether some entry is anything but the number zero.
[[nodiscard]] bool has_content(const Value& value);
[[nodiscard]] Values items_of(const Value& array);
/// The cells of the entries, row by row or column by column.
[[nodiscard]] std::vector<Cell*> cells_of(const Value& array, bool by_columns = false);

}  // namespace imexlab::detail::source
