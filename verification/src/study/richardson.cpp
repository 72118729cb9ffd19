#include "study/richardson.hpp"

#include <algorithm>
#include <span>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

/// Round-off that is a larger part of a quantity than this hides the error of the scheme.
constexpr double most_harmless_noise = 1e-3;

struct Difference {
  double size = 0;
  double reference = 0;
  bool is_printed = false;  ///< it is more than the printed digits of its fields can hide
};

/// Appends the values, or the moduli of complex ones.
void append_sizes(std::vector<double>& sizes, const std::vector<double>& values, bool is_complex) {
  for (std::size_t k = 0; k < values.size(); k += is_complex ? 2 : 1)
    sizes.push_back(is_complex ? std::hypot(values[k], values[k + 1]) : values[k]);
}

std::span<const Observable> fields_of(const Observable& observed) {
  return observed.fields.empty() ? std::span(&observed, 1) : observed.fields;
}

/// `reference_of` gives what the field of that index is compared with.
Difference difference(const Observable& observed,
                      const std::function<std::vector<double>(std::size_t)>& reference_of,
                      Norm norm) {
  std::vector<double> errors;
  std::vector<double> references;
  double largest = 0;
  double largest_printed = 0;
  const std::span<const Observable> fields = fields_of(observed);
  for (std::size_t f = 0; f < fields.size(); ++f) {
    std::vector<double> values = reference_of(f);
    append_sizes(references, values, fields[f].is_complex);
    for (std::size_t k = 0; k < values.size(); ++k) values[k] -= fields[f].values.at(k);
    append_sizes(errors, values, fields[f].is_complex);
    const double size = norm_of(values, norm);
    largest = std::max(largest, size);
    if (size > 10 * fields[f].resolution) largest_printed = std::max(largest_printed, size);
  }
  return {norm_of(errors, norm), norm_of(references, norm), largest_printed > 0.1 * largest};
}

/// Restricts one axis from `fine` to `coarse` nodes. `inner` values lie between two of its nodes.
std::vector<double> restricted_axis(const std::vector<double>& values, std::size_t inner,
                                    std::size_t fine, std::size_t coarse, std::size_t ratio,
                                    Nesting nesting) {
  if (fine != ratio * coarse) nesting = fine > ratio * coarse ? Nesting::odd : Nesting::even;
  const std::size_t first = nesting == Nesting::odd ? ratio - 1 : 0;
  const std::size_t count = nesting == Nesting::midway ? ratio : 1;
  std::vector<double> result(values.size() / fine * coarse);
  for (std::size_t k = 0; k < result.size(); ++k) {
    const std::size_t node = k / inner / coarse * fine + k / inner % coarse * ratio + first;
    for (std::size_t j = 0; j < count; ++j) result[k] += values.at((node + j) * inner + k % inner);
    result[k] /= static_cast<double>(count);
  }
  return result;
}

/// The rows of one quantity at one ε.
class ErrorTable {
 public:
  ErrorTable(std::vector<LevelSolution> solutions, const RichardsonRules& rules)
      : runs_(std::move(solutions)), rules_(rules), differences_(runs_.size() - 1) {
    for (std::size_t k = 0; k < differences_.size(); ++k) {
      if (!is_sound(k)) continue;
      const Observable& coarse = *runs_[k].observed;
      const auto on_coarse_nodes = [&](std::size_t f) {
        return restricted(fields_of(*runs_[k + 1].observed)[f], fields_of(coarse)[f].nodes(),
                          ratio_);
      };
      const auto [size, reference, is_printed] = differences_[k] =
          difference(coarse, on_coarse_nodes, rules.norm);
      // A value that tends to zero is all error, and so cannot be the measure of its own error.
      const double amplitude = runs_[k + 1].observed->amplitude;
      const bool vanishes = reference < 1e-2 * amplitude && reference <= 2 * size + noise(k + 1);
      stand_in_ = vanishes ? amplitude : 0;
    }
    find_growth();
  }

  [[nodiscard]] ErrorSeries series() const {
    ErrorSeries series;
    for (std::size_t k = 0; k < differences_.size(); ++k) {
      const std::size_t failed = runs_[k].failure.empty() ? k + 1 : k;
      append(series.rows, is_sound(k) ? row(k, k + 1, differences_[k], error(k))
                                      : unstable_row(k, k + 1, failed));
    }
    const auto knows_exact = [](const auto& run) {
      return run.observed != nullptr && !fields_of(*run.observed)[0].exact.empty();
    };
    if (std::none_of(runs_.begin(), runs_.end(), knows_exact)) return series;
    for (std::size_t k = 0; k < runs_.size(); ++k)
      append(series.exact, runs_[k].failure.empty() ? exact_row(k) : unstable_row(k, k, k));
    return series;
  }

 private:
  [[nodiscard]] bool is_sound(std::size_t k) const {
    return runs_[k].failure.empty() && runs_[k + 1].failure.empty();
  }

  [[nodiscard]] double noise(std::size_t k) const {
    return std::max(runs_[k].observed->noise, 10 * runs_[k].observed->resolution);
  }

  [[nodiscard]] double error(std::size_t k) const {
    const double reference = std::max(differences_[k].reference, stand_in_);
    return differences_[k].size / (reference > 0 ? reference : 1);
  }

  /// A rise of the error tells of instability if theory expects a growing mode, if it is tenfold,
  /// or, where there is no theory, if it is the second in a row. But with few values the error
  /// before may have been small by chance, and the error of a flux may rightly exceed the flux.
  void find_growth() {
    const auto rise = [&](std::size_t k) {
      if (k == 0 || !is_sound(k - 1) || !is_sound(k) || differences_[k].size <= 100 * noise(k + 1))
        return 0.0;
      return differences_[k].size > differences_[k - 1].size
                 ? error(k) / std::max(error(k - 1), 1e-17)
                 : 0.0;
    };
    const auto expected = [&](std::size_t k) {
      return !rules_.growing_mode(runs_[k].level).empty();
    };
    const auto fail = [&](std::size_t k, std::string why) {
      runs_[k].failure = std::move(why);
      runs_[k].fault = RunFault::growth;
    };
    for (std::size_t k = 1; k < differences_.size(); ++k) {
      const double factor = rise(k);
      const bool steep = (factor > 10 && (!rules_.few_values || error(k) > 0.1)) ||
                         (!rules_.has_theory && factor > 1.5 && rise(k - 1) > 1.5);
      if (factor > 1 &&
          ((steep && !rules_.keeps_layer && runs_[k].observed->role != QuantityRole::flux) ||
           expected(k + 1))) {
        fail(k + 1, fmt::format("the error grew {}-fold under refinement", brief(factor, 2)));
      } else if (is_sound(k - 1) && is_sound(k) && differences_[k].size > noise(k + 1) &&
                 slope(error(k - 1), error(k)) > rules_.highest_order + 2 && expected(k - 1)) {
        fail(k - 1, fmt::format("the error is {} times that of the next finer run",
                                brief(error(k - 1) / error(k), 2)));
      }
    }
  }

  [[nodiscard]] double slope(double coarse, double fine) const {
    return std::log2(coarse / fine) / std::log2(ratio_);
  }

  [[nodiscard]] ErrorRow row(std::size_t coarse, std::size_t fine, const Difference& found,
                             double relative) const {
    ErrorRow row{{runs_[coarse].level, runs_[fine].level, relative}};
    if (found.is_printed && found.size > std::max(noise(coarse), noise(fine))) return row;
    row.swamped = relative > most_harmless_noise;
    if (row.swamped)
      row.reason = "round-off may be as large as the error, so that says nothing about the scheme";
    row.status = row.swamped ? CellStatus::ok : CellStatus::round_off;
    return row;
  }

  [[nodiscard]] ErrorRow exact_row(std::size_t k) const {
    const Observable& observed = *runs_[k].observed;
    const Difference found = difference(
        observed, [&](std::size_t f) { return fields_of(observed)[f].exact; }, rules_.norm);
    const double scale =
        found.reference > 1e-12 * observed.amplitude ? found.reference : observed.amplitude;
    return row(k, k, found, found.size / (scale > 0 ? scale : 1));
  }

  [[nodiscard]] ErrorRow unstable_row(std::size_t coarse, std::size_t fine,
                                      std::size_t failed) const {
    const LevelSolution& run = runs_[failed];
    const std::string mode =
        run.fault == RunFault::failed_run ? "" : rules_.growing_mode(run.level);
    return {{runs_[coarse].level,
             runs_[fine].level,
             {},
             {},
             CellStatus::unstable,
             fmt::format("at {}, {}{}{}", rules_.level_text(run.level), run.failure,
                         mode.empty() ? "" : "; ", mode)},
            run.fault};
  }

  void append(std::vector<ErrorRow>& rows, ErrorRow next) const {
    if (!rows.empty() && rows.back().standing() == CellStatus::ok &&
        next.standing() == CellStatus::ok) {
      const double order = slope(*rows.back().error, *next.error);
      if (order <= rules_.highest_order) next.order = order;
    }
    rows.push_back(std::move(next));
  }

  std::vector<LevelSolution> runs_;
  const RichardsonRules& rules_;
  std::vector<Difference> differences_;
  std::size_t ratio_ = runs_[1].level / runs_[0].level;
  double stand_in_ = 0;  ///< for the size of a quantity that ends at zero
};

}  // namespace

std::vector<double> restricted(const Observable& fine, const std::vector<std::size_t>& coarse,
                               std::size_t ratio) {
  std::vector<double> values = fine.values;
  const std::vector<std::size_t> nodes = fine.nodes();
  std::size_t inner = fine.width;
  for (std::size_t axis = nodes.size(); axis-- > 0; inner *= coarse[axis]) {
    if (nodes[axis] != coarse.at(axis))
      values = restricted_axis(values, inner, nodes[axis], coarse[axis], ratio, fine.nesting);
  }
  return values;
}

ErrorSeries richardson(std::vector<LevelSolution> solutions, const RichardsonRules& rules) {
  return ErrorTable(std::move(solutions), rules).series();
}

/// A scheme may gain an order on a particular problem, and coarse levels may add up to one more.
double highest_order(const SubjectTraits& about, std::optional<int> order) {
  return order ? std::max(*order, about.space_order) + 2 : 20;
}

void validate_levels(const std::vector<int>& levels, const std::string& name) {
  require(levels.size() >= 2, "{}: a Richardson study needs at least two levels", name);
  require(levels[0] > 0, "{}: {} is not positive", name, levels[0]);
  for (std::size_t k = 1; k < levels.size(); ++k) {
    require(levels[1] > levels[0] && levels[k] == 1L * (levels[1] / levels[0]) * levels[k - 1],
            "{}: the levels must double, or all grow by another whole factor, but {} follows {}",
            name, levels[k], levels[k - 1]);
  }
}

double norm_of(const std::vector<double>& values, Norm norm) {
  double sum = 0;
  for (const double x : values) {
    sum = norm == Norm::max ? std::max(sum, std::abs(x))
                            : sum + (norm == Norm::l1 ? std::abs(x) : x * x);
  }
  const double mean = sum / static_cast<double>(values.size());
  return norm == Norm::max ? sum : (norm == Norm::l1 ? mean : std::sqrt(mean));
}

double relative_distance(const std::vector<double>& x, const std::vector<double>& reference) {
  const auto on_its_nodes = [&](std::size_t) { return restricted({"", reference}, {x.size()}, 2); };
  const Difference found = difference({"", x}, on_its_nodes, Norm::l1);
  return found.size / found.reference;
}

std::pair<std::vector<double>, std::vector<double>> extrapolate(
    const std::vector<std::vector<double>>& samples, double h) {
  const int n = static_cast<int>(samples.size());
  std::vector<double> value(samples[0].size());
  std::vector<double> slope(value.size());
  for (int k = 1; k <= n; ++k) {
    double lagrange = 1;        // ℓₖ(0)
    double log_derivative = 0;  // ℓₖ′(0)/ℓₖ(0)
    for (int j = 1; j <= n; ++j) {
      if (j == k) continue;
      lagrange *= static_cast<double>(j) / (j - k);
      log_derivative -= 1 / (j * h);
    }
    for (std::size_t i = 0; i < value.size(); ++i) {
      value[i] += lagrange * samples[k - 1][i];
      slope[i] += lagrange * log_derivative * (samples[k - 1][i] - samples[0][i]);
    }
  }
  return {value, slope};
}

}  // namespace imexlab::detail
