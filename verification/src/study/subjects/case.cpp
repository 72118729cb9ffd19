#include "imexlab/detail/case.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/files.hpp"
#include "imexlab/detail/kinetic.hpp"
#include "imexlab/detail/sides.hpp"
#include "imexlab/detail/text.hpp"
#include "study/subjects/problem_file.hpp"

namespace imexlab::detail {
namespace {

constexpr std::array<std::string_view, 2> built_in_cases[]{
#include "cases.inc"
};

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

class CaseReader : ProblemReader {
 public:
  explicit CaseReader(const JsonValue& root) : root_(root) { scope_.any_case = true; }

  Case read() {
    with_warnings([&] { read_keys(); });
    case_.warnings = warnings_;
    return std::move(case_);
  }

 private:
  void read_keys() {
    required(root_, "schema",
             [](const JsonValue& value) { require_schema(value, "imexlab.case/1"); });
    warn_of_unknown_keys(
        root_,
        {"schema",   "name",      "description", "source",  "constants",   "domain",
         "boundary", "initial",   "prepared",    "settled", "model",       "nu",
         "tau",      "eps",       "scheme",      "nx",      "nv",          "v_max",
         "space",    "cfl",       "times",       "reduced", "equilibrium", "velocity_dimensions",
         "dt",       "reference", "zoom",        "history", "steady",      "centred"});
    optional(root_, "name", [&](const JsonValue& value) { case_.name = value.scalar(); });
    required(root_, "scheme", [&](const JsonValue& value) {
      for (const JsonValue& item : some(value)) case_.schemes.emplace_back(trim(item.scalar()));
    });
    optional(root_, "constants",
             [&](const JsonValue& value) { scope_.define(definitions(value), "x rho t pi"); });
    for (const auto& [name, value] : scope_.constants)
      case_.formulas.emplace_back("constants." + name, value);
    read_grid();
    read_model();
    read_problem();
    read_rates();
    required(root_, "times", [&](const JsonValue& value) { read_times(value); });
    required(root_, "boundary", [&](const JsonValue& value) { read_boundary(value); });
    read_outputs();
    validate_lists(case_);
  }

  static std::vector<JsonValue> some(const JsonValue& value) {
    require(!items(value).empty(), "the list is empty");
    return items(value);
  }

  void read_outputs() {
    optional(root_, "dt", [&](const JsonValue& value) {
      require(root_.find("cfl") == nullptr, R"(it and "cfl" exclude each other)");
      Setup& setup = case_.setup;
      case_.dt = positive(value);
      setup.cfl = *case_.dt * setup.grid.v_max * setup.grid.nx /
                  (setup.problem.x_max - setup.problem.x_min);
    });
    optional(root_, "reference", [&](const JsonValue& value) {
      for (const JsonValue& item : items(value))
        case_.references.push_back(static_cast<Reference>(choose(item.scalar(), reference_names)));
    });
    optional(root_, "zoom", [&](const JsonValue& value) {
      const auto [from, to] = interval(value);
      case_.zoom = {from, to};
    });
    optional(root_, "history", [&](const JsonValue& value) { case_.history = boolean(value); });
    optional(root_, "steady", [&](const JsonValue& value) {
      // A shock that drifts through the grid wobbles a little.
      const double usual = case_.setup.problem.boundary == Boundary::free_flow ? 1e-4 : 1e-8;
      const bool is_flag = is_one_of(lower(value.scalar()), "true false");
      case_.steady = is_flag ? (boolean(value) ? usual : 0) : positive(value);
      require(case_.steady == 0 || !walls_change_,
              "a wall changes in time, so the flow has no steady state");
    });
  }

  void read_boundary(const JsonValue& value) {
    Problem& problem = case_.setup.problem;
    if (value.kind != JsonValue::Kind::object) {
      const std::size_t kind = choose(value.scalar(), {"periodic", "free-flow", "specular"});
      problem.boundary = static_cast<Boundary>(kind);
      if (problem.boundary == Boundary::sides)
        problem.left.kind = problem.right.kind = Side::Kind::specular;
      return;
    }
    warn_of_unknown_keys(value, {"left", "right"}, "boundary");
    const auto is_periodic = [&](const char* key) {
      const JsonValue* side = value.find(key);
      return side != nullptr && side->kind != JsonValue::Kind::object &&
             fold(side->text) == "periodic";
    };
    require(is_periodic("left") == is_periodic("right"),
            "a domain cannot be periodic on one side only");
    if (is_periodic("left")) return;
    required(value, "left",
             [&](const JsonValue& side) { problem.left = read_side(side, "boundary.left"); });
    required(value, "right",
             [&](const JsonValue& side) { problem.right = read_side(side, "boundary.right"); });
    problem.boundary = has_walls(problem) ? Boundary::sides : Boundary::free_flow;
  }

  /// A wall is tried at a thousand times. An unknown key would be a wall that is not what was
  /// meant.
  Side read_side(const JsonValue& value, const std::string& place) {
    if (value.kind != JsonValue::Kind::object) {
      require(!is_one_of(fold(value.scalar()), "wall diffuse"),
              R"(a wall needs its temperature, as in {{"T": 1}})");
      return {static_cast<Side::Kind>(choose(value.scalar(), {"free-flow", "specular"}))};
    }
    const std::size_t known = warnings_.size();
    warn_of_unknown_keys(value, {"T", "u2", "accommodation"}, place);
    const bool has_others = warnings_.size() > known;
    warnings_.resize(known);
    require(!has_others, "it has an unknown key; a wall has only T, u2 and accommodation");
    require(value.find("T") != nullptr, R"(the key "T" is missing)");
    Side side{Side::Kind::wall};
    for (const auto& [key, target] :
         {std::pair{"T", &side.T}, {"u2", &side.u2}, {"accommodation", &side.accommodation}}) {
      optional(value, key, [&, key = key, target = target](const JsonValue& given) {
        const Formula f = formula(given, {{"t", 0}});
        case_.formulas.emplace_back(place + "." + key, given.text);
        walls_change_ = walls_change_ || !f.used().empty();
        if (target != &side.u2 || !f.used().empty() || f() != 0) *target = f;
      });
    }
    for (int k = 0; k <= 1000; ++k) (void)wall_at(side, case_.setup.t_end * k / 1000);
    require(!side.u2 || case_.setup.model.velocity_dimensions > 1,
            R"(a wall that moves along itself needs "velocity_dimensions" of 2 or 3)");
    return side;
  }

  template <class T>
  static auto one_of(T& target, const std::vector<std::string>& names) {
    return [&](const JsonValue& value) { target = static_cast<T>(choose(value.scalar(), names)); };
  }

  [[nodiscard]] Formula formula(const JsonValue& value,
                                std::map<std::string, int> variables) const {
    return {value.scalar(), {std::move(variables), scope_.constants, true}};
  }

  void read_grid() {
    Discretisation& grid = case_.setup.grid;
    required(root_, "nx", [&](const JsonValue& value) {
      for (const JsonValue& item : some(value)) case_.nx.push_back(count(item));
      grid.nx = case_.nx[0];
    });
    optional(root_, "nv", [&](const JsonValue& value) { grid.nv = count(value); });
    optional(root_, "v_max", [&](const JsonValue& value) { grid.v_max = positive(value); });
    optional(root_, "space", one_of(grid.space, space_names));
    optional(root_, "equilibrium", one_of(grid.equilibrium, equilibrium_names));
    optional(root_, "reduced", [&](const JsonValue& value) { grid.reduced = boolean(value); });
    case_.setup.cfl = default_cfl(grid.space);
    optional(root_, "cfl", [&](const JsonValue& value) { case_.setup.cfl = positive(value); });
  }

  /// Tries the formula at the nodes in [from, to), or at 10,000 points if there are more.
  Formula field(const JsonValue& value, double from, double to, const char* name,
                double above) const {
    Formula f = formula(value, {{"x", 0}});
    const Problem& problem = case_.setup.problem;
    const int n = std::min(case_.setup.grid.nx, 10'000);
    for (int i = 0; i < n; ++i) {
      const double x = problem.x_min + i * ((problem.x_max - problem.x_min) / n);
      if (x < from || x >= to) continue;
      require(std::isfinite(f(x)), "the {} is not finite at x = {:g}", name, x);
      require(f(x) > above, "the {} is {:g} at x = {:g}, and must {}", name, f(x), x,
              above == 0 ? "be positive" : "not be negative");
    }
    return f;
  }

  Piece piece(const JsonValue& object, double from, bool last, const std::string& place) {
    require(object.find("f") == nullptr,
            "a piece cannot have \"f\"; use x < a ? … : … in one formula");
    warn_of_unknown_keys(object, {"until", "rho", "u", "T"}, place);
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

  /// The solver keeps half of the transverse velocities, so f₀ must be even in them. That and its
  /// sign are tried on a coarse grid.
  void read_distribution(const JsonValue& value) {
    const int d = case_.setup.model.velocity_dimensions;
    std::map<std::string, int> variables{{"x", 0}, {d == 1 ? "v" : "v1", 1}};
    for (int k = 1; k <= d; ++k) variables["v" + std::to_string(k)] = k;
    for (const auto& variable : variables)
      require(!scope_.constants.contains(variable.first), "{} is also a constant", variable.first);
    const Formula f =
        at_place(d == 1 ? "in x and v" : (d == 2 ? "in x, v1 and v2" : "in x, v1, v2 and v3"),
                 [&] { return formula(value, variables); });
    for (int k = 1; k <= d; ++k) {
      require(std::count(f.used().begin(), f.used().end(), k) > 0,
              "it does not depend on v{}, so it has no finite mass",
              d == 1 ? "" : std::to_string(k));
    }
    Problem& problem = case_.setup.problem;
    for (int n = 0; n < 32 * 65 * 4; ++n) {
      const double x = std::lerp(problem.x_min, problem.x_max, (n % 32) / 32.0);
      const auto [across, along] = std::div(n / 32, 65);
      const double v = case_.setup.grid.v_max * (along - 32) / 32;
      const double w = case_.setup.grid.v_max * across / 23;
      const double at = f(x, v, w, w / 2);
      require(std::isfinite(at), "it is not finite at x = {:g}, v = {:g}", x, v);
      require(std::abs(f(x, v, -w, w / 2) - at) + std::abs(f(x, v, w, -w / 2) - at) <=
                  1e-12 * std::abs(at),
              "it must be even in the velocities across x");
      if (at >= 0 || negative_) continue;
      negative_ = true;
      warnings_.push_back(fmt::format("The initial f is negative at x = {:g}, v = {:g}", x, v));
    }
    problem.distribution = f;
    case_.formulas.emplace_back("initial.f", value.text);
  }

  void read_problem() {
    Problem& problem = case_.setup.problem = {};
    required(root_, "domain", [&](const JsonValue& value) {
      std::tie(problem.x_min, problem.x_max) = interval(value);
    });
    optional(root_, "centred", [&](const JsonValue& value) { problem.centred = boolean(value); });
    optional(root_, "settled", [&](const JsonValue& value) { problem.settled = boolean(value); });
    const JsonValue* initial = root_.find("initial");
    if (initial == nullptr || initial->find("f") == nullptr) return read_states();
    at_place("initial", [&] {
      for (const char* key : {"rho", "u", "T"})
        require(initial->find(key) == nullptr, R"("f" and "{}" exclude each other)", key);
      warn_of_unknown_keys(*initial, {"f"}, "initial");
      required(*initial, "f", [&](const JsonValue& value) { read_distribution(value); });
    });
    optional(root_, "prepared", [](const JsonValue& value) {
      require(!boolean(value), R"(a given f is taken as it is; "settled" lets it relax first)");
    });
  }

  void read_states() {
    Problem& problem = case_.setup.problem;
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
    case_.has_jumps = pieces.size() > 1;
    const auto is_constant = [](const Piece& p) {
      return p.rho.used().empty() && p.u.used().empty() && p.T.used().empty();
    };
    if (pieces.size() == 2 && is_constant(pieces[0]) && is_constant(pieces[1]))
      case_.riemann = {problem.initial(-HUGE_VAL), problem.initial(pieces[0].until),
                       pieces[0].until};
    bool prepared = pieces.size() == 1;
    optional(root_, "prepared", [&](const JsonValue& value) { prepared = boolean(value); });
    if (!prepared) return;
    problem.gradient = [initial = problem.initial, h = 2e-4 * (problem.x_max - problem.x_min)](
                           double x) { return slope_of(initial, x, h); };
  }

  void read_model() {
    Model& model = case_.setup.model;
    bool es_bgk = false;
    optional(root_, "model", one_of(es_bgk, model_names));
    if (es_bgk) model = es_bgk_model();
    optional(root_, "velocity_dimensions", [&](const JsonValue& value) {
      model.velocity_dimensions = count(value);
      require(model.velocity_dimensions <= 3, "there are {} velocity dimensions; use 1, 2 or 3",
              model.velocity_dimensions);
    });
    if (model.velocity_dimensions == 3 && root_.find("reduced") == nullptr)
      case_.setup.grid.reduced = true;
    optional(root_, "nu", [&](const JsonValue& value) {
      model.nu = number(value);
      require(es_bgk || model.nu == 0, R"(BGK has nu = 0; set "model" to "es-bgk")");
    });
  }

  void read_rates() {
    Model& model = case_.setup.model;
    optional(root_, "tau", [&](const JsonValue& value) {
      model.tau = formula(value, {{"rho", 0}, {"t", 1}});
      case_.formulas.emplace_back("tau", value.text);
    });
    required(root_, "eps", [&](const JsonValue& value) {
      for (const JsonValue& item : some(value)) {
        const Formula eps = field(item, -INFINITY, INFINITY, "Knudsen number", -1e-300);
        case_.eps.push_back(eps.used().empty() ? eps() : 1);
        if (eps.used().empty()) continue;
        require(items(value).size() == 1, "a list takes numbers, not formulas in x");
        model.eps_profile = eps;
      }
      model.eps = case_.eps[0];
      if (case_.eps.size() == 1) case_.formulas.emplace_back("eps_formula", items(value)[0].text);
    });
  }

  void read_times(const JsonValue& value) {
    for (const JsonValue& item : items(value)) {
      const double time = number(item);
      if (time == 0 && case_.times.empty()) continue;  // the initial state is always written
      require(time > (case_.times.empty() ? 0 : case_.times.back()),
              "{} does not lie after the time before", time);
      case_.times.push_back(time);
    }
    require(!case_.times.empty(), "no positive time is given");
    case_.setup.t_end = case_.times.back();
  }

  const JsonValue& root_;
  bool negative_ = false;
  bool walls_change_ = false;
  Case case_;
};

}  // namespace

Case parse_case(std::string_view contents, const std::filesystem::path& folder) {
  const JsonValue root = problem_json(contents);
  Case result = CaseReader(root).read();
  warn_of_encoding(contents, result.name, result.warnings);
  std::error_code error;
  for (std::string& scheme : result.schemes) {
    if (is_regular_file(folder / scheme, error)) scheme = (folder / scheme).string();
  }
  return result;
}

std::vector<std::string> case_names() {
  std::vector<std::string> names;
  for (const auto& entry : built_in_cases) names.emplace_back(entry[0]);
  return names;
}

Case built_in_case(const std::string& name) {
  const auto& [id, text] = built_in_cases[choose(name, case_names())];
  return load_case(std::string(id), text);
}

void validate_lists(const Case& problem) {
  const auto once = [](const char* name, auto values) {
    std::ranges::sort(values);
    require(std::ranges::adjacent_find(values) == values.end(), "{}: a value is given twice", name);
  };
  once("eps", problem.eps);
  once("nx", problem.nx);
  once("reference", problem.references);
  const Problem& domain = problem.setup.problem;
  require(!problem.zoom || (problem.zoom->from < problem.zoom->to &&
                            problem.zoom->from < domain.x_max && problem.zoom->to > domain.x_min),
          "zoom: the range must rise, and meet the domain [{:g}, {:g}]", domain.x_min,
          domain.x_max);
}

Case load_case(const std::string& path) {
  std::error_code error;
  const auto is_its_name = [&](const std::string& name) { return fold(name) == fold(path); };
  if (!std::filesystem::is_regular_file(path, error) &&
      std::ranges::any_of(case_names(), is_its_name))
    return built_in_case(path);
  return load_case(path, at_place(path == "-" ? "standard input" : printable(path),
                                  [&] { return read_file(path, max_file_bytes); }));
}

Case load_case(const std::string& path, std::string_view contents) {
  const std::filesystem::path file(path);
  Case result = at_place(path == "-" ? "standard input" : printable(path),
                         [&] { return parse_case(contents, file.parent_path()); });
  if (result.name.empty()) result.name = path == "-" ? "case" : file.stem().string();
  result.setup.problem_name = result.name;
  return result;
}

}  // namespace imexlab::detail
