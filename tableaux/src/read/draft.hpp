// What the readers of LaTeX and of text produce: tables of unevaluated cells, and constants.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "imexlab/detail/contents.hpp"
#include "imexlab/detail/parameters.hpp"
#include "source/syntax/language.hpp"

namespace imexlab::detail {

/// An expression and where it stands.
struct Cell {
  std::string text{};  ///< blank for zero
  int line = 0;
  int position = 0;  ///< the line from which its constants are looked up
};

using Cells = std::vector<Cell>;
using Equations = std::vector<std::pair<std::string, Cell>>;

/// One Butcher table.
struct Draft {
  std::string label{};  ///< its title or variable
  int line = 0;
  std::vector<Cells> A{};
  Cells b{}, c{}, b_embedded{};
  std::optional<int> order{}, embedded_order{};  ///< from the corner cells
  std::vector<std::string> inferences{};
  std::string name{};  ///< from the heading above it
  bool drawn = false;  ///< with Butcher's bar and rule, or with its entries named as a_21 is
  bool beside_previous = false;  ///< no text but a label stands between the two tables
  /// Why it cannot be read, with the place. Such a table has no cells, but keeps its neighbours
  /// from passing for whole schemes.
  std::string failure{};
  int evidence = 0;  ///< of a table with a failure, as `evidence_for` counts it
};

/// Named constants. Each is evaluated when first used, so unrelated formulas do no harm.
class Constants {
 public:
  /// With `side_by_side`, uv is the product of the parameters u and v, as it is in print.
  explicit Constants(const Parameters& given = {}, bool side_by_side = true)
      : parameters(given), side_by_side_(side_by_side) {}

  void define(const std::string& name, Cell cell) {
    in_order_.emplace_back(name, cell);
    definitions_[name].push_back({std::move(cell)});
  }
  [[nodiscard]] const Equations& in_order() const { return in_order_; }
  [[nodiscard]] bool has(const std::string& name) const {
    return is_defined(name) || !parameters.factors_of(name).empty();
  }

  /// Takes "name = expression" wherever it stands in a line of prose.
  void define_from_prose(std::string_view text, int line);

  /// In prose, a name with several definitions follows the document's habit, which shows in
  /// whether one stands shortly before the first table or after the last.
  void set_prose_extent(int first_table, int last_table) { prose_ = {first_table, last_table}; }

  [[nodiscard]] Coefficient evaluate(const Cell& cell);

  /// NaN if the cell cannot be evaluated.
  [[nodiscard]] double estimate(const Cell& cell);

  /// Before each scheme, so that `choices` and the uses of the parameters are its own.
  void forget_uses();

  ParameterValues parameters;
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
  [[nodiscard]] bool is_defined(const std::string& name) const {
    return find(name) != definitions_.end();
  }
  [[nodiscard]] std::string with_products_apart(std::string_view text) const;
  Definition* select(std::vector<Definition>& candidates, int position) const;
  std::optional<Coefficient> lookup(const std::string& name, int position);

  Definitions definitions_;
  Equations in_order_;
  std::pair<int, int> prose_{0, 0};
  bool side_by_side_;
};

struct Drafts {
  std::vector<Draft> tables;
  Constants constants;
};

// The text that these take has been through `plain_symbols`.
[[nodiscard]] bool is_latex(std::string_view text);
[[nodiscard]] Drafts read_latex(std::string_view text, const Parameters& parameters);
[[nodiscard]] Drafts read_grid(std::string_view text, const Parameters& parameters);

/// Nothing unless the text names another class of methods, and gives the blocks of one.
[[nodiscard]] std::optional<Contents> read_latex_blocks(std::string_view text,
                                                        const Parameters& parameters);

/// Entries that are given as equations, as a_21 = 1/3 is.
struct Listing {
  Equations entries{};
  bool whole = false;  ///< they come from matrices and vectors, so none is left out
  /// Matrices such as Γ and A′, which have no place in a Runge–Kutta method or pair.
  Equations foreign{};
};

/// Whether this is such a matrix or, with `is_entry`, one of its entries.
[[nodiscard]] bool is_foreign_matrix(std::string_view name, bool is_entry);

[[nodiscard]] std::vector<Draft> read_equations(const Listing& listing, Constants& constants);

/// Pairs the tables by their structure, and passes over those with less than `least_evidence`.
[[nodiscard]] Contents assemble(Drafts drafts, int least_evidence = 0);

/// A program with the marks that start and end its comments blanked, and with the formulas in them
/// as LaTeX has them.
[[nodiscard]] std::string with_comments_opened(std::string_view text);

/// Gives an implicit part that is one stage short its empty first stage, and states which part is
/// which. The explicit part is at `line`.
void complete_parts(Tableau& tableau, bool explicit_first, int line);

/// In a `search`, an object without the keys of a tableau is passed over.
[[nodiscard]] Contents read_json(std::string_view text, bool search, const Parameters& parameters);
[[nodiscard]] Contents read_source(std::string_view text, const source::Language& language,
                                   const ReadOptions& options);

/// The cells of each kind, on the lines that they have in the file.
struct Notebook {
  std::string code{}, prose{};
  std::string extension{};  ///< that the code would have
};

[[nodiscard]] Notebook notebook_of(std::string_view text);

/// Splits at spaces as MATLAB does: "1 -g" is two cells, while "1 - g" and "(1 -g)" are one.
[[nodiscard]] std::vector<std::string> split_at_spaces(std::string_view text);

/// Fills rows that stop at the diagonal with zeros. With `any_length`, so are all short rows.
void make_square(std::vector<Cells>& A, bool any_length);

}  // namespace imexlab::detail
