// A method of another class in LaTeX. Each block is a matrix, a tuple, or a list of its entries,
// after its symbol and an equals sign.
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "read/draft.hpp"
#include "read/latex_math.hpp"
#include "source/names.hpp"

namespace imexlab::detail {
namespace {

/// What the equations give of one symbol.
struct ListedBlock {
  std::vector<Cells> rows{};
  bool is_whole = false;
  bool is_repeated = false;
};

using ListedBlocks = std::map<std::string, ListedBlock>;

std::string bare_symbol(std::string_view latex) {
  std::string symbol = replace_all(replace_all(latex, "\\prime", "'"), "\\wide", "");
  std::erase_if(symbol, [](char c) { return contains("\\{}^ \t", std::string_view(&c, 1)); });
  return symbol;
}

/// The index of the first of these marks outside brackets, going forward.
std::size_t end_of_value(std::string_view text, std::initializer_list<std::string_view> marks) {
  int depth = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (depth == 0 &&
        std::ranges::any_of(marks, [&](auto x) { return text.substr(k).starts_with(x); }))
      return k;
    depth += contains("{(", text.substr(k, 1)) ? 1 : (contains("})", text.substr(k, 1)) ? -1 : 0);
    if (depth < 0) return k;
  }
  return text.size();
}

/// The symbol before an equals sign, with its accent and its index.
std::string symbol_before(std::string_view left) {
  left = trim(left.substr(left.size() - std::min<std::size_t>(left.size(), 60)));
  if (const std::size_t begin = left.rfind("\\begin{"); begin != std::string_view::npos)
    left.remove_prefix(left.find('}', begin) + 1);
  if (const std::size_t row = left.rfind("\\\\"); row != std::string_view::npos)
    left.remove_prefix(row + 2);
  if (left.ends_with('&')) left = trim(left.substr(0, left.size() - 1));
  std::size_t start = left.size();
  for (int depth = 0; start > 0; --start) {
    const std::string_view before = left.substr(0, start);
    depth += before.back() == '}' ? 1 : (before.back() == '{' ? -1 : 0);
    const bool joins =
        before.ends_with("hat ") || before.ends_with("tilde ") || before.ends_with("bar ");
    if (depth < 0 || (depth == 0 && !joins && contains(" \n\t$,;&[(=", before.substr(start - 1))))
      break;
  }
  return replace_all(replace_all(bare_symbol(left.substr(start)), "qquad", ""), "quad", "");
}

/// The symbols that may name this block: the one that `convert` writes, and those of Hairer's
/// books.
std::vector<std::string> symbols_of(const BlockRole& role) {
  std::vector<std::string> symbols{bare_symbol(role.latex)};
  const std::string_view name = role.name;
  if (role.is_matrix()) symbols.push_back(lower(symbols[0]));
  if (name == "A") symbols.insert(symbols.begin(), {"barA", "bara", "alpha"});
  if (name == "a" && role.is_matrix()) symbols.emplace_back("A");
  return symbols;
}

class BlockScanner {
 public:
  BlockScanner(std::string_view text, const MethodForm& form)
      : form_(form), text_(LatexMath::with_layout_expanded(without_comments(text))), math_(text_) {}

  ListedBlocks scan() {
    const std::string_view text = text_;
    for (std::size_t at = text.find('='), counted = 0; at < text.size();
         at = text.find('=', at + 1)) {
      line_ += static_cast<int>(std::count(text.begin() + counted, text.begin() + at, '\n'));
      counted = at;
      const std::string symbol = symbol_before(text.substr(0, at));
      const std::size_t mark = symbol.find('_');
      const std::string_view right = trim(text.substr(at + 1, 100'000));
      if (mark == std::string::npos) {
        add_whole(symbol, right);
      } else {
        const std::size_t end = symbol.find_first_not_of("0123456789,", mark + 1);
        add_entry(symbol.substr(0, mark) + (end == std::string::npos ? "" : symbol.substr(end)),
                  symbol.substr(mark + 1, end - mark - 1), right);
      }
    }
    return std::move(blocks_);
  }

 private:
  [[nodiscard]] bool names_matrix(const std::string& symbol) const {
    return std::ranges::any_of(form_.blocks, [&](const BlockRole& role) {
      return role.is_matrix() && std::ranges::count(symbols_of(role), symbol) > 0;
    });
  }

  Cell cell(std::string_view latex) { return {math_.cell(latex), line_, line_}; }

  /// A matrix is kept under its symbol and a star, apart from a vector of that symbol.
  void add_whole(const std::string& symbol, std::string_view right) {
    if (right.starts_with("\\left")) right = trim(right.substr(5));
    const bool has_bracket = right.starts_with('(') || right.starts_with('[');
    if (has_bracket) right = trim(right.substr(1));
    std::vector<Cells> rows;
    if (right.starts_with("\\begin")) {
      take_command(right);
      if (take_argument(right) == "array") take_argument(right);
      const std::string body = replace_all(right.substr(0, right.find("\\end")), "\\\\", "\v");
      for (const std::string_view row : split(body, '\v')) {
        if (trim(row).empty()) continue;
        rows.emplace_back();
        for (const std::string_view entry : split(row, '&')) rows.back().push_back(cell(entry));
      }
    } else if (has_bracket) {
      rows.emplace_back();
      for (bool more = true; more && rows[0].size() <= max_stages;) {
        const std::size_t end = end_of_value(right, {",", "]", "\\right", "$", "\\]"});
        rows[0].push_back(cell(right.substr(0, end)));
        more = right.substr(end).starts_with(',');
        right.remove_prefix(std::min(end + 1, right.size()));
      }
      if (rows[0].size() < 2) return;
    }
    if (rows.empty()) return;
    if (std::ranges::all_of(rows, [](const Cells& row) { return row.size() == 1; })) {
      for (; rows.size() > 1; rows.erase(rows.begin() + 1)) rows[0].push_back(rows[1][0]);
    }
    const bool is_matrix = rows.size() > 1 || (names_matrix(symbol) && rows[0].size() == 1);
    ListedBlock& block = blocks_[symbol + (is_matrix ? "*" : "")];
    block = {std::move(rows), true, !block.rows.empty()};
  }

  /// 32 is (3, 2) under the symbol of a matrix.
  void add_entry(const std::string& symbol, std::string index, std::string_view right) {
    if (index.size() == 2 && names_matrix(symbol)) index.insert(1, ",");
    const auto numbers = split(index, ',');
    if (numbers.size() > 2 ||
        std::ranges::any_of(numbers, [](std::string_view x) { return x.empty() || x.size() > 3; }))
      return;
    const std::size_t row = numbers.size() == 2 ? parse_integer(numbers[0]) : 1;
    const std::size_t column = parse_integer(numbers.back());
    ListedBlock& block = blocks_[symbol + (numbers.size() == 2 ? "*" : "")];
    // A list that counts from 0 would be misread.
    block.is_repeated = block.is_repeated || block.is_whole || row == 0 || column == 0 ||
                        std::max(row, column) > max_stages;
    if (block.is_repeated) return;
    block.rows.resize(std::max(block.rows.size(), row));
    Cells& cells = block.rows[row - 1];
    cells.resize(std::max(cells.size(), column));
    block.is_repeated = !cells[column - 1].text.empty();
    // In a chain a = b = 1/2, the value is at the end.
    std::string_view value = right.substr(
        0, end_of_value(right,
                        {",", ";", "$", "&", "\\\\", "\\quad", "\\qquad", "\\]", "\\end", "\n\n"}));
    // A line may be wrapped, or else the next one starts another equation.
    if (const std::size_t line = value.find('\n'); value.find('=', line) != std::string_view::npos)
      value = value.substr(0, line);
    value = trim(value.substr(value.rfind('=') + 1));
    cells[column - 1] = cell(value.ends_with('.') ? value.substr(0, value.size() - 1) : value);
  }

  const MethodForm& form_;
  std::string text_;
  LatexMath math_;
  ListedBlocks blocks_;
  int line_ = 1;
};

/// The listed block for this role. If a Nyström method has both b̄ and b, b̄ holds the weights of
/// the position and b those of the velocity.
const ListedBlock* listed_for(const BlockRole& role, const MethodForm& form,
                              const ListedBlocks& all) {
  std::vector<std::string> symbols = symbols_of(role);
  const std::string_view name = role.name;
  if (form.find("b_velocity") != nullptr && all.contains("barb") && name.starts_with('b'))
    symbols = {name == "b" ? "barb" : (name == "b_velocity" ? "b" : "")};
  for (const std::string& symbol : symbols) {
    if (const auto found = all.find(symbol + (role.is_matrix() ? "*" : "")); found != all.end())
      return &found->second;
  }
  return nullptr;
}

bool names_class(const source::Name& words, std::string_view method_class) {
  return words.has(method_class) || (method_class == "nystrom" && words.has("nystr rkn")) ||
         (method_class == "splitting" && words.has("composition") &&
          words.has("strang symmetric symplectic order leapfrog verlet suzuki yoshida"));
}

Tableau evaluated(const MethodForm& form, const ListedBlocks& all, Constants& constants) {
  Tableau tableau{.method_class = form.method_class};
  constants.forget_uses();
  std::size_t size = 0;
  for (const BlockRole& role : form.blocks) {
    const ListedBlock* listed = listed_for(role, form, all);
    if (listed == nullptr) continue;
    require(!listed->is_repeated,
            "{} is given twice, or counts from 0; a file holds one {}, and counts from 1",
            role.name, form.title);
    // Of a symmetric method, papers often list one half.
    require(form.blocks.size() > 1 ||
                std::ranges::none_of(listed->rows[0], [](const Cell& x) { return x.text.empty(); }),
            "not all entries of {} are listed", role.name);
    size = std::max(size, listed->rows.size());
    for (const Cells& row : listed->rows) size = std::max(size, row.size());
  }
  require_stages(size);
  for (const BlockRole& role : form.blocks) {
    const ListedBlock* listed = listed_for(role, form, all);
    const bool has_diagonal = std::string_view(role.name) == "gamma" && listed == nullptr;
    if (listed == nullptr && !has_diagonal) continue;
    std::vector<Cells> rows =
        has_diagonal ? std::vector<Cells>{Cells(size, {"gamma", 1, 1})} : listed->rows;
    if (role.is_matrix() && !listed->is_whole) rows.resize(size);
    CoefficientBlock& block = tableau.blocks.emplace_back(CoefficientBlock{role.name, {}});
    for (Cells& row : rows) {
      const std::size_t i = block.rows.size();
      if (!has_diagonal && (role.is_matrix() || !listed->is_whole)) row.resize(size);
      if (block.name == "Gamma" && i < size && row[i].text.empty()) {
        require(constants.has("gamma"),
                "Gamma[{0},{0}] is not given; write it, or \\gamma = … for the whole diagonal",
                i + 1);
        row[i] = {"gamma", 1, 1};
      }
      block.rows.emplace_back();
      for (const Cell& cell : row)
        block.rows[i].push_back(at_place(fmt::format("line {}: {}", cell.line, role.name),
                                         [&] { return constants.evaluate(cell); }));
    }
  }
  tableau.inferences.push_back(
      fmt::format("it is a {}, and entries that are not listed are zero", form.title));
  tableau.stored_form = std::make_shared<StoredForm>(StoredForm{.assumptions = tableau.inferences});
  for (const auto& [symbol, listed] : all) {
    const auto takes_it = [&, own = &listed](const BlockRole& role) {
      return listed_for(role, form, all) == own;
    };
    if (!listed.rows.empty() && listed.rows.back().size() > 1 &&
        std::ranges::none_of(form.blocks, takes_it))
      tableau.warnings.push_back(fmt::format("{} is not checked, as it has no role that fits",
                                             quote(replace_all(symbol, "*", ""))));
  }
  constants.parameters.describe(tableau);
  return tableau;
}

}  // namespace

std::optional<Contents> read_latex_blocks(std::string_view text, const Parameters& parameters) {
  // A document with Butcher tables is about those.
  if (contains(text, "{c|") ||
      (contains(text, "|") && (contains(text, "\\hline") || contains(text, "midrule"))))
    return std::nullopt;
  source::Name words;
  for (const std::string_view line : split(text, '\n')) {
    std::ranges::move(source::words_of(line), std::back_inserter(words.words));
  }
  for (const MethodForm& form : method_forms()) {
    if (!names_class(words, form.method_class)) continue;
    const auto all = std::make_shared<ListedBlocks>(BlockScanner(text, form).scan());
    const auto is_given = [&](const BlockRole& role) {
      return !role.is_required || listed_for(role, form, *all) != nullptr ||
             (std::string_view(role.name) == "gamma" && &role != form.blocks.data());
    };
    if (!std::ranges::all_of(form.blocks, is_given)) continue;
    const auto constants = std::make_shared<Constants>(read_latex(text, parameters).constants);
    int line = 0;
    for (const Cells& row : listed_for(form.blocks[0], form, *all)->rows) {
      for (const Cell& cell : row) line = line > 0 ? line : cell.line;
    }
    Contents contents{
        {{"", {}, line, fmt::format("a {} at line {}", form.title, line), [&form, all, constants] {
            return evaluated(form, *all, *constants);
          }}}};

    return contents;
  }
  return std::nullopt;
}

}  // namespace imexlab::detail
