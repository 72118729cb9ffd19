#include "study/subjects/formula.hpp"

// muParser's C interface also serves a program that has another standard library than it has.
#include <muParserDLL.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "study/subjects/formula_syntax.hpp"

namespace imexlab::detail {

bool is_name(std::string_view name) {
  return !name.empty() && is_letter(name[0]) && std::all_of(name.begin(), name.end(), is_word);
}

std::string FormulaScope::key(const std::string& name) const {
  return any_case ? lower(plain_symbols(name)) : plain_symbols(name);
}

void FormulaScope::define(const std::vector<std::pair<std::string, std::string>>& definitions,
                          std::string_view reserved) {
  require(definitions.size() <= 1000, "there are more than the limit of 1000");
  std::map<std::string, std::string> texts;
  for (const auto& [written, text] : definitions) {
    const std::string name = key(written);
    require(is_name(name) && !is_one_of(name, reserved) && !constants.contains(name) &&
                texts.emplace(name, text).second,
            "{} is not a free name{}", quote(written),
            any_case ? "; letter case does not tell names apart" : "");
  }
  // Each constant is first read as a formula in the others, which tells what it waits for.
  FormulaScope others{{}, constants, any_case};
  for (const auto& entry : texts) others.variables.emplace(entry.first, others.variables.size());
  std::map<std::string, Formula> waiting;
  for (const auto& entry : texts)
    waiting.emplace(entry.first,
                    at_place(entry.first, [&] { return Formula(entry.second, others); }));
  std::vector<double> values(texts.size(), NAN);
  while (!waiting.empty()) {
    const auto ready = std::find_if(waiting.begin(), waiting.end(), [&](const auto& entry) {
      const std::vector<int>& used = entry.second.used();
      return std::none_of(used.begin(), used.end(), [&](int k) { return std::isnan(values[k]); });
    });
    require(ready != waiting.end(), "{}: the constants that it needs are defined in a circle",
            waiting.begin()->first);
    const double value = ready->second.of(values);
    require(std::isfinite(value), "{}: {} is not finite", ready->first, quote(texts[ready->first]));
    constants[ready->first] = values[others.variables[ready->first]] = value;
    waiting.erase(ready);
  }
}

Formula::Formula(const std::string& text, const FormulaScope& scope) {
  const auto resolve = [&](const std::string& name) -> std::optional<std::string> {
    if (const auto found = scope.constants.find(scope.key(name)); found != scope.constants.end()) {
      constants_.push_back(found->second);
      return fmt::format("c{}", constants_.size() - 1);
    }
    const auto found = scope.variables.find(scope.key(name));
    if (found == scope.variables.end()) return std::nullopt;
    if (std::count(used_.begin(), used_.end(), found->second) == 0) used_.push_back(found->second);
    return fmt::format("v{}", std::find(used_.begin(), used_.end(), found->second) - used_.begin());
  };
  at_place("cannot read the formula " + quote(text), [&] {
    text_ = translate_formula(text, resolve);
    compile();
  });
}

Formula::Formula(const Formula& other)
    : text_(other.text_), used_(other.used_), constants_(other.constants_) {
  compile();
}

Formula::Formula(Formula&& other) noexcept = default;
Formula::~Formula() = default;

void Formula::compile() {
  static std::mutex mutex;  // muParser shares a locale among its parsers
  const std::lock_guard lock(mutex);
  values_.resize(used_.size());
  parser_ = {mupCreate(muBASETYPE_FLOAT), mupRelease};
  void* const parser = parser_.get();
  for (std::size_t k = 0; k < constants_.size(); ++k)
    mupDefineConst(parser, fmt::format("c{}", k).c_str(), constants_[k]);
  for (std::size_t k = 0; k < used_.size(); ++k)
    mupDefineVar(parser, fmt::format("v{}", k).c_str(), &values_[k]);
  mupSetExpr(parser, text_.c_str());
  if (mupError(parser) == 0) {
    mupEval(parser);
    if (mupError(parser) == 0) return;
  }
  const std::string message = mupGetErrorMsg(parser);
  refuse("{}", printable(message.substr(0, std::min<std::size_t>(message.find(" at "), 200))));
}

double Formula::of(std::span<const double> arguments) const {
  for (std::size_t k = 0; k < used_.size(); ++k) values_[k] = arguments[used_[k]];
  return mupEval(parser_.get());
}

double Formula::operator()(double a, double b, double c, double d) const {
  return of(std::array{a, b, c, d});
}

}  // namespace imexlab::detail
