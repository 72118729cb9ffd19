// Operators, by precedence climbing.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {
namespace {

enum Precedence {
  none,
  either,
  both,
  equality,
  comparison,
  span,
  shift,
  sum,
  product,
  ratio,
  sign,
  power
};

/// One spelling for each operator. Only "@" and MATLAB's and Julia's "*" multiply matrices.
std::string common_spelling(std::string_view typed, const Language& language) {
  std::string text = lower(typed);
  if (language.spaces_separate && is_one_of(text, "* / ^")) return "matrix" + text;
  if (text == "//" && language.is(Grammar::python)) return "floor/";
  if (text == "^" && !language.guessed && !language.is(Grammar::r)) return "xor";
  if (text.size() == 1) return text == "@" ? "matrix*" : text;
  constexpr std::pair<std::string_view, const char*> spellings[]{
      {"** .^", "^"},    {"./ // .//", "/"}, {".*", "*"},
      {".+", "+"},       {".-", "-"},        {"%*%", "matrix*"},
      {"%%", "%"},       {".eq. ===", "=="}, {".ne. ~= /= !==", "!="},
      {"%/%", "floor/"}, {".lt.", "<"},      {".le.", "<="},
      {".gt.", ">"},     {".ge.", ">="},     {"and .and.", "&&"},
      {"or .or.", "||"}};
  for (const auto& [variants, common] : spellings) {
    if (is_one_of(text, variants)) return common;
  }
  return text;
}

}  // namespace

Node node_of(Syntax kind, int line, std::string_view text, std::vector<Node> parts) {
  int height = 0;
  for (const Node& part : parts) height = std::max(height, part.height + 1);
  // A statement keeps its form, so that its targets stay known. The parser bounds their nesting.
  if (height > max_height && kind < Syntax::assignment)
    return {Syntax::opaque, 0, line, "the nesting is deeper than the limit"};
  return {kind, static_cast<short>(height), line, std::string(text), std::move(parts)};
}

bool Parser::sees(std::string_view words, int ahead) const {
  const Token& token = peek(ahead);
  if (token.kind != Token::Kind::name && token.kind != Token::Kind::symbol) return false;
  if (!language_.ignores_case && words.find(token.text[0]) == std::string_view::npos) return false;
  return language_.ignores_case ? is_one_of(lower(token.text), words)
                                : is_one_of(token.text, words);
}

Node Parser::opaque() const {
  if (done()) return node(Syntax::opaque, line(), "the expression ends too early");
  if (sees("( [ {") && peek().partner == 0)
    return node(Syntax::opaque, line(), "a bracket is not closed");
  return node(Syntax::opaque, line(), "unexpected " + quote(peek().text));
}

std::string Parser::spelt_from(int start) const {
  std::string text;
  for (int k = start; k < std::min({at_, end_, start + 60}); ++k)
    text.append(tokens_[k].text).append(" ");
  return text;
}

int Parser::next_of(std::string_view words, int end) const {
  int k = at_;
  while (k < end && !sees(words, k - at_)) k = std::max(k, tokens_[k].partner) + 1;
  return std::min(k, end);
}

bool Parser::at_gap() const {
  return (gaps_ != Gaps::none && peek().starts_line) ||
         (gaps_ == Gaps::lines_and_spaces && peek().after_space);
}

/// Of the operator that comes next.
int Parser::precedence() const {
  const Token& token = peek();
  if (!done() && token.is("÷")) return product;
  if (done() || token.is(",") || token.is(";") || (token.is_name() && !in(Grammar::python)) ||
      (gaps_ != Gaps::none && token.starts_line))
    return none;
  if (sees("+ - .+ .-")) return at_gap() && !peek(1).after_space ? none : sum;  // as in [1 -2]
  if (sees("* / .* ./ % \\ @")) return product;
  if (sees("%*% %% %/%")) return ratio;
  if (sees("// .//")) return in(Grammar::python) ? product : ratio;
  if (sees("^ ** .^")) return power;
  if (token.is(":")) {
    if (in(Grammar::r)) return ratio;
    return language_.spaces_separate && !(colon_ends_ && token.after_space) ? span : none;
  }
  if (sees(".. ..= |> .|>")) return span;
  if (token.is("<<")) return shift;
  if ((in(Grammar::c) || in(Grammar::script)) && sees("== != === !==")) return equality;
  if (sees("== != ~= < > <= >= === !== .eq. .ne. .lt. .le. .gt. .ge.")) return comparison;
  if (in(Grammar::fortran) && token.is("/=")) return comparison;
  if (in(Grammar::python) && sees("in is not")) return comparison;
  if (sees("&& & and .and.")) return both;
  return sees("|| | or .or.") ? either : none;
}

Node Parser::expression() {
  const Level level(depth_);
  Node value = binary(either);
  const int first = value.line;
  if (level.too_deep()) return value;
  if (peek().is("?") && !in(Grammar::rust)) {
    ++at_;
    const bool outer = std::exchange(colon_ends_, true);
    Node chosen = expression();
    colon_ends_ = outer;
    if (!take(":")) return opaque();
    return node(Syntax::conditional, first, "", std::move(value), std::move(chosen), expression());
  }
  if (in(Grammar::python) && !at_gap() && take("if")) {
    Node condition = binary(either);
    if (!take("else")) return opaque();
    return node(Syntax::conditional, first, "", std::move(condition), std::move(value),
                expression());
  }
  if (in(Grammar::julia) && take("->")) {
    if (!value.is(Syntax::list)) value = node(Syntax::list, first, "", std::move(value));
    for (Node& name : value.parts) {
      const std::string text = name.is(Syntax::cast) ? name[0].text : name.text;
      name = node(Syntax::parameter, first, text, Node{}, Node{});
    }
    return node(Syntax::function, first, "", std::move(value),
                node(Syntax::result, first, "", expression()));
  }
  return value;
}

Node Parser::binary(int least_precedence) {
  Node left = prefixed();
  std::optional<Node> middle;  // of 1 < i <= n, which is 1 < i && i <= n
  for (int own = precedence(); own >= least_precedence; own = precedence()) {
    const Token& mark = tokens_[at_++];
    if (mark.is("not") || mark.is("is")) take("in not");
    Node right = binary(own == power ? (in(Grammar::matlab) ? power + 1 : sign) : own + 1);
    const int first = left.line;
    std::optional<Node> compared = std::exchange(middle, std::nullopt);
    if (own == comparison && (in(Grammar::python) || in(Grammar::julia)))
      middle = right.height < 6 ? right : node(Syntax::opaque, first, "a comparison is too long");
    if (compared && middle) {
      left = node(Syntax::binary, first, "&&", std::move(left),
                  node(Syntax::binary, first, common_spelling(mark.text, language_),
                       std::move(*compared), std::move(right)));
    } else if (mark.text.ends_with("|>")) {  // x |> f is f(x)
      if (!right.is(Syntax::call)) right = node(Syntax::call, first, "", std::move(right));
      if (right.is(Syntax::call)) right.parts.insert(right.parts.begin() + 1, std::move(left));
      left = node_of(right.kind, first, right.text, std::move(right.parts));
    } else if (!mark.is(":") && own != span) {
      left = node(Syntax::binary, first, common_spelling(mark.text, language_), std::move(left),
                  std::move(right));
    } else if (left.is(Syntax::range) && left[2].is(Syntax::absent)) {  // start:step:end
      left = node(Syntax::range, first, ":", std::move(left.parts[0]), std::move(right),
                  std::move(left.parts[1]));
    } else {
      left = node(Syntax::range, first, mark.text, std::move(left), std::move(right), Node{});
    }
  }
  return left;
}

Node Parser::prefixed() {
  const Level level(depth_);
  if (level.too_deep()) return node(Syntax::opaque, line(), "the nesting is deeper than the limit");
  const Token& token = peek();
  if (token.is("@view") || token.is("@views"))
    return ++at_,
           node(Syntax::unary, token.line, "view", token.is("@view") ? prefixed() : expression());
  if (token.kind == Token::Kind::symbol || token.is("not")) {
    if (in(Grammar::script) && take("..."))
      return node(Syntax::unary, token.line, "...", expression());
    if (take("- + √")) return node(Syntax::unary, token.line, token.text, binary(power));
    if (language_.has_braces() && take("~"))
      return node(Syntax::unary, token.line, "~", prefixed());
    if (take("! ~")) return node(Syntax::unary, token.line, "!", binary(power));
    if (take("not .not.")) return node(Syntax::unary, token.line, "!", binary(comparison));
    if (take("& * ++ --")) {
      // Rust's &x lends a value, while &mut x is an address like C's &x.
      const bool lends = in(Grammar::rust) && token.is("&") && !take("mut");
      const std::string_view sign =
          lends ? "+" : (token.is("*") && !language_.has_braces() ? "..." : token.text);
      if (token.text.size() == 1) return node(Syntax::unary, token.line, sign, prefixed());
      return node(Syntax::assignment, token.line, token.text.substr(1), prefixed(),
                  node(Syntax::number, token.line, "1"));
    }
  }
  Node value = operand();
  // Julia's 2x, 2√2 and 2(1 - x) bind more tightly than a division.
  const bool juxtaposed =
      token.kind == Token::Kind::number && !peek().after_space && (peek().is_name() || sees("( √"));
  if (juxtaposed &&
      (in(Grammar::julia) || (language_.guessed && !tokens_[std::max(at_ - 2, 0)].is("/"))))
    return node(Syntax::binary, token.line, "*", std::move(value), binary(power));
  return postfixed(std::move(value));
}

Node Parser::postfixed(Node base) {
  while (!done() && !peek().is(",") && !at_gap() && take_postfix(base)) continue;
  return base;
}

bool Parser::take_postfix(Node& base) {
  const int first = base.line;
  const Token& token = peek();
  if (base.kind >= Syntax::assignment) return false;
  if (opens("(")) {
    base = applied(Syntax::call, std::move(base));
  } else if (opens("[") || (opens("{") && in(Grammar::matlab))) {
    base = applied(Syntax::index, std::move(base));
  } else if (opens("{") && in(Grammar::julia)) {
    const int start = at_ + 1;
    skip();
    if (base.is(Syntax::name)) base.parts = {node(Syntax::string, first, spelt_from(start))};
  } else if (opens("{") && language_.has_braces() && !in(Grammar::script) && !brace_ends_ &&
             (base.is(Syntax::name) || (in(Grammar::go) && base.is(Syntax::member)))) {
    base = in(Grammar::c) ? node(Syntax::call, first, "", std::move(base), braced())
                          : applied(Syntax::call, std::move(base));
  } else if (sees(language_.member_marks) && peek(1).is_name()) {
    base =
        node(Syntax::member, first, std::string(token.text).append(peek(1).text), std::move(base));
    at_ += 2;
    if (in(Grammar::rust) && peek().is("::")) ++at_;
    const int before = at_;
    if (skip_template_arguments() && !peek().is("(")) at_ = before;
    if (at_ > before && base.is(Syntax::member))
      base.parts.push_back(node(Syntax::string, first, spelt_from(before)));
  } else if (token.is(".") && peek(1).kind == Token::Kind::number) {
    base =
        node(Syntax::index, first, "", std::move(base), node(Syntax::number, first, peek(1).text));
    at_ += 2;
  } else if (token.is(".") && peek(1).is("(")) {
    ++at_;  // Julia's f.(x), which is how every function here treats an array
  } else if (take("' .'")) {
    base = node(Syntax::unary, first, "'", std::move(base));
  } else if (take("++ --")) {
    base = node(Syntax::assignment, first, token.text, std::move(base),
                node(Syntax::number, first, "1"));
  } else if (take("##f")) {
    base = node(Syntax::cast, first, "float", std::move(base));
  } else if (in(Grammar::julia) && take("...")) {
    base = node(Syntax::unary, first, "...", std::move(base));
  } else if ((in(Grammar::julia) && take("::")) || (in(Grammar::rust) && take("as"))) {
    base = node(Syntax::cast, first, type_name(), std::move(base));
  } else if ((in(Grammar::julia) && take("where <:")) || (in(Grammar::script) && take("as"))) {
    (void)type_name();
  } else {
    return (in(Grammar::rust) && take("?")) ||
           (in(Grammar::script) && !token.after_space && take("!"));
  }
  return true;
}

/// Tells the brackets in `array<double, 3>` from comparisons by what they hold.
bool Parser::skip_template_arguments() {
  if (!language_.has_semicolons() || !peek().is("<")) return false;
  int depth = 0;
  for (int k = 0; k < 80; ++k) {
    const Token& token = peek(k);
    depth += token.is("<") ? 1 : (token.is(">") ? -1 : 0);
    if (depth == 0) {
      at_ += k + 1;
      return true;
    }
    if (token.is("(") && token.partner > 0) {
      k = token.partner - at_;
      continue;
    }
    const bool word = token.is_name() || token.kind == Token::Kind::number;
    if (!word && !sees("< > :: , * / & + - [ ] ' ? ...", k) &&
        !(in(Grammar::rust) && sees("; :", k)))
      break;
  }
  return false;
}

std::string Parser::type_name() {
  const int start = at_;
  do {
    while (take("& ' mut")) continue;
    skip();
    while (!peek().after_space && (opens("{") || opens("["))) skip();
    if (!peek().after_space) skip_template_arguments();
  } while (!peek().after_space && take(". ::"));
  return spelt_from(start);
}

}  // namespace imexlab::detail::source
