// The items in brackets: arguments, indices and the entries of literals.
#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

/// An argument, an index or an item of a list.
Node Parser::item() {
  const int first = line();
  const bool designated = in(Grammar::c) && peek().is(".") && peek(2).is("=") && take(".");
  if (in(Grammar::script) && peek().is_name() && peek(1).is("(") && peek(1).partner > 0 &&
      sees("{", peek(1).partner + 1 - at_)) {  // a method of an object
    const std::string_view name = tokens_[at_++].text;
    Node names = parameters();
    return node(Syntax::keyword, first, name,
                node(Syntax::function, first, name, std::move(names), brace_body()));
  }
  const bool word = peek().is_name() || peek().kind == Token::Kind::text;
  const bool key =
      peek(1).is(":") && (language_.has_braces() || peek().kind == Token::Kind::text) && !in_index_;
  const bool assigns =
      peek(1).is("=") && (!in(Grammar::c) || designated || language_.shares_arrays);
  if (word && (key || assigns || (peek(1).is("=>") && !language_.has_braces()))) {
    const std::string_view name = peek().text;
    at_ += 2;
    return node(Syntax::keyword, first, name, expression());
  }
  const auto bound = [&] { return done() || sees(", : :: ;") ? Node{} : expression(); };
  const bool symbol = in(Grammar::julia) && peek(1).is_name();
  Node start = sees(": ::") && !symbol ? Node{} : expression();
  if (sees("for")) return generated(std::move(start));
  if (!in(Grammar::fortran) && sees(assignment_marks)) return assigned(std::move(start));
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
    parts.push_back(targets());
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
    if (!literal.is(Syntax::list))  // as in Float64[1 2; 3 4]
      return node(Syntax::cast, first, base.text, std::move(literal));
    parts = std::move(literal.parts);
  } else {
    const bool outer = std::exchange(in_index_, kind == Syntax::index && in(Grammar::go));
    parts = inside(Gaps::none, [&] { return items(); });
    in_index_ = outer;
  }
  // R's x[["A"]] is x["A"], and Rust's a[(i, j)] and a[[i, j]] are a[i, j].
  if (kind == Syntax::index && (in(Grammar::r) || in(Grammar::rust)) && parts.size() == 1 &&
      parts[0].is(Syntax::list))
    parts = std::vector(std::move(parts[0].parts));
  parts.insert(parts.begin(), std::move(base));
  return node_of(kind, first, "", std::move(parts));
}

}  // namespace imexlab::detail::source
