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
  explicit Preprocessor(const ParameterValues& family) : family_(family) {}

  Tokens run(TokenSpan rest) {
    output_.reserve(rest.size());
    while (!rest.empty()) {
      const bool directive = rest[0].starts_line && rest[0].is("#");
      const auto end = std::find_if(rest.begin() + 1, rest.end(), [&](const Token& token) {
        return token.starts_line && (directive || token.is("#"));
      });
      const TokenSpan part = rest.first(end - rest.begin());
      rest = rest.subspan(part.size());
      if (directive && part.size() > 1) obey(part[1].text, part.subspan(2));
      if (!directive && active()) expand(part, output_, 0);
    }
    return std::move(output_);
  }

 private:
  struct Macro {
    std::optional<std::vector<std::string_view>> parameters;
    TokenSpan body;
    bool busy = false;
  };

  struct Conditional {
    bool active;
    bool settled;  ///< an earlier branch is known to hold
  };

  [[nodiscard]] bool active() const { return conditionals_.empty() || conditionals_.back().active; }

  /// Nothing if it depends on something outside the file.
  std::optional<bool> holds(std::string_view directive, TokenSpan condition) {
    if (directive == "else") return true;
    if (condition.size() != 1) return std::nullopt;
    const auto macro = macros_.find(condition[0].text);
    if (directive.ends_with("def"))
      return macro == macros_.end() ? std::nullopt : std::optional(directive == "ifdef");
    if (macro != macros_.end()) condition = macro->second.body;
    if (condition.size() != 1 || condition[0].kind != Token::Kind::number) return std::nullopt;
    return !condition[0].is("0");
  }

  void obey(std::string_view directive, TokenSpan rest) {
    if (directive.starts_with("if")) conditionals_.push_back({false, !active()});
    if (directive.starts_with("if") || (directive.starts_with("el") && !conditionals_.empty())) {
      const std::optional<bool> truth = holds(directive, rest);
      Conditional& innermost = conditionals_.back();
      innermost.active = !innermost.settled && truth != false;
      innermost.settled = innermost.settled || truth == true;
    }
    if (directive == "endif" && !conditionals_.empty()) conditionals_.pop_back();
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
      const Tokens replaced = substituted(macro, token, rest, depth);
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
        ++k;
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
  std::unordered_map<std::string_view, Macro> macros_;
  std::vector<Conditional> conditionals_;
  std::size_t work_ = 0;
};

}  // namespace

Tokens preprocess(const Tokens& tokens, const ParameterValues& parameters) {
  return Preprocessor(parameters).run(tokens);
}

}  // namespace imexlab::detail::source
