#include "imexlab/detail/parameters.hpp"

#include <algorithm>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/real.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/latex_math.hpp"

namespace imexlab::detail {
namespace {

constexpr int tallest_dependence = 1000;
constexpr std::size_t longest_name = 60;
constexpr std::size_t most_declared_parameters = 200;

/// Between 0.2 and 0.4, and in no algebraic relation with the others that a tableau could hold.
Real stand_in(std::size_t index) {
  const Real x = 1000 * exp(1 / sqrt(Real(index) + sqrt(Real(7))));
  return (1 + x - floor(x)) / 5;
}

void collect_parameters(const Number& x, std::set<const Dependence*>& seen,
                        std::set<std::string>& names) {
  const Dependence* step = x.data().dependence.get();
  if (step == nullptr || !seen.insert(step).second) return;
  if (step->operation == Dependence::parameter) names.insert(step->name);
  collect_parameters(step->x, seen, names);
  collect_parameters(step->y, seen, names);
}

/// An underscore before an index makes no difference.
bool are_same_name(std::string_view x, std::string_view y, bool any_case) {
  const auto bare = [&](std::string_view name) {
    std::string text = any_case ? lower(name) : std::string(name);
    const std::size_t mark = text.find_last_not_of("0123456789");
    if (mark < text.size() && mark + 1 < text.size() && text[mark] == '_') text.erase(mark, 1);
    return text;
  };
  return bare(x) == bare(y);
}

std::vector<std::string> names_in(const Parameters& parameters) {
  std::vector<std::string> names = parameters.free;
  for (const auto& value : parameters.values) names.push_back(value.first);
  return names;
}

}  // namespace

bool depends_on_parameters(const Number& x) { return x.data().dependence != nullptr; }

Number dependent(Dependence::Operation operation, const Number& x, const Number& y) {
  Dependence step{operation, x, y};
  for (const Number* operand : {&x, &y}) {
    if (depends_on_parameters(*operand))
      step.height = std::max(step.height, operand->data().dependence->height + 1);
  }
  require(step.height <= tallest_dependence,
          "a formula in the parameters is longer than the limit of {} operations",
          tallest_dependence);
  const Number p = inexact(to_real(x));
  const Number q = inexact(to_real(y));
  const Number value =
      operation == Dependence::sum ? p + q : (operation == Dependence::product ? p * q : p / q);
  return Number(
      NumberData{{}, to_real(value), std::make_shared<const Dependence>(std::move(step))});
}

void require_constant(const Number& x, const char* function) {
  require(!depends_on_parameters(x),
          "a free parameter stands in {}, but entries must be rational in the parameters; fix it "
          "with --set, or make the whole term a parameter",
          function);
}

std::string parameter_name(std::string_view typed) {
  std::string name(trim(plain_symbols(typed)));
  if (contains(name, "\\") || contains(name, "{")) name = LatexMath("").cell(name);
  require(!name.empty() && name.size() <= longest_name && is_letter(name[0]) &&
              std::all_of(name.begin(), name.end(), is_word),
          "{} is not the name of a parameter, which is a letter and then letters, digits or _",
          quote(typed));
  require(lower(name) != "sqrt", "sqrt cannot be the name of a parameter");
  return name;
}

std::string parameter_hint(const std::string& name) {
  return fmt::format("--parameters {0} leaves it free, and --set {0}=VALUE gives it a value",
                     printable(name.substr(0, longest_name)));
}

ParameterValues::ParameterValues(const Parameters& parameters) {
  for (const auto& [typed, expression] : parameters.values) {
    const std::string name = parameter_name(typed);
    require(meant_by(name) == nullptr, "{} is given two values", name);
    add(name);
    given_[name] = expression;
  }
  for (const std::string& typed : parameters.free) {
    const std::string name = parameter_name(typed);
    if (meant_by(name) != nullptr) continue;
    const auto origin = std::make_shared<const Dependence>(Dependence{.name = name});
    values_[name].value = Number(NumberData{{}, stand_in(names_.size()), origin});
    values_[name].written = name;
    add(name);
  }
  // A value may be a formula in the other parameters, as δ = 1 − 1/(2γ) is.
  std::set<std::string> started;
  const Lookup value_of = [&](const std::string& spelt) -> std::optional<Coefficient> {
    const std::string* name = meant_by(spelt);
    if (name == nullptr) return std::nullopt;
    if (!values_.contains(*name)) {
      require(started.insert(*name).second, "{} is defined by itself", *name);
      values_[*name] =
          at_place("the value of " + *name, [&] { return evaluate(given_.at(*name), value_of); });
    }
    return values_.at(*name);
  };
  for (const std::string& name : names_) value_of(name);
}

void ParameterValues::add(const std::string& name) {
  require(names_.size() < most_declared_parameters,
          "there are more parameters than the limit of {}", most_declared_parameters);
  names_.push_back(name);
}

const std::string* ParameterValues::meant_by(std::string_view name, bool any_case) const {
  if (empty()) return nullptr;
  const std::string plain = plain_symbols(name);
  const auto found = std::find_if(names_.begin(), names_.end(), [&](const std::string& own) {
    return are_same_name(own, plain, any_case);
  });
  return found != names_.end() ? &*found : nullptr;
}

std::optional<Coefficient> ParameterValues::find(std::string_view name) const {
  const std::string* own = meant_by(name);
  if (own == nullptr) return std::nullopt;
  // The parameters that occur in its value count as used too.
  if (used_.insert(*own).second && given_.contains(*own))
    (void)evaluate(given_.at(*own), [this](const std::string& other) { return find(other); });
  return values_.at(*own);
}

std::vector<std::string> ParameterValues::factors_of(std::string_view word) const {
  std::vector<std::string> factors;
  if (word.size() > longest_name) return factors;
  while (!word.empty()) {
    std::size_t length = word.size();  // the longest that fits is taken
    while (length > 0 && meant_by(word.substr(0, length)) == nullptr) --length;
    if (length == 0) return {};
    factors.emplace_back(word.substr(0, length));
    word.remove_prefix(length);
  }
  return factors;
}

void ParameterValues::describe(Tableau& tableau) const {
  if (empty()) return;
  std::set<const Dependence*> seen;
  std::set<std::string> occurring;
  const auto collect = [&](const std::vector<Coefficient>& row) {
    for (const Coefficient& a : row) collect_parameters(a.value, seen, occurring);
  };
  for (const Butcher* part : parts(tableau)) {
    for (const auto* rows : {&part->A, &part->b_dense})
      std::for_each(rows->begin(), rows->end(), collect);
    for (const auto* row : {&part->b, &part->c, &part->b_embedded}) collect(*row);
  }
  for (const CoefficientBlock& block : tableau.blocks) std::ranges::for_each(block.rows, collect);
  for (const std::string& name : names_) {
    if (occurring.contains(name)) tableau.parameters.free.push_back(name);
    if (!given_.contains(name) || !used_.contains(name)) continue;
    tableau.parameters.values.emplace_back(name, values_.at(name).written);
    tableau.inferences.push_back(fmt::format("{} is set to {}", name, values_.at(name).written));
  }
}

bool has_parameter(const Tableau& tableau, const std::string& name) {
  const std::vector<std::string> own = names_in(tableau.parameters);
  return std::any_of(own.begin(), own.end(),
                     [&](const std::string& x) { return are_same_name(x, name, false); });
}

void require_used(const Parameters& parameters, const std::vector<Tableau>& tableaux) {
  for (const std::string& typed : names_in(parameters)) {
    const std::string name = parameter_name(typed);
    const auto has_it = [&](const Tableau& tableau) { return has_parameter(tableau, name); };
    require(std::any_of(tableaux.begin(), tableaux.end(), has_it),
            "no entry depends on a parameter or a constant called {}", quote(name));
  }
}

}  // namespace imexlab::detail
