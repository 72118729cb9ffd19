// Names, literals, and what stands in brackets.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

Node Parser::operand() {
  const Token& token = peek();
  if (token.kind == Token::Kind::text) return ++at_, node(Syntax::string, token.line, token.text);
  if (token.kind == Token::Kind::number) {
    // An underscore starts a suffix in Fortran and C++, as in 1.0_8. Elsewhere it groups digits.
    Node number = node(
        Syntax::number, token.line,
        token.text.substr(0, in(Grammar::fortran) || language_.preprocessed ? token.text.find('_')
                                                                            : token.text.size()));
    std::erase_if(number.text, [](char c) { return c == '_' || c == '\'' || c == ' '; });
    return ++at_, number;
  }
  if (token.is_name()) return named();
  if (opens("(")) return parenthesised();
  if (opens("[")) return bracketed();
  if (opens("{")) return braced();
  if (in(Grammar::julia) && token.is(":") && peek(1).is_name() && !peek(1).after_space) {
    at_ += 2;
    return node(Syntax::string, token.line, tokens_[at_ - 1].text);
  }
  if (in(Grammar::matlab) && token.is("@") && peek(1).is("(")) return lambda();
  if (in(Grammar::rust) && token.is("|")) return lambda();
  if (take(".true. .false."))
    return node(Syntax::name, token.line, lower(token.text.substr(1, token.text.size() - 2)));
  return opaque();
}

Node Parser::named() {
  const int first = line();
  if (in(Grammar::python) && sees("lambda")) return lambda();
  if (in(Grammar::r) && sees("function")) return lambda();
  if ((in(Grammar::r) || in(Grammar::rust)) && sees("if")) return brace_choice();
  if (in(Grammar::rust) && take("match")) return cases();
  if (in(Grammar::julia) && gaps_ == Gaps::lines && sees("if let begin")) return end_statement();
  const bool creates = in(Grammar::c) && peek(1).is_name() && take("new");
  if (in(Grammar::c) && peek(1).is_name()) take("typename");
  std::string name(tokens_[at_++].text);
  std::erase(name, ' ');
  while (language_.has_semicolons() || in(Grammar::r)) {
    const int before = at_;
    if (skip_template_arguments() && !sees(":: ( {")) at_ = before;
    if (!peek().is("::") || !(peek(1).is_name() || peek(1).is("<"))) break;
    if (++at_; peek().is_name()) name.append("::").append(tokens_[at_++].text);
  }
  if (creates && opens("[")) {  // new double[3][3], or new double[] {1, 2}
    std::vector<Node> call{node(Syntax::name, first, "allocate")};
    while (opens("[")) {
      for (Node& size : inside(Gaps::none, [&] { return items(); }))
        call.push_back(std::move(size));
    }
    if (opens("(") || (opens("{") && peek(1).is("}"))) skip();  // which sets them to zero
    return opens("{") ? braced() : node_of(Syntax::call, first, "", std::move(call));
  }
  if (in(Grammar::rust) && peek().is("!") && peek(1).partner > 0) {
    ++at_;
    if (opens("["))
      return contains(name, "matrix") ? inside(Gaps::none, [&] { return matrix(); }) : bracketed();
  }
  if (peek().kind == Token::Kind::text && !peek().after_space) {  // big"0.1", or r"text"
    Node text = operand();
    if (!in(Grammar::julia)) return text;
    return node(Syntax::call, first, "", node(Syntax::name, first, name), std::move(text));
  }
  return node(Syntax::name, first, name);
}

Node Parser::lambda() {
  const int first = line();
  const Token& mark = tokens_[at_++];
  Node names = node(Syntax::list, first);
  if (mark.is("lambda") || mark.is("|")) {
    while (peek().is_name()) {
      names.parts.push_back(node(Syntax::name, first, tokens_[at_++].text));
      if (mark.is("|") && take(":")) skip_type();
      take(",");
    }
    if (!take(": |")) return opaque();
  } else {
    names = parameters();
  }
  Node body = opens("{") && !in(Grammar::python) ? brace_body()
                                                 : node(Syntax::result, first, "", expression());
  return node(Syntax::function, first, "", std::move(names), std::move(body));
}

Node Parser::parenthesised() {
  const int first = line();
  const int close = peek().partner;
  if (in(Grammar::fortran) && peek(1).is("/") && close > at_ + 2 && tokens_[close - 1].is("/")) {
    at_ += 2;
    return within(close - 1, close + 1, Gaps::none, [&] { return matrix(); });
  }
  if (in(Grammar::c) && close > at_ + 1 && close < at_ + 12 && peek(1).is_name()) {
    const auto in_type = [](const Token& token) {
      return token.is_name() || is_one_of(token.text, "* :: [ ] < >");
    };
    const int length = close - at_;
    const Token& next = peek(length + 1);
    const bool cast = next.is_name() || next.kind == Token::Kind::number ||
                      sees("( {", length + 1) || sees("double float", length - 1);
    if (cast && !next.starts_line && std::all_of(&tokens_[at_ + 1], &tokens_[close], in_type)) {
      const char* conversion =
          sees("int long size_t", length - 1) && !sees("double", 1) ? "int" : "double";
      at_ = close + 1;
      return node(Syntax::call, first, "", node(Syntax::name, first, conversion), prefixed());
    }
  }
  const bool trailing_comma = tokens_[close - 1].is(",");
  std::vector<Node> all = inside(Gaps::none, [&] { return items(); });
  if (all.size() == 1 && !trailing_comma && !all[0].is(Syntax::keyword)) return std::move(all[0]);
  return node_of(Syntax::list, first, "(", std::move(all));
}

Node Parser::bracketed() {
  const int first = line();
  if (language_.spaces_separate) return inside(Gaps::lines_and_spaces, [&] { return matrix(); });
  if (in(Grammar::fortran)) return inside(Gaps::none, [&] { return matrix(); });
  bool repeats = false;  // Rust's [0.0; 4]
  for (int k = at_ + 1; in(Grammar::rust) && k < peek().partner;
       k = std::max(k, tokens_[k].partner) + 1)
    repeats = repeats || tokens_[k].is(";");
  std::vector<Node> all = inside(Gaps::none, [&] { return items(); });
  if (all.size() == 1 && all[0].is(Syntax::comprehension)) return std::move(all[0]);
  if (!repeats) return node_of(Syntax::list, first, "[", std::move(all));
  all.insert(all.begin(), node(Syntax::name, first, "fill"));
  return node_of(Syntax::call, first, "", std::move(all));
}

Node Parser::braced() {
  const int first = line();
  bool holds_statements = in(Grammar::r) || in(Grammar::rust);
  for (int k = at_ + 1; in(Grammar::c) && k < peek().partner;
       k = std::max(k, tokens_[k].partner) + 1)
    holds_statements = holds_statements || tokens_[k].is(";");
  if (holds_statements) return node(Syntax::block, first, "", brace_body());
  return node_of(Syntax::list, first, "{", inside(Gaps::none, [&] { return items(); }));
}

/// The inside of a literal whose items are joined side by side, and whose rows are stacked.
Node Parser::matrix() {
  const int first = line();
  if (in(Grammar::fortran)) {  // [real(dp) :: 1, 2]
    const int start = at_;
    if (skip(); opens("(")) skip();
    if (!take("::")) at_ = start;
  }
  std::vector<Node> rows;
  std::vector<Node> row;
  bool commas = false;
  const auto end_row = [&] {
    const int row_line = row.empty() ? 0 : row[0].line;
    if (!row.empty()) rows.push_back(node_of(Syntax::list, row_line, "", std::exchange(row, {})));
  };
  while (!done()) {
    const bool after_comma = take(",");
    commas = commas || after_comma;
    const bool breaks = gaps_ != Gaps::none && peek().starts_line;
    if (in(Grammar::julia) && sees(";") && sees(";", 1) && peek(2).kind != Token::Kind::end)
      return node(Syntax::opaque, first, "a matrix that is joined with ;; is not evaluated");
    if (take(";") || (breaks && !(after_comma && in(Grammar::julia)))) end_row();
    if (done() || sees(", ;")) continue;
    const int start = at_;
    row.push_back(in(Grammar::julia) ? item() : expression());
    if (at_ > start && (done() || sees(", ;") || at_gap())) continue;
    row.back() = opaque();
    do skip();
    while (!done() && !sees(", ;") && !at_gap());
  }
  end_row();
  if (in(Grammar::julia) && rows.size() == 1 && (commas || rows[0].parts.size() == 1)) {
    if (rows[0].parts.size() == 1 && rows[0][0].is(Syntax::comprehension)) return rows[0][0];
    rows[0].text = "[";
    return std::move(rows[0]);
  }
  return node_of(Syntax::rows, first, "", std::move(rows));
}

/// An argument, an index or an item of a list.
Node Parser::item() {
  const int first = line();
  if (in(Grammar::c) && peek().is(".") && peek(2).is("=")) ++at_;  // a designated initialiser
  const bool word = peek().is_name() || peek().kind == Token::Kind::text;
  const bool key = peek(1).is(":") && (in(Grammar::rust) || peek().kind == Token::Kind::text);
  if (word && (key || sees("= =>", 1))) {
    const std::string_view name = peek().text;
    at_ += 2;
    return node(Syntax::keyword, first, name, expression());
  }
  const auto bound = [&] { return done() || sees(", : :: ;") ? Node{} : expression(); };
  const bool symbol = in(Grammar::julia) && peek(1).is_name();
  Node start = sees(": ::") && !symbol ? Node{} : expression();
  if (sees("for")) return generated(std::move(start));
  if (start.is(Syntax::string) && take("=>"))
    return node(Syntax::keyword, first, start.text, expression());
  if (!sees(": ::")) return start;
  Node end = tokens_[at_++].is(":") ? bound() : Node{};
  take(":");
  return node(Syntax::range, first, "slice", std::move(start), std::move(end), bound());
}

/// The loops of `x for i in …`.
Node Parser::generated(Node first) {
  const int start = first.line;
  std::vector<Node> parts;
  parts.push_back(std::move(first));
  gaps_ = Gaps::none;
  if (!take("for")) return opaque();
  do {
    parts.push_back(prefixed());
    if (!take("in = ∈")) return opaque();
    parts.push_back(binary(1));
  } while (in(Grammar::julia) && peek(1).is_name() && take(","));
  return node_of(Syntax::comprehension, start, "", std::move(parts));
}

std::vector<Node> Parser::items() {
  const bool outer_colon = std::exchange(colon_ends_, false);
  const bool outer_brace = std::exchange(brace_ends_, false);
  std::vector<Node> all;
  while (!done()) {
    if (sees(", ;")) {
      if (in(Grammar::r) && (all.empty() || peek(1).is(","))) all.emplace_back();  // A[, 1]
      if (++at_; in(Grammar::r) && done()) all.emplace_back();
      continue;
    }
    const int start = at_;
    all.push_back(item());
    if (at_ > start && (done() || sees(", ;"))) continue;
    if (!all.back().is(Syntax::opaque)) all.back() = opaque();
    do skip();
    while (!done() && !sees(", ;"));
  }
  colon_ends_ = outer_colon;
  brace_ends_ = outer_brace;
  return all;
}

/// `base` with the arguments or indices in the brackets that open here.
Node Parser::applied(Syntax kind, Node base) {
  const int first = base.line;
  std::vector<Node> parts;
  if (kind == Syntax::index && in(Grammar::julia)) {
    Node literal = bracketed();
    if (!literal.is(Syntax::list)) return literal;  // as in Float64[1 2; 3 4]
    parts = std::move(literal.parts);
  } else {
    parts = inside(Gaps::none, [&] { return items(); });
  }
  // R's x[["A"]] is x["A"], and Rust's a[(i, j)] and a[[i, j]] are a[i, j].
  if (kind == Syntax::index && (in(Grammar::r) || in(Grammar::rust)) && parts.size() == 1 &&
      parts[0].is(Syntax::list))
    parts = std::vector(std::move(parts[0].parts));
  parts.insert(parts.begin(), std::move(base));
  return node_of(kind, first, "", std::move(parts));
}

}  // namespace imexlab::detail::source
