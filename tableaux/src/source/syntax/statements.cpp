// The statements that all the languages share.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

Node parse(const Tokens& tokens, const Language& language) {
  return tokens.empty() ? node(Syntax::sequence, 1) : Parser(tokens, language).file();
}

void mark_result(Node& body) {
  if (body.is(Syntax::choice)) {
    for (Node& branch : body.parts) mark_result(branch.parts[1]);
  } else if (body.is(Syntax::sequence) && !body.parts.empty()) {
    mark_result(body.parts.back());
  } else if (body.kind > Syntax::opaque && body.kind < Syntax::assignment) {
    const int line = body.line;
    body = node(Syntax::result, line, "value", std::move(body));
  }
}

Node case_condition(const Node& subject, Node value) {
  const int line = value.line;
  if (subject.height > 4 || subject.parts.size() > 4) return node(Syntax::opaque, line);
  if (!value.is(Syntax::list) || value.parts.empty())
    return node(Syntax::binary, line, "==", subject, std::move(value));
  Node any = case_condition(subject, value[0]);
  for (std::size_t k = 1; k < value.parts.size(); ++k)
    any = node(Syntax::binary, line, "||", std::move(any), case_condition(subject, value[k]));
  return any;
}

Node Parser::file() {
  gaps_ = language_.has_semicolons() ? Gaps::none : Gaps::lines;
  return statements();
}

/// Up to one of the words in `closers`, or to the end.
Node Parser::statements(std::string_view closers) {
  const int first = line();
  std::vector<Node> all;
  while (!done() && (closers.empty() || !sees(closers))) {
    Node next = statement();
    if (next.kind > Syntax::opaque) all.push_back(std::move(next));
  }
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// Takes at least one token, unless there is none.
Node Parser::statement() {
  const Level level(depth_);
  const int start = at_;
  Node result;
  if (done() || take("; ,")) return result;
  if (level.too_deep()) {
    result = opaque();
  } else if (in(Grammar::python)) {
    result = python_statement();
  } else if (in(Grammar::fortran)) {
    result = fortran_statement();
  } else if (in(Grammar::go)) {
    result = go_statement();
  } else {
    result = language_.spaces_separate ? end_statement() : brace_statement();
  }
  if (at_ == start) skip();
  return result;
}

bool Parser::at_statement_end() const {
  if (done() || peek().is(";")) return true;
  if (language_.has_semicolons()) return false;
  return peek().starts_line || (in(Grammar::matlab) && peek().is(",")) ||
         (language_.spaces_separate && sees("end else elseif")) || (in(Grammar::r) && sees("else"));
}

Node Parser::tuple() {
  const bool is_value = at_ > 0 && tokens_[at_ - 1].is("=");
  Node first = expression();
  if (!peek().is(",") || !(in(Grammar::python) || in(Grammar::julia) || in(Grammar::go)))
    return first;
  const int start = first.line;
  std::vector<Node> all;
  all.push_back(std::move(first));
  while (take(",") && !sees("=") && (!in(Grammar::python) || !at_statement_end())) {
    // Equations in a line, as in "a = 1, b = 2", are statements of their own.
    const int mark = peek(1).is("[") && peek(1).partner > 0 ? peek(1).partner + 1 - at_ : 1;
    if (all.size() == 1 && is_value && peek(mark).is("=") && language_.guessed)
      return --at_, std::move(all[0]);
    all.push_back(expression());
  }
  return node_of(Syntax::list, start, "(", std::move(all));
}

Node Parser::assignment() {
  const Level level(depth_);
  Node target = tuple();
  const int first = target.line;
  if (in(Grammar::python) && !at_statement_end() && take(":")) (void)expression();  // its type
  if (target.is(Syntax::binary) && target.text == "<<" && peek().is(",")) {  // Eigen's A << 1, 2
    std::vector<Node> values{target[1]};
    while (take(",")) values.push_back(expression());
    return node(Syntax::assignment, first, "<<", target[0],
                node_of(Syntax::list, first, "{", std::move(values)));
  }
  if (level.too_deep() || at_statement_end()) return target;
  if (in(Grammar::r) && take("->"))
    return node(Syntax::assignment, first, "", expression(), target);
  if (in(Grammar::fortran) && take("=>"))
    return node(Syntax::assignment, first, "=>", std::move(target), expression());
  return sees(assignment_marks) ? assigned(std::move(target)) : target;
}

/// From the sign of an assignment on. An update that starts with a dot works in place.
Node Parser::assigned(Node target) {
  const int first = target.line;
  const std::string_view mark = tokens_[at_++].text;
  std::string update(is_one_of(mark, "<- :=") ? "" : mark.substr(0, mark.size() - 1));
  if (mark == "**=") update = "^";
  if (mark == "^=" && !in(Grammar::julia) && !in(Grammar::matlab)) update = "xor";
  if (mark == "//=") update = in(Grammar::python) ? "floor/" : "/";
  if (mark == "<<=") update = "shift";
  if (language_.spaces_separate && is_one_of(update, "* / ^")) update.insert(0, "matrix");
  Node value = gaps_ == Gaps::none && !language_.has_braces() ? expression() : assignment();
  if (value.is(Syntax::function)) value.text = target.text;
  if (mark == ":=" && in(Grammar::go))
    return node(Syntax::declaration, first, "auto", std::move(target), Node{}, std::move(value));
  if (mark == "<<-") {
    return node(Syntax::sequence, first, "",
                node(Syntax::declaration, first, "global", target, Node{}, Node{}),
                node(Syntax::assignment, first, "", target, std::move(value)));
  }
  return node(Syntax::assignment, first, update, std::move(target), std::move(value));
}

/// From after the word `global` on: the names stand for the variables of an outer scope.
Node Parser::outer_names() {
  const int first = line();
  std::vector<Node> all;
  const int start = at_;
  for (; peek().is_name() && (at_ == start || !at_statement_end()); take(",")) {
    all.push_back(node(Syntax::declaration, first, "global",
                       node(Syntax::name, first, tokens_[at_++].text), Node{}, Node{}));
  }
  if (!at_statement_end() && at_ > start) {  // Julia's global x = 1
    at_ = start;
    all.push_back(simple_statement());
  }
  return node_of(Syntax::sequence, first, "", std::move(all));
}

Node Parser::simple_statement() {
  const int first = line();
  if (sees("break continue goto raise throw next") && !sees("= ( <- . [ ->", 1) &&
      (!sees("next") || in(Grammar::r))) {
    const bool labelled = sees("break continue") && language_.has_braces() &&
                          !peek(1).starts_line && (peek(1).is_name() || peek(1).is("'"));
    const std::string_view word = labelled ? "leave" : (sees("next") ? "continue" : peek().text);
    for (++at_; !at_statement_end();) skip();
    return node(Syntax::jump, first, word);
  }
  const bool yields = take("yield");
  if (!yields && !take("return")) return finished(assignment());
  return finished(
      node(Syntax::result, first, yields ? "value" : "", at_statement_end() ? Node{} : tuple()));
}

/// Passes what is left of a statement. If anything is, what the statement assigns is unknown.
Node Parser::finished(Node statement) {
  const bool next_begins = peek().starts_line && peek().is_name();  // a snippet may lack its ";"
  if (language_.guessed && peek().is(".") && (at_ + 1 == end_ || peek(1).starts_line))
    ++at_;  // a sentence ends
  if (at_statement_end() || next_begins || (peek().is(",") && peek(1).is_name())) return statement;
  const int first = statement.line;
  const Node cause = opaque();
  std::vector<Node> all;
  if (statement.is(Syntax::assignment) || statement.is(Syntax::declaration)) {
    if (!statement.parts.back().is(Syntax::opaque)) statement.parts.back() = cause;
    all.push_back(std::move(statement));
  } else if (statement.is(Syntax::result)) {
    all.push_back(node(Syntax::result, first, statement.text, cause));
  } else if (in(Grammar::julia) && sees("do")) {
    all.push_back(std::move(statement));
  }
  for (int name = -1; !at_statement_end();) {
    if (in(Grammar::julia) && sees("do begin let quote if for while function try")) {
      all.push_back(end_statement());
      continue;
    }
    if (peek().is_name()) name = at_;
    if (sees(assignment_marks) && name >= 0) {
      all.push_back(node(Syntax::assignment, first, "",
                         node(Syntax::name, first, tokens_[name].text), cause));
    }
    const bool block = opens("{") && language_.has_semicolons();
    if (block) all.push_back(braced());
    if (block && peek().starts_line) break;
    if (!block) skip();
  }
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// With its type, which stands before the name in C and after it elsewhere.
Node Parser::parameter() {
  const int first = line();
  const int start = at_;
  std::string name;
  std::string type;
  const bool gathers = (in(Grammar::python) && take("*")) || (in(Grammar::script) && take("..."));
  for (bool typed = false; !done() && !sees(", ; =");) {
    typed = typed || (sees(": ::") && !in(Grammar::c)) || (in(Grammar::go) && !name.empty());
    if (peek().is_name() && !typed) {
      name = std::string(gathers ? "*" : "").append(peek().text);
      type = spelt_from(start);
    }
    if (in(Grammar::c) && opens("(") && sees("* &", 1) &&
        peek(2).is_name()) {  // double (*f)(double)
      name = peek(2).text;
      type = spelt_from(start) + "*";
      typed = true;
    }
    const int piece = at_;
    if (!skip_template_arguments()) skip();
    if (typed && !in(Grammar::c)) type += spelt_from(piece);
    if (in(Grammar::c) && tokens_[piece].is("[") && !name.empty()) type += "*";
  }
  Node preset = take("=") ? expression() : Node{};
  return node(Syntax::parameter, first, name, node(Syntax::string, first, type), std::move(preset));
}

/// Those in the brackets that open here.
Node Parser::parameters() {
  const int first = line();
  if (!opens("(")) return node(Syntax::list, first);
  return inside(Gaps::none, [&] {
    std::vector<Node> all;
    for (take(";"); !done();) {
      all.push_back(parameter());
      while (!done() && !take(", ;")) skip();
    }
    return node_of(Syntax::list, first, "", std::move(all));
  });
}

/// The variable of a loop, or the list of several.
Node Parser::targets() {
  const int first = line();
  std::vector<Node> all{prefixed()};
  while (take(",")) all.push_back(prefixed());
  return all.size() == 1 ? std::move(all[0]) : node_of(Syntax::list, first, "(", std::move(all));
}

/// What a branch is called after its condition: the string in it, or else what it compares with.
std::string Parser::label(int start, int end) const {
  std::string text;
  for (int k = start; k < std::min(end, start + 60); ++k) {
    const Token& token = tokens_[k];
    if (token.kind == Token::Kind::text) return std::string(trim(token.text));
    if (is_one_of(token.text, "|| && or and")) break;
    if (token.is(",") || lower(token.text) == "then") text.resize(token.is(",") ? 0 : text.size());
    if (is_one_of(lower(token.text), "== .eq. === is isa")) {
      if (k + 1 < end && tokens_[k + 1].kind == Token::Kind::number)
        text += " = ";
      else
        text.clear();
    } else if (token.kind != Token::Kind::symbol || is_one_of(token.text, ":: . ->")) {
      text += token.text;
    }
  }
  // A bare number would be taken for that of a pick.
  return !text.empty() && std::all_of(text.begin(), text.end(), is_digit) ? "case " + text : text;
}

/// The condition was read from the token `start` on.
Node Parser::branch(int start, Node condition, Node (Parser::*read_body)()) {
  const int first = tokens_[std::min(start, at_ - 1)].line;
  const std::string name = label(start, at_);
  return node(Syntax::branch, first, name, std::move(condition), (this->*read_body)());
}

/// From the variable of "for x in values" on.
Node Parser::for_each(Node (Parser::*read_body)()) {
  const Level level(depth_);
  const int first = line();
  Node variable = targets();
  const bool outer = std::exchange(brace_ends_, true);
  Node values = take("in = ∈") ? expression() : opaque();
  brace_ends_ = outer;
  const bool nested = in(Grammar::julia) && !level.too_deep() && take(",");
  Node body = nested ? for_each(read_body) : (this->*read_body)();
  // A break leaves all the loops of one header.
  const auto widen = [](const auto& self, Node& part) -> void {
    if (part.is(Syntax::jump) && part.text == "break") part.text = "leave";
    if (part.is(Syntax::for_each) || part.is(Syntax::repetition)) return;
    for (Node& inner : part.parts) self(self, inner);
  };
  if (nested) widen(widen, body.parts.back());
  return node(Syntax::for_each, first, "", std::move(variable), std::move(values), std::move(body));
}

}  // namespace imexlab::detail::source
