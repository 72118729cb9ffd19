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
  if (sees("@. @.. @unpack @views")) return julia_macro();
  if (take("global")) return outer_names();
  if (take(julia ? "const local mutable" : "persistent")) return end_statement();
  if (julia && peek(1).is("(") && peek(1).partner > 0 && !peek(1).after_space) {
    int mark = peek(1).partner + 1 - at_;  // f(x)::T where {T} = …
    while (sees(":: where", mark) && !peek(mark).starts_line)
      mark = std::max(mark + 1, peek(mark + 1).partner - at_) + 1;
    if (peek(mark).is("=")) return end_function(true);
  }
  if (sees("if switch try")) return end_choice();
  if (take("for parfor")) return for_each(&Parser::end_body);
  if (take("while")) {
    (void)expression();
    return node(Syntax::repetition, first, "", opaque(), end_body());
  }
  if (take(julia ? "function macro" : "function")) return end_function();
  if (julia && take("begin")) return end_body();
  if (julia && take("do")) {
    while (!at_statement_end()) skip();
    return node(Syntax::repetition, first, "", opaque(), end_body());
  }
  if (julia && take("let quote")) {
    std::vector<Node> all;  // the header of `let` declares its variables
    for (; !at_statement_end() && peek().is_name() && peek(1).is("="); take(",")) {
      Node name = node(Syntax::name, first, peek().text);
      at_ += 2;
      all.push_back(
          node(Syntax::declaration, first, "auto", std::move(name), Node{}, expression()));
    }
    all.push_back(end_body());
    return node(
        Syntax::block, first, "",
        all.size() == 1 ? std::move(all[0]) : node_of(Syntax::sequence, first, "", std::move(all)));
  }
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

Node Parser::julia_macro() {
  const int first = line();
  const std::string_view macro = tokens_[at_++].text;
  while (macro == "@.." && sees("broadcast thread") && peek(1).is("="))
    at_ = std::min(at_ + 3, end_);
  Node inner = statement();
  if (macro == "@views") return node(Syntax::unary, first, "view", std::move(inner));
  if (!inner.is(Syntax::assignment)) return inner;
  if (macro == "@unpack") {  // which is (; a, b) = x
    Node names = inner[0].is(Syntax::list) ? inner[0] : node(Syntax::list, first, "", inner[0]);
    for (Node& name : names.parts) name = node(Syntax::keyword, name.line, name.text, name);
    inner.parts[0] = std::move(names);
    return inner;
  }
  const auto broadcast = [](const auto& self, Node& part) -> void {
    if (part.kind != Syntax::name && part.text.starts_with("matrix")) part.text.erase(0, 6);
    for (Node& operand : part.parts) self(self, operand);
  };
  broadcast(broadcast, inner);
  if (!inner.text.starts_with('.')) inner.text.insert(0, ".");
  return inner;
}

Node Parser::end_choice() {
  const int first = line();
  Node subject = opaque();
  if (take("switch")) {
    subject = expression();
    while (!done() && !sees("case otherwise end")) skip();
  }
  std::vector<Node> branches;
  while (sees(branches.empty() ? "if try case otherwise"
                               : "elseif else catch finally case otherwise")) {
    const bool tests = sees("if elseif");
    const bool has_condition = tests || sees("case");
    const bool certain = sees("else try otherwise");
    const int branch_line = line();
    const int start = ++at_;
    Node condition = has_condition ? expression() : Node{};
    if (tests && !at_statement_end() && in(Grammar::julia)) condition = opaque();
    if (!tests && !certain)
      condition = has_condition ? case_condition(subject, std::move(condition)) : opaque();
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

/// From the name, or from the results that MATLAB has before it, on.
Node Parser::end_function(bool in_one_line) {
  const int first = line();
  std::string name;
  Node results;
  const int length = opens("[") ? peek().partner + 1 - at_ : 1;
  if (in(Grammar::matlab) && peek(length).is("=")) {
    std::vector<Node> names;
    for (int k = 0; k < length; ++k) {
      if (peek(k).is_name()) names.push_back(node(Syntax::name, first, peek(k).text));
    }
    results =
        names.size() == 1 ? names[0] : node_of(Syntax::list, first, "results", std::move(names));
  }
  for (; (name.empty() || !at_statement_end()) && !done() && (!opens("(") || name.empty());
       skip()) {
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
  while (!at_statement_end() && in(Grammar::julia) && !(in_one_line && take("="))) skip();
  Node body = in_one_line ? assignment() : end_body();
  if (in(Grammar::julia)) mark_result(body);
  return node(Syntax::function, first, name, std::move(names), std::move(body), Node{},
              std::move(results));
}

}  // namespace imexlab::detail::source
