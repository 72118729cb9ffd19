// A study of several schemes, with its warnings and verdicts, and its public form.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <list>

#include "imexlab/detail/kinetic.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/subjects.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace detail {
namespace {

void add_shortfalls(const std::string& place, const ConvergenceRow& row, double order,
                    std::vector<std::string>& lines) {
  const std::string cell =
      row.coarse == row.fine
          ? fmt::format("{}, {} steps against the exact solution,", place, row.fine)
          : fmt::format("{}, ({}, {})", place, row.coarse, row.fine);
  if (row.status == CellStatus::unstable) lines.push_back(cell + " is unstable");
  if (row.order && *row.order < order)
    lines.push_back(fmt::format("{} has order {:.3f}, below {}", cell, *row.order, order));
}

/// A gate must not pass where it has measured nothing.
template <class Row>
void add_missing_order(const std::string& place, const std::vector<Row>& rows,
                       const std::vector<Row>& exact, std::vector<std::string>& lines) {
  const auto tells = [](const Row& row) { return row.order || row.status == CellStatus::unstable; };
  if (std::ranges::none_of(rows, tells) && std::ranges::none_of(exact, tells))
    lines.push_back(
        place +
        " shows no order, as its errors are at round-off or fall too steeply; try other levels");
}

/// Why a cell has an order that is negative, or none.
void add_odd_cells(const std::string& place, const std::vector<ErrorRow>& rows,
                   std::vector<std::string>& warnings) {
  for (std::size_t k = 1; k < rows.size(); ++k) {
    if (rows[k - 1].standing() != CellStatus::ok || rows[k].standing() != CellStatus::ok) continue;
    const std::string cell = fmt::format("{}, ({}, {})", place, rows[k].coarse, rows[k].fine);
    if (!rows[k].order) {
      warnings.push_back(
          fmt::format("{}: the error falls {}-fold, which is no order of this scheme. The coarser "
                      "levels are not "
                      "yet in the asymptotic range, or the error changes sign here.",
                      cell, brief(*rows[k - 1].error / *rows[k].error, 2)));
    } else if (*rows[k].order < 0) {
      warnings.push_back(cell +
                         ": the error rises. The one before may be small by cancellation, or the "
                         "levels may not resolve a layer or a jump; a further level tells.");
    }
  }
}

/// Modes that grow without having made a cell unstable. Short waves are named only where the order
/// suggests that they have reached the error.
void add_hidden_growth(const Study& study, const CheckedScheme& scheme, const ErrorSeries& series,
                       std::vector<std::string>& warnings) {
  const Subject& subject = *study.subject;
  for (const int level : study.levels) {
    bool seen = false;
    bool low = false;
    for (const ErrorRow& row : series.rows) {
      seen = seen || row.reason.starts_with("at " + subject.about.level_text(level) + ",");
      low = low ||
            (row.fine == level && row.order.value_or(INFINITY) < scheme.checked.order.value - 0.5);
    }
    const GrowingMode mode =
        seen ? GrowingMode() : subject.growing_mode({&scheme, series.eps, level});
    if (mode.cause.empty() || (mode.short_waves && !low)) continue;
    warnings.push_back(fmt::format(
        "{}, {}: {}. {}.", subject.about.place(scheme.label, series.eps),
        subject.about.level_text(level), mode.cause,
        mode.short_waves ? "That may be what lowers this order; " + subject.remedy(scheme, study)
                         : "The growth has not spoilt this error yet, but a longer run blows up"));
  }
}

std::vector<std::string> warnings_of(const Study& study, const CheckedScheme* scheme,
                                     const Measurement& measurement) {
  std::vector<std::string> warnings = scheme != nullptr ? scheme->warnings() : measurement.notes;
  const Measured& measured = measurement[study.quantity];
  const bool unbounded = scheme != nullptr && measured.role == QuantityRole::flux &&
                         !scheme->checked.globally_stiffly_accurate.value_or(true);
  if (unbounded) {
    warnings.push_back(
        fmt::format("{} is not globally stiffly accurate, so its relative error in {}, which is "
                    "O(ε), grows as ε "
                    "falls.",
                    scheme->label, study.quantity));
  }
  for (const ErrorSeries& series : measured.series) {
    if (!unbounded)
      add_odd_cells(study.subject->about.place(measurement.scheme, series.eps), series.rows,
                    warnings);
    if (std::ranges::any_of(series.rows, &ErrorRow::swamped))
      warnings.push_back(fmt::format("{}: {} is lost in round-off, so its error is an artefact.",
                                     study.subject->about.place(measurement.scheme, series.eps),
                                     printable(measured.quantity)));
    if (scheme != nullptr) add_hidden_growth(study, *scheme, series, warnings);
  }
  return warnings;
}

}  // namespace

Later<StudyResult> converge(const std::vector<Tableau>& schemes, const Study& study,
                            Executor& executor) {
  const auto kept = std::make_shared<std::list<CheckedScheme>>(schemes.begin(), schemes.end());
  std::vector<std::pair<const CheckedScheme*, Later<Measurement>>> pending;
  for (const CheckedScheme& scheme : *kept)
    pending.emplace_back(&scheme, measure(study, &scheme, executor));
  if (study.subject->about.name) pending.emplace_back(nullptr, measure(study, nullptr, executor));
  return [study, kept, pending] {
    const SubjectTraits& about = study.subject->about;
    StudyResult result{about, study.settings(), study.quantity, {}, about.warnings};
    for (const auto& [scheme, measurement] : pending) {
      const Measurement& found = result.measurements.emplace_back(measurement());
      for (std::string& warning : warnings_of(study, scheme, found))
        result.warnings.push_back(std::move(warning));
    }
    return result;
  };
}

ConvergenceResult StudyResult::summary() const {
  ConvergenceResult result{settings, {}, warnings};
  for (const Measurement& measurement : measurements) {
    for (const ErrorSeries& series : measurement[quantity].series) {
      auto& rows =
          result.series.emplace_back(ConvergenceSeries{measurement.scheme, series.eps}).rows;
      for (const ErrorRow& row : series.rows) rows.emplace_back(row).reason = row.explanation();
    }
  }
  return result;
}

std::vector<std::string> StudyResult::shortfalls(double order) const {
  std::vector<std::string> lines;
  for (const Measurement& measurement : measurements) {
    for (const ErrorSeries& series : measurement[quantity].series) {
      const std::string place = about.place(measurement.scheme, series.eps);
      add_missing_order(place, series.rows, series.exact, lines);
      for (const auto* rows : {&series.rows, &series.exact}) {
        for (const ErrorRow& row : *rows) {
          if (row.fault != RunFault::failed_run) add_shortfalls(place, row, order, lines);
        }
      }
    }
  }
  return lines;
}

}  // namespace detail

std::string to_string(CellStatus status) {
  return std::array{"ok", "round-off", "unstable"}.at(static_cast<std::size_t>(status));
}

std::vector<std::string> ConvergenceResult::shortfalls(double order) const {
  std::vector<std::string> lines;
  for (const ConvergenceSeries& one : series) {
    const std::string place = detail::SubjectTraits().place(one.scheme, one.eps);
    detail::add_missing_order(place, one.rows, {}, lines);
    for (const ConvergenceRow& row : one.rows) detail::add_shortfalls(place, row, order, lines);
  }
  return lines;
}

ConvergenceResult converge(const std::vector<Tableau>& schemes, const KineticStudy& study,
                           int threads) {
  for (const Tableau& scheme : schemes) {
    if (scheme.is_runge_kutta()) (void)coefficients(scheme);
  }
  detail::Executor executor({.threads = threads});
  return detail::converge(schemes, detail::kinetic_study(study), executor)().summary();
}

ConvergenceResult converge(const CustomStudy& study) {
  detail::Executor executor({.threads = 1});
  const detail::StudyResult result =
      detail::converge({}, detail::callable_study(study), executor)();
  for (const std::string& line : result.measurements.at(0).failed_runs) detail::refuse("{}", line);
  return result.summary();
}

}  // namespace imexlab
