#include "read/latex_math.hpp"

#include <algorithm>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

std::string_view take(std::string_view& text, std::size_t length) {
  const std::string_view front = text.substr(0, length);
  text.remove_prefix(front.size());
  return front;
}

void skip_spaces(std::string_view& text) { take(text, text.find_first_not_of(" \t\n")); }

/// In brackets unless it is one number or name.
std::string atom(std::string_view text) {
  text = trim(text);
  const bool name = !text.empty() && is_letter(text[0]);
  const bool simple = std::all_of(text.begin(), text.end(), [name](char c) {
    return name ? is_word(c) : is_digit(c) || c == '.';
  });
  return simple ? std::string(text) : "(" + std::string(text) + ")";
}

std::string fraction(std::string_view top, std::string_view bottom) {
  return "(" + atom(top) + "/" + atom(bottom) + ")";
}

}  // namespace

std::string_view take_command(std::string_view& text) {
  take(text, 1);
  // Packages and preambles have names such as \paint@on.
  const auto in_name = [&](std::size_t k) {
    return is_letter(text[k]) || (text[k] == '@' && !text.substr(k + 1).starts_with('{'));
  };
  std::size_t letters = 0;
  while (letters < text.size() && in_name(letters)) ++letters;
  return take(text, std::max<std::size_t>(letters, 1));
}

std::string_view take_argument(std::string_view& text) {
  skip_spaces(text);
  if (text.starts_with('\\')) {
    const std::string_view start = text;
    return start.substr(0, take_command(text).size() + 1);
  }
  if (!text.starts_with('{')) return take(text, 1);
  take(text, 1);
  std::size_t end = 0;
  for (int depth = 1; end < text.size(); ++end) {
    if (text[end] == '\\') {
      ++end;
    } else if (text[end] == '{') {
      ++depth;
    } else if (text[end] == '}' && --depth == 0) {
      break;
    }
  }
  const std::string_view group = take(text, end);
  take(text, 1);
  return group;
}

std::string_view take_option(std::string_view& text, char open, char close) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos || text[first] != open) return "";
  const std::size_t end = text.substr(0, first + 100).find(close);
  return end == std::string_view::npos ? ""
                                       : take(text, end + 1).substr(first + 1, end - first - 1);
}

LatexMath::LatexMath(std::string_view document) {
  while (take(document, document.find('\\')), !document.empty()) {
    const std::string_view command = take_command(document);
    if (!is_one_of(command,
                   "newcommand renewcommand providecommand DeclareRobustCommand def gdef "
                   "NewDocumentCommand"))
      continue;
    if (document.starts_with('*')) take(document, 1);
    const std::string_view name = take_argument(document);
    skip_spaces(document);
    Macro macro;
    if (command == "NewDocumentCommand") {
      const std::string kinds = replace_all(take_argument(document), " ", "");
      if (kinds.size() > 9 || kinds.find_first_not_of('m') != std::string::npos) continue;
      macro.arguments = static_cast<int>(kinds.size());
    }
    const std::string_view count = trim(take_option(document));
    if (count.size() == 1 && is_digit(count[0])) macro.arguments = count[0] - '0';
    if (document.starts_with('[')) macro.first_default = take_option(document);
    for (; document.starts_with('#') && macro.arguments < 9; take(document, 2))
      ++macro.arguments;  // \def\q#1#2
    skip_spaces(document);
    if (name.size() < 2 || !document.starts_with('{')) continue;
    macro.body = take_argument(document);
    if (!macros_.emplace(name.substr(1), macro).second && command != "providecommand")
      redefinitions_.emplace_back(name.substr(1), macro);
  }
  forget_endless_macros();
}

/// A macro that leads back to itself ends only by TeX's conditionals, which are not followed. It
/// stays a name, so that it spoils only the entries that use it.
void LatexMath::forget_endless_macros() {
  std::map<std::string_view, int> waiting;  // on how many uses of other macros
  std::multimap<std::string_view, std::string_view> users;
  const auto note_uses = [&](std::string_view name, std::string_view body) {
    waiting.emplace(name, 0);
    while (take(body, body.find('\\')), !body.empty()) {
      const std::string_view used = take_command(body);
      if (!macros_.contains(used)) continue;
      users.emplace(used, name);
      ++waiting[name];
    }
  };
  for (const auto& [name, macro] : macros_) note_uses(name, macro.body);
  for (const auto& [name, macro] : redefinitions_) note_uses(name, macro.body);
  std::vector<std::string_view> finite;
  for (const auto& [name, count] : waiting) {
    if (count == 0) finite.push_back(name);
  }
  for (std::size_t k = 0; k < finite.size(); ++k) {
    for (auto [use, end] = users.equal_range(finite[k]); use != end; ++use) {
      if (--waiting[use->second] == 0) finite.push_back(use->second);
    }
  }
  const auto is_endless = [&](const auto& entry) { return waiting[entry.first] > 0; };
  std::erase_if(macros_, is_endless);
  std::erase_if(redefinitions_, is_endless);
}

void LatexMath::advance_to(std::string_view rest) {
  for (; redefined_ < redefinitions_.size(); ++redefined_) {
    const auto& [name, macro] = redefinitions_[redefined_];
    if (name.data() >= rest.data()) break;
    macros_[name] = macro;
  }
}

/// The body of the macro, with the arguments that it takes off `rest` put in as text.
std::string LatexMath::expanded(const Macro& macro, std::string_view& rest) {
  std::vector<std::string_view> arguments;
  if (macro.first_default)
    arguments.push_back(rest.starts_with('[') ? take_option(rest) : *macro.first_default);
  while (std::ssize(arguments) < macro.arguments) arguments.push_back(take_argument(rest));
  std::string text;
  for (std::string_view body = macro.body; !body.empty() && text.size() <= 4 * max_file_bytes;) {
    const bool parameter =
        body.size() > 1 && body[0] == '#' && body[1] >= '1' && body[1] < '1' + macro.arguments;
    text += parameter ? arguments[take(body, 2)[1] - '1'] : take(body, 1);
    // The space keeps a command from running into the argument after it.
    if (body.starts_with('#') && !text.empty() && is_letter(text.back())) text += ' ';
  }
  return text;
}

std::string LatexMath::with_layout_expanded(const std::string& document) {
  LatexMath math(document);
  const auto lays_out = [](const auto& entry) {
    const Macro& macro = entry.second;
    return macro.arguments > 0 && (contains(macro.body, "&") || contains(macro.body, "\\\\") ||
                                   contains(macro.body, "\\begin"));
  };
  if (std::none_of(math.macros_.begin(), math.macros_.end(), lays_out) &&
      std::none_of(math.redefinitions_.begin(), math.redefinitions_.end(), lays_out))
    return document;
  std::string text;
  for (std::string_view rest = document; !rest.empty();) {
    text += take(rest, rest.find('\\'));
    const std::string_view start = rest;
    const auto macro = math.macros_.find(take_command(rest));
    math.advance_to(rest);
    const auto passed = [&] { return start.substr(0, start.size() - rest.size()); };
    if (macro == math.macros_.end() || !lays_out(*macro)) {
      text += passed();
    } else if (const std::string_view body = macro->second.body; rest.data() < body.data()) {
      rest.remove_prefix(std::min<std::size_t>(body.data() + body.size() - rest.data(),
                                               rest.size()));  // its definition
      text.append(std::count(passed().begin(), passed().end(), '\n'), '\n');
    } else {
      text += replace_all(expanded(macro->second, rest), "\n", " ");
      text.append(std::count(passed().begin(), passed().end(), '\n'), '\n');
    }
    require(text.size() <= 4 * max_file_bytes,
            "the macros expand beyond the limit on the size of a file");
  }
  return text;
}

std::string LatexMath::cell(std::string_view latex) {
  formula_end_ = " ";
  depth_ = 0;
  std::string text(trim(convert(latex)));
  const std::size_t open = text.starts_with('-') ? 1 : 0;
  const bool one_fraction = text.rfind('(') == open && text.find(')') == text.size() - 1 &&
                            text.find_first_of("+-", open) == std::string::npos;
  if (one_fraction) text = text.substr(0, open) + text.substr(open + 1, text.size() - open - 2);
  return text;
}

std::string LatexMath::prose(std::string_view latex) {
  formula_end_ = ";";
  depth_ = 0;
  return convert(latex);
}

std::string LatexMath::convert(std::string_view text) {
  work_ += text.size() + 1;
  require(++depth_ <= max_nesting, "the nesting is deeper than the limit of {}", max_nesting);
  require(work_ <= 4 * max_file_bytes, "the macros expand beyond the limit on the size of a file");
  std::string plain;
  const auto glue = [&] { plain.erase(plain.find_last_not_of(' ') + 1); };
  while (!text.empty()) {
    if (text.starts_with("{,}")) {
      plain += take(text, 3)[1];
    } else if (text.starts_with("\\,") && text.size() > 2 && is_digit(text[2]) && !plain.empty() &&
               is_digit(plain.back())) {
      take(text, 2);  // digits in groups
    } else if (text[0] == '{') {
      plain += argument(text);
    } else if (text[0] == '\\') {
      const std::string_view name = take_command(text);
      if (name == "over") {
        plain = fraction(plain, convert(take(text, text.size())));
      } else {
        plain += command(name, text);
      }
    } else if (const char c = take(text, 1)[0]; c == '_') {
      glue();
      // a_{2,1} is a_{21}, while a_{1,11} and a_{11,1} must stay apart.
      const std::string index = replace_all(argument(text), " ", "");
      plain += "_" + replace_all(index, ",", index.size() > 3 ? "_" : "") + " ";
    } else if (c == '^') {
      const std::string exponent = atom(argument(text));
      if (!is_one_of(exponent, "T top")) plain += "^" + exponent + " ";
    } else if (c == '$') {
      plain += formula_end_;
    } else if (c != '}' && c != '&') {
      plain += c == '~' || c == '\n' ? ' ' : (c == '[' ? '(' : (c == ']' ? ')' : c));
    }
  }
  --depth_;
  return plain;
}

std::string LatexMath::command(std::string_view name, std::string_view& rest) {
  if (const auto macro = macros_.find(name); macro != macros_.end())
    return convert(expanded(macro->second, rest));
  if (is_one_of(name, "frac dfrac tfrac cfrac nicefrac sfrac")) {
    const std::string top = argument(rest);
    return fraction(top, argument(rest));
  }
  if (name == "sqrt") {
    const std::string degree = convert(take_option(rest));
    const std::string radicand = argument(rest);
    return degree.empty() ? " sqrt(" + radicand + ")"
                          : " nthroot(" + radicand + ", " + degree + ")";
  }
  if (is_one_of(name, "tilde widetilde hat widehat bar overline dot ddot check breve")) {
    return " " + std::string(trim(argument(rest))) +
           (name == "overline" ? "bar" : replace_all(name, "wide", ""));
  }
  if (is_one_of(name,
                "rule raisebox multicolumn textcolor color cellcolor phantom hphantom vphantom "
                "hspace vspace label tag noalign begin end")) {
    take_option(rest);
    take_argument(rest);
    if (name == "rule" || name == "multicolumn") take_argument(rest);
    return name == "begin" || name == "end" ? formula_end_ : "";
  }
  if (is_one_of(name, "text textrm mbox") && *formula_end_ == ';')
    return ";" + argument(rest) + ";";
  if (is_one_of(name, "quad qquad \\ [ ] ( ) ldots dots cdots")) return formula_end_;
  if (is_one_of(name, "cdot times")) return "*";
  if (is_one_of(name, "approx simeq coloneqq equiv")) return "=";
  if (name == "{" || name == "}") return name == "{" ? "(" : ")";
  const bool style =
      is_one_of(name,
                "left right big Big bigl bigr Bigl Bigr bigg displaystyle textstyle "
                "scriptstyle small footnotesize tiny bf rm mathbf mathrm bm "
                "boldsymbol text textbf textrm mbox num strut mathstrut nonumber notag");
  return style || name.empty() || !is_letter(name[0]) ? " " : " " + std::string(name);
}

}  // namespace imexlab::detail
