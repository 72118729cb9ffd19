// What every reader of a foreign format produces: tables of unevaluated cells, and constants.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "imexlab/tableau.hpp"

namespace imexlab::detail {

/// An expression and where it stands.
struct Cell {
  std::string text{};  ///< blank for zero
  int line = 0;
  int position = 0;  ///< the statement's number in code, otherwise the line
};

using Cells = std::vector<Cell>;

/// One Butcher table.
struct Draft {
  std::string label{};  ///< its title or variable
  int line = 0;
  std::vector<Cells> A{};
  Cells b{}, c{}, b_embedded{};
  std::optional<int> order{}, embedded_order{};  ///< from the corner cells
  std::vector<std::string> inferences{};
};

/// Named constants. Each is evaluated when first used, so unrelated formulas do no harm.
class Constants {
 public:
  void define(const std::string& name, Cell cell) {
    definitions_[name].push_back({std::move(cell)});
  }
  [[nodiscard]] bool has(const std::string& name) const { return find(name) != definitions_.end(); }

  /// Takes "name = expression" wherever it stands in a line of prose.
  void define_from_prose(std::string_view text, int line);

  /// In prose, a name with several definitions follows the document's habit, which shows in
  /// whether one stands shortly before the first table or after the last. Code uses the latest
  /// before.
  void set_prose_extent(int first_table, int last_table) { prose_ = {first_table, last_table}; }

  [[nodiscard]] Coefficient evaluate(const Cell& cell);

  /// NaN if the cell cannot be evaluated.
  [[nodiscard]] double estimate(const Cell& cell);

  /// For each name with several definitions, the line of the one that was last used.
  std::map<std::string, int> choices;

 private:
  struct Definition {
    Cell cell;
    std::optional<Coefficient> value{};
    bool busy = false;
  };
  using Definitions = std::map<std::string, std::vector<Definition>>;

  [[nodiscard]] Definitions::const_iterator find(const std::string& name) const;
  Definition* select(std::vector<Definition>& candidates, int position) const;
  std::optional<Coefficient> lookup(const std::string& name, int position);

  Definitions definitions_;
  std::optional<std::pair<int, int>> prose_;
};

struct Drafts {
  std::vector<Draft> tables;
  Constants constants;
  std::vector<std::string> warnings;
};

// The text that these take has been through `plain_symbols`.
[[nodiscard]] bool is_latex(std::string_view text);
[[nodiscard]] Drafts read_latex(std::string_view text);
/// Has no tables if the text assigns no matrix.
[[nodiscard]] Drafts read_code(std::string_view text);
[[nodiscard]] Drafts read_grid(std::string_view text);

[[nodiscard]] Tableau read_json(std::string_view text, std::optional<int> pick);

/// Pairs the tables by their structure, and evaluates the chosen scheme.
[[nodiscard]] Tableau assemble(Drafts drafts, std::optional<int> pick);

/// The index of the chosen one of `schemes`. Refuses to guess among several.
[[nodiscard]] std::size_t picked(const std::vector<std::string>& schemes, std::optional<int> pick);

/// Splits at spaces as MATLAB does: "1 -g" is two cells, while "1 - g" and "(1 -g)" are one.
[[nodiscard]] std::vector<std::string> split_at_spaces(std::string_view text);

/// Fills rows that stop at the diagonal with zeros. With `any_length`, so are all short rows.
void make_square(std::vector<Cells>& A, bool any_length);

}  // namespace imexlab::detail
