// The statements of Julia and MATLAB, whose blocks close with `end`.
#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

Node Parser::end_body() {
  // A MATLAB function need not have an `end`; the next one closes it.
  Node body = statements(
      in(Grammar::matlab) ? "end endif endfor endwhile endswitch endfunction function" : "end");
  if (!sees("function")) skip();
  return body;
}

Node Parser::end_statement() {
  const Level level(depth_);
  const int first = line();
  const bool julia = in(Grammar::julia);
  if (level.too_deep()) return skip(), opaque();
  if (!peek().is_name() || peek(1).is("=")) return simple_statement();
  if (take(julia ? "const local global mutable" : "persistent")) return end_statement();
  if (sees("if switch try")) return end_choice();
  if (take("for parfor")) return for_each(&Parser::end_body);
  if (take("while")) {
    (void)expression();
    return node(Syntax::repetition, first, "", opaque(), end_body());
  }
  if (take(julia ? "function macro" : "function")) return end_function();
  if (julia && take("begin")) return end_body();
  if (julia && take("let do quote")) return node(Syntax::block, first, "", end_body());
  if (take(julia ? "struct module baremodule abstract primitive" : "classdef")) {
    const std::string_view name = peek().text;
    while (!at_statement_end()) skip();
    return node(Syntax::type, first, name, node(Syntax::list, first), end_body());
  }
  if (!julia && sees("properties methods arguments") &&
      (peek(1).starts_line || peek(1).after_space)) {
    for (++at_; !at_statement_end();) skip();
    Node body = statements("end");
    skip();
    return body;
  }
  return simple_statement();
}

Node Parser::end_choice() {
  const int first = line();
  if (take("switch")) {
    while (!done() && !sees("case otherwise end")) skip();
  }
  std::vector<Node> branches;
  while (sees(branches.empty() ? "if try case otherwise"
                               : "elseif else catch finally case otherwise")) {
    const bool tests = sees("if elseif");
    const bool has_condition = tests || sees("case");
    const bool certain = sees("else try");
    const int branch_line = line();
    const int start = ++at_;
    Node condition = has_condition ? expression() : Node{};
    if (tests && !at_statement_end() && in(Grammar::julia)) condition = opaque();
    if (!tests && !certain) condition = opaque();
    const std::string name = label(start, at_);
    Node body =
        statements(in(Grammar::julia) ? "elseif else catch finally end"
                                      : "elseif else catch case otherwise end endif endswitch");
    branches.push_back(
        node(Syntax::branch, branch_line, name, std::move(condition), std::move(body)));
  }
  skip();
  return node_of(Syntax::choice, first, "", std::move(branches));
}

Node Parser::end_function() {
  const int first = line();
  std::string name;
  std::string_view output;
  for (; !at_statement_end() && (!opens("(") || name.empty()); skip()) {
    if (peek().is("=")) output = tokens_[at_ - 1].is_name() ? tokens_[at_ - 1].text : "";
    if (peek().is_name()) name = peek().text;
  }
  // Julia's `function tableau(::ARS222)` is known by the type that it dispatches on.
  std::string_view variant;
  for (int k = at_ + 1; opens("(") && k < peek().partner && !tokens_[k].is(",");
       k = std::max(k, tokens_[k].partner) + 1) {
    if (!tokens_[k].is("::") || is_one_of(tokens_[k + 1].text, "Type T Int Integer Real") ||
        tokens_[k + 1].text.starts_with("Abstract"))
      continue;
    variant =
        tokens_[tokens_[k + 1].is("Val") && k + 4 < end_ && tokens_[k + 3].is(":") ? k + 4 : k + 1]
            .text;
  }
  Node names = parameters();
  names.text = variant;
  while (!at_statement_end() && (sees("where ::") || in(Grammar::julia))) skip();
  Node body = end_body();
  if (!output.empty()) {
    body.parts.push_back(node(Syntax::result, first, "", node(Syntax::name, first, output)));
  } else if (in(Grammar::julia) && !body.parts.empty() &&
             body.parts.back().kind < Syntax::assignment) {
    body.parts.back() = node(Syntax::result, first, "", std::move(body.parts.back()));
  }
  return node(Syntax::function, first, name, std::move(names), std::move(body));
}

}  // namespace imexlab::detail::source
