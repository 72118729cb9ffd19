#include "source/values/trace.hpp"

#include <algorithm>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

constexpr std::size_t highest_degree = 3;
constexpr std::size_t most_monomials = 2 * max_stages + 8;

bool add_monomial(Form& form, const Monomial& term, Scalars& scalars) {
  const auto place =
      std::lower_bound(form.begin(), form.end(), term,
                       [](const Monomial& x, const Monomial& y) { return x.atoms < y.atoms; });
  if (place == form.end() || place->atoms != term.atoms) {
    form.insert(place, term);
    return term.coefficient != nullptr && form.size() <= most_monomials;
  }
  place->coefficient = scalars.combined('+', place->coefficient, term.coefficient);
  place->line = std::max(place->line, term.line);
  return place->coefficient != nullptr;
}

/// The last word of a name, without what marks a member, as in self._dt and m_dt.
std::string bare_name(std::string_view name) {
  name = name.substr(name.find_last_of(".>%$:") + 1);
  if (name.starts_with("m_")) name.remove_prefix(2);
  return fold(name);
}

}  // namespace

std::optional<Form> sum_of(const Form& x, const Form& y, Scalars& scalars) {
  Form sum = x;
  for (const Monomial& term : y) {
    if (!add_monomial(sum, term, scalars)) return std::nullopt;
  }
  return sum;
}

std::optional<Form> product_of(const Form& x, const Form& y, int line, Scalars& scalars) {
  if (x.size() * y.size() > most_monomials) return std::nullopt;
  Form product;
  for (const Monomial& p : x) {
    for (const Monomial& q : y) {
      Monomial term{{}, scalars.combined('*', p.coefficient, q.coefficient), line};
      std::merge(p.atoms.begin(), p.atoms.end(), q.atoms.begin(), q.atoms.end(),
                 std::back_inserter(term.atoms));
      if (term.atoms.size() > highest_degree || !add_monomial(product, term, scalars))
        return std::nullopt;
    }
  }
  return product;
}

bool Trace::has_slope(const Monomial& monomial) const {
  if (std::ranges::none_of(monomial.atoms, [&](int atom) { return atoms[atom].call >= 0; }))
    return false;
  bool counts = monomial.coefficient->value != 0;
  std::set<const Scalar*> seen;
  for_each_operand(counts ? nullptr : monomial.coefficient, seen, [&](const Scalar& operand) {
    counts = counts || operand.operation == Scalar::truncated;
    return !counts && operand.value == 0;
  });
  return counts;
}

bool Trace::has_slope(const Form& form) const {
  return std::any_of(form.begin(), form.end(),
                     [&](const Monomial& term) { return has_slope(term); });
}

bool names_step_size(std::string_view name) {
  return name.size() < 60 &&
         is_one_of(bare_name(name),
                   "h dt dx ds dz dr dtau tau step stepsize steplength hstep timestep tstep dtime "
                   "deltat deltatime deltax delt timedelta tdelta dtn");
}

bool names_time(std::string_view name) {
  return name.size() < 60 &&
         is_one_of(bare_name(name.substr(0, name.find_first_of("[("))),
                   "t t0 tn ti tk time told tnow tcur tcurr tcurrent currenttime ts tt times");
}

}  // namespace imexlab::detail::source
