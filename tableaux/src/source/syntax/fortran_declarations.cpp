// What Fortran declares: types, sizes, initial values and shared storage.
#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {

/// Such as `real(kind=dp)` or `real*8`, as a cast of the kind, which may be absent.
Node Parser::fortran_type() {
  const int first = line();
  const std::string word = lower(peek().text);
  skip();
  take("precision");
  Node kind;
  const bool takes_kind = !word.starts_with("double");
  if (take("*")) {
    kind = operand();
  } else if (opens("(") && takes_kind) {
    const std::vector<Node> given = inside(Gaps::none, [&] { return items(); });
    if (!given.empty()) kind = given[0].is(Syntax::keyword) ? given[0][0] : given[0];
  }
  return node(Syntax::cast, first, takes_kind ? word : "dble", std::move(kind));
}

/// A declaration of the type "implicit" for each range of letters. Its value is the type. After
/// `implicit none`, an undeclared name may have any type.
Node Parser::fortran_implicit() {
  const int first = line();
  std::vector<Node> all;
  const auto declare = [&](const std::string& letters, const Node& type) {
    all.push_back(node(Syntax::declaration, first, "implicit", node(Syntax::name, first, letters),
                       Node{}, type));
  };
  if (!take("implicit") || sees("none")) {
    skip_statement();
    declare("az", {});
  }
  while (!at_statement_end()) {
    const int after = peek(1).partner > 0 ? peek(1).partner + 1 - at_ : 0;
    const bool bare = after > 0 && !sees("(", after);  // the bracket holds letters, and no kind
    const Node type = bare && !sees("doubleprecision")
                          ? node(Syntax::cast, first, lower(tokens_[at_++].text), Node{})
                          : fortran_type();
    if (!opens("(")) break;
    for (int k = at_ + 1; k < peek().partner; ++k) {
      if (!tokens_[k].is_name() || tokens_[k - 1].is("-")) continue;
      const Token& last = tokens_[tokens_[k + 1].is("-") ? k + 2 : k];
      declare(lower(tokens_[k].text).substr(0, 1) + lower(last.text).substr(0, 1), type);
    }
    skip();
    take(",");
  }
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// `use` or `include`, as a declaration of the type "use". Its name is that of the module, and its
/// value the list of the names after `only`.
Node Parser::fortran_use() {
  const int first = line();
  Node module = node(Syntax::name, first);
  Node only;
  const bool uses = sees("use");
  for (skip(); !at_statement_end(); skip()) {
    if (!uses || !peek().is_name() || sees("::", 1)) continue;
    if (module.text.empty()) {
      module.text = lower(peek().text);
    } else if (sees("only") && sees(":", 1)) {
      only = node(Syntax::list, first);
    } else if (only.is(Syntax::list)) {
      only.parts.push_back(node(Syntax::name, first, peek().text));
    }
  }
  return node(Syntax::declaration, first, "use", std::move(module), Node{}, std::move(only));
}

/// Declares each name in the rest of the statement, with its sizes, in a special way.
Node Parser::fortran_names(std::string_view meaning) {
  const int first = line();
  std::vector<Node> all;
  for (bool label = false; !at_statement_end(); ++at_) {
    if (peek().is("/")) label = !label;  // that of a common block
    if (!peek().is_name() || label) continue;
    Node name = node(Syntax::name, first, peek().text);
    if (meaning == "global" && peek(1).is("(") && peek(1).partner > 0) {
      ++at_;
      all.push_back(node(
          Syntax::declaration, first, "dimension", name,
          node_of(Syntax::list, first, "", inside(Gaps::none, [&] { return items(); })), Node{}));
      --at_;
    }
    all.push_back(node(Syntax::declaration, first, meaning, std::move(name), Node{}, Node{}));
  }
  return node_of(Syntax::sequence, first, "", std::move(all));
}

/// Also `parameter (x = 1)` and `allocate (a(3))`, which have the same form inside their brackets.
Node Parser::fortran_declaration() {
  const int first = line();
  const auto sizes = [&] {
    return node_of(Syntax::list, first, "", inside(Gaps::none, [&] { return items(); }));
  };
  Node common_sizes;
  Node type = node(Syntax::cast, first, lower(peek().text), Node{});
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
      if (take("*")) skip();  // a length
      Node value = !at_gap() && take("= =>") ? expression() : Node{};
      if (!peek().is(",") && !at_statement_end()) value = opaque();
      all.push_back(node(Syntax::declaration, name_line, type.text, std::move(name),
                         std::move(own_sizes), std::move(value), type[0]));
      if (!take(",")) break;
    }
    while (!at_statement_end()) skip();
    return node_of(Syntax::sequence, first, "", std::move(all));
  };
  if (take("parameter allocate")) return opens("(") ? inside(Gaps::none, declare_each) : Node{};
  type = fortran_type();
  if (type[0].height > 4) type.parts[0] = opaque();
  while (take(",")) {
    const bool shaped = take("dimension") && opens("(");
    if (shaped) common_sizes = sizes();
    if (sees("parameter")) type.text += " parameter";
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
