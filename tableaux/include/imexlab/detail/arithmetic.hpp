// Operations on Number beyond the public ones.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "imexlab/number.hpp"

namespace imexlab::detail {

/// The integer that `digits` spell, times 10^exponent.
[[nodiscard]] Number from_digits(std::string_view digits, int exponent);

/// The size of the exact form.
[[nodiscard]] std::size_t bits(const Number& x);

/// x to 150 digits if its exact form is longer than `most_bits`.
[[nodiscard]] Number shortened(const Number& x, std::size_t most_bits);

/// Refuses a result of more than `most_bits` before it computes it.
[[nodiscard]] Number power(const Number& base, const Number& exponent, std::size_t most_bits);

[[nodiscard]] Number pi();
[[nodiscard]] Number cosine(const Number& x);

/// The decimal places after which x ends, or −1 if it never does.
[[nodiscard]] int terminating_places(const Number& x);

/// ± numerator·√radicand/denominator in decimal digits; the radicand is empty for 1.
struct TermText {
  bool negative = false;
  std::string numerator, denominator, radicand;
};

/// The terms of an exact number.
[[nodiscard]] std::vector<TermText> term_texts(const Number& x);

/// The terms with their signs, each as `magnitude` writes it.
template <class Magnitude>
std::string join_terms(const Number& x, Magnitude magnitude) {
  std::string text;
  for (const TermText& term : term_texts(x)) {
    if (!text.empty()) text += term.negative ? " - " : " + ";
    if (text.empty() && term.negative) text = "-";
    text += magnitude(term);
  }
  return text.empty() ? "0" : text;
}

/// Such as 3*sqrt(2)/4, with the given name of the square root.
[[nodiscard]] std::string infix(const TermText& term, std::string_view root);

}  // namespace imexlab::detail
