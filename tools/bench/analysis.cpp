// The speed of `check` and of `design`.
#include <array>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>

#include "imexlab/detail/contents.hpp"
#include "imexlab/detail/design.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/study.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/probe.hpp"
#include "measure.hpp"

namespace imexlab::bench {
namespace {

/// A pair of order 1 with full triangles of unlike fractions.
Tableau dense_pair(int s) {
  std::seed_seq seed{s};
  std::mt19937 random(seed);
  const auto entry = [&] { return Number(static_cast<int>(1 + random() % 99)) / (50 * s); };
  Tableau pair;
  for (auto* part : {&pair.explicit_part, &pair.implicit_part}) {
    Butcher method{std::vector(s, std::vector<Coefficient>(s)),
                   std::vector<Coefficient>(s, Number(1) / s)};
    for (int i = 0; i < s; ++i) {
      for (int j = 0; j < i; ++j) method.A[i][j] = entry();
      if (part == &pair.implicit_part) method.A[i][i] = Number(1) / 4;
    }
    *part = method;
  }
  return pair;
}

Work checking(const std::vector<Tableau>& schemes) {
  return [schemes] {
    for (const Tableau& scheme : schemes) (void)check(scheme);
  };
}

Work designing(const detail::design::DesignRequest& request) {
  return [request] {
    detail::Executor executor;
    detail::require(detail::design::design(request, executor).found.has_value(),
                    "no pair was found");
  };
}

}  // namespace

void checks() {
  const Tableau ark = load_tableau("ark548l2sa");
  Tableau faulty = ark;
  faulty.implicit_part.value().A[2][0] = "41/100";
  Tableau verner = load_tableau("verner-98");
  std::swap(verner.explicit_part.value().A[14][6], verner.explicit_part->A[14][7]);
  const auto seconds =
      race({checking({ark}), checking(catalogue()), checking({faulty}), checking({verner}),
            checking({dense_pair(200)}), checking({load_tableau("dprkn12")}),
            checking({load_tableau("rodas5")})},
           2);
  fmt::print("\ncheck\n");
  show("ARK5(4)8L[2]SA", 1e3 * seconds[0], "ms", Bound::at_most, 50);
  show("all pairs of the catalogue", 1e3 * seconds[1], "ms", Bound::at_most, 1000);
  show("ARK5(4)8L[2]SA with a typo to find", 1e3 * seconds[2], "ms", Bound::at_most, 1000);
  show("Verner 9(8), 16 stages, with two entries swapped", 1e3 * seconds[3], "ms", Bound::at_most,
       1000);
  show("a dense pair with 200 stages", seconds[4], "s", Bound::at_most, 2);
  show("DPRKN12", 1e3 * seconds[5], "ms", Bound::at_most, 1000);
  show("Rodas5", 1e3 * seconds[6], "ms", Bound::at_most, 1000);
}

void sources() {
  // Each file repeats a function, with a coefficient of its own, up to the limit on size.
  const auto reading = [](const char* extension, const char* function) -> Work {
    std::string text;
    for (int k = 2; text.size() + 1000 < detail::max_file_bytes; ++k)
      text += detail::replace_all(function, "#", std::to_string(k));
    return
        [text, extension] { (void)check(pick_scheme(detail::find_schemes(text, extension), 1)); };
  };
  const auto seconds = race(
      {reading("c",
               "void table_#(Table *t) {\n  const double A[3][3] = {{0, 0, 0}, {0.5, 0, 0}, {1.0 / "
               "#, 1 - 1.0 / #, 0}};\n"
               "  const double b[3] = {1.0 / 6, 2.0 / 3, 1.0 / 6};\n  install(t, A, b);\n}\n"),
       reading("py",
               "def step_#(f, t, y, h):\n    k1 = f(t, y)\n    k2 = f(t + h / #, y + h / # * k1)\n"
               "    return y + h * ((1 - # / 2) * k1 + # / 2 * k2)\n\n")},
      2);
  fmt::print("\nReading 4 MiB of source code, and checking its first scheme\n");
  show("C, with a table in each function", seconds[0], "s", Bound::at_most, 2);
  show("Python, with a step in each function", seconds[1], "s", Bound::at_most, 2);
}

void probes() {
  // With a slip in a late row, so that the search for it is timed too.
  const auto probing = [](const char* id, int order) -> Work {
    Tableau scheme = load_tableau(id);
    Coefficient& slip = scheme.explicit_part->A[scheme.stages() - 2][3];
    slip = slip.value + Number(1) / 100;
    return [order, pair = scheme.is_pair(), rows = detail::CheckedScheme(scheme).doubles] {
      Probe problem(order, pair);
      std::vector<Probe::State> f, g;
      const auto sum = [&](const std::vector<double>& of_f, const std::vector<double>& of_g) {
        Probe::State y = problem.initial();
        for (std::size_t j = 0; j < f.size(); ++j) {
          for (std::size_t k = 0; k < y.size(); ++k)
            y[k] += Probe::h * (of_f[j] * f[j][k] + (pair ? of_g[j] * g[j][k] : 0));
        }
        return y;
      };
      const auto& [a_tilde, b_tilde, a, b] = rows.pair;
      for (std::size_t i = 0; i < b.size(); ++i) {
        const double t = Probe::t0 + Probe::h * std::reduce(a[i].begin(), a[i].end());
        const Probe::State stage = problem.solve(t, Probe::h * a[i][i], sum(a_tilde[i], a[i]));
        f.push_back(problem.f(t, stage));
        if (pair) g.push_back(problem.g(t, stage));
      }
      detail::require(!problem.judge(sum(b_tilde, b)).suspects.empty(), "the slip was not found");
    };
  };
  const auto seconds = race({probing("prince-dormand-87", 8), probing("ark548l2sa", 5)}, 3);
  fmt::print("\nA probe: the step, the verdict, and the search for a slip\n");
  show("Order 8", seconds[0], "s", Bound::at_most, 1);
  show("A pair of order 5", seconds[1], "s", Bound::at_most, 1);
}

void against_nodepy() {
  const char* command = std::getenv("IMEXLAB_NODEPY_TIMES");
  detail::require(command != nullptr, "run this part through tools/benchmark, which has NodePy");
  fmt::print("\ncheck against NodePy, both in process\n");
  for (const auto& [theirs, ours] : {std::pair{"DP5", "dormand-prince"},
                                     {"SSP104", "ssprk-104"},
                                     {"PD8", "prince-dormand-87"},
                                     {"GL3", "gauss-3"}}) {
    std::FILE* output = popen(fmt::format("{} {}", command, theirs).c_str(), "r");
    std::array<char, 64> line{};
    const bool read = output != nullptr && std::fgets(line.data(), line.size(), output) != nullptr;
    detail::require(read && pclose(output) == 0, "NodePy gave no time for {}", theirs);
    const double seconds = race({checking({load_tableau(ours)})}, 50)[0];
    show(fmt::format("{}, in {:.2g} ms", theirs, 1e3 * seconds), std::stod(line.data()) / seconds,
         "times", Bound::at_least, 100);
  }
}

void designs() {
  const auto uniform = [](int order, int stages, SchemeType type) {
    return designing({.order = order,
                      .stages = stages,
                      .uniform_order = order,
                      .type = type,
                      .globally_stiffly_accurate = true,
                      .l_stable = true});
  };
  const auto seconds = race({uniform(3, 7, SchemeType::ARS), uniform(4, 10, SchemeType::II)}, 1);
  fmt::print("\ndesign, L-stable and globally stiffly accurate\n");
  show("uniform order 3, type ARS, 7 stages", seconds[0], "s", Bound::at_most, 10);
  show("uniform order 4, type II, 10 stages", seconds[1], "s", Bound::at_most, 300);
}

}  // namespace imexlab::bench
