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
  if (sees("end", k)) return peek(k + 1).starts_line || !sees("type interface block enum", k + 1);
  return sees(
      "elseif case endif enddo endselect endsubroutine endfunction endmodule endprogram endwhere "
      "endforall endassociate",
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
  if (sees("= % =>", after) || done()) return finished(assignment());
  if (sees("if select selectcase")) return fortran_choice();
  if (take("do")) return fortran_loop();
  if (take("data")) return fortran_data();
  if (take("call")) {
    // A type-bound procedure has no brackets if it has no arguments.
    Node call = expression();
    return finished(call.is(Syntax::call) ? std::move(call)
                                          : node(Syntax::call, first, "", std::move(call)));
  }
  if (sees("implicit")) return fortran_implicit();
  if (sees("use include")) return fortran_use();
  if (sees("block") && peek(1).starts_line) return fortran_enclosed("block");
  if (sees("type") && !peek(1).is("(") && !sees("is *", 1)) return fortran_enclosed("type");
  if (take("common")) return fortran_names("global");
  if (take("equivalence")) return fortran_names("equivalence");
  if (take("read")) {
    if (opens("(")) skip();
    return fortran_names("read");
  }
  if (sees("interface") || (sees("abstract") && sees("interface", 1))) {
    while (!done() && !sees("endinterface") && !(sees("end") && sees("interface", 1)))
      skip_statement();
  } else if (sees("where forall associate") && after > 1) {
    return fortran_construct();
  } else if (sees("return stop exit cycle goto go")) {
    const char* word = sees("exit") ? "break" : (sees("cycle") ? "continue" : "goto");
    if (sees("exit cycle") && peek(1).is_name() && !peek(1).starts_line) word = "leave";
    const bool returns = sees("return");
    skip_statement();
    if (returns) return node(Syntax::result, first, "", Node{});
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

/// A `block`, or a derived type. The members of that are declared as variables, and are then listed
/// by a declaration of the type "fields".
Node Parser::fortran_enclosed(const std::string& word) {
  const int first = line();
  std::string name;
  for (skip(); !at_statement_end(); skip()) {
    if (peek().is_name()) name = lower(peek().text);
  }
  std::vector<Node> all;
  const auto ends = [&] { return sees("end" + word) || (sees("end") && sees(word, 1)); };
  while (!done() && !ends() && !fortran_closes()) all.push_back(statement());
  if (ends()) skip_statement();
  if (word == "block") return node_of(Syntax::sequence, first, "scope", std::move(all));
  std::vector<Node> names;
  for (const Node& line : all) {
    for (const Node& member : line.parts) {
      if (member.is(Syntax::declaration)) names.push_back(member[0]);
    }
  }
  all.push_back(node(Syntax::declaration, first, "fields", node(Syntax::name, first, name), Node{},
                     node_of(Syntax::list, first, "", std::move(names))));
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// `associate`, or `where` and `forall` around one statement or several.
Node Parser::fortran_construct() {
  const int first = line();
  const std::string word = lower(tokens_[at_++].text);
  std::vector<Node> header = inside(Gaps::none, [&] { return items(); });
  const bool single = !at_statement_end();
  Node body = single ? statement() : fortran_body();
  if (!single) skip_statement();
  if (word == "forall" && header.size() == 1 && header[0].is(Syntax::keyword)) {
    return node(Syntax::for_each, first, "", node(Syntax::name, first, header[0].text), opaque(),
                std::move(body));
  }
  if (word != "associate") return node(Syntax::repetition, first, "", opaque(), std::move(body));
  for (Node& name : header) {
    if (name.is(Syntax::keyword))
      name = node(Syntax::declaration, first, "auto &", node(Syntax::name, first, name.text),
                  Node{}, name[0]);
  }
  header.push_back(std::move(body));
  return node_of(Syntax::sequence, first, "scope", std::move(header));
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
  const bool has_value = sees("function");
  std::vector<Node> declarations;
  for (int k = start; has_value && k < at_; ++k) {  // the type that stands before the word
    if (!sees("real double integer", k - at_)) continue;
    const int word = std::exchange(at_, k);
    declarations.push_back(fortran_type());
    k = at_ = word;
  }
  if (!procedure && !sees("module submodule program")) return {};
  const bool separate = sees("procedure", 1);
  at_ += separate ? 2 : 1;
  if (opens("(")) skip();
  const std::string_view name = peek().text;
  skip();
  Node names = at_statement_end() ? node(Syntax::list, first) : parameters();
  Node result = has_value ? node(Syntax::name, first, name) : Node{};
  for (; !at_statement_end(); skip()) {
    if (sees("result") && has_value) result.text = peek(2).text;
  }
  for (Node& type : declarations)
    type = node(Syntax::declaration, first, type.text, result, Node{}, Node{}, type[0]);
  declarations.push_back(fortran_body());
  if (peek().kind == Token::Kind::number) skip();
  skip_statement();
  return node(procedure || separate ? Syntax::function : Syntax::type, first, name,
              std::move(names), node_of(Syntax::sequence, first, "", std::move(declarations)),
              Node{}, std::move(result));
}

Node Parser::fortran_choice() {
  const int first = line();
  const bool selects = !sees("if");
  Node subject = opaque();
  if (selects) {
    if (take("select")) take("case");
    if (take("selectcase"); opens("(")) subject = parenthesised();
    while (!at_statement_end()) skip();
  }
  std::vector<Node> branches;
  while (sees(selects ? "case" : (branches.empty() ? "if" : "else elseif"))) {
    ++at_;
    if (!at_statement_end()) take("if");
    const int start = at_;
    Node condition = opens("(") && !at_statement_end() ? parenthesised() : Node{};
    if (selects && !condition.is(Syntax::absent))
      condition = case_condition(subject, std::move(condition));
    if (!selects && branches.empty() && !sees("then"))
      return node(Syntax::choice, first, "",
                  branch(start, std::move(condition), &Parser::statement));
    const std::string name = label(start, at_);
    while (!at_statement_end()) skip();
    const int branch_line = tokens_[start - 1].line;
    branches.push_back(
        node(Syntax::branch, branch_line, name, std::move(condition), fortran_body()));
  }
  // `case default` may stand anywhere.
  const auto rest = std::ranges::find_if(
      branches, [](const Node& branch) { return branch[0].is(Syntax::absent); });
  if (rest != branches.end()) std::rotate(rest, rest + 1, branches.end());
  if (selects && branches.empty())  // as in `select type`
    branches.push_back(node(Syntax::branch, first, "", opaque(), fortran_body()));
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
  if (take("concurrent") && opens("(")) {
    variable = node(Syntax::name, first, peek(1).text);
  } else if (!at_statement_end() && peek(1).is("=")) {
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
  Node turn = node_of(Syntax::sequence, first, "", std::move(body));
  if (variable.is(Syntax::absent))
    return node(Syntax::repetition, first, "", std::move(values), std::move(turn));
  return node(Syntax::for_each, first, "", std::move(variable), std::move(values), std::move(turn));
}

}  // namespace imexlab::detail::source
