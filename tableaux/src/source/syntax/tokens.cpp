#include "source/syntax/tokens.hpp"

#include <algorithm>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

class Tokenizer {
 public:
  Tokenizer(std::string_view text, const Language& language)
      : text_(text), language_(language), comments_(split(language.line_comments, ' ')) {}

  Tokens run() {
    tokens_.reserve(text_.size() / 2);
    start_line();
    while (at_ < text_.size()) {
      if (text_[at_] == '\n') {
        ++at_;
        ++line_;
        starts_line_ = starts_line_ || !continued_;
        start_line();
      } else if (is_space(text_[at_])) {
        ++at_;
        after_space_ = true;
      } else if (!skip_comment() && !skip_decoration()) {
        scan_token();
      }
    }
    return std::move(tokens_);
  }

 private:
  [[nodiscard]] char ahead(std::size_t k) const {
    return at_ + k < text_.size() ? text_[at_ + k] : '\0';
  }
  [[nodiscard]] bool sees(std::string_view mark) const {
    return !mark.empty() && text_[at_] == mark[0] && text_.substr(at_).starts_with(mark);
  }
  void skip_line() { at_ = std::min(text_.find('\n', at_), text_.size()); }
  void skip_to(std::size_t end) {
    for (end = std::min(end, text_.size()); at_ < end; ++at_) line_ += text_[at_] == '\n' ? 1 : 0;
  }

  void start_line() {
    line_start_ = at_;
    after_space_ = true;
    in_directive_ = (in_directive_ && continued_) || (language_.preprocessed && ahead(0) == '#');
    if (!language_.fixed_form || at_ >= text_.size()) return;
    if (contains("cCdD*", text_.substr(at_, 1))) return skip_line();
    if (text_.substr(at_).starts_with("     ") && !is_space(ahead(5)) && ahead(5) != '0') {
      at_ += 6;
      starts_line_ = false;
    }
  }

  bool skip_comment() {
    // MATLAB's %{ opens a comment only on a line of its own, and Julia's #=== is a ruled line.
    const bool block =
        sees(language_.comment_open) && !sees("#==") && (!sees("%{") || is_space(ahead(2)));
    if (block) {
      skip_to(std::min(text_.find(language_.comment_close, at_ + 2), text_.size()) + 2);
      return after_space_ = true;
    }
    if (in_directive_ && language_.is(Grammar::fortran)) {  // where ! and & are operators
      if (sees("/*") || sees("! ")) return skip_line(), true;
      return sees("\\") && (++at_, continued_ = true);
    }
    // Notebooks have lines for the shell, and pasted text has any kind of comment.
    const bool foreign = starts_line_ && (language_.guessed || language_.is(Grammar::python)) &&
                         (sees("%") || sees("//") || sees("!"));
    if (foreign ||
        std::any_of(comments_.begin(), comments_.end(), [&](auto m) { return sees(m); })) {
      skip_line();
      return true;
    }
    if (!sees(language_.continuation)) return false;
    continued_ = true;
    sees("...") ? skip_line() : void(++at_);
    return true;
  }

  /// Most of Julia's macros, as in @SMatrix [1 2], and Java's annotations leave the value as it is.
  /// Those that do not are names.
  bool skip_decoration() {
    if (text_[at_] != '@' || !(language_.is(Grammar::julia) || language_.is(Grammar::c)))
      return false;
    if (!after_space_ && tokens_.size() > 1 && tokens_.back().is(".")) {  // Base.@kwdef
      tokens_.pop_back();
      starts_line_ = tokens_.back().starts_line;
      tokens_.pop_back();
    }
    std::size_t length = 1;
    while (is_word(ahead(length)) || ahead(length) == '.') ++length;
    if (is_one_of(text_.substr(at_, length), "@view @views @. @.. @unpack"))
      return add(Token::Kind::name, length), true;
    at_ += length;
    return after_space_ = true;
  }

  void add(Token::Kind kind, std::size_t length, std::size_t quotes = 0) {
    tokens_.push_back({text_.substr(at_ + quotes, length - 2 * quotes), line_,
                       static_cast<int>(at_ - line_start_), 0, kind, starts_line_, after_space_});
    starts_line_ = after_space_ = continued_ = false;
    skip_to(at_ + length);
  }

  [[nodiscard]] bool in_name(std::size_t k) const {
    const char c = ahead(k);
    if (static_cast<unsigned char>(c) >= 0x80) return !text_.substr(at_ + k).starts_with("√");
    if (c == '$' || c == '#') return language_.is(Grammar::script);
    if (c == '!') return k > 0 && language_.is(Grammar::julia) && ahead(k + 1) == '(';
    return is_word(c) || (c == '.' && k > 0 && language_.is(Grammar::r));
  }

  /// The length of a Fortran operator such as .eq. that starts `k` ahead, or 0.
  [[nodiscard]] std::size_t dotted_word(std::size_t k) const {
    if (!language_.is(Grammar::fortran) || ahead(k) != '.') return 0;
    std::size_t end = k + 1;
    while (is_letter(ahead(end))) ++end;
    return end > k + 2 && ahead(end) == '.' ? end + 1 - k : 0;
  }

  /// Whether the digits so far are the label of a statement in fixed form.
  [[nodiscard]] bool starts_label(std::size_t k) const {
    return language_.fixed_form && at_ + k - line_start_ < 6;
  }

  /// With its suffix, as in 1.5e-3_dp and 2.0f. In Julia, 2x is two tokens.
  [[nodiscard]] std::size_t number_length() const {
    std::size_t k = 0;
    const auto digits = [&] {
      const char mark = language_.is(Grammar::fortran) ? (language_.fixed_form ? ' ' : '_')
                        : language_.has_pointers() && language_.preprocessed ? '\''
                                                                             : '_';
      while (is_digit(ahead(k)) ||
             (k > 0 && ahead(k) == mark && is_digit(ahead(k + 1)) && !starts_label(k)))
        ++k;
    };
    digits();
    const bool method = language_.is(Grammar::rust) && is_letter(ahead(k + 1));
    if (ahead(k) == '.' && !method &&
        (ahead(k + 1) != '.' || (ahead(k + 2) == '.' && !is_space(ahead(k + 3)))) &&
        dotted_word(k) == 0) {
      ++k;
      digits();
    }
    const std::size_t sign = ahead(k + 1) == '-' || ahead(k + 1) == '+' ? 1 : 0;
    const std::string_view marks = language_.is(Grammar::julia) ? "eEf" : "eEdDqQ";
    if (marks.find(ahead(k)) != std::string_view::npos && is_digit(ahead(k + 1 + sign))) {
      k += 1 + sign;
      digits();
    }
    while (!language_.spaces_separate && is_word(ahead(k))) ++k;
    return k;
  }

  bool scan_string() {
    const char mark = text_[at_];
    const bool raw = mark == '`' && (language_.is(Grammar::script) || language_.is(Grammar::go));
    if (mark != '"' && mark != '\'' && !raw) return false;
    if (mark == '\'' && language_.spaces_separate && !after_space_ && !tokens_.empty() &&
        (tokens_.back().kind != Token::Kind::symbol || is_one_of(tokens_.back().text, ") ] } ' .")))
      return false;  // a transpose
    const bool escapes = !language_.is(Grammar::matlab) && !language_.is(Grammar::fortran);
    const std::size_t quotes =
        ahead(1) == mark && ahead(2) == mark && !language_.ignores_case ? 3 : 1;
    const bool one_character = mark == '\'' && !language_.is(Grammar::script) &&
                               (language_.has_braces() || language_.is(Grammar::julia));
    const bool spans_lines = quotes == 3 || raw || language_.is(Grammar::julia) ||
                             language_.is(Grammar::r) || language_.is(Grammar::rust);
    const std::string_view close = text_.substr(at_, quotes);
    for (std::size_t k = quotes; at_ + k < text_.size(); ++k) {
      if (text_.substr(at_ + k).starts_with(close)) {
        add(Token::Kind::text, k + quotes, quotes);
        return true;
      }
      if ((ahead(k) == '\n' && !spans_lines) || (one_character && k > 2)) break;
      if (ahead(k) == '\\' && escapes) ++k;
    }
    return false;
  }

  [[nodiscard]] std::size_t symbol_length() const {
    if (sees("√")) return std::string_view("√").size();
    if (const std::size_t length = dotted_word(0)) return length;
    if (contains("()[]{},;", text_.substr(at_, 1)) || is_space(ahead(1)) || is_word(ahead(1)))
      return 1;
    if (language_.is(Grammar::r)) {
      for (const std::string_view mark : {"<<-", "<-", "%*%", "%%", "%/%"}) {
        if (sees(mark)) return mark.size();
      }
    }
    for (const std::string_view mark :
         {"...", "..=", ".*=", "./=", ".+=", ".-=", ".//", "**=", "===", "!==", "//=",
          "<<=", ">>=", ".^=", "%=",  "&=",  "|=",  "@=",  "\\=", "==",  "!=",  "~=",
          "<=",  ">=",  "+=",  "-=",  "*=",  "/=",  "^=",  "&&",  "||",  "**",  "//",
          "::",  "->",  "=>",  "<<",  "++",  "--",  "..",  ".*",  "./",  ".^",  ".+",
          ".-",  ".=",  ".'",  "##",  "<:",  ":=",  "|>",  ".|>"}) {
      if (!sees(mark)) continue;
      if (mark.ends_with("|>") && !language_.is(Grammar::julia) && !language_.is(Grammar::r)) break;
      const bool counts = mark == "++" || mark == "--";
      return counts && !language_.has_braces() ? 1 : mark.size();
    }
    return 1;
  }

  void scan_token() {
    const bool member = language_.is(Grammar::rust) && !after_space_ && !tokens_.empty() &&
                        tokens_.back().is_name();  // as in A.0
    if (is_digit(ahead(0)) || (ahead(0) == '.' && is_digit(ahead(1)) && !member)) {
      add(Token::Kind::number, number_length());
    } else if (in_name(0)) {
      std::size_t length = 1;
      while (in_name(length)) ++length;
      // Fixed form ignores spaces, so "er 1 = …" sets er1.
      if (language_.fixed_form && ahead(length) == ' ' && is_digit(ahead(length + 1)) &&
          (ahead(length + 2) == '=' || (ahead(length + 2) == ' ' && ahead(length + 3) == '=')))
        length += 2;
      add(Token::Kind::name, length);
    } else if (!scan_string()) {
      add(Token::Kind::symbol, symbol_length());
    }
  }

  std::string_view text_;
  const Language& language_;
  std::vector<std::string_view> comments_;
  Tokens tokens_;
  std::size_t at_ = 0;
  std::size_t line_start_ = 0;
  int line_ = 1;
  bool starts_line_ = true;
  bool after_space_ = true;
  bool continued_ = false;
  bool in_directive_ = false;
};

/// A bracket without a partner stays an ordinary symbol, and spoils only its own statement.
void match_brackets(Tokens& tokens) {
  std::vector<int> open;
  for (int k = 0; k < std::ssize(tokens); ++k) {
    if (tokens[k].kind != Token::Kind::symbol) continue;
    const char c = tokens[k].text[0];
    if (c == '(' || c == '[' || c == '{') {
      open.push_back(k);
      const bool run =
          open.size() > max_nesting && open[open.size() - max_nesting - 1] == k - max_nesting;
      require(!run, "line {}: the nesting is deeper than the limit of {}", tokens[k].line,
              max_nesting);
    } else if (c == ')' || c == ']' || c == '}') {
      const char wanted = c == ')' ? '(' : (c == ']' ? '[' : '{');
      for (std::size_t back = 1; back <= std::min<std::size_t>(open.size(), 3); ++back) {
        Token& opening = tokens[open[open.size() - back]];
        if (opening.text[0] == wanted) {
          opening.partner = k;
          open.resize(open.size() - back);
        }
        if (opening.text[0] == wanted || opening.text[0] == '{') break;
      }
    }
  }
}

}  // namespace

Tokens tokenize(std::string_view text, const Language& language, const ParameterValues& parameters,
                Configuration* configuration) {
  Tokens tokens = Tokenizer(text, language).run();
  Configuration plain;
  if (language.preprocessed && contains(text, "#"))
    tokens = preprocess(tokens, parameters, configuration != nullptr ? *configuration : plain);
  match_brackets(tokens);
  return tokens;
}

}  // namespace imexlab::detail::source
