// A user's own problem: the case file, and its runs.
#pragma once

#include <filesystem>

#include "imexlab/check.hpp"
#include "imexlab/detail/executor.hpp"
#include "imexlab/detail/findings.hpp"

namespace imexlab::detail {

enum class Reference { euler, navier_stokes, boltzmann, resolved };

/// Two constant states.
struct RiemannData {
  State left, right;
  double jump;  ///< where they meet
};

struct Case {
  std::string name;
  Setup setup{};                       ///< with the first ε and the first nx
  std::vector<std::string> schemes{};  ///< as `load_tableau` takes them
  std::vector<double> eps{};           ///< factors, if ε varies with x
  std::vector<int> nx{};
  std::vector<double> times{};
  std::optional<double> dt{};  ///< replaces the CFL number
  std::vector<Reference> references{};
  std::optional<Interval> zoom{};
  bool history = false;  ///< whether f is examined after each step
  double steady = 0;     ///< if positive, a run ends once its moments change more slowly than this
  bool has_jumps = false;
  std::optional<RiemannData> riemann{};
  Settings formulas{};                  ///< the initial data, the walls, τ and ε as written
  std::vector<std::string> warnings{};  ///< what the reader ignored
};

/// The names of the cases that are built in. `load_case` takes them too.
[[nodiscard]] std::vector<std::string> case_names();
[[nodiscard]] Case built_in_case(const std::string& name);

/// Refuses a list with a value twice, and a zoom outside the domain.
void validate_lists(const Case& problem);

/// A scheme's file is looked for in `folder`. Refuses what cannot be run, naming the key.
[[nodiscard]] Case parse_case(std::string_view contents, const std::filesystem::path& folder = {});
[[nodiscard]] Case load_case(const std::string& path);

/// The same, for the contents of a file that has been read already.
[[nodiscard]] Case load_case(const std::string& path, std::string_view contents);

/// Refuses what the solver cannot run with this scheme.
void validate_case(const Case& problem, const Tableau& scheme);

struct Snapshot {
  double time = 0;
  Moments moments;
  std::vector<double> f{};  ///< as Solver::distribution gives it
  std::vector<double> v{};  ///< the nodes of each velocity axis
  bool reduced = false;
};

/// Each scheme at each ε and on each grid, beside the references. A blow-up gives a `failure`.
[[nodiscard]] Findings overlay(const Case& problem, const std::vector<Tableau>& schemes,
                               Executor& executor);

/// The first run of a case. Calls `output` at t = 0 and at each output time. A blow-up ends the run
/// with a `failure`.
[[nodiscard]] Findings solve(const Case& problem, const Tableau& scheme, const JobContext& context,
                             const std::function<void(const Snapshot&)>& output);

}  // namespace imexlab::detail
