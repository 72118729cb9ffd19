#include "imexlab/detail/case.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/files.hpp"
#include "imexlab/detail/json_input.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/study.hpp"
#include "imexlab/detail/text.hpp"
#include "study/formula.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_items = 1000;

/// The initial state for x < until.
struct Piece {
  double until;
  Formula rho, u, T;
};

/// Fourth-order differences. At a jump those of two widths disagree, and the slope is taken as 0.
State slope_of(const std::function<State(double)>& initial, double x, double h) {
  State slope;
  const std::array around{initial(x - 2 * h), initial(x - h), initial(x + h), initial(x + 2 * h)};
  for (const auto field : {&State::rho, &State::u, &State::T}) {
    const double narrow = (around[2].*field - around[1].*field) / (2 * h);
    const double wide = (around[3].*field - around[0].*field) / (4 * h);
    slope.*field = std::abs(narrow - wide) <= 0.1 * std::abs(narrow) ? (4 * narrow - wide) / 3 : 0;
  }
  return slope;
}

void refuse_unknown_keys(const JsonValue& object, const std::vector<std::string>& known) {
  object.require_object();
  for (const std::string& key : object.unknown_keys(known)) {
    refuse("unknown key {}; the nearest is \"{}\"", quote(key), nearest(key, known, 1)[0]);
  }
}

class CaseReader {
 public:
  explicit CaseReader(const JsonValue& root) : root_(root) {}

  Case read() {
    refuse_unknown_keys(root_,
                        {"schema",   "name",    "description", "constants",   "domain",
                         "boundary", "initial", "prepared",    "model",       "velocity_dimensions",
                         "nu",       "tau",     "eps",         "scheme",      "nx",
                         "nv",       "v_max",   "space",       "equilibrium", "reduced",
                         "cfl",      "times"});
    required(root_, "schema", [](const JsonValue& value) {
      require(value.scalar() == "imexlab.case/1",
              "{} is not imexlab.case/1, the case file that this version reads", quote(value.text));
    });
    optional(root_, "name", [&](const JsonValue& value) { case_.name = value.scalar(); });
    required(root_, "scheme", [&](const JsonValue& value) { case_.scheme = trim(value.scalar()); });
    optional(root_, "constants", [&](const JsonValue& value) { read_constants(value); });
    read_grid();
    read_problem();
    read_model();
    required(root_, "times", [&](const JsonValue& value) { read_times(value); });
    return std::move(case_);
  }

 private:
  template <class Read>
  static void optional(const JsonValue& object, const char* key, Read read) {
    if (const JsonValue* value = object.find(key)) at_place(key, [&] { read(*value); });
  }

  template <class Read>
  static void required(const JsonValue& object, const char* key, Read read) {
    require(object.find(key) != nullptr, "the key \"{}\" is missing", key);
    optional(object, key, read);
  }

  [[nodiscard]] double number(const JsonValue& value) const {
    const double x = Formula(value.scalar(), {}, constants_)();
    require(std::isfinite(x), "{} is not finite", quote(value.text));
    return x;
  }

  auto positive(double& target) const {
    return [&](const JsonValue& value) {
      target = number(value);
      require(target > 0, "{} is not positive", target);
    };
  }

  auto count(int& target) const {
    return [&](const JsonValue& value) {
      const double x = number(value);
      require(x == std::round(x) && x > 0 && x <= 1e9, "{} is not a whole number from 1 to 1e9", x);
      target = static_cast<int>(x);
    };
  }

  template <class T>
  static auto one_of(T& target, const std::vector<std::string>& names) {
    return [&](const JsonValue& value) { target = static_cast<T>(choose(value.scalar(), names)); };
  }

  void read_constants(const JsonValue& object) {
    object.require_object();
    require(object.keys.size() <= most_items, "there are more than the limit of {}", most_items);
    for (std::size_t k = 0; k < object.keys.size(); ++k) {
      const std::string name = lower(plain_symbols(object.keys[k]));
      require(
          !name.empty() && is_letter(name[0]) && std::all_of(name.begin(), name.end(), is_word) &&
              !is_one_of(name, "x rho t pi") && !constants_.contains(name),
          "{} is not a free name; letter case does not tell names apart", quote(object.keys[k]));
      constants_[name] = at_place(name, [&] { return number(object.items[k]); });
      case_.formulas.emplace_back("constants." + name, constants_[name]);
    }
  }

  void read_grid() {
    Discretisation& grid = case_.setup.grid;
    required(root_, "nx", count(grid.nx));
    optional(root_, "nv", count(grid.nv));
    optional(root_, "v_max", positive(grid.v_max));
    optional(root_, "space", one_of(grid.space, space_names));
    optional(root_, "equilibrium", one_of(grid.equilibrium, equilibrium_names));
    optional(root_, "reduced", one_of(grid.reduced, booleans_));
    case_.setup.cfl = default_cfl(grid.space);
    optional(root_, "cfl", positive(case_.setup.cfl));
  }

  /// Tries the formula at the nodes in [from, to), or at 10,000 points if there are more.
  Formula field(const JsonValue& value, double from, double to, const char* name,
                double above) const {
    Formula formula(value.scalar(), {"x"}, constants_);
    const Problem& problem = case_.setup.problem;
    const int n = std::min(case_.setup.grid.nx, 10'000);
    for (int i = 0; i < n; ++i) {
      const double x = problem.x_min + i * ((problem.x_max - problem.x_min) / n);
      if (x < from || x >= to) continue;
      require(std::isfinite(formula(x)), "the {} is not finite at x = {:g}", name, x);
      require(formula(x) > above, "the {} is {:g} at x = {:g}, and must {}", name, formula(x), x,
              above == 0 ? "be positive" : "not be negative");
    }
    return formula;
  }

  Piece piece(const JsonValue& object, double from, bool last, const std::string& place) {
    refuse_unknown_keys(object, {"until", "rho", "u", "T"});
    double until = INFINITY;
    require(last || object.find("until") != nullptr, "the key \"until\" is missing");
    optional(object, "until", [&](const JsonValue& value) {
      until = number(value);
      require(until > from, "{} does not lie beyond the piece before", until);
      require(!last || until >= case_.setup.problem.x_max,
              "the last piece ends at {}, inside the domain", until);
      case_.formulas.emplace_back(place + ".until", until);
    });
    const auto state = [&](const char* key, const char* name, double above) {
      require(object.find(key) != nullptr, "the key \"{}\" is missing", key);
      case_.formulas.emplace_back(place + "." + key, object.find(key)->text);
      return at_place(key, [&] { return field(*object.find(key), from, until, name, above); });
    };
    return {last ? INFINITY : until, state("rho", "density", 0), state("u", "velocity", -INFINITY),
            state("T", "temperature", 0)};
  }

  void read_problem() {
    Problem& problem = case_.setup.problem = {};
    required(root_, "domain", [&](const JsonValue& value) {
      require(value.array().size() == 2, "expected [from, to]");
      problem.x_min = number(value.items[0]);
      problem.x_max = number(value.items[1]);
      require(problem.x_min < problem.x_max, "[{}, {}] is empty", problem.x_min, problem.x_max);
    });
    required(root_, "boundary", one_of(problem.boundary, boundary_names));
    std::vector<Piece> pieces;
    required(root_, "initial", [&](const JsonValue& value) {
      if (value.kind != JsonValue::Kind::array)
        return pieces.push_back(piece(value, -INFINITY, true, "initial"));
      require(!value.items.empty() && value.items.size() <= 100, "expected 1 to 100 pieces");
      for (const JsonValue& item : value.items) {
        const double from = pieces.empty() ? -INFINITY : pieces.back().until;
        const std::string place = fmt::format("initial[{}]", pieces.size() + 1);
        pieces.push_back(at_place(fmt::format("piece {}", pieces.size() + 1), [&] {
          return piece(item, from, &item == &value.items.back(), place);
        }));
      }
    });
    problem.initial = [pieces](double x) {
      const Piece& p = *std::find_if(pieces.begin(), pieces.end(),
                                     [x](const Piece& other) { return x < other.until; });
      return State{p.rho(x), p.u(x), p.T(x)};
    };
    bool prepared = pieces.size() == 1;
    optional(root_, "prepared", one_of(prepared, booleans_));
    if (!prepared) return;
    problem.gradient = [initial = problem.initial, h = 2e-4 * (problem.x_max - problem.x_min)](
                           double x) { return slope_of(initial, x, h); };
  }

  void read_model() {
    Model& model = case_.setup.model;
    bool es_bgk = false;
    optional(root_, "model", one_of(es_bgk, model_names));
    if (es_bgk) model = es_bgk_model();
    optional(root_, "velocity_dimensions", count(model.velocity_dimensions));
    if (model.velocity_dimensions == 3 && root_.find("reduced") == nullptr)
      case_.setup.grid.reduced = true;
    optional(root_, "nu", [&](const JsonValue& value) {
      model.nu = number(value);
      require(es_bgk || model.nu == 0, R"(BGK has nu = 0; set "model" to "es-bgk")");
    });
    optional(root_, "tau", [&](const JsonValue& value) {
      model.tau = Formula(value.scalar(), {"rho", "t"}, constants_);
      case_.formulas.emplace_back("tau", value.text);
    });
    required(root_, "eps", [&](const JsonValue& value) {
      const Formula eps = field(value, -INFINITY, INFINITY, "Knudsen number", -1e-300);
      model.eps = eps.is_constant() ? eps() : 1;
      if (!eps.is_constant()) model.eps_profile = eps;
      case_.formulas.emplace_back("eps_formula", value.text);
    });
  }

  void read_times(const JsonValue& value) {
    const bool several = value.kind == JsonValue::Kind::array;
    for (const JsonValue& item : several ? value.items : std::vector{value}) {
      const double time = number(item);
      if (time == 0 && case_.times.empty()) continue;  // the initial state is always written
      require(time > (case_.times.empty() ? 0 : case_.times.back()),
              "{} does not lie after the time before", time);
      require(case_.times.size() < most_items, "there are more than the limit of {}", most_items);
      case_.times.push_back(time);
    }
    require(!case_.times.empty(), "no positive time is given");
    case_.setup.t_end = case_.times.back();
  }

  const JsonValue& root_;
  const std::vector<std::string> booleans_{"false", "true"};
  Formula::Constants constants_;
  Case case_;
};

}  // namespace

Case parse_case(std::string_view contents, const std::filesystem::path& folder) {
  require(contents.size() <= max_file_bytes, "the file is above the limit of {} MiB",
          max_file_bytes >> 20U);
  const JsonValue root = parse_json(decode(contents));
  Case result = CaseReader(root).read();
  std::error_code error;
  if (is_regular_file(folder / result.scheme, error))
    result.scheme = (folder / result.scheme).string();
  return result;
}

Case load_case(const std::string& path) {
  const std::filesystem::path file(path);
  Case result = at_place(path == "-" ? "standard input" : printable(path), [&] {
    return parse_case(read_file(path, max_file_bytes), file.parent_path());
  });
  if (result.name.empty()) result.name = path == "-" ? "case" : file.stem().string();
  result.setup.problem_name = result.name;
  return result;
}

}  // namespace imexlab::detail
