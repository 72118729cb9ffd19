// The statements of Go, whose types follow the names and whose headers have no brackets.
#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

Node Parser::go_statement() {
  const int first = line();
  if (opens("{")) return node(Syntax::block, first, "", brace_body());
  if (sees("if")) return brace_choice();
  if (take("for")) return go_loop();
  if (take("switch select")) return cases();
  if (take("func")) return go_function();
  if (sees("type") && peek(1).is_name() && !sees("struct interface func [", 2)) {
    const Node name = node(Syntax::name, first, peek(1).text);
    at_ += 2;
    take("=");
    return node(Syntax::declaration, first, "typedef " + type_name(), name, Node{}, Node{});
  }
  if (sees("package import type defer")) {
    while (skip(), !at_statement_end()) continue;
    return {};
  }
  if (!take("var const")) return simple_statement();
  if (!opens("(")) return go_declaration();
  return inside(Gaps::lines, [&] {
    std::vector<Node> all;
    while (!done()) {
      const int start = at_;
      all.push_back(go_declaration());
      if (at_ == start) skip();
    }
    return node_of(Syntax::sequence, first, "", std::move(all));
  });
}

/// Such as `a, b [3]float64 = …`.
Node Parser::go_declaration() {
  const int first = line();
  std::vector<Node> names;
  for (; peek().is_name() && (names.empty() || tokens_[at_ - 1].is(",")); take(","))
    names.push_back(node(Syntax::name, first, tokens_[at_++].text));
  std::vector<Node> sizes;
  while (opens("[") && !at_statement_end())
    sizes.push_back(inside(Gaps::none, [&] { return done() ? Node{} : expression(); }));
  const int typed = at_;
  while (!at_statement_end() && !peek().is("=")) skip();
  const std::string type = at_ > typed ? spelt_from(typed) : "auto";
  const Node values = take("=") ? tuple() : Node{};
  const bool several = names.size() > 1 && !values.is(Syntax::absent);
  const bool fits = values.is(Syntax::list) && values.parts.size() == names.size();
  for (std::size_t k = 0; k < names.size(); ++k) {
    names[k] =
        node(Syntax::declaration, first, type, names[k], node_of(Syntax::list, first, "", sizes),
             several ? (fits ? values[k] : opaque()) : values);
  }
  if (!names.empty()) names.back() = finished(std::move(names.back()));
  return node_of(Syntax::sequence, first, "", std::move(names));
}

/// From after the word `func` on. A method is a member of the type of its receiver.
Node Parser::go_function() {
  const int first = line();
  Node names = parameters();
  std::string name;
  Node receiver;
  const bool has_name = peek().is_name() && (peek(1).is("(") || peek(1).is("[")) && !sees("func");
  if (has_name && (names.parts.empty() || peek(1).is("("))) {
    if (names.parts.size() == 1) receiver = names[0];
    name = tokens_[at_++].text;
    if (opens("[")) skip();
    names = parameters();
  }
  // In (t, h float64), the type is that of both.
  for (std::size_t k = names.parts.size(); k-- > 1;) {
    if (names[k - 1][0].text.empty()) names.parts[k - 1].parts[0] = names[k][0];
  }
  while (!at_statement_end() && !opens("{")) skip();
  if (!opens("{")) return opaque();
  if (receiver.is(Syntax::absent))
    return node(Syntax::function, first, name, std::move(names), brace_body());
  const std::string owner(trim(replace_all(receiver[0].text, "*", "")));
  names.text = "of " + owner;
  Node self = node(Syntax::declaration, first, "auto *", node(Syntax::name, first, receiver.text),
                   Node{}, node(Syntax::name, first, "this"));
  return node(Syntax::function, first, owner + "::" + name, std::move(names),
              node(Syntax::sequence, first, "", std::move(self), brace_body()));
}

/// Such as `[][]float64{{1}, {2, 3}}`, or the bare type that `make` takes. A slice is a reference.
Node Parser::go_literal() {
  const int first = line();
  const int start = at_;
  const bool slice = peek(1).is("]") || sees("map");
  while (opens("[") || sees("* .") || (peek().is_name() && !tokens_[at_ - 1].is_name()) ||
         sees("map"))
    skip();
  if (sees("struct") || tokens_[at_ - 1].is("struct")) skip();
  const std::string type = spelt_from(start) + (slice ? "*" : "");
  return node(Syntax::cast, first, type, opens("{") ? braced() : Node{});
}

/// From after the word `for` on.
Node Parser::go_loop() {
  const int first = line();
  const int brace = next_of("{", end_);
  const int range = next_of("range", brace);
  Node loop = within(brace, brace, Gaps::none, [&] {
    if (range == brace)
      return next_of(";", brace) < brace ? counted_loop() : node(Syntax::repetition, first);
    Node variables = sees("range") ? Node{} : targets();
    at_ = range + 1;
    const char* function = variables.is(Syntax::list) ? "enumerate" : "eachindex";
    return node(Syntax::for_each, first, "", std::move(variables),
                node(Syntax::call, first, "", node(Syntax::name, first, function), expression()));
  });
  Node body = brace_body();
  if (loop.is(Syntax::for_each))
    return node(loop.kind, first, "", loop[0], loop[1], std::move(body));
  if (loop.is(Syntax::repetition)) return node(loop.kind, first, "", opaque(), std::move(body));
  return node(Syntax::sequence, first, "scope", loop[0],
              node(Syntax::repetition, first, "", loop[1][0], std::move(body), loop[1][2]));
}

}  // namespace imexlab::detail::source
