// Names, literals, and what stands in brackets.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

namespace {

/// An item of an array of Fortran, with (x, i = 1, n) as a comprehension.
Node implied_loop(Node item) {
  const auto is_counter = [](const Node& part) { return part.is(Syntax::keyword); };
  if (!item.is(Syntax::list) || std::ranges::none_of(item.parts, is_counter)) return item;
  const int line = item.line;
  if (item.parts.size() < 3 || item.parts.size() > 4 || !is_counter(item[1]))
    return node(Syntax::opaque, line, "a loop over several items is not evaluated");
  item.parts.resize(4);
  return node(Syntax::comprehension, line, "", implied_loop(std::move(item.parts[0])),
              node(Syntax::name, line, item[1].text),
              node(Syntax::range, line, ":", item[1][0], item[2], item[3]));
}

}  // namespace

Node Parser::operand() {
  const Token& token = peek();
  if (token.kind == Token::Kind::text) return ++at_, node(Syntax::string, token.line, token.text);
  if (token.kind == Token::Kind::number) return literal();
  if (auto function = arrow_function()) return std::move(*function);
  if (in(Grammar::go) && (opens("[") || (sees("map") && peek(1).is("[")))) return go_literal();
  if (token.is_name()) return named();
  if (opens("(")) return parenthesised();
  if (opens("[")) return bracketed();
  if (opens("{")) return braced();
  if (in(Grammar::julia) && token.is(":") && peek(1).is_name() && !peek(1).after_space) {
    at_ += 2;
    return node(Syntax::string, token.line, tokens_[at_ - 1].text);
  }
  if (in(Grammar::matlab) && token.is("@") && peek(1).is("(")) return lambda();
  if (in(Grammar::matlab) && token.is("@") && peek(1).is_name()) return ++at_, named();
  if (in(Grammar::rust) && token.is("|")) return lambda();
  if (take(".true. .false."))
    return node(Syntax::name, token.line, lower(token.text.substr(1, token.text.size() - 2)));
  return opaque();
}

/// An underscore groups digits, or starts a suffix as in 1.0_dp.
Node Parser::literal() {
  const Token& token = tokens_[at_++];
  std::size_t suffix = token.text.find('_');
  while (!in(Grammar::fortran) && suffix < token.text.size() - 1 &&
         is_digit(token.text[suffix + 1]))
    suffix = token.text.find('_', suffix + 1);
  if (in(Grammar::rust)) suffix = std::string_view::npos;
  Node number = node(Syntax::number, token.line, token.text.substr(0, suffix));
  std::erase_if(number.text, [](char c) { return c == '_' || c == '\'' || c == ' '; });
  if (suffix < token.text.size() - 1) {
    const std::string_view kind = token.text.substr(suffix + 1);
    number.parts = {node(is_digit(kind[0]) ? Syntax::number : Syntax::name, token.line, kind)};
  }
  return number;
}

/// `(x, i) => …` in JavaScript and C#, `x -> …` in Java, and `[&](double x) { … }` in C++.
std::optional<Node> Parser::arrow_function() {
  if (!in(Grammar::c) && !in(Grammar::script)) return std::nullopt;
  const int first = line();
  const int after = peek().partner > 0 ? peek().partner + 1 - at_ : 1;
  if (in(Grammar::c) && opens("[") && sees("(", after) && language_.has_pointers()) {
    const int close = peek().partner;
    ++at_;
    const bool copies = next_of("&", close) == close;
    at_ = close + 1;
    Node names = parameters();
    if (copies) names.text = "copies";
    while (!done() && !opens("{") && !sees("; ,")) skip();
    return node(Syntax::function, first, "", std::move(names), brace_body());
  }
  const bool typed =
      in(Grammar::script) && opens("(") && sees(":", after) && !colon_ends_ &&
      next_of("=>", std::min(at_ + after + 6, end_)) < std::min(at_ + after + 6, end_);
  const bool arrow = sees(language_.name == "Java" ? "->" : "=>", after) && language_.shares_arrays;
  if (!(arrow || typed) || !(peek().is_name() || opens("("))) return std::nullopt;
  Node names = opens("(")
                   ? parameters()
                   : node(Syntax::list, first, "",
                          node(Syntax::parameter, first, tokens_[at_++].text, Node{}, Node{}));
  at_ = std::min(next_of("=> ->", end_) + 1, end_);
  return node(Syntax::function, first, "", std::move(names),
              opens("{") ? brace_body() : node(Syntax::result, first, "", assignment()));
}

/// From the brackets of `new double[3][3]` or `new double[] {1, 2}` on.
Node Parser::created(const std::string& type) {
  const int first = line();
  std::vector<Node> call{node(Syntax::name, first, "allocate")};
  while (opens("[")) {
    std::vector<Node> sizes = inside(Gaps::none, [&] { return items(); });
    if (sizes.empty()) sizes.emplace_back();  // a row that is yet to be given
    std::move(sizes.begin(), sizes.end(), std::back_inserter(call));
  }
  if (opens("(") || (opens("{") && peek(1).is("}"))) skip();  // which sets them to zero
  return node(Syntax::cast, first, type + " *",
              opens("{") ? braced() : node_of(Syntax::call, first, "", std::move(call)));
}

Node Parser::named() {
  const int first = line();
  if (in(Grammar::go) && take("func")) return go_function();
  if (in(Grammar::script) && take("function")) {
    if (peek().is_name()) skip();
    Node names = parameters();
    while (!done() && !opens("{")) skip();
    return node(Syntax::function, first, "", std::move(names), brace_body());
  }
  if (language_.has_semicolons() && peek(1).is_name() && sees("await move ref out in")) {
    const bool address = sees("ref out") && in(Grammar::c);
    ++at_;
    return address ? node(Syntax::unary, first, "ref", prefixed()) : prefixed();
  }
  if (in(Grammar::c) && sees("new") && peek(1).is("[")) return ++at_, created("auto");
  if (in(Grammar::python) && sees("lambda")) return lambda();
  if (in(Grammar::r) && sees("function")) return lambda();
  if ((in(Grammar::r) || in(Grammar::rust)) && sees("if")) return brace_choice();
  if (in(Grammar::rust) && take("match")) return cases();
  if (in(Grammar::julia) && gaps_ == Gaps::lines && sees("if let begin")) return end_statement();
  const bool creates = (in(Grammar::c) || in(Grammar::script)) && peek(1).is_name() && take("new");
  if (in(Grammar::c) && peek(1).is_name()) take("typename");
  std::string name(tokens_[at_++].text);
  std::erase(name, ' ');
  std::string arguments;
  while (language_.has_semicolons() || in(Grammar::r)) {
    const int before = at_;
    if (skip_template_arguments() && !sees(":: ( {")) at_ = before;
    arguments += spelt_from(before);
    if (!peek().is("::") || !(peek(1).is_name() || peek(1).is("<"))) break;
    if (++at_; peek().is_name()) name.append("::").append(tokens_[at_++].text);
  }
  if (creates && peek().is("*") && peek(1).is("[")) ++at_;  // rows that are yet to be given
  if (creates && opens("[")) return created(name);
  if (in(Grammar::rust) && peek().is("!") && peek(1).partner > 0) {
    ++at_;
    if (opens("["))
      return contains(name, "matrix") ? inside(Gaps::none, [&] { return matrix(); }) : bracketed();
  }
  if (peek().kind == Token::Kind::text && !peek().after_space) {  // big"0.1", or r"text"
    Node text = operand();
    if (!in(Grammar::julia)) return text;
    return node(Syntax::call, first, "", node(Syntax::name, first, name), std::move(text));
  }
  if (arguments.empty()) return node(Syntax::name, first, name);
  return node(Syntax::name, first, name, node(Syntax::string, first, arguments));
}

Node Parser::lambda() {
  const int first = line();
  const Token& mark = tokens_[at_++];
  Node names = node(Syntax::list, first);
  if (mark.is("lambda") || mark.is("|")) {
    while (peek().is_name() || (mark.is("|") && sees("( &"))) {
      take("&");
      // The default of a parameter without a name is the pattern that takes its value apart.
      names.parts.push_back(
          opens("(") ? node(Syntax::parameter, first, "", Node{}, operand())
                     : node(Syntax::parameter, first, tokens_[at_++].text, Node{}, Node{}));
      if (mark.is("|") && take(":")) (void)type_name();
      take(",");
    }
    if (!take(": |")) return opaque();
  } else {
    names = parameters();
  }
  Node body = opens("{") && !in(Grammar::python) ? brace_body()
                                                 : node(Syntax::result, first, "", expression());
  if (in(Grammar::r)) mark_result(body);
  return node(Syntax::function, first, "", std::move(names), std::move(body));
}

Node Parser::parenthesised() {
  const int first = line();
  const int close = peek().partner;
  if (in(Grammar::fortran) && peek(1).is("/") && close > at_ + 2 && tokens_[close - 1].is("/")) {
    at_ += 2;
    return within(close - 1, close + 1, Gaps::none, [&] { return matrix(); });
  }
  if (in(Grammar::c) && close > at_ + 1 && close < at_ + 12 && peek(1).is_name()) {
    const auto in_type = [](const Token& token) {
      return token.is_name() || is_one_of(token.text, "* :: [ ] < >");
    };
    const int length = close - at_;
    const Token& next = peek(length + 1);
    const bool cast = next.is_name() || next.kind == Token::Kind::number ||
                      sees(brace_ends_ ? "(" : "( {", length + 1) ||
                      sees("double float int long", length - 1);
    const bool product = peek(2).is("*") && peek(3).is_name() && length > 3;
    if (cast && !product && !next.starts_line &&
        std::all_of(&tokens_[at_ + 1], &tokens_[close], in_type)) {
      const int start = ++at_;
      at_ = close;
      const std::string type = spelt_from(start);
      ++at_;
      return node(Syntax::cast, first, type, prefixed());
    }
  }
  const bool semicolon = peek(1).is(";");  // Julia's (; a = 1) is a record
  const bool trailing_comma = tokens_[close - 1].is(",");
  std::vector<Node> all = inside(Gaps::none, [&] { return items(); });
  if (all.size() == 1 && !trailing_comma) {
    if (!all[0].is(Syntax::keyword)) return std::move(all[0]);
    if (!in(Grammar::fortran) && !semicolon)
      return node(Syntax::assignment, first, "", node(Syntax::name, first, all[0].text), all[0][0]);
  }
  return node_of(Syntax::list, first, semicolon ? ";" : "(", std::move(all));
}

Node Parser::bracketed() {
  const int first = line();
  if (language_.spaces_separate) return inside(Gaps::lines_and_spaces, [&] { return matrix(); });
  if (in(Grammar::fortran)) return inside(Gaps::none, [&] { return matrix(); });
  bool repeats = false;  // Rust's [0.0; 4]
  for (int k = at_ + 1; in(Grammar::rust) && k < peek().partner;
       k = std::max(k, tokens_[k].partner) + 1)
    repeats = repeats || tokens_[k].is(";");
  std::vector<Node> all = inside(Gaps::none, [&] { return items(); });
  if (all.size() == 1 && all[0].is(Syntax::comprehension)) return std::move(all[0]);
  if (!repeats) return node_of(Syntax::list, first, "[", std::move(all));
  all.insert(all.begin(), node(Syntax::name, first, "fill"));
  return node_of(Syntax::call, first, "", std::move(all));
}

Node Parser::braced() {
  const int first = line();
  bool holds_statements = in(Grammar::r) || in(Grammar::rust);
  for (int k = at_ + 1; in(Grammar::c) && k < peek().partner;
       k = std::max(k, tokens_[k].partner) + 1)
    holds_statements = holds_statements || tokens_[k].is(";");
  if (holds_statements) return node(Syntax::block, first, "", brace_body());
  std::vector<Node> all = inside(Gaps::none, [&] { return items(); });
  for (Node& part : all) {
    if (part.is(Syntax::assignment) && part[0].is(Syntax::list))
      return node(Syntax::opaque, first, "entries with designated places are not evaluated");
    if (in(Grammar::script) && part.is(Syntax::name))  // {a} is {a: a}
      part = node(Syntax::keyword, part.line, part.text, part);
  }
  return node_of(Syntax::list, first, "{", std::move(all));
}

/// The inside of a literal whose items are joined side by side, and whose rows are stacked.
Node Parser::matrix() {
  const int first = line();
  if (in(Grammar::fortran)) {  // [real(dp) :: 1, 2]
    const int start = at_;
    const Node type = fortran_type();
    if (take("::")) {
      return node(Syntax::call, first, "", node(Syntax::name, first, type.text), matrix(), type[0]);
    }
    at_ = start;
  }
  std::vector<Node> rows;
  std::vector<Node> row;
  bool commas = false;
  const auto end_row = [&] {
    const int row_line = row.empty() ? 0 : row[0].line;
    if (!row.empty()) rows.push_back(node_of(Syntax::list, row_line, "", std::exchange(row, {})));
  };
  while (!done()) {
    const bool after_comma = take(",");
    commas = commas || after_comma;
    const bool breaks = gaps_ != Gaps::none && peek().starts_line;
    if (in(Grammar::julia) && sees(";") && sees(";", 1) && peek(2).kind != Token::Kind::end)
      return node(Syntax::opaque, first, "a matrix that is joined with ;; is not evaluated");
    if (take(";") || (breaks && !(after_comma && in(Grammar::julia)))) end_row();
    if (done() || sees(", ;")) continue;
    const int start = at_;
    row.push_back(in(Grammar::julia) ? item() : expression());
    if (in(Grammar::fortran)) row.back() = implied_loop(std::move(row.back()));
    if (at_ > start && (done() || sees(", ;") || at_gap())) continue;
    row.back() = opaque();
    do skip();
    while (!done() && !sees(", ;") && !at_gap());
  }
  end_row();
  if (in(Grammar::julia) && rows.size() == 1 && (commas || rows[0].parts.size() == 1)) {
    if (rows[0].parts.size() == 1 && rows[0][0].is(Syntax::comprehension)) return rows[0][0];
    rows[0].text = "[";
    return std::move(rows[0]);
  }
  return node_of(Syntax::rows, first, "", std::move(rows));
}

}  // namespace imexlab::detail::source
