// Blocks, branches and loops in the languages whose blocks stand in braces.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

namespace {

/// Whether a branch within the statement may leave the `switch` around it.
bool breaks_early(const Node& statement, bool in_branch = false) {
  if (statement.is(Syntax::jump)) return in_branch && statement.text == "break";
  if (statement.is(Syntax::for_each) || statement.is(Syntax::repetition) ||
      statement.text == "switch")
    return false;
  return std::ranges::any_of(statement.parts, [&](const Node& part) {
    return breaks_early(part, in_branch || statement.is(Syntax::branch));
  });
}

}  // namespace

Node Parser::brace_statement() {
  const int first = line();
  if (opens("{")) return node(Syntax::block, first, "", brace_body());
  if (sees("if")) return brace_choice();
  if (sees("for foreach while do loop repeat") && !sees("= . ->", 1)) return brace_loop();
  if (in(Grammar::r)) return simple_statement();
  if (take(in(Grammar::rust) ? "match" : "switch")) return cases();
  if (take("catch")) {
    if (opens("(")) skip();
    return node(Syntax::choice, first, "", node(Syntax::branch, first, "", opaque(), brace_body()));
  }
  if (sees("import") && in(Grammar::script)) {
    while (skip(), !done() && !peek().starts_line) continue;
    return {};
  }
  if (in(Grammar::c) && opens("[") && language_.shares_arrays)
    return skip(), Node{};  // an attribute
  if (sees("try finally unsafe else") || (peek().is_name() && peek(1).is(":") && in(Grammar::c))) {
    ++at_;  // or a label, such as "public:"
    take(":");
    return {};
  }
  if (take("template")) return template_parameters();
  if (sees("return break continue goto throw")) return simple_statement();
  const int start = at_;
  if (Node defined = definition(); !defined.is(Syntax::absent)) return defined;
  at_ = start;
  if (Node declared = in(Grammar::c) ? c_declaration() : keyword_declaration();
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
  const bool outer_colon = std::exchange(colon_ends_, false);
  Node body =
      inside(language_.has_semicolons() ? Gaps::none : Gaps::lines, [&] { return statements(); });
  colon_ends_ = outer_colon;
  brace_ends_ = outer;
  return body;
}

Node Parser::brace_choice() {
  const int first = line();
  std::vector<Node> before;
  std::vector<Node> branches;
  do {
    const bool tests = take("if");
    take("constexpr");
    const int start = at_;
    Node condition;
    if (tests && (in(Grammar::rust) || in(Grammar::go))) {
      const bool outer = std::exchange(brace_ends_, true);
      if (const int brace = next_of("{", end_); in(Grammar::go) && next_of(";", brace) < brace) {
        before.push_back(assignment());  // as in `if err := f(); err != nil`
        take(";");
      }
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
  before.push_back(node_of(Syntax::choice, first, "", std::move(branches)));
  return before.size() == 1 ? std::move(before[0])
                            : node_of(Syntax::sequence, first, "scope", std::move(before));
}

/// The `start; condition; update` of a loop, as a scope that still lacks the body.
Node Parser::counted_loop() {
  const int first = line();
  Node start = sees(";") ? Node{} : statement();
  take(";");
  Node condition = sees(";") ? opaque() : expression();
  if (!take(";")) condition = opaque();
  return node(Syntax::sequence, first, "scope", std::move(start),
              node(Syntax::repetition, first, "", std::move(condition), Node{}, statements()));
}

/// Takes the bracketed condition of a `while`. Absent unless it assigns something.
Node Parser::loop_effects() {
  if (!opens("(")) return {};
  const auto assigns = [](const Token& token) {
    return token.kind == Token::Kind::symbol &&
           (is_one_of(token.text, "++ --") || is_one_of(token.text, assignment_marks));
  };
  if (std::none_of(tokens_.begin() + at_, tokens_.begin() + peek().partner, assigns))
    return skip(), Node{};
  return inside(Gaps::none, [&] { return statements(); });
}

Node Parser::brace_loop() {
  const int first = line();
  const bool tests_last = sees("do");
  const bool counts = tokens_[at_++].text.starts_with("for");
  if (counts && in(Grammar::rust)) return for_each(&Parser::brace_body);
  if (!counts || !opens("(")) {
    while (in(Grammar::rust) && !done() && !opens("{")) skip();
    Node test = loop_effects();
    Node endless = opaque();
    Node body = brace_body();
    if (tests_last && sees("while", sees(";") ? 1 : 0))
      take(";"), take("while"), test = loop_effects();
    if (!test.is(Syntax::absent))
      body = tests_last ? node(Syntax::sequence, first, "", std::move(body), std::move(test))
                        : node(Syntax::sequence, first, "", std::move(test), std::move(body));
    return node(Syntax::repetition, first, "", std::move(endless), std::move(body));
  }
  Node loop = inside(Gaps::none, [&] {
    const int mark = next_of(";", end_) < end_ ? end_ : next_of(": in of", end_);
    if (mark == end_ || mark == at_) return counted_loop();
    const bool reference = next_of("& &&", mark) < mark;
    const bool keys = in(Grammar::script) && tokens_[mark].is("in");
    at_ = tokens_[mark - 1].is_name() ? mark - 1 : next_of("[ (", mark);
    Node variable = within(mark, mark + 1, Gaps::none, [&] { return operand(); });
    return node(Syntax::for_each, first, reference ? "&" : "", std::move(variable),
                keys ? opaque() : expression(), Node{});
  });
  Node body = brace_body();
  if (loop.is(Syntax::for_each))
    return node(Syntax::for_each, first, loop.text, loop[0], loop[1], std::move(body));
  return node(Syntax::sequence, first, "scope", loop[0],
              node(Syntax::repetition, first, "", loop[1][0], std::move(body), loop[1][2]));
}

/// A `switch` or Rust's `match`, from its subject on.
Node Parser::cases() {
  const int first = line();
  const bool outer = std::exchange(brace_ends_, true);
  Node subject = opens("{") ? node(Syntax::name, first, "true") : expression();
  brace_ends_ = outer;
  for (; !done() && !opens("{") && (!peek().is(";") || in(Grammar::go)); skip()) subject = opaque();
  if (!opens("{")) return opaque();
  return inside(in(Grammar::go) ? Gaps::lines : Gaps::none, [&] {
    std::vector<Node> branches;
    bool falls = false;  // from one case into the next, so that no case is known to be the one
    while (!done()) {
      take("case");
      const int start = at_;
      const int end = next_of(in(Grammar::rust) ? "=>" : ": ->", end_);
      Node condition = within(end, end, Gaps::none, [&] {
        if (sees("default _")) return Node{};
        return case_condition(subject, node_of(Syntax::list, line(), "", items()));
      });
      const std::string name = label(start, at_);
      const int case_line = line();
      skip();
      Node body;
      if (in(Grammar::rust)) {
        body = opens("{") ? brace_body() : assignment();
        mark_result(body);
        take(",");
      } else {
        body = statements("case default");
        // The braces of `case 1: { … }` add nothing to the scope of the branch.
        if (!body.parts.empty() && body[0].is(Syntax::block)) body.parts[0].kind = Syntax::sequence;
        const Node* last = &body;
        while (last->is(Syntax::sequence) && !last->parts.empty()) last = &last->parts.back();
        falls = falls || (!done() && (in(Grammar::go) ? last->text == "fallthrough"
                                                      : last->kind < Syntax::result));
      }
      falls = falls || (condition.is(Syntax::absent) && !done()) ||
              (!in(Grammar::rust) && breaks_early(body));
      branches.push_back(
          node(Syntax::branch, case_line, name, std::move(condition), std::move(body)));
    }
    for (Node& branch : branches) {
      if (falls) branch.parts[0] = node(Syntax::opaque, first, "a case falls into the next");
    }
    return node_of(Syntax::choice, first, in(Grammar::rust) ? "" : "switch", std::move(branches));
  });
}

}  // namespace imexlab::detail::source
