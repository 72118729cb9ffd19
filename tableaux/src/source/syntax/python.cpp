// The statements and blocks of Python.
#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

/// The body after the colon of a Python header.
Node Parser::indented() {
  const int header = indentation_;
  while (!at_statement_end() && !peek().is(":")) skip();
  take(":");
  const int first = line();
  std::vector<Node> all;
  while (!done() && (!peek().starts_line || peek().column > header)) all.push_back(statement());
  indentation_ = header;
  return node_of(Syntax::sequence, first, "", std::move(all));
}

Node Parser::python_statement() {
  const int first = line();
  if (peek().starts_line) indentation_ = peek().column;
  if (sees("def class") && peek(1).is_name()) {
    const Syntax kind = sees("def") ? Syntax::function : Syntax::type;
    const std::string_view name = peek(1).text;
    at_ += 2;
    Node names = parameters();
    return node(kind, first, name, std::move(names), indented());
  }
  if (take("import from")) {  // "import Fraction as Q" is Q = Fraction
    std::vector<Node> renamings;
    for (; !at_statement_end(); skip()) {
      if (!sees("as", 1) || !peek(2).is_name()) continue;
      renamings.push_back(node(Syntax::declaration, first, "import",
                               node(Syntax::name, first, peek(2).text), Node{},
                               node(Syntax::name, first, peek().text)));
    }
    return node_of(Syntax::sequence, first, "", std::move(renamings));
  }
  if (take("global nonlocal")) return outer_names();
  if (sees("del") && peek(1).is_name()) {
    Node name = node(Syntax::name, first, peek(1).text);
    const bool part = sees("[", 2);
    while (skip(), !at_statement_end()) continue;
    return part ? node(Syntax::assignment, first, "del", std::move(name), Node{}) : Node{};
  }
  if (sees("async") && peek(1).is_name()) return ++at_, Node{};
  if (take("for")) return for_each(&Parser::indented);
  if (take("while")) return node(Syntax::repetition, first, "", opaque(), indented());
  if (take("with try finally") || (sees("match") && peek(1).is_name())) return indented();
  if (!sees("if else except") && (!sees("case") || peek(1).is("="))) return simple_statement();
  std::vector<Node> branches;
  do {
    const bool tests = sees("if elif");
    const bool last = sees("else") && !branches.empty();
    const int start = ++at_;
    Node condition = last ? Node{} : expression();
    if (!last && !tests) condition = opaque();
    branches.push_back(branch(start, std::move(condition), &Parser::indented));
  } while (sees("elif else case") && peek().column == indentation_);
  return node_of(Syntax::choice, first, "", std::move(branches));
}

}  // namespace imexlab::detail::source
