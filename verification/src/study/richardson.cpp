#include "study/richardson.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/study.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace detail {
namespace {

struct Difference {
  double size = 0;
  double reference = 0;
};

Difference difference(const LevelSolution& coarse, const LevelSolution& fine, Norm norm,
                      std::size_t width) {
  const std::size_t n = coarse.values.size();
  require(n > 0 && (fine.values.size() == n || fine.values.size() == 2 * n),
          "the solution has {} values at level {} and {} at level {}; it must keep or double its "
          "length",
          n, coarse.level, fine.values.size(), fine.level);
  const std::size_t stride = fine.values.size() / n;
  std::vector<double> reference(n);
  std::vector<double> error(n);
  for (std::size_t k = 0; k < n; ++k) {
    reference[k] = fine.values[k / width * stride * width + k % width];
    error[k] = coarse.values[k] - reference[k];
  }
  return {norm_of(error, norm), norm_of(reference, norm)};
}

}  // namespace

void validate_levels(const std::vector<int>& levels, const char* name) {
  require(levels.size() >= 2, "{}: a Richardson study needs at least two levels", name);
  require(levels[0] > 0, "{}: {} is not positive", name, levels[0]);
  for (std::size_t k = 1; k < levels.size(); ++k) {
    require(levels[k] == 2L * levels[k - 1], "{}: the levels must double, but {} follows {}", name,
            levels[k], levels[k - 1]);
  }
}

void validate_eps(const std::vector<double>& eps) {
  require(!eps.empty(), "eps: no value is given");
  for (const double value : eps) {
    require(std::isfinite(value) && value >= 0, "eps = {}: the Knudsen number must be 0 or more",
            value);
    require(std::count(eps.begin(), eps.end(), value) == 1, "eps = {} is given twice", value);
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
  const auto [size, scale] = difference({.values = x}, {.values = reference}, Norm::l1, 1);
  return size / scale;
}

std::vector<ConvergenceRow> richardson(std::vector<LevelSolution> solutions, Norm norm,
                                       std::size_t width) {
  std::vector<ConvergenceRow> rows;
  for (LevelSolution& run : solutions) {
    const bool finite = std::isfinite(norm_of(run.values, Norm::l2));
    if (run.failure.empty() && !run.values.empty() && !finite)
      run.failure = "the solution is not finite";
  }
  for (std::size_t k = 1; k < solutions.size(); ++k) {
    const LevelSolution& coarse = solutions[k - 1];
    LevelSolution& fine = solutions[k];
    ConvergenceRow row{coarse.level, fine.level};
    const double before = rows.empty() ? NAN : rows.back().error.value_or(NAN);
    if (coarse.failure.empty() && fine.failure.empty()) {
      const auto [size, reference] = difference(coarse, fine, norm, width);
      const double error = reference > 0 ? size / reference : size;
      row.error = error;
      if (size <= std::max(coarse.noise, fine.noise)) {
        row.status = CellStatus::round_off;
      } else if (error > before * (fine.amplifies ? 1 : 10) && size > 100 * fine.noise) {
        fine.failure = fmt::format("the error grew {}-fold under refinement",
                                   brief(error / std::max(before, 1e-17), 2));
      } else if (!rows.empty() && rows.back().status == CellStatus::ok) {
        row.order = std::log2(before / error);
      }
    }
    if (const LevelSolution& failed = coarse.failure.empty() ? fine : coarse;
        !failed.failure.empty()) {
      row = {coarse.level,
             fine.level,
             {},
             {},
             CellStatus::unstable,
             fmt::format("at level {}, {}", failed.level, failed.failure)};
    }
    rows.push_back(std::move(row));
  }
  return rows;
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

}  // namespace detail

std::string to_string(CellStatus status) {
  return std::array{"ok", "round-off", "unstable"}.at(static_cast<std::size_t>(status));
}

std::vector<std::string> ConvergenceResult::shortfalls(double order) const {
  std::vector<std::string> lines;
  for (const ConvergenceSeries& one : series) {
    for (const ConvergenceRow& row : one.rows) {
      const std::string cell = fmt::format("{} at ε = {}, ({}, {})", one.scheme,
                                           detail::brief(one.eps), row.coarse, row.fine);
      if (row.status == CellStatus::unstable) lines.push_back(cell + " is unstable");
      if (row.order && *row.order < order)
        lines.push_back(fmt::format("{} has order {:.3f}, below {}", cell, *row.order, order));
    }
  }
  return lines;
}

ConvergenceResult converge(const CustomStudy& study) {
  detail::require(static_cast<bool>(study.solve), "the study has no function `solve`");
  detail::validate_levels(study.levels, "levels");
  detail::validate_eps(study.eps);
  ConvergenceResult result{{{"eps", study.eps},
                            {"levels", study.levels},
                            {"norm", detail::name_of(study.norm, detail::norm_names)},
                            {"round_off", study.round_off}}};
  for (const double eps : study.eps) {
    std::vector<detail::LevelSolution> solutions;
    for (const int level : study.levels) {
      detail::LevelSolution& solution = solutions.emplace_back(detail::LevelSolution{level});
      try {
        solution.values = study.solve(eps, level);
        solution.noise = study.round_off * detail::norm_of(solution.values, study.norm);
      } catch (const BlowUp& blow_up) {
        solution.failure = blow_up.what();
      }
    }
    result.series.push_back(
        {study.name, eps, detail::richardson(std::move(solutions), study.norm)});
  }
  return result;
}

}  // namespace imexlab
