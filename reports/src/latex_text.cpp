// Unicode text for pdflatex with its default fonts.
#include <fmt/format.h>

#include <map>

#include "document.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// Takes one character off valid UTF-8.
std::string_view next_character(std::string_view& text) {
  std::size_t length = 1;
  while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
    ++length;
  const std::string_view character = text.substr(0, length);
  text.remove_prefix(length);
  return character;
}

unsigned code_point(std::string_view character) {
  const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(character[k]); };
  unsigned code = character.size() == 1 ? byte(0) : byte(0) & (0x7FU >> character.size());
  for (std::size_t k = 1; k < character.size(); ++k) code = code << 6U | (byte(k) & 0x3FU);
  return code;
}

/// What a character is in mathematics mode. An entry that starts with ^ or _ is a script.
const std::map<std::string, std::string, std::less<>>& mathematics() {
  static const auto table = [] {
    std::map<std::string, std::string, std::less<>> map;
    const auto add = [&](std::string_view from, const char* prefix, std::string_view to) {
      for (const std::string_view word : split(to, ' '))
        map[std::string(next_character(from))] = prefix + std::string(word);
    };
    add("αβγδεϵζηθϑικλμµνξπρστυφϕχψω", "\\",
        "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu "
        "nu xi pi rho sigma tau upsilon varphi phi chi psi omega");
    add("ΓΔΘΛΞΠΣΦΨΩ", "\\", "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega");
    add("∞≤≥≠≈≡∼±∓×·⋅∘∂∇∑∏∫√→←↔⇒↦∈∉⊂∪∩∅⊥⊗⊙∗∝≪≫⟨⟩‖ℓ†•∀∃÷⋯~$§", "\\",
        "infty leq geq neq approx equiv sim pm mp times cdot cdot circ partial nabla Sigma Pi int "
        "surd to leftarrow leftrightarrow Rightarrow mapsto in notin subset cup cap emptyset perp "
        "otimes odot ast propto ll gg langle rangle Vert ell dagger bullet forall exists div cdots "
        "sim mathdollar mathsection");
    add("−<>|∬½⅓¼¾𝒯✓✗Ẫ", "",
        R"(- < > | \int\!\!\int \frac12 \frac13 \frac14 \frac34 \mathcal{T} \surd \times )"
        R"(\tilde{\hat{A}})");
    add("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ⁿⁱᵀᵏᵖˡˢ′″°", "^",
        R"(0 1 2 3 4 5 6 7 8 9 - + ( ) n i T k p l s \prime \prime\prime \circ)");
    add("₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₗₘₙₚₛₜₓₐₑ", "_", "0 1 2 3 4 5 6 7 8 9 + - i j k l m n p s t x a e");
    add("ᵃᵇᶜᵈᵉᶠᵍʰʲᵐᵒʳᵗᵘᵛʷˣʸᶻ", "^", "a b c d e f g h j m o r t u v w x y z");
    add("ₕₒᵣᵤᵥ", "_", "h o r u v");
    add("«»ℕℤℚℝℂ", "",
        R"(\langle\!\langle \rangle\!\rangle \mathbf{N} \mathbf{Z} \mathbf{Q} \mathbf{R} \mathbf{C})");
    return map;
  }();
  return table;
}

/// The Latin letters that the default encoding can build, with quotes, dashes and the ellipsis.
bool is_native(std::string_view character) {
  const unsigned code = code_point(character);
  if (code >= 0xC0 && code <= 0x17E) return !contains("ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų", character);
  return contains("–—‘’“”…", character);
}

std::string text_mode(std::string_view character, std::string_view rest) {
  if (character.size() > 1) {
    return is_native(character) ? std::string(character)
                                : fmt::format("{{[}}U+{:04X}{{]}}", code_point(character));
  }
  const char c = character[0];
  if (c == '\\') return "\\textbackslash{}";
  if (contains("#%&_{}", character)) return "\\" + std::string(character);
  if (contains("^\"`", character)) return fmt::format("\\texttt{{\\char{}}}", static_cast<int>(c));
  // Brackets and a star could be taken as arguments of a line break, and pairs as ligatures.
  const bool doubled = contains("-',", character) && rest.starts_with(c);
  return contains("[]*", character) || doubled ? fmt::format("{{{}}}{}", c, doubled ? "{}" : "")
                                               : std::string(character);
}

}  // namespace

std::string escape_latex(const std::string& text) {
  const std::string safe = printable(text);
  std::string latex;
  char script = 0;  // that the last piece has ended with
  for (std::string_view rest = safe; !rest.empty();) {
    const std::string_view character = next_character(rest);
    const auto found = mathematics().find(character);
    std::string formula = found != mathematics().end() ? found->second : "";
    const bool is_script = formula.starts_with('^') || formula.starts_with('_');
    for (bool more = !is_script; more;) {
      more = false;
      for (const auto& [accent, name] :
           {std::pair{"\u0303", "tilde"}, {"\u0302", "hat"}, {"\u0304", "bar"}}) {
        if (!rest.starts_with(accent) || (formula.empty() && !is_letter(character[0]))) continue;
        formula = fmt::format("\\{}{{{}}}", name, formula.empty() ? character : formula);
        next_character(rest);
        more = true;
      }
    }
    if (is_script && formula[0] == script) {
      latex.insert(latex.size() - 2, " " + formula.substr(1));
    } else if (is_script) {
      latex += fmt::format("${{}}{}{{{}}}$", formula[0], formula.substr(1));
    } else {
      latex += formula.empty() ? text_mode(character, rest) : "\\ensuremath{" + formula + "}";
    }
    script = is_script ? formula[0] : '\0';
  }
  return latex;
}

}  // namespace imexlab::detail
