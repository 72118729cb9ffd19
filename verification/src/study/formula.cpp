#include "study/formula.hpp"

#include <muParser.h>

#include <mutex>
#include <numbers>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// In muParser's syntax: lower case, ^ for **, and e for Fortran's exponent d.
std::string normalised(const std::string& text) {
  std::string plain = plain_symbols(replace_all(replace_all(text, "πx", "pi*x"), "√", "sqrt"));
  plain = replace_all(with_decimal_point(lower(plain)), "**", "^");
  bool in_name = false;
  for (std::size_t i = 0; i + 1 < plain.size(); ++i) {
    const bool after_number = i > 0 && !in_name && (is_digit(plain[i - 1]) || plain[i - 1] == '.');
    if (plain[i] == 'd' && after_number && !is_letter(plain[i + 1])) plain[i] = 'e';
    in_name = is_word(plain[i]) && (in_name || !is_digit(plain[i]));
  }
  return plain;
}

}  // namespace

Formula::Formula(const std::string& text, std::vector<std::string> variables, Constants constants)
    : text_(normalised(text)), variables_(std::move(variables)), constants_(std::move(constants)) {
  static std::mutex mutex;  // muParser shares a locale among its parsers
  const std::lock_guard lock(mutex);
  int depth = 0;
  for (std::size_t i = 0; i < text_.size(); ++i) {
    depth += text_[i] == '(' ? 1 : (text_[i] == ')' ? -1 : 0);
    require(depth <= max_nesting, "the nesting is deeper than the limit of {}", max_nesting);
    const bool compares =
        (i > 0 && contains("<>=!", text_.substr(i - 1, 1))) || text_[i + 1] == '=';
    require(text_[i] != '=' || compares,
            "cannot read the formula {}: compare with ==", quote(text));
  }
  try {
    parser_ = std::make_unique<mu::Parser>();
    parser_->DefineConst("pi", std::numbers::pi);
    for (const auto& [name, value] : constants_) parser_->DefineConst(name, value);
    for (std::size_t k = 0; k < variables_.size(); ++k)
      parser_->DefineVar(variables_[k], &arguments_->at(k));
    parser_->SetExpr(text_);
    parser_->Eval();
    require(parser_->GetNumResults() == 1, "cannot read the formula {}: it has several values",
            quote(text));
    is_constant_ = parser_->GetUsedVar().empty();
  } catch (const mu::Parser::exception_type& error) {
    refuse("cannot read the formula {}: {}", quote(text), printable(error.GetMsg().substr(0, 200)));
  }
}

Formula::Formula(Formula&& other) noexcept = default;
Formula::~Formula() = default;

double Formula::operator()(double first, double second) const {
  *arguments_ = {first, second};
  return parser_->Eval();
}

}  // namespace imexlab::detail
