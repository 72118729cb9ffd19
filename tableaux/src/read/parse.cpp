// Recognises the format of a tableau file, and chooses among the schemes in it.
#include <algorithm>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/json_input.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/evidence.hpp"
#include "source/syntax/tokens.hpp"

namespace imexlab {
namespace detail {
namespace {

/// Starts, after any comments, like an object or a list of objects. A block of C starts with a
/// brace too, but has statements.
bool is_json(std::string_view text) {
  text = trim(text);
  while (text.starts_with("//") || text.starts_with('#') || text.starts_with("/*")) {
    const std::string_view close = text.starts_with("/*") ? "*/" : "\n";
    const std::size_t end = text.find(close, 1);
    if (end == std::string_view::npos) return false;
    text = trim(text.substr(end + close.size()));
  }
  if (text.starts_with('[')) text = trim(text.substr(1));
  if (!text.starts_with('{')) return false;
  text = trim(text.substr(1));
  const bool statements = contains(text, "=") && contains(text, ";") && !contains(text, "\":");
  return text.starts_with('"') || (!text.starts_with('\\') && !statements);
}

/// Lines such as `% name: "ARS(2,2,2)"` and `order: 2`, which `write_tableau` leaves too. In a
/// program they count only as comments.
void read_description(std::string_view text, bool is_program, Tableau& tableau) {
  for (std::string_view line : split(text, '\n')) {
    const std::size_t colon = line.find(':');
    if (colon > 30 || (is_program && is_word(trim(line)[0]))) continue;
    const std::string key = fold(line.substr(0, colon));
    const std::string_view value = trim(line.substr(colon + 1));
    if (key == "name" || key == "source") {
      const bool quoted = value.size() > 1 && value.starts_with('"') && value.ends_with('"');
      (key == "name" ? tableau.name : tableau.source) =
          quoted ? parse_json(value).text : std::string(value);
    } else if (!value.empty() && value.size() <= 2 &&
               std::all_of(value.begin(), value.end(), is_digit)) {
      if (key == "order") tableau.order = parse_integer(value);
      if (key == "embeddedorder") tableau.embedded_order = parse_integer(value);
      if (key == "denseorder") tableau.dense_order = parse_integer(value);
    }
  }
}

/// Text copied from Markdown may keep the fences of its code block.
std::string without_fences(std::string text) {
  if (!contains(text, "```")) return text;
  std::string kept;
  for (const std::string_view line : split(text, '\n'))
    kept.append(line.starts_with("```") ? "" : line).append("\n");
  return kept;
}

bool is_empty(const Contents& contents) {
  return contents.schemes.empty() && contents.unread.empty();
}

/// What text that may be a program shows outside its comments and strings.
struct Features {
  bool environment = false;  ///< a \begin{…}
  int bare_rows = 0;         ///< lines of numbers outside brackets
  bool assigns_array = false;
};

Features features_of(std::string_view text, const source::Language& language) {
  Features features;
  const std::string plain = plain_operators(text);
  const source::Tokens tokens = source::tokenize(plain, language);
  for (std::size_t k = 0; k + 1 < tokens.size(); ++k) {
    features.environment = features.environment || (tokens[k].is("begin") && tokens[k + 1].is("{"));
  }
  for (std::size_t k = 0; k + 1 < tokens.size();
       k = std::max<std::size_t>(k, tokens[k].partner) + 1) {
    const source::Token& token = tokens[k];
    const bool numeric = token.kind == source::Token::Kind::number || token.is("|");
    if (numeric && token.starts_line && (k == 0 || !is_one_of(tokens[k - 1].text, "+ - * /")))
      ++features.bare_rows;
    if (token.is("=") && is_one_of(tokens[k + 1].text, "[ {")) features.assigns_array = true;
  }
  return features;
}

/// In a search, a table counts only with evidence that it is a tableau.
Contents read_tables(std::string_view text, bool search, const Parameters& parameters) {
  const std::string plain = plain_symbols(text);
  const int least_evidence = search ? enough_evidence - (mentions_tableaux(plain) ? 1 : 0) : 0;
  const bool latex = is_latex(plain);
  Contents contents;
  try {
    if (auto other = plain.find_first_of("\\$") != std::string::npos
                         ? read_latex_blocks(plain, parameters)
                         : std::nullopt)
      return std::move(*other);
    Drafts drafts = latex ? read_latex(plain, parameters) : read_grid(plain, parameters);
    require(search || !drafts.tables.empty(),
            "no array or tabular environment holds a Butcher table of numbers; if its entries "
            "are names, free them with --parameters");
    contents = assemble(std::move(drafts), least_evidence);
  } catch (const std::invalid_argument& error) {
    if (!search) throw;
    const bool has_table = latex && least_evidence < enough_evidence && contains(plain, "{c|");
    const int line = latex ? 0 : line_of_likely_table(plain, least_evidence);
    if (has_table || line > 0) contents.unread.push_back({"", line, error.what()});
  }
  if (const int line = latex ? line_of_likely_table(plain, enough_evidence) : 0; line > 0) {
    contents.unread.push_back(
        {"", line,
         fmt::format("line {}: a table of plain text is not read in a document that has LaTeX; put "
                     "it in a file of its own",
                     line)});
  }
  return contents;
}

/// Whether the first environment stands on a line that starts as a program's comment does.
bool has_comment_before_table(std::string_view text) {
  const std::string_view before = text.substr(0, text.find("\\begin"));
  return trim(before.substr(before.rfind('\n') + 1)).find_first_of("/*!#") == 0;
}

/// Sets `is_program` if the text is read as one.
Contents read_text(std::string_view text, std::string_view extension, const ReadOptions& options,
                   bool& is_program) {
  const auto& [search, parameters, described] = options;
  const source::Language language = source::language_of(text, extension);
  const bool has_latex = is_latex(text);
  // A file of bare numbers is no program, whatever its extension.
  bool is_code =
      !language.guessed && (search || text.find_first_of("=<({") != std::string_view::npos);
  if (language.guessed && described.empty()) {
    const Features features =
        is_one_of(extension, "tex csv tsv") && has_latex == (extension == "tex")
            ? Features{.environment = true}
            : features_of(text, language);
    is_code = !features.environment && source::has_language_cue(text) &&
              (features.assigns_array || features.bare_rows == 0);
    if (features.environment || (!is_code && features.bare_rows > 1 && !features.assigns_array))
      return read_tables(text, search, parameters);
  }
  Contents contents = read_source(text, language, options);
  is_program = !is_empty(contents);
  // A table in a comment is read if the code has none. Code is never taken for rows of numbers.
  if (is_program) return contents;
  if (has_latex && (is_code || (extension.empty() && has_comment_before_table(text)))) {
    is_code = true;
    contents = read_tables(with_comments_opened(text), true, parameters);
    for (FoundScheme& scheme : contents.schemes) {
      scheme.read = [read = scheme.read] {
        Tableau tableau = read();
        tableau.warnings.emplace_back(
            "the table is LaTeX in a comment; the code has none that can be read");
        return tableau;
      };
    }
  }
  if (!is_code) return read_tables(text, search, parameters);
  require(search || !is_empty(contents),
          "no tableau found: the {} code has no matrix with weights that is built from literals",
          language.name);
  return contents;
}

Contents read_notebook(std::string_view text, const ReadOptions& options) {
  const Notebook notebook = notebook_of(text);
  Contents contents =
      read_source(notebook.code, source::language_of(notebook.code, notebook.extension), options);
  Contents tables = read_tables(notebook.prose, true, options.parameters);
  std::move(tables.schemes.begin(), tables.schemes.end(), std::back_inserter(contents.schemes));
  std::move(tables.unread.begin(), tables.unread.end(), std::back_inserter(contents.unread));
  std::stable_sort(contents.schemes.begin(), contents.schemes.end(),
                   [](const FoundScheme& x, const FoundScheme& y) { return x.line < y.line; });
  require(options.search || !is_empty(contents), "no tableau found in the cells of the notebook");
  return contents;
}

std::string text_of(std::string_view bytes) {
  require(bytes.size() <= max_file_bytes,
          "the file is above the limit of {} MiB, which is ample for the limit of {} stages",
          max_file_bytes >> 20U, max_stages);
  return without_fences(decode(bytes));
}

/// A search passes over a file that is too large, binary or malformed, unless it may hold a
/// tableau.
template <class Read>
auto or_nothing(std::string_view bytes, bool search, const Read& read) -> decltype(read()) {
  try {
    return read();
  } catch (const std::invalid_argument&) {
    if (!search || may_hold_tableau(bytes)) throw;
    return {};
  }
}

std::size_t index_of(const std::vector<FoundScheme>& schemes, const Pick& pick) {
  const int* number = std::get_if<int>(&pick);
  const std::string* name = std::get_if<std::string>(&pick);
  if (number != nullptr ? *number >= 1 && *number <= std::ssize(schemes)
                        : name == nullptr && schemes.size() == 1)
    return number != nullptr ? *number - 1 : 0;
  // The name as it is typed comes first, then as it folds, then another name, then a part of one.
  std::vector<std::size_t> matches;
  const std::string wanted = name != nullptr ? fold(*name) : "";
  for (int looseness = 0; looseness < 4 && matches.empty() && !wanted.empty(); ++looseness) {
    for (std::size_t k = 0; k < schemes.size(); ++k) {
      const auto& aliases = schemes[k].aliases;
      const std::string own = fold(schemes[k].name);
      const bool aliased = looseness == 2 && std::any_of(aliases.begin(), aliases.end(),
                                                         [&](const std::string& alias) {
                                                           return fold(alias) == wanted;
                                                         });
      if (looseness == 0 ? schemes[k].name == *name
                         : (aliased || (looseness == 3 ? contains(own, wanted) : own == wanted)))
        matches.push_back(k);
    }
  }
  if (matches.size() == 1) return matches[0];
  std::string problem =
      fmt::format("the file holds {} scheme{}", schemes.size(), schemes.size() == 1 ? "" : "s");
  if (name != nullptr)
    problem += fmt::format(", and {} called {}",
                           matches.empty() ? "none is" : fmt::format("{} are", matches.size()),
                           quote(*name));
  std::vector<std::string> listed;
  for (std::size_t n = 0;
       n < std::min<std::size_t>(matches.empty() ? schemes.size() : matches.size(), 20); ++n) {
    const std::size_t k = matches.empty() ? n : matches[n];
    const FoundScheme& scheme = schemes[k];
    const bool both = !scheme.name.empty() && scheme.line > 0;
    listed.push_back(fmt::format("{} is {}{}", k + 1, both ? quote(scheme.name) + ", " : "",
                                 scheme.description));
  }
  refuse("{}; `check --all` takes them all, or choose with --pick N, where {}", problem,
         join(listed, "; "));
}

}  // namespace

bool is_searched(std::string_view extension) {
  return source::is_source_extension(extension) ||
         is_one_of(lower(extension), "json ipynb tex rst md txt csv inc");
}

std::optional<Skeleton> skeleton_for(const std::string& path) {
  const std::string extension = lower(extension_of(path));
  return source::is_source_extension(extension) || extension == "ipynb" ? std::optional(Skeleton{})
                                                                        : std::nullopt;
}

Contents find_schemes(std::string_view bytes, std::string_view extension,
                      const ReadOptions& options) {
  const bool search = options.search && options.described.empty();
  const Parameters& parameters = options.parameters;
  const auto text = std::make_shared<const std::string>(
      or_nothing(bytes, search, [&] { return text_of(bytes); }));
  if (search && text->empty()) return {};
  const bool json = is_json(plain_symbols(text->substr(0, 1U << 16U)));
  bool is_program = false;
  Contents contents;
  if (json && contains(*text, "\"cell_type\"")) {
    contents = or_nothing(*text, search, [&] { return read_notebook(*text, options); });
  } else if (!json) {
    contents = or_nothing(*text, search,
                          [&] { return read_text(*text, lower(extension), options, is_program); });
  } else if (!options.described.empty()) {
    refuse("{} is of source code, but {} is JSON", options.described[0].place,
           quote(options.described[0].file));
  } else if (!search || contains(*text, "\"class\"") ||
             (contains(lower(*text), "\"a\"") && contains(lower(*text), "\"b\"") &&
              contains(*text, "["))) {
    contents = or_nothing(*text, search, [&] { return read_json(*text, search, parameters); });
  }
  const bool described = !json && contents.schemes.size() == 1 && options.described.empty();
  const std::string encoding = encoding_warning(bytes);
  for (FoundScheme& scheme : contents.schemes) {
    scheme.read = [read = std::move(scheme.read), text, described, is_program, encoding] {
      Tableau tableau = read();
      if (described) read_description(*text, is_program, tableau);
      const bool shows =
          display_width(tableau.name + tableau.source) != (tableau.name + tableau.source).size();
      if (!encoding.empty() && shows) tableau.warnings.push_back(encoding);
      validate_family(tableau);
      return tableau;
    };
  }
  return contents;
}

std::size_t picked_index(const Contents& contents, const Pick& pick) {
  return index_of(contents.schemes, pick);
}

Tableau pick_scheme(const Contents& contents, const Pick& pick) {
  const auto* name = std::get_if<std::string>(&pick);
  const auto is_picked = [&](const auto& scheme) {
    return name != nullptr && fold(scheme.name) == fold(*name);
  };
  const auto unread = std::find_if(contents.unread.begin(), contents.unread.end(), is_picked);
  if (unread != contents.unread.end() &&
      std::none_of(contents.schemes.begin(), contents.schemes.end(), is_picked))
    refuse("{}", unread->reason);
  if (contents.schemes.empty())
    refuse("{}", contents.unread.empty() ? "no tableau found" : contents.unread[0].reason);
  const FoundScheme& scheme = contents.schemes[index_of(contents.schemes, pick)];
  Tableau tableau = scheme.read();
  if (tableau.name.empty() && contents.schemes.size() > 1) tableau.name = scheme.name;
  if (std::holds_alternative<std::monostate>(pick) && !contents.unread.empty()) {
    tableau.warnings.push_back(
        fmt::format("the file has {} more that cannot be read, such as at {}",
                    contents.unread.size(), contents.unread[0].reason));
  }
  return tableau;
}

}  // namespace detail

Tableau parse_family(std::string_view contents, const Parameters& parameters,
                     std::optional<int> pick) {
  Tableau tableau = pick_scheme(detail::find_schemes(contents, "", {.parameters = parameters}),
                                pick ? detail::Pick(*pick) : detail::Pick());
  detail::require_used(parameters, {tableau});
  return tableau;
}

Tableau parse_tableau(std::string_view contents, std::optional<int> pick) {
  Tableau tableau = parse_family(contents, {}, pick);
  detail::require_member(tableau);
  return tableau;
}

}  // namespace imexlab
