// The statements of Fortran, in fixed or free form.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

void Parser::skip_statement() {
  do skip();
  while (!at_statement_end());
}

/// Whether the statement that starts here ends a block, or a branch of one.
bool Parser::fortran_closes() const {
  const int k = peek().kind == Token::Kind::number ? 1 : 0;
  if (peek(k + 1).is("=")) return false;
  if (sees("else", k)) return !sees("where", k + 1);
  if (sees("end", k))
    return peek(k + 1).starts_line ||
           !sees("type interface associate block where forall enum", k + 1);
  return sees("elseif case endif enddo endselect endsubroutine endfunction endmodule endprogram",
              k);
}

Node Parser::fortran_body() {
  const int first = line();
  std::vector<Node> all;
  while (!done() && !fortran_closes()) all.push_back(statement());
  return node_of(Syntax::sequence, first, "", std::move(all));
}

Node Parser::fortran_statement() {
  const int first = line();
  last_label_ = peek().kind == Token::Kind::number ? tokens_[at_++].text : "";
  if (peek().is_name() && peek(1).is(":")) at_ += 2;  // the name of a construct
  const int after = peek(1).partner > 0 ? peek(1).partner + 1 - at_ : 1;
  if (sees("= %", after) || done()) return finished(assignment());
  if (sees("if select selectcase")) return fortran_choice();
  if (take("do")) return fortran_loop();
  if (take("data")) return fortran_data();
  if (take("call")) return finished(expression());
  if (sees("interface") || (sees("abstract") && sees("interface", 1))) {
    while (!done() && !sees("endinterface") && !(sees("end") && sees("interface", 1)))
      skip_statement();
  } else if (sees("where forall") && after > 1 && !peek(after).starts_line) {
    at_ += after;
    return node(Syntax::repetition, first, "", opaque(), statement());
  } else if (sees("return stop exit cycle goto go")) {
    const char* word = sees("exit") ? "break" : (sees("cycle") ? "continue" : "goto");
    skip_statement();
    return node(Syntax::jump, first, word);
  } else if (Node unit = fortran_unit(); !unit.is(Syntax::absent)) {
    return unit;
  } else if (sees("real double doubleprecision integer logical dimension parameter allocate") ||
             (sees("type") && peek(1).is("("))) {
    return fortran_declaration();
  }
  skip_statement();
  return {};
}

/// A module or a procedure. Absent if the statement starts none.
Node Parser::fortran_unit() {
  const int first = line();
  const int start = at_;
  if (sees("end")) return {};
  while (!sees("subroutine function") && peek().kind != Token::Kind::text && !sees("::")) {
    if (skip(); at_statement_end()) break;
  }
  const bool procedure = sees("subroutine function") && (at_ == start || !at_statement_end());
  if (!procedure) at_ = start;
  if (!procedure && !sees("module submodule program")) return {};
  const bool separate = sees("procedure", 1);
  at_ += separate ? 2 : 1;
  if (opens("(")) skip();
  const std::string_view name = peek().text;
  skip();
  Node names = at_statement_end() ? node(Syntax::list, first) : parameters();
  while (!at_statement_end()) skip();
  Node body = fortran_body();
  if (peek().kind == Token::Kind::number) skip();
  skip_statement();
  return node(procedure || separate ? Syntax::function : Syntax::type, first, name,
              std::move(names), std::move(body));
}

Node Parser::fortran_choice() {
  const int first = line();
  const bool selects = !sees("if");
  if (selects) skip_statement();
  std::vector<Node> branches;
  while (sees(selects ? "case" : (branches.empty() ? "if" : "else elseif"))) {
    ++at_;
    if (!at_statement_end()) take("if");
    const int start = at_;
    Node condition = opens("(") && !at_statement_end() ? parenthesised() : Node{};
    if (selects) condition = opaque();
    if (!selects && branches.empty() && !sees("then"))
      return node(Syntax::choice, first, "",
                  branch(start, std::move(condition), &Parser::statement));
    const std::string name = label(start, at_);
    while (!at_statement_end()) skip();
    const int branch_line = tokens_[start - 1].line;
    branches.push_back(
        node(Syntax::branch, branch_line, name, std::move(condition), fortran_body()));
  }
  if (selects && branches.empty()) (void)fortran_body();  // as in `select type`
  if (peek().kind == Token::Kind::number) skip();
  skip_statement();
  return node_of(Syntax::choice, first, "", std::move(branches));
}

/// From after the word `do`. With a label, as in `do 10 i = 1, n`, it ends at that statement.
Node Parser::fortran_loop() {
  const int first = line();
  const bool labelled = peek().kind == Token::Kind::number && !peek().starts_line;
  const std::string_view last = labelled ? tokens_[at_++].text : "";
  take(",");
  Node variable;
  Node values = opaque();
  if (!at_statement_end() && peek(1).is("=")) {
    variable = operand();
    ++at_;
    Node from = expression();
    Node to = take(",") ? expression() : opaque();
    values = node(Syntax::range, first, ":", std::move(from), std::move(to),
                  take(",") ? expression() : Node{});
  }
  while (!at_statement_end()) skip();
  std::vector<Node> body;
  last_label_ = "";
  while (!done() && !fortran_closes() && !(labelled && last_label_ == last))
    body.push_back(statement());
  if (!labelled || last_label_ != last) skip_statement();
  return node(Syntax::for_each, first, "", std::move(variable), std::move(values),
              node_of(Syntax::sequence, first, "", std::move(body)));
}

/// Also `parameter (x = 1)` and `allocate (a(3))`, which have the same form inside their brackets.
Node Parser::fortran_declaration() {
  const int first = line();
  const auto sizes = [&] {
    return node_of(Syntax::list, first, "", inside(Gaps::none, [&] { return items(); }));
  };
  Node common_sizes;
  const auto declare_each = [&] {
    std::vector<Node> all;
    while (peek().is_name()) {
      const int name_line = line();
      Node name = operand();
      while (peek().is("%") && peek(1).is_name()) {
        name = node(Syntax::member, name_line, "%" + std::string(peek(1).text), std::move(name));
        at_ += 2;
      }
      Node own_sizes = opens("(") && !at_gap() ? sizes() : common_sizes;
      Node value = !at_gap() && take("=") ? expression() : Node{};
      if (!peek().is(",") && !at_statement_end()) value = opaque();
      all.push_back(node(Syntax::declaration, name_line, "", std::move(name), std::move(own_sizes),
                         std::move(value)));
      if (!take(",")) break;
    }
    while (!at_statement_end()) skip();
    return node_of(Syntax::sequence, first, "", std::move(all));
  };
  if (take("parameter allocate")) return opens("(") ? inside(Gaps::none, declare_each) : Node{};
  ++at_;
  take("precision");
  if (take("*") || opens("(")) skip();
  while (take(",")) {
    const bool shaped = take("dimension") && opens("(");
    if (shaped) common_sizes = sizes();
    if (common_sizes.parts.size() > 7 || common_sizes.height > 4) common_sizes = opaque();
    while (!at_statement_end() && !sees(", ::")) skip();
  }
  take("::");
  return declare_each();
}

/// `data a, b /1, 2/, c /3*0/` assigns the values in turn.
Node Parser::fortran_data() {
  const int first = line();
  std::vector<Node> all;
  while (!at_statement_end()) {
    std::vector<Node> targets;
    do targets.push_back(postfixed(operand()));
    while (take(","));
    if (!take("/")) break;
    std::vector<Node> values;
    do {
      Node value = prefixed();
      if (take("*"))
        value = node(Syntax::call, first, "", node(Syntax::name, first, "fill"), prefixed(),
                     std::move(value));
      values.push_back(std::move(value));
    } while (take(","));
    Node row = node(Syntax::rows, first, "", node_of(Syntax::list, first, "", std::move(values)));
    if (!take("/")) row = opaque();
    take(",");
    all.push_back(node(Syntax::assignment, first, "data",
                       node_of(Syntax::list, first, "(", std::move(targets)), std::move(row)));
  }
  while (!at_statement_end()) skip();
  return node_of(Syntax::sequence, first, "", std::move(all));
}

}  // namespace imexlab::detail::source
