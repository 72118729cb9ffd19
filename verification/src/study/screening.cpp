#include "study/screening.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "imexlab/detail/text.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

void spoil(TrialSolution& solution, std::string why, RunFault fault) {
  solution = {{}, std::move(why), fault, std::move(solution.notes)};
}

/// A solution has blown up if it is not finite, or if it dwarfs both 1 and that of another level.
void find_blow_ups(std::vector<TrialSolution>& solutions, bool all_are_state) {
  const auto size = [&](const TrialSolution& s) {
    double largest = 0;
    for (std::size_t k = 0; k < (all_are_state ? s.quantities.size() : 1); ++k)
      largest = std::max(largest, norm_of(s.quantities[k].values, Norm::l1));
    return largest;
  };
  double least = INFINITY;
  for (TrialSolution& solution : solutions) {
    const bool finite =
        std::all_of(solution.quantities.begin(), solution.quantities.end(),
                    [](const Observable& q) { return std::isfinite(norm_of(q.values, Norm::l2)); });
    if (!finite) spoil(solution, "the solution is not finite", RunFault::blow_up);
    if (solution.failure.empty()) least = std::min(least, size(solution));
  }
  for (TrialSolution& solution : solutions) {
    if (solution.failure.empty() && size(solution) > 1e6 * std::max(least, 1.0))
      spoil(solution, fmt::format("the solution has grown to {:.1e}", size(solution)),
            RunFault::blow_up);
  }
}

using Sound = std::map<int, TrialSolution*>;

/// The solutions that have not failed, by refinement level.
Sound sound_ones(std::vector<TrialSolution>& solutions) {
  Sound sound;
  for (int k = 0; k < std::ssize(solutions); ++k) {
    if (solutions[k].failure.empty()) sound[k] = &solutions[k];
  }
  return sound;
}

/// Such as `40 values`, `40 × 20 values` or `40 rows of "u, v"`.
std::string layout_text(const std::vector<Observable>& fields, std::size_t f,
                        const std::vector<std::size_t>& nodes) {
  std::vector<std::string> names;
  for (const Observable& field : fields) {
    if (field.nodes() == fields[f].nodes()) names.push_back(field.name);
  }
  const char* plural = nodes == std::vector<std::size_t>{1} ? "" : "s";
  if (fields[f].name.empty()) return fmt::format("{} value{}", fmt::join(nodes, " × "), plural);
  return fmt::format("{} {}{} of {}", fmt::join(nodes, " × "), nodes.size() == 1 ? "row" : "value",
                     plural, quote(join(names, ", ")));
}

void spoil_length(TrialSolution& solution, std::size_t f, std::size_t ratio,
                  const std::string& hint) {
  spoil(solution,
        fmt::format("the solution has the wrong length: {}, which does not go with the other "
                    "levels; it must keep or {} its length{}",
                    layout_text(solution.quantities, f, solution.quantities[f].nodes()),
                    ratio == 2 ? "double" : fmt::format("multiply by {}", ratio), hint),
        RunFault::failed_run);
}

/// The fields that most levels have, in any letter case, are the right ones.
void find_wrong_fields(std::vector<TrialSolution>& solutions, std::size_t ratio) {
  const auto alike = [](const TrialSolution* x, const TrialSolution* y) {
    return std::ranges::equal(
        x->quantities, y->quantities, [&](const Observable& p, const Observable& q) {
          const auto folded = [](const Observable& field) { return lower(field.name); };
          const bool same_name =
              p.name == q.name ||
              (folded(p) == folded(q) && std::ranges::count(x->quantities, folded(p), folded) == 1);
          return same_name && p.nodes().size() == q.nodes().size() && p.width == q.width;
        });
  };
  const Sound sound = sound_ones(solutions);
  const auto usual = std::ranges::max_element(sound, {}, [&](const auto& one) {
    return std::ranges::count_if(
        sound, [&](const auto& other) { return alike(one.second, other.second); });
  });
  for (const auto& [k, solution] : sound) {
    if (!alike(solution, usual->second))
      spoil_length(*solution, 0, ratio, ", and have the same fields");
    for (std::size_t f = 0; f < solution->quantities.size(); ++f)
      solution->quantities[f].name = usual->second->quantities[f].name;
  }
}

/// The nodes on an axis stay, or grow with the level, or the intervals between or around them do.
/// The law that most levels follow holds, and the others have the wrong length.
void find_wrong_lengths(const Sound& sound, std::size_t f, std::size_t axis, std::size_t ratio,
                        bool is_free) {
  std::map<int, double> lengths;
  const auto r = static_cast<double>(ratio);
  for (const auto& [k, solution] : sound) {
    const double n = lengths[k] = static_cast<double>(solution->quantities[f].nodes()[axis]);
    if (lengths.contains(k - 1))
      is_free = is_free && (n == lengths[k - 1] || n == r * lengths[k - 1]);
  }
  if (is_free) return;
  std::map<int, double> expected;
  int most = 0;
  for (const auto& [anchor, length] : lengths) {
    for (const auto& [growth, ends] : {std::pair{1.0, 0}, {r, 0}, {r, 1}, {r, -1}}) {
      std::map<int, double> law;
      int followers = 0;
      for (const auto& [k, other] : lengths) {
        law[k] = (length - ends) * std::pow(growth, k - anchor) + ends;
        followers += std::abs(law[k] - other) < 1e-6 ? 1 : 0;
      }
      if (followers > most) std::tie(most, expected) = std::pair(followers, law);
    }
  }
  for (const auto& [k, solution] : sound) {
    if (std::abs(lengths[k] - expected[k]) < 1e-6) continue;
    std::vector<std::size_t> right = solution->quantities[f].nodes();
    right[axis] = static_cast<std::size_t>(std::max(expected[k] + 0.5, 0.0));
    const bool is_flattened =
        lengths.contains(k - 1) && lengths[k] > 1.5 * r * lengths[k - 1] && right.size() == 1;
    spoil_length(
        *solution, f, ratio,
        is_flattened
            ? ". A flat list does not tell the axes of a grid; from Python, return an array of its "
              "shape"
            : (most > 1 ? ", so " + layout_text(solution->quantities, f, right) + " would" : ""));
  }
}

/// The part of an array that has the index `component` on the axes that are not of the grid.
Observable component_of(const Observable& array, const std::vector<bool>& of_grid,
                        std::size_t component) {
  Observable part{.name = fmt::format("column-{}", component + 1),
                  .values = {},
                  .width = array.width,
                  .nesting = array.nesting,
                  .is_complex = array.is_complex};
  std::size_t count = 1;
  for (std::size_t axis = 0; axis < of_grid.size(); ++axis) {
    if (of_grid[axis]) part.shape.push_back(array.shape[axis]), count *= array.shape[axis];
  }
  for (std::size_t node = 0; node < count; ++node) {
    std::array rest{component, node};
    std::size_t first = 0;
    for (std::size_t axis = of_grid.size(), stride = array.width; axis-- > 0;
         stride *= array.shape[axis]) {
      std::size_t& index = rest.at(of_grid[axis] ? 1 : 0);
      first += stride * (index % array.shape[axis]);
      index /= array.shape[axis];
    }
    for (std::size_t k = first; k < first + array.width; ++k) {
      part.values.push_back(array.values[k]);
      if (!array.exact.empty()) part.exact.push_back(array.exact[k]);
    }
  }
  part.noise = array.noise * norm_of(part.values, Norm::l1) /
               std::max(norm_of(array.values, Norm::l1), 1e-300);
  return part;
}

/// The axes of an array that grow with the level are those of its grid, or else the first is. The
/// others count its variables.
void split_variables(const Sound& sound) {
  const std::vector<Observable> first = sound.begin()->second->quantities;
  if (first.size() > 1 || !first[0].name.empty() || first[0].shape.size() < 2) return;
  std::vector<bool> of_grid;
  for (std::size_t axis = 0; axis < first[0].shape.size(); ++axis)
    of_grid.push_back(first[0].shape[axis] != sound.rbegin()->second->quantities[0].shape[axis]);
  if (std::ranges::count(of_grid, true) == 0) of_grid[0] = true;
  std::size_t variables = 1;
  for (std::size_t axis = 0; axis < of_grid.size(); ++axis)
    variables *= of_grid[axis] ? 1 : first[0].shape[axis];
  for (const auto& [k, solution] : variables > 1 ? sound : Sound{}) {
    const Observable array = std::move(solution->quantities[0]);
    solution->quantities.clear();
    for (std::size_t v = 0; v < variables; ++v)
      solution->quantities.push_back(component_of(array, of_grid, v));
  }
}

/// The norm of fine − coarse at the coarse nodes, if the grids nest as `nesting` says.
double gap(const Observable& coarse, Observable fine, Nesting nesting, std::size_t ratio,
           Norm norm) {
  fine.nesting = nesting;
  std::vector<double> values = restricted(fine, coarse.nodes(), ratio);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] -= coarse.values[k];
  return norm_of(values, norm);
}

/// The nesting that puts the fine nodes on the coarse ones, to a tenth of their distance.
std::optional<Nesting> nesting_of(const Observable& coarse, const Observable& fine,
                                  std::size_t ratio) {
  const auto nests = [&](std::size_t n, std::size_t m) {
    return m == n || m + ratio - 1 == ratio * n || m == ratio * n || m + 1 == ratio * (n + 1);
  };
  if (!std::ranges::equal(coarse.nodes(), fine.nodes(), nests)) return std::nullopt;
  const auto [least, largest] = std::ranges::minmax(fine.values);
  const double spacing = (largest - least) / static_cast<double>(std::ranges::max(fine.nodes()));
  for (const Nesting nesting : {Nesting::even, Nesting::odd, Nesting::midway}) {
    if (gap(coarse, fine, nesting, ratio, Norm::max) <= 0.1 * spacing + 1e-9 * std::abs(largest))
      return nesting;
  }
  return std::nullopt;
}

/// The number of variables, if a vector is far nearer to the coarse one with so many at each node.
std::optional<std::size_t> interleaving(Observable coarse, Observable fine, std::size_t ratio) {
  const std::size_t size = coarse.values.size();
  if (fine.nodes().size() > 1 || fine.width > 1 || fine.values.size() != ratio * size)
    return std::nullopt;
  const double plain = gap(coarse, fine, fine.nesting, ratio, Norm::l1);
  coarse.shape.clear();
  fine.shape.clear();
  for (std::size_t width = 2; width <= 8 && 4 * width <= size; ++width) {
    coarse.width = fine.width = width;
    if (size % width == 0 && gap(coarse, fine, fine.nesting, ratio, Norm::l1) < 0.1 * plain)
      return width;
  }
  return std::nullopt;
}

void align_nodes(const TrialSolution& coarse, TrialSolution& fine, std::size_t ratio) {
  const bool has_coordinates = coarse.coordinates && fine.coordinates;
  const auto nesting =
      has_coordinates ? nesting_of(*coarse.coordinates, *fine.coordinates, ratio) : std::nullopt;
  if (has_coordinates && !nesting)
    return spoil(
        fine, "the coordinates of the level before are not among its own, nor midway between them",
        RunFault::failed_run);
  if (nesting == Nesting::midway)
    fine.notes.emplace_back(
        "The coordinates are centres of cells, so the values are taken as cell averages. Values at "
        "points show order 2 at most that way");
  for (std::size_t f = 0; f < fine.quantities.size(); ++f) {
    Observable& field = fine.quantities[f];
    if (const auto width = interleaving(coarse.quantities[f], field, ratio))
      return spoil(
          fine,
          fmt::format(
              "the values seem to be {} variables, node by node; give each a column of its own",
              *width),
          RunFault::failed_run);
    const auto gap_with = [&](Nesting one) {
      return gap(coarse.quantities[f], field, one, ratio, Norm::l1);
    };
    if (nesting &&
        std::ranges::count(field.nodes(), std::ranges::max(fine.coordinates->nodes())) > 0) {
      field.nesting = *nesting;
    } else if (field.nesting == Nesting::even &&
               gap_with(Nesting::midway) < 0.2 * gap_with(Nesting::even)) {
      fine.notes.push_back(
          fmt::format("{} fits far better as averages over cells than as values at nodes. If it "
                      "is, add --cells, or the order is too low",
                      field.name.empty() ? "The solution" : quote(field.name)));
    }
  }
}

/// Puts the state before the fields. One field without a name is the state alone.
void gather_states(const Sound& sound) {
  for (const auto& [k, solution] : sound) {
    std::vector<Observable>& fields = solution->quantities;
    // A short number may be exact, so the level with the most digits tells how many are printed.
    for (std::size_t f = 0; f < fields.size(); ++f) {
      for (const auto& other : sound)
        fields[f].resolution =
            std::min(fields[f].resolution, other.second->quantities[f].resolution);
    }
  }
  for (const auto& [k, solution] : sound) {
    std::vector<Observable>& fields = solution->quantities;
    Observable state{.name = "state", .values = {}, .resolution = INFINITY, .fields = fields};
    for (const Observable& field : fields) {
      state.noise += field.noise / static_cast<double>(fields.size());
      state.resolution = std::min(state.resolution, field.resolution);
    }
    if (fields[0].name.empty()) fields.clear();
    fields.insert(fields.begin(), std::move(state));
  }
}

}  // namespace

void screen(std::vector<TrialSolution>& solutions, const SubjectTraits& about, std::size_t ratio) {
  find_blow_ups(solutions, about.is_users);
  if (!about.is_users || sound_ones(solutions).empty()) return;
  find_wrong_fields(solutions, ratio);
  const std::vector<Observable> fields = sound_ones(solutions).begin()->second->quantities;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    for (std::size_t axis = 0; axis < fields[f].nodes().size(); ++axis)
      find_wrong_lengths(sound_ones(solutions), f, axis, ratio, about.free_lengths && axis == 0);
  }
  split_variables(sound_ones(solutions));
  for (std::size_t k = 1; k < solutions.size(); ++k) {
    if (solutions[k - 1].failure.empty() && solutions[k].failure.empty())
      align_nodes(solutions[k - 1], solutions[k], ratio);
  }
  gather_states(sound_ones(solutions));
}

}  // namespace imexlab::detail
