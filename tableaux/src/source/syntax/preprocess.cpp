// C's macros are expanded as tokens, since `#define g3 g * g2` means what its text means.
#include <algorithm>
#include <optional>
#include <span>
#include <unordered_map>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/syntax/tokens.hpp"

namespace imexlab::detail::source {
namespace {

using TokenSpan = std::span<const Token>;

constexpr std::size_t most_expanded_tokens = 4'000'000;

class Preprocessor {
 public:
  Preprocessor(const ParameterValues& family, Configuration& configuration)
      : family_(family), configuration_(configuration) {
    static constexpr Token one{.text = "1", .kind = Token::Kind::number};
    for (const std::string& condition : configuration.assumed) {
      if (std::all_of(condition.begin(), condition.end(), is_word))
        macros_[condition] = {.body = {&one, 1}};
    }
  }

  Tokens run(TokenSpan rest) {
    output_.reserve(rest.size());
    while (!rest.empty()) {
      const bool directive = rest[0].starts_line && rest[0].is("#");
      const auto end = std::find_if(rest.begin() + 1, rest.end(), [&](const Token& token) {
        return token.starts_line && (directive || token.is("#"));
      });
      const TokenSpan part = rest.first(end - rest.begin());
      rest = rest.subspan(part.size());
      if (directive && part.size() > 1) obey(part[1], part.subspan(2));
      if (!directive || (part.size() > 1 && part[1].is("define"))) note_numbers(part);
      if (!directive && active()) expand(part, output_, 0);
    }
    return std::move(output_);
  }

 private:
  struct Macro {
    std::optional<std::vector<std::string_view>> parameters{};
    TokenSpan body;
    bool busy = false;
  };

  struct Conditional {
    int line = 0;
    bool settled = false;  ///< an earlier branch holds, or the whole is passed over
    bool active = false;
    bool has_numbers = false;
    int taken = 0;             ///< the line of the branch that holds
    std::string outside{};     ///< a macro that it asks for and that the file does not define
    std::string opened_by{};   ///< what would have to hold for the current branch to be taken
    std::string or_else_by{};  ///< the same for its #else
  };

  [[nodiscard]] bool active() const { return conditionals_.empty() || conditionals_.back().active; }

  /// A conditional matters if it holds something like a coefficient.
  void note_numbers(TokenSpan part) {
    const bool defines = part[0].is("#");
    const auto is_coefficient = [&](const Token& token) {
      return token.kind == Token::Kind::number &&
             (defines || contains(token.text, ".") ||
              (&token != part.data() && (&token - 1)->is("/")));
    };
    if (conditionals_.empty() || std::none_of(part.begin(), part.end(), is_coefficient)) return;
    conditionals_.back().has_numbers = true;
    const auto closed = std::find_if(conditionals_.begin(), conditionals_.end(),
                                     [](const Conditional& x) { return !x.active; });
    auto& others = configuration_.others;
    if (closed != conditionals_.end() && !closed->opened_by.empty() && others.size() < 100 &&
        std::count(others.begin(), others.end(), closed->opened_by) == 0)
      others.push_back(closed->opened_by);
  }

  bool holds(std::string_view directive, TokenSpan condition, Conditional& conditional) {
    Tokens resolved;
    std::string text;
    std::string_view outside;
    for (std::size_t k = 0; k < condition.size(); ++k) {
      text += condition[k].text;
      const bool asks = directive.ends_with("def") || condition[k].is("defined");
      if (condition[k].is("defined"))
        k += k + 2 < condition.size() && condition[k + 1].is("(") ? 2 : 1;
      if (k >= condition.size()) break;
      const bool known = macros_.contains(condition[k].text);
      if (!known && condition[k].is_name() && outside.empty()) outside = condition[k].text;
      resolved.push_back(asks ? Token{.text = known ? "1" : "0", .kind = Token::Kind::number}
                              : condition[k]);
      if (directive.ends_with("def")) break;
      if (asks) text += condition[k].text;
      if (asks && condition[k - 1].is("(")) ++k;
    }
    Tokens expanded;
    expand(resolved, expanded, 1);
    bool value = (condition_value(expanded) != 0) != directive.ends_with("ndef");
    if (outside.empty()) return value;
    if (conditional.outside.empty()) conditional.outside = outside;
    // To take the other branch of a test of one macro, assume that the macro is defined, so that
    // other tests of it agree.
    const bool simple = resolved.size() == 1 || (resolved.size() == 2 && resolved[0].is("!"));
    const std::string turn = simple ? std::string(outside) : (value ? "!(" + text + ")" : text);
    const auto& assumed = configuration_.assumed;
    if (std::count(assumed.begin(), assumed.end(), turn) > 0) return !value;
    (value ? conditional.or_else_by : conditional.opened_by) = turn;
    return value;
  }

  void close_conditional() {
    const Conditional last = std::move(conditionals_.back());
    conditionals_.pop_back();
    // A guard against double inclusion asks for a macro that it then defines.
    if (!last.has_numbers || !active() ||
        (last.taken == last.line && macros_.contains(last.outside)))
      return;
    std::string sentence = fmt::format(
        "of the #if at line {}, {} taken", last.line,
        last.taken == 0 ? "no branch is" : fmt::format("the branch at line {} is", last.taken));
    if (!last.outside.empty()) sentence += ", as the file does not define " + quote(last.outside);
    configuration_.taken.push_back({last.line, std::move(sentence)});
  }

  void obey(const Token& word, TokenSpan rest) {
    const std::string_view directive = word.text;
    if (directive.starts_with("if")) conditionals_.push_back({word.line, !active()});
    if (directive.starts_with("if") || (directive.starts_with("el") && !conditionals_.empty())) {
      Conditional& innermost = conditionals_.back();
      innermost.opened_by = innermost.or_else_by;
      innermost.active =
          !innermost.settled && (directive == "else" || holds(directive, rest, innermost));
      innermost.settled = innermost.settled || innermost.active;
      if (innermost.active) innermost.taken = word.line;
    }
    if (directive == "endif" && !conditionals_.empty()) close_conditional();
    if (!active() || rest.empty()) return;
    if (directive == "undef") macros_.erase(rest[0].text);
    if (directive == "define") define(rest[0], rest.subspan(1));
  }

  void define(const Token& name, TokenSpan body) {
    Macro macro;
    if (!body.empty() && body[0].is("(") && !body[0].after_space) {
      macro.parameters.emplace();
      for (; !body.empty() && !body[0].is(")"); body = body.subspan(1)) {
        if (body[0].is_name() && macro.parameters->size() < 100)
          macro.parameters->push_back(body[0].text);
      }
      if (!body.empty()) body = body.subspan(1);
    }
    macro.body = body;
    // The name of a family's parameter stays, for the evaluator to find.
    if (macro.parameters || family_.meant_by(name.text) == nullptr) macros_[name.text] = macro;
    // `#define A21 0.5` may be an entry of a tableau, so it also becomes an assignment.
    const bool between_statements = output_.empty() || is_one_of(output_.back().text, "; }");
    if (macro.parameters || body.empty() || !between_statements || !is_digit(name.text.back()))
      return;
    const auto symbol = [&](std::string_view text) {
      return Token{.text = text, .line = name.line, .kind = Token::Kind::symbol};
    };
    output_.insert(output_.end(), {name, symbol("=")});
    expand(body, output_, 1);
    output_.push_back(symbol(";"));
  }

  /// Takes "(x, y)" off `rest`.
  std::vector<TokenSpan> take_arguments(TokenSpan& rest) {
    std::vector<TokenSpan> arguments;
    std::size_t start = 1;
    std::size_t k = 0;
    for (int depth = 0; k < rest.size(); ++k) {
      depth += rest[k].is("(") ? 1 : (rest[k].is(")") ? -1 : 0);
      if (depth > 1 || (depth == 1 && !rest[k].is(","))) continue;
      arguments.push_back(rest.subspan(start, k - start));
      start = k + 1;
      if (depth == 0) break;
    }
    work_ += k;
    rest = rest.subspan(std::min(k + 1, rest.size()));
    return arguments;
  }

  void expand(TokenSpan rest, Tokens& output, int depth) {
    while (!rest.empty()) {
      const Token& token = rest[0];
      rest = rest.subspan(1);
      work_ += depth > 0 ? 1 : 0;
      require(work_ <= most_expanded_tokens && depth <= max_nesting,
              "line {}: the macros expand beyond the limit of {} tokens or a nesting of {}",
              token.line, most_expanded_tokens, max_nesting);
      const auto found = token.is_name() ? macros_.find(token.text) : macros_.end();
      if (found == macros_.end() || found->second.busy ||
          (found->second.parameters && (rest.empty() || !rest[0].is("(")))) {
        output.push_back(token);
        continue;
      }
      Macro& macro = found->second;
      Tokens replaced = substituted(macro, token, rest, depth);
      for (Token& part : replaced) part.starts_line = token.starts_line && &part == replaced.data();
      macro.busy = true;
      expand(replaced, output, depth + 1);
      macro.busy = false;
    }
  }

  Tokens substituted(const Macro& macro, const Token& use, TokenSpan& rest, int depth) {
    const auto arguments = macro.parameters ? take_arguments(rest) : std::vector<TokenSpan>{};
    Tokens replaced;
    work_ += macro.body.size();
    for (std::size_t k = 0; k < macro.body.size(); ++k) {
      Token token = macro.body[k];
      std::size_t index = 0;
      while (index < arguments.size() && index < macro.parameters->size() &&
             !token.is((*macro.parameters)[index]))
        ++index;
      const bool suffix = token.is("##") && k + 1 < macro.body.size() &&
                          is_one_of(macro.body[k + 1].text, "L l F f Q q");  // as in x##L
      if (suffix) {
        if (lower(macro.body[++k].text) == "f") {
          replaced.push_back({.text = "##f", .line = use.line, .kind = Token::Kind::symbol});
        }
      } else if (index < arguments.size() && index < macro.parameters->size()) {
        expand(arguments[index], replaced, depth + 1);
      } else {
        token.line = use.line;
        replaced.push_back(token);
      }
    }
    return replaced;
  }

  Tokens output_;
  const ParameterValues& family_;
  Configuration& configuration_;
  std::unordered_map<std::string_view, Macro> macros_;
  std::vector<Conditional> conditionals_;
  std::size_t work_ = 0;
};

}  // namespace

Tokens preprocess(const Tokens& tokens, const ParameterValues& parameters,
                  Configuration& configuration) {
  return Preprocessor(parameters, configuration).run(tokens);
}

}  // namespace imexlab::detail::source
