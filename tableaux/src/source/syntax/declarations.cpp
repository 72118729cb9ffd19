// The functions, classes and variables of the languages whose blocks stand in braces.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

/// From after the word `template` on. Each type among its parameters is declared as one.
Node Parser::template_parameters() {
  const int first = line();
  std::vector<Node> all;
  for (int depth = 0; !done() && (depth += sees("<") ? 1 : (sees(">") ? -1 : 0)) > 0; skip()) {
    if (sees("class typename") && peek(1).is_name() && sees(", > =", 2)) {
      all.push_back(node(Syntax::declaration, first, "typedef ",
                         node(Syntax::name, first, peek(1).text), Node{}, Node{}));
    }
  }
  take(">");
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// The braces of an enum. Each name without a value is one more than the one before.
Node Parser::enumeration() {
  const int first = line();
  std::vector<Node> all = inside(Gaps::none, [&] { return items(); });
  Node next = node(Syntax::number, first, "0");
  for (Node& item : all) {
    Node name = item.is(Syntax::assignment) ? item[0] : node(Syntax::name, item.line, item.text);
    if (item.is(Syntax::assignment) || item.is(Syntax::keyword)) next = item.parts.back();
    item = node(Syntax::declaration, first, "const int ", name, Node{}, std::move(next));
    next = node(Syntax::binary, first, "+", std::move(name), node(Syntax::number, first, "1"));
  }
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// A function, a class or a namespace with its body. Absent if the statement is none.
Node Parser::definition() {
  const int first = line();
  const int start = at_;
  std::string name;
  std::string type;
  Node names = node(Syntax::list, first);
  Syntax kind = Syntax::absent;
  for (bool listed = false; !opens("{") || (listed && tokens_[at_ - 1].is_name());) {
    if (kind == Syntax::function && in(Grammar::c) && take("=>")) {  // C#'s int f() => 1;
      return node(kind, first, name, std::move(names),
                  node(Syntax::result, first, "", expression()), node(Syntax::string, first, type));
    }
    if (done() || sees("; = =>") || at_ > start + 2000) return {};
    // JavaScript needs no semicolon after a call, so a block on a later line is not its body.
    if (in(Grammar::script) && at_ > start &&
        (peek().starts_line || (sees(". ?") && kind == Syntax::absent)))
      return {};
    if (kind != Syntax::function &&
        sees("class struct namespace interface enum union impl mod trait extern")) {
      kind = sees("extern") ? kind : Syntax::type;
      if (sees("namespace mod extern")) names.text = "namespace";
      if (sees("enum") && in(Grammar::c) && language_.name != "Java") names.text = "enum";
      ++at_;
      skip_template_arguments();
      if (peek().is_name()) name = peek().text;
      if (peek(1).is("<") && in(Grammar::c)) {  // a specialisation is called by its arguments
        const int open = ++at_;
        skip_template_arguments();
        for (int k = open; k < at_; ++k) name += tokens_[k].text;
      }
    } else if (kind != Syntax::function && peek().is_name() && !sees("pub") &&
               peek(1).is(at_ > start && is_one_of(tokens_[at_ - 1].text, "fn function") &&
                                  !peek(1).is("(")
                              ? "<"
                              : "(")) {
      const bool qualified = at_ > start + 1 && tokens_[at_ - 1].is("::") &&
                             tokens_[at_ - 2].is_name() && tokens_[at_ - 2].text != peek().text;
      // The class of a template's member stands before the brackets of its arguments.
      int owner = at_ > start + 1 && tokens_[at_ - 1].is("::") ? at_ - 2 : -1;
      for (int depth = 0; owner > start && (depth > 0 || tokens_[owner].is(">")); --owner)
        depth += tokens_[owner].is(">") ? 1 : (tokens_[owner].is("<") ? -1 : 0);
      name = qualified ? std::string(tokens_[at_ - 2].text) + "::" : "";
      if (in(Grammar::c)) type = spelt_from(start);
      const std::string_view of_class = owner >= 0 ? tokens_[owner].text : "";
      name += tokens_[at_++].text;
      while (!done() && !opens("(") && !sees("; {")) skip();
      names = parameters();
      if (!of_class.empty()) names.text = "of " + std::string(of_class);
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
  if (names.text == "enum") return enumeration();
  if (const Token& alias = peek(peek().partner + 1 - at_);
      name.empty() && tokens_[start].is("typedef") && alias.is_name())
    name = alias.text;
  Node defined =
      node(kind, first, name, std::move(names), brace_body(), node(Syntax::string, first, type));
  if (kind != Syntax::type || !in(Grammar::c) || !language_.has_pointers() ||
      tokens_[start].is("typedef") || !peek().is_name() || !sees("= ; , [", 1))
    return defined;
  // As in struct { … } x;
  return node(Syntax::sequence, first, "", std::move(defined),
              declarators("auto " + (name.empty() ? "unnamed-struct" : name) + " "));
}

/// Such as `static const double a[2] = {1, 2}, b{3};`. Absent if the statement is none.
Node Parser::c_declaration() {
  std::string type;
  for (int words = 0;; ++words) {
    const int start = at_;
    if (!peek().is_name()) return {};
    do {
      ++at_;
      skip_template_arguments();
    } while (peek(1).is_name() && take(":: ."));
    const auto is_rank = [&] {  // the [] of Java's double[] a, or C#'s [,]
      const int after = peek().partner + 1 - at_;
      return opens("[") && sees("] ,", 1) && (peek(after).is_name() || peek(after + 1).is("]"));
    };
    while (take("* & &&") || (is_rank() && (skip(), true))) continue;
    if (!peek().is_name()) {
      if (words == 0) return {};
      at_ = start;
      break;
    }
    type += spelt_from(start);
  }
  return declarators(std::move(type));
}

/// The variables after a type, with their sizes and values.
Node Parser::declarators(std::string type) {
  const int first = line();
  std::vector<Node> all;
  do {
    // In `double *p, x`, the star belongs to p alone.
    while (!all.empty() && (type.ends_with("* ") || type.ends_with("& ")))
      type.resize(type.size() - 2);
    while (sees("* &")) type.append(tokens_[at_++].text).append(" ");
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
    if (opens("{") && sees("get set init", 1)) {  // a property of C#
      const int close = peek().partner;
      if (sees("=>", 2) || sees("return", 3)) {
        at_ += sees("=>", 2) ? 3 : 4;
        value = within(close, close + 1, Gaps::none, [&] { return expression(); });
      }
      at_ = close + 1;
      if (take("=")) value = expression();
    } else if (take("= =>") || opens("{")) {
      value = assignment();
    } else if (opens("(")) {
      const bool sized = contains(lower(type), "vec") || contains(lower(type), "mat");
      value =
          applied(Syntax::call, node(Syntax::name, name_line, sized ? "construct" : trim(type)));
      if (!sized && value.parts.size() == 2) value.text = "direct";  // as in double x(0.5)
    }
    if (value.is(Syntax::function)) value.text = name;
    Node declared = node(Syntax::declaration, name_line, type.substr(0, 200),
                         node(Syntax::name, name_line, name),
                         node_of(Syntax::list, name_line, "", std::move(sizes)), std::move(value));
    all.push_back(peek().is(",") ? std::move(declared) : finished(std::move(declared)));
  } while (take(","));
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// Rust's `pub const A: [f64; 2] = [1.0, 2.0];`, or `const a = 1, b = 2` in JavaScript. Absent if
/// the statement is none.
Node Parser::keyword_declaration() {
  const int first = line();
  const int start = at_;
  while (take(in(Grammar::rust)
                  ? "pub"
                  : "export default declare public private protected readonly static")) {
    if (in(Grammar::rust) && opens("(")) skip();
  }
  const bool names_type = sees("type") && peek(1).is_name();
  const bool field = in(Grammar::script) && peek().is_name() &&
                     (peek(1).is(":") || (at_ > start && peek(1).is("=")));
  const char* untyped = sees("var") ? "var" : "auto";
  if (!field && !take("let const static var") && !(names_type && take("type"))) return {};
  std::vector<Node> all;
  do {
    take("mut ref");
    Node target = operand();
    const int typed = at_;
    while (!at_statement_end() && !peek().is("=") &&
           !(in(Grammar::script) && (peek().starts_line || peek().is(",")))) {
      if (!skip_template_arguments()) skip();
    }
    const std::string type =
        names_type ? "typedef" : (at_ > typed && in(Grammar::rust) ? spelt_from(typed) : untyped);
    Node value = take("=") ? expression() : Node{};
    if (value.is(Syntax::function)) value.text = target.text;
    Node declared =
        node(Syntax::declaration, first, type, std::move(target), Node{}, std::move(value));
    all.push_back(peek().is(",") ? std::move(declared) : finished(std::move(declared)));
  } while (take(","));
  return all.size() == 1 ? std::move(all[0]) : node_of(Syntax::sequence, first, "", std::move(all));
}

}  // namespace imexlab::detail::source
