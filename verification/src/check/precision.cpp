#include "check/precision.hpp"

#include <map>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// The rounding of five decimal places. A fraction that stands for another number is no worse:
/// in 85 published pairs no residual is above 1.3e-6.
constexpr double coarsest_rounding = 5e-6;

/// Digits beyond this may be noise, as from an optimiser's tolerance or from single precision.
constexpr double coarsest_noise = 1e-7;

constexpr double double_precision = 2.3e-16;

/// Half a unit of some decimal place, which the 1/q² of a fraction never is.
bool is_half_unit(double uncertainty) {
  const double places = -std::log10(2 * uncertainty);
  return std::abs(places - std::round(places)) < 1e-9;
}

double lower_median(Vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// The precision of the typical rounded entry, whether the table keeps its decimal places or its
/// significant digits.
struct Typical {
  double absolute = 0;
  double relative = 0;
  double least = 0;
  bool has_decimals = false;

  [[nodiscard]] double at(double size) const {
    return std::min(std::max(absolute, 10 * relative * size),
                    has_decimals ? coarsest_rounding * std::max(size, 1.0) : 1e-6);
  }
};

Typical typical_precision(const Tableau& tableau, const Layout& layout) {
  std::map<double, double> by_size;
  Typical typical;
  for (int k = 0; k < layout.size(); ++k) {
    const Coefficient& a = at(tableau, layout.entry(k));
    if (a.uncertainty == 0 || a.value.is_zero()) continue;
    by_size[std::abs(a.value.value())] = std::min(a.uncertainty, coarsest_rounding);
    typical.has_decimals = typical.has_decimals || is_half_unit(a.uncertainty);
  }
  if (by_size.empty()) return typical;
  Vector<double> absolute, relative;
  for (const auto& [size, uncertainty] : by_size) {
    absolute.push_back(uncertainty);
    relative.push_back(uncertainty / size);
  }
  return {lower_median(absolute), lower_median(relative),
          *std::min_element(absolute.begin(), absolute.end()), typical.has_decimals};
}

/// An expression may amplify the rounding of the numbers in it. If its value has no more places
/// than they have, it only adds them up.
double amplification(const Coefficient& a) {
  const auto terms = split(a.written, '/');
  if (terms.size() <= 2 && std::all_of(terms.begin(), terms.end(), is_decimal_literal)) return 1;
  const int places = terminating_places(a.value);
  return places >= 0 && std::pow(10.0, -places) >= a.uncertainty ? 2 : 10;
}

/// Of an entry that would count as exact on its own, such as 1/2, 176.483 or 0.000000.
double short_entry_uncertainty(const Coefficient& a, const Typical& typical) {
  const double size = std::abs(a.value.value());
  const std::size_t point = a.written.find('.');
  const bool decimal = typical.has_decimals && point != std::string::npos &&
                       a.written.find_first_not_of("+-.0123456789") == std::string::npos;
  const double half_unit = 0.5 * std::pow(10.0, -static_cast<double>(a.written.size() - point - 1));
  if (size == 0) return decimal && half_unit < 1e-5 ? std::min(half_unit, typical.absolute) : 0;
  const bool five_digits = decimal && half_unit <= 0.5e-4 * size;
  return five_digits ? half_unit : typical.at(size);
}

}  // namespace

bool is_decimal_literal(std::string_view text) {
  text = trim(text);
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t mark = std::min(text.find_first_of("eEdD"), text.size());
  return mark > 0 && text.substr(0, mark).find_first_not_of("0123456789.,") == std::string::npos &&
         text.find_first_not_of("+-0123456789", mark + 1) == std::string::npos;
}

Precision::Precision(const Tableau& tableau) {
  const Layout layout(methods_of<Number>(tableau));
  const Typical typical = typical_precision(tableau, layout);
  scale = typical.has_decimals ? typical.absolute : typical.least;
  last_place = typical.has_decimals ? scale : std::min(scale, 1e-12);
  if (scale > 0) digits = static_cast<int>(std::lround(-std::log10(2 * typical.absolute)));
  // Unless the table is written beyond double precision, its numbers may have been through it.
  const double floor = scale == 0 || typical.absolute > 1e-18 ? double_precision : 0;
  for (int k = 0; k < layout.size(); ++k) {
    const Entry entry = layout.entry(k);
    const Coefficient& a = at(tableau, entry);
    const double size = std::abs(a.value.value());
    const double unit = size == 0 ? 0 : std::max(size, 1.0);
    const double factor = a.uncertainty > 0 ? amplification(a) : 1;
    double u = a.uncertainty > 0 ? factor * std::min(a.uncertainty, coarsest_rounding)
                                 : short_entry_uncertainty(a, typical);
    if (size == 0 && entry.kind == Entry::Kind::A && entry.column >= entry.row) u = 0;
    u = std::max(u, floor * unit);
    rounded.push_back(a.uncertainty > 0);
    own.push_back(u);
    tight.push_back(std::min(u, std::max(factor * typical.at(size), floor * unit)));
    farthest.push_back(std::max(3 * u, rounded.back() ? coarsest_noise * unit : 0));
  }
}

Precision Precision::without_noise() const {
  Precision exact = *this;
  for (std::size_t k = 0; k < own.size(); ++k) exact.farthest[k] = 3 * own[k];
  return exact;
}

bool mark_single_precision(Tableau& tableau) {
  constexpr double spacing = 0x1p-23;
  std::vector<Coefficient*> singles;
  double chance = 1;  // that other numbers would come as near to floats
  for (const Entry& entry : entries(tableau)) {
    Coefficient& a = at(tableau, entry);
    const double x = a.value.value();
    const double window = 2 * a.uncertainty + double_precision * std::abs(x);
    const double nearest = static_cast<float>(x);
    if (a.uncertainty == 0 || window > 0.1 * spacing * std::abs(x) ||
        std::abs(x - nearest) > window)
      continue;
    singles.push_back(&a);
    // A short binary fraction such as 175/512 is a float, and is meant as it stands.
    int exponent = 0;
    const bool is_short = std::fmod(std::ldexp(std::frexp(nearest, &exponent), 16), 1) == 0;
    if (!is_short) chance = std::min(chance, 4 * window / (spacing * std::abs(x)));
  }
  const auto is_rounded = [&](const Entry& entry) { return at(tableau, entry).uncertainty > 0; };
  const auto rounded = std::ranges::count_if(entries(tableau), is_rounded);
  if (chance * static_cast<double>(rounded) > (std::ssize(singles) == rounded ? 0.1 : 1e-5) ||
      chance == 1)
    return false;
  for (Coefficient* a : singles) a->uncertainty = spacing / 2 * std::abs(a->value.value());
  return true;
}

double coarsest_decimal(const Tableau& tableau) {
  double coarsest = 0;
  for (const Entry& entry : entries(tableau)) {
    const Coefficient& a = at(tableau, entry);
    const int places = is_decimal_literal(a.written) ? terminating_places(a.value) : 0;
    coarsest = std::max({coarsest, a.uncertainty, places >= 3 ? 0.5 * std::pow(10.0, -places) : 0});
  }
  return coarsest;
}

Precision Precision::of_part(const Layout& layout, int part) const {
  Precision cut = *this;
  const auto keep = [&](auto& values) {
    const auto all = std::exchange(values, {});
    for (int k = 0; k < layout.size(); ++k) {
      if (layout.entry(k).part == part) values.push_back(all[k]);
    }
  };
  keep(cut.own);
  keep(cut.tight);
  keep(cut.farthest);
  keep(cut.rounded);
  return cut;
}

double reach(const Vector<double>& gradient, const Vector<double>& uncertainty) {
  double sum = 0;
  for (std::size_t k = 0; k < gradient.size(); ++k) sum += std::abs(gradient[k]) * uncertainty[k];
  return sum;
}

}  // namespace imexlab::detail
