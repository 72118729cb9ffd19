// The subjects of a study other than the kinetic solver.
#pragma once

#include "imexlab/detail/study.hpp"

namespace imexlab::detail {

/// A split ODE as its file gives it. On a grid, it is a system of PDEs by the method of lines.
struct OdeProblem {
  struct Variable {
    std::string name;
    std::string initial, explicit_rate, implicit_rate;  ///< an empty rate is zero
    std::string exact;                                  ///< empty if it is not known
  };
  struct Grid {
    double from = 0, to = 1;
    int nodes = 0;
    bool periodic = true;  ///< otherwise both ends are nodes, and keep their initial values
  };

  std::string name;
  std::vector<std::pair<std::string, std::string>> constants{};
  std::vector<Variable> variables{};
  std::optional<Grid> grid{};
  double t_end = 1;
  bool settled = false;
  std::vector<double> eps{};  ///< those that the file proposes, if any
  std::vector<int> steps{10, 20, 40, 80, 160};
  std::vector<std::string> warnings{};
};

/// The names of the ODEs that are built in.
[[nodiscard]] std::vector<std::string> ode_names();
[[nodiscard]] OdeProblem built_in_ode(const std::string& name);

/// Whether a problem file describes an ODE, rather than a kinetic case.
[[nodiscard]] bool is_ode_file(std::string_view contents);

/// Refuses what cannot be run, naming the key.
[[nodiscard]] OdeProblem parse_ode(std::string_view contents);

/// The quantities are "state" and each variable.
[[nodiscard]] Study ode_study(const OdeProblem& problem);

/// A user's program, or the solutions that it saved.
struct UserProgram {
  std::string text;    ///< a shell command or a path, in which {eps} and {level} stand for numbers
  bool saved = false;  ///< whether it is a path
  std::string name = "command";
  double timeout = 600;  ///< seconds for one run
  double round_off = 1e-14;
  bool centred = false;                  ///< its values belong to the centres of cells
  std::vector<std::string> spellings{};  ///< of the values of ε, as the user typed them
};

/// The quantities are "state" and, if the solution is a table, each column.
[[nodiscard]] Study program_study(const UserProgram& program);

/// A solver in this process. Its runs are never saved, since nothing tells if it has changed.
struct UserFunction {
  /// An array of a solution, with its last index running fastest.
  struct Field {
    std::string name{};  ///< empty if it is the only one
    std::vector<double> values{};
    std::vector<std::size_t> shape{};  ///< empty for a vector
    bool is_complex = false;           ///< each entry is two of the values
    std::vector<double> exact{};
  };
  using Fields = std::vector<Field>;

  std::function<Fields(const Tableau* scheme, double eps, int level)> solve;
  std::string name = "function";
  bool takes_schemes = false;  ///< otherwise it brings its own, and is given null
  double round_off = 1e-14;
  bool centred = false;
};

[[nodiscard]] Study function_study(const UserFunction& function);
[[nodiscard]] Study callable_study(const CustomStudy& study);

}  // namespace imexlab::detail
