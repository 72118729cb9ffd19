// Operators, by precedence climbing.
#include <algorithm>

#include "source/syntax/parser.hpp"

namespace imexlab::detail::source {
namespace {

enum Precedence { none, either, both, comparison, span, shift, sum, product, ratio, sign, power };

/// One spelling for each operator. Only "@" and MATLAB's and Julia's "*" multiply matrices.
std::string common_spelling(std::string_view typed, const Language& language) {
  std::string text = lower(typed);
  if (language.spaces_separate && is_one_of(text, "* / ^")) return "matrix" + text;
  if (text == "//" && language.is(Grammar::python)) return "floor/";
  if (text == "^" && !language.guessed && !language.is(Grammar::r)) return "xor";
  if (text.size() == 1) return text == "@" ? "matrix*" : text;
  constexpr std::pair<std::string_view, const char*> spellings[]{
      {"** .^", "^"},       {"./ // .//", "/"},  {".*", "*"},      {".+", "+"},
      {".-", "-"},          {"%*%", "matrix*"},  {"%%", "%"},      {".eq. ===", "=="},
      {".ne. ~= /=", "!="}, {".lt.", "<"},       {".le.", "<="},   {".gt.", ">"},
      {".ge.", ">="},       {"and .and.", "&&"}, {"or .or.", "||"}};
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

bool Parser::at_gap() const {
  return (gaps_ != Gaps::none && peek().starts_line) ||
         (gaps_ == Gaps::lines_and_spaces && peek().after_space);
}

/// Of the operator that comes next.
int Parser::precedence() const {
  const Token& token = peek();
  if (done() || token.is(",") || token.is(";") || (token.is_name() && !in(Grammar::python)) ||
      (gaps_ != Gaps::none && token.starts_line))
    return none;
  if (sees("+ - .+ .-")) return at_gap() && !peek(1).after_space ? none : sum;  // as in [1 -2]
  if (sees("* / .* ./ % \\ @ %*% %%")) return product;
  if (sees("// .//")) return in(Grammar::python) ? product : ratio;
  if (sees("^ ** .^")) return power;
  if (token.is(":")) {
    if (in(Grammar::r)) return ratio;
    return language_.spaces_separate && !(colon_ends_ && token.after_space) ? span : none;
  }
  if (sees(".. ..= |> .|>")) return span;
  if (token.is("<<")) return shift;
  if (sees("== != ~= < > <= >= === .eq. .ne. .lt. .le. .gt. .ge.")) return comparison;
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
    return node(Syntax::function, first, "", std::move(value),
                node(Syntax::result, first, "", expression()));
  }
  return value;
}

Node Parser::binary(int least_precedence) {
  Node left = prefixed();
  for (int own = precedence(); own >= least_precedence; own = precedence()) {
    const Token& mark = tokens_[at_++];
    if (mark.is("not") || mark.is("is")) take("in not");
    Node right = binary(own == power ? (in(Grammar::matlab) ? power + 1 : sign) : own + 1);
    const int first = left.line;
    if (mark.text.ends_with("|>")) {  // x |> f is f(x)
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
  if (token.kind == Token::Kind::symbol || token.is("not")) {
    if (take("- + √")) return node(Syntax::unary, token.line, token.text, binary(power));
    if (take("! ~")) return node(Syntax::unary, token.line, "!", binary(power));
    if (take("not .not.")) return node(Syntax::unary, token.line, "!", binary(comparison));
    if (take("& * ++ --")) {
      take("mut");
      if (token.text.size() == 1) return node(Syntax::unary, token.line, token.text, prefixed());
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
    // The sizes in SMatrix{3, 3}(…) are needed, while other parameters of a type are not.
    const std::vector<Node> sizes = inside(Gaps::none, [&] { return items(); });
    if (base.text == "SMatrix" && sizes.size() > 1 && sizes[0].is(Syntax::number))
      base.parts = {sizes[0]};
  } else if (opens("{") && language_.has_semicolons() && base.is(Syntax::name) && !brace_ends_) {
    base = in(Grammar::rust) ? applied(Syntax::call, std::move(base))
                             : node(Syntax::call, first, "", std::move(base), braced());
  } else if (sees(language_.member_marks) && peek(1).is_name()) {
    base =
        node(Syntax::member, first, std::string(token.text).append(peek(1).text), std::move(base));
    at_ += 2;
    if (in(Grammar::rust) && peek().is("::")) ++at_;
    skip_template_arguments();
  } else if (token.is(".") && peek(1).kind == Token::Kind::number) {
    base =
        node(Syntax::index, first, "", std::move(base), node(Syntax::number, first, peek(1).text));
    at_ += 2;
  } else if (token.is(".") && peek(1).is("(")) {
    ++at_;  // Julia's f.(x), which is how every function here treats an array
  } else if (take("' .'")) {
    base = node(Syntax::unary, first, "'", std::move(base));
  } else if (take("++ --")) {
    base = node(Syntax::assignment, first, token.text.substr(1), std::move(base),
                node(Syntax::number, first, "1"));
  } else if ((in(Grammar::julia) && take(":: where <:")) || (in(Grammar::rust) && take("as"))) {
    skip_type();
  } else {
    return in(Grammar::rust) && take("?");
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

void Parser::skip_type() {
  do {
    while (take("& ' mut")) continue;
    skip();
    if (!peek().after_space && (opens("{") || opens("["))) skip();
    skip_template_arguments();
  } while (!peek().after_space && take(". ::"));
}

}  // namespace imexlab::detail::source
