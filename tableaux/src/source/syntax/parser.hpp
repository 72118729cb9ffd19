// The parser. Expressions are the same in all the languages, while blocks and declarations differ.
#pragma once

#include <optional>
#include <utility>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/text.hpp"
#include "source/syntax/tree.hpp"

namespace imexlab::detail::source {

/// A node with the given parts, or an opaque one if that would be too tall.
[[nodiscard]] Node node_of(Syntax kind, int line, std::string_view text, std::vector<Node> parts);

template <class... Parts>
[[nodiscard]] Node node(Syntax kind, int line, std::string_view text = "", Parts... parts) {
  std::vector<Node> all;
  all.reserve(sizeof...(parts));
  (all.push_back(std::move(parts)), ...);
  return node_of(kind, line, text, std::move(all));
}

/// Makes the last expression of a body its result, as Julia and R do.
void mark_result(Node& body);

/// The condition `subject == value` of a case, or of one of several values that a list holds.
[[nodiscard]] Node case_condition(const Node& subject, Node value);

constexpr std::string_view assignment_marks =
    "= <- <<- := .= += -= *= /= ^= **= .*= ./= .+= .-= .^= //= %= &= |= @= <<= >>= \\=";

class Parser {
 public:
  Parser(const Tokens& tokens, const Language& language)
      : tokens_(tokens), language_(language), end_(static_cast<int>(tokens.size())) {}

  Node file();

 private:
  /// What, besides a comma, ends an expression.
  enum class Gaps { none, lines, lines_and_spaces };

  /// Counts a level of recursion while it lives.
  struct Level {
    explicit Level(int& counter) : depth(++counter) {}
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --depth; }
    [[nodiscard]] bool too_deep() const { return depth > 2 * max_nesting; }
    int& depth;
  };

  [[nodiscard]] const Token& peek(int ahead = 0) const {
    static constexpr Token nothing;
    return at_ + ahead < end_ ? tokens_[at_ + ahead] : nothing;
  }
  [[nodiscard]] bool done() const { return at_ >= end_; }
  [[nodiscard]] int line() const {
    return tokens_[std::min<int>(at_, std::ssize(tokens_) - 1)].line;
  }
  [[nodiscard]] bool in(Grammar grammar) const { return language_.is(grammar); }
  [[nodiscard]] bool opens(std::string_view bracket) const {
    return peek().partner > 0 && peek().partner < end_ && peek().is(bracket);
  }
  /// Whether the token is one of the words, in any case if the language ignores it.
  [[nodiscard]] bool sees(std::string_view words, int ahead = 0) const;
  bool take(std::string_view words) { return sees(words) && (++at_, true); }
  /// Passes a token, or a pair of brackets with all that they hold.
  void skip() { at_ = std::min(std::max(at_, peek().partner) + 1, end_); }
  [[nodiscard]] Node opaque() const;
  /// The tokens from `start` to here, with spaces between them.
  [[nodiscard]] std::string spelt_from(int start) const;
  /// The first of the words from here on that is in no bracket, or `end`.
  [[nodiscard]] int next_of(std::string_view words, int end) const;

  /// Calls `work` on the tokens up to `end`, and goes on from `next`.
  template <class Work>
  auto within(int end, int next, Gaps gaps, Work work) {
    const int outer_end = std::exchange(end_, end);
    const Gaps outer_gaps = std::exchange(gaps_, gaps);
    auto result = work();
    end_ = outer_end;
    gaps_ = outer_gaps;
    at_ = next;
    return result;
  }

  /// Calls `work` on the tokens inside the brackets that open here.
  template <class Work>
  auto inside(Gaps gaps, Work work) {
    const int close = tokens_[at_++].partner;
    return within(close, close + 1, gaps, work);
  }

  // expressions.cpp
  Node expression();
  Node binary(int least_precedence);
  [[nodiscard]] int precedence() const;
  [[nodiscard]] bool at_gap() const;
  Node prefixed();
  Node postfixed(Node base);
  bool take_postfix(Node& base);
  bool skip_template_arguments();
  std::string type_name();

  // operands.cpp
  Node operand();
  Node literal();
  Node named();
  Node created(const std::string& type);
  std::optional<Node> arrow_function();
  Node parenthesised();
  Node bracketed();
  Node braced();
  Node matrix();
  Node lambda();
  Node item();
  Node generated(Node first);
  std::vector<Node> items();
  Node applied(Syntax kind, Node base);

  // statements.cpp
  Node statement();
  Node statements(std::string_view closers = "");
  Node simple_statement();
  Node assignment();
  Node assigned(Node target);
  Node tuple();
  Node finished(Node statement);
  [[nodiscard]] bool at_statement_end() const;
  Node parameters();
  Node parameter();
  Node targets();
  Node outer_names();
  Node branch(int start, Node condition, Node (Parser::*read_body)());
  [[nodiscard]] std::string label(int start, int end) const;
  Node for_each(Node (Parser::*read_body)());
  Node python_statement();
  Node indented();

  // braces.cpp: the blocks and loops of C, C++, Java, C#, Rust, R, JavaScript and Go
  Node brace_statement();
  Node brace_body();
  Node brace_choice();
  Node loop_effects();
  Node brace_loop();
  Node counted_loop();
  Node cases();

  // declarations.cpp: what those languages declare
  Node definition();
  Node enumeration();
  Node template_parameters();
  Node c_declaration();
  Node declarators(std::string type);
  Node keyword_declaration();

  // go.cpp
  Node go_statement();
  Node go_function();
  Node go_declaration();
  Node go_literal();
  Node go_loop();

  // end_words.cpp: Julia and MATLAB
  Node end_statement();
  Node end_body();
  Node end_choice();
  Node end_function(bool in_one_line = false);
  Node julia_macro();

  // fortran.cpp
  Node fortran_statement();
  Node fortran_body();
  Node fortran_choice();
  Node fortran_loop();
  Node fortran_unit();
  Node fortran_construct();

  // fortran_declarations.cpp
  Node fortran_type();
  Node fortran_implicit();
  Node fortran_use();
  Node fortran_enclosed(const std::string& word);
  Node fortran_names(std::string_view meaning);
  Node fortran_declaration();
  Node fortran_data();
  [[nodiscard]] bool fortran_closes() const;
  void skip_statement();

  const Tokens& tokens_;
  const Language& language_;
  int at_ = 0;
  int end_;
  Gaps gaps_ = Gaps::lines;
  int depth_ = 0;
  int indentation_ = 0;          ///< of the Python statement that is being read
  bool colon_ends_ = false;      ///< between the ? and the : of a conditional
  bool in_index_ = false;        ///< of Go, where a[i:] has no key
  bool brace_ends_ = false;      ///< in a condition that has no brackets, as in Rust
  std::string_view last_label_;  ///< of the Fortran statement that was read last
};

}  // namespace imexlab::detail::source
