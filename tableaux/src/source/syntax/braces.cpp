// The statements of the languages whose blocks stand in braces: C, C++, Java, Rust and R.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

Node Parser::brace_statement() {
  const int first = line();
  if (opens("{")) return node(Syntax::block, first, "", brace_body());
  if (sees("if")) return brace_choice();
  if (sees("for while do loop repeat") && !peek(1).is("=")) return brace_loop();
  if (in(Grammar::r)) return simple_statement();
  if (take(in(Grammar::rust) ? "match" : "switch")) return cases();
  if (sees("try unsafe else") || (peek().is_name() && peek(1).is(":") && in(Grammar::c))) {
    ++at_;  // or a label, such as "public:"
    take(":");
    return {};
  }
  if (take("template")) {
    for (int depth = 0; !done() && (depth += sees("<") ? 1 : (sees(">") ? -1 : 0)) > 0;) skip();
    take(">");
    return {};
  }
  if (sees("return break continue goto throw")) return simple_statement();
  const int start = at_;
  if (Node defined = definition(); !defined.is(Syntax::absent)) return defined;
  at_ = start;
  if (Node declared = in(Grammar::rust) ? rust_declaration() : c_declaration();
      !declared.is(Syntax::absent))
    return declared;
  at_ = start;
  Node simple = simple_statement();
  // In Rust, a last expression without a semicolon is the result.
  if (in(Grammar::rust) && done() && simple.kind < Syntax::assignment)
    return node(Syntax::result, first, "value", std::move(simple));
  return simple;
}

Node Parser::brace_body() {
  if (!opens("{")) {
    Node single = statement();
    if (sees("else", 1)) take(";");
    return single;
  }
  const bool outer = std::exchange(brace_ends_, false);
  Node body = inside(in(Grammar::r) ? Gaps::lines : Gaps::none, [&] { return statements(); });
  brace_ends_ = outer;
  return body;
}

Node Parser::brace_choice() {
  const int first = line();
  std::vector<Node> branches;
  do {
    const bool tests = take("if");
    take("constexpr");
    const int start = at_;
    Node condition;
    if (tests && in(Grammar::rust)) {
      const bool outer = std::exchange(brace_ends_, true);
      condition = expression();
      brace_ends_ = outer;
      for (; !done() && !opens("{"); skip()) condition = opaque();
    } else if (tests) {
      condition = opens("(") ? inside(Gaps::none,
                                      [&] {
                                        Node test = expression();
                                        return done() ? test : opaque();
                                      })
                             : opaque();
    }
    branches.push_back(branch(start, std::move(condition), &Parser::brace_body));
  } while (take("else"));
  return node_of(Syntax::choice, first, "", std::move(branches));
}

Node Parser::brace_loop() {
  const int first = line();
  const bool counts = tokens_[at_++].is("for");
  if (counts && in(Grammar::rust)) return for_each(&Parser::brace_body);
  if (!counts || !opens("(")) {
    while (in(Grammar::rust) && !done() && !opens("{")) skip();
    if (opens("(")) skip();
    return node(Syntax::repetition, first, "", opaque(), brace_body());
  }
  std::vector<Node> header = inside(Gaps::none, [&] {
    std::vector<Node> parts;
    parts.push_back(in(Grammar::r) ? prefixed() : statement());
    take("; in");
    parts.push_back(expression());
    take(";");
    parts.push_back(statements());
    return parts;
  });
  Node body = brace_body();
  if (in(Grammar::r))
    return node(Syntax::for_each, first, "", std::move(header[0]), std::move(header[1]),
                std::move(body));
  Node loop = node(Syntax::repetition, first, "", std::move(header[1]), std::move(body),
                   std::move(header[2]));
  return node(Syntax::sequence, first, "", std::move(header[0]), std::move(loop));
}

/// C's `switch` or Rust's `match`, from its subject on. No case is taken to be known.
Node Parser::cases() {
  const int first = line();
  while (!done() && !opens("{") && !peek().is(";")) skip();
  if (!opens("{")) return opaque();
  return inside(Gaps::none, [&] {
    std::vector<Node> branches;
    while (!done()) {
      take("case");
      const int start = at_;
      while (!done() && !sees(in(Grammar::rust) ? "=>" : ": ->")) skip();
      const std::string name = label(start, at_);
      const int case_line = line();
      skip();
      Node body;
      if (in(Grammar::rust)) {
        body = opens("{") ? brace_body() : assignment();
        take(",");
      } else {
        body = statements("case default");
        // The braces of `case 1: { … }` add nothing to the scope of the branch.
        if (!body.parts.empty() && body[0].is(Syntax::block)) body.parts[0].kind = Syntax::sequence;
      }
      branches.push_back(node(Syntax::branch, case_line, name, opaque(), std::move(body)));
    }
    return node_of(Syntax::choice, first, "", std::move(branches));
  });
}

/// A function, a class or a namespace with its body. Absent if the statement is none.
Node Parser::definition() {
  const int first = line();
  const int start = at_;
  std::string name;
  Node names = node(Syntax::list, first);
  Syntax kind = Syntax::absent;
  for (bool listed = false; !opens("{") || (listed && tokens_[at_ - 1].is_name());) {
    if (done() || sees("; =") || at_ > start + 2000) return {};
    if (kind != Syntax::function &&
        sees("class struct namespace interface enum union impl mod trait extern")) {
      kind = sees("extern") ? kind : Syntax::type;
      if (sees("namespace mod")) names.text = "namespace";
      ++at_;
      skip_template_arguments();
      if (peek().is_name()) name = peek().text;
      if (peek(1).is("<") && in(Grammar::c)) {  // a specialisation is called by its arguments
        const int open = ++at_;
        skip_template_arguments();
        for (int k = open; k < at_; ++k) name += tokens_[k].text;
      }
    } else if (kind != Syntax::function && peek().is_name() && !sees("pub") &&
               peek(1).is(in(Grammar::rust) && at_ > start && tokens_[at_ - 1].is("fn") &&
                                  !peek(1).is("(")
                              ? "<"
                              : "(")) {
      const bool qualified = at_ > start + 1 && tokens_[at_ - 1].is("::") &&
                             tokens_[at_ - 2].is_name() && tokens_[at_ - 2].text != peek().text;
      name = qualified ? std::string(tokens_[at_ - 2].text) + "::" : "";
      name += tokens_[at_++].text;
      while (!done() && !opens("(") && !sees("; {")) skip();
      names = parameters();
      kind = Syntax::function;
    } else if (kind == Syntax::function && in(Grammar::c) && peek().is_name() && peek(1).is("(") &&
               !listed && peek().starts_line && !sees("noexcept throw")) {
      return {};  // the last was a macro without a semicolon
    } else if (kind == Syntax::type && sees("for extends") && peek(1).is_name()) {
      if (sees("for")) name = peek(1).text;
      names.parts.push_back(node(Syntax::name, first, peek(1).text));
      at_ += 2;
    } else if (peek().kind == Token::Kind::text && at_ > start && tokens_[at_ - 1].is("extern")) {
      kind = Syntax::type;
      ++at_;
    } else if (kind == Syntax::function && in(Grammar::c) && sees(": ,") && peek(1).is_name() &&
               sees("( {", 2)) {
      listed = true;  // a constructor's `: a{…}, b(…)` assigns its members
      const int member_line = line();
      Node member = node(Syntax::name, member_line, peek(1).text);
      at_ += 2;
      // The brackets end the operand, lest `(n) {` be taken for a cast.
      const int end = std::clamp(peek().partner + 1, at_ + 1, end_);
      Node value = within(end, end, Gaps::none, [&] { return operand(); });
      names.parts.push_back(
          node(Syntax::assignment, member_line, "", std::move(member), std::move(value)));
    } else if (!skip_template_arguments()) {
      skip();
    }
  }
  // `struct Table t = {…}` has stopped at its "=", and `struct Table t{…}` is rare.
  if (kind == Syntax::absent) return {};
  return node(kind, first, name, std::move(names), brace_body());
}

/// Such as `static const double a[2] = {1, 2}, b{3};`. Absent if the statement is none.
Node Parser::c_declaration() {
  const int first = line();
  std::string type;
  for (int words = 0;; ++words) {
    const int start = at_;
    if (!peek().is_name()) return {};
    do {
      ++at_;
      skip_template_arguments();
    } while (peek(1).is_name() && take(":: ."));
    while (take("* & &&") || (opens("[") && peek(1).is("]") &&
                              (peek(2).is_name() || peek(3).is("]")) && (skip(), true)))
      continue;
    if (!peek().is_name()) {
      if (words == 0) return {};
      at_ = start;
      break;
    }
    for (int k = start; k < at_; ++k) type.append(tokens_[k].text).append(" ");
  }
  std::vector<Node> all;
  do {
    while (take("* &")) continue;
    if (!peek().is_name()) break;
    const int name_line = line();
    std::string name;
    do {
      name.append(name.empty() ? "" : "::").append(tokens_[at_++].text);
      skip_template_arguments();
    } while (peek(1).is_name() && take("::"));
    std::vector<Node> sizes;
    while (opens("["))
      sizes.push_back(inside(Gaps::none, [&] { return done() ? Node{} : expression(); }));
    Node value;
    if (take("=") || opens("{")) {
      value = assignment();
    } else if (opens("(")) {
      value =
          applied(Syntax::call,
                  node(Syntax::name, name_line,
                       contains(lower(type), "vec") || contains(lower(type), "mat") ? "construct"
                                                                                    : trim(type)));
    }
    Node declared = node(Syntax::declaration, name_line, type.substr(0, 200),
                         node(Syntax::name, name_line, name),
                         node_of(Syntax::list, name_line, "", std::move(sizes)), std::move(value));
    all.push_back(peek().is(",") ? std::move(declared) : finished(std::move(declared)));
  } while (take(","));
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// Such as `pub const A: [f64; 2] = [1.0, 2.0];`. Absent if the statement is none.
Node Parser::rust_declaration() {
  const int first = line();
  if (take("pub") && opens("(")) skip();
  if (!take("let const static")) return {};
  take("mut ref");
  Node target = operand();
  while (!at_statement_end() && !peek().is("=")) skip();
  Node value = take("=") ? expression() : Node{};
  return finished(
      node(Syntax::declaration, first, "", std::move(target), Node{}, std::move(value)));
}

}  // namespace imexlab::detail::source
