// The evaluator against real compilers. Each program ends with an array `out`, every entry of which
// must be unknown or right. IMEXLAB_DIFFERENTIAL_SEED and IMEXLAB_DIFFERENTIAL_COUNT give other and
// more programs, and --log_level=message shows the share that is known.
#include <fmt/format.h>

#include <cmath>
#include <cstdlib>

#include "differential/grammar.hpp"
#include "source/values/evaluator.hpp"
#include "support.hpp"

namespace imexlab::test::differential {
namespace {

namespace source = detail::source;

const std::filesystem::path folder = source_dir / "tableaux/tests/differential";

unsigned setting(const char* variable, unsigned preset) {
  const char* text = std::getenv(variable);
  return text != nullptr ? static_cast<unsigned>(std::stoul(text)) : preset;
}

/// A known entry, as the double that steers the evaluator and as the number that it reports.
struct Claim {
  double steering, exact;
};

/// For each entry of the last `out`. Empty if not even its size is known.
std::vector<std::optional<Claim>> claims_of(const std::string& text, const std::string& extension) {
  source::Program program;
  program.language = source::language_of(text, extension);
  source::Configuration configuration;
  program.tree =
      source::parse(source::tokenize(text, program.language, program.parameters, &configuration),
                    program.language);
  source::Evaluator(program, text.size()).run({});
  source::Value out;
  for (const source::Group& group : program.groups) {
    for (const source::Binding& binding : group.bindings) {
      if (binding.name == "out" && !group.is_call && !group.withdrawn) out = binding.value;
    }
  }
  source::ExactValues exact(program.parameters);
  std::vector<std::optional<Claim>> claims;
  for (const source::Value& entry : source::items_of(out)) {
    claims.emplace_back();
    if (entry.is_number())
      claims.back() = Claim{entry.scalar->value, exact.of(*entry.scalar).value.value()};
  }
  return claims;
}

struct Tally {
  std::size_t programs = 0, entries = 0, known = 0;

  /// A true value of NaN is one that the text does not decide.
  void compare(const std::string& text, const std::string& extension,
               const std::vector<double>& truth) {
    const auto claims = claims_of(text, extension);
    ++programs;
    entries += truth.size();
    std::string faults;
    if (!claims.empty() && claims.size() != truth.size()) faults = "the size differs\n";
    for (std::size_t k = 0; k < std::min(claims.size(), truth.size()); ++k) {
      if (!claims[k]) continue;
      ++known;
      // The first bound tells single from double precision. The exact value has no rounding to
      // double, which may tip a later rounding to single.
      const double scale = std::max(1.0, std::abs(truth[k]));
      const bool agrees = std::abs(claims[k]->steering - truth[k]) <= 1e-11 * scale &&
                          std::abs(claims[k]->exact - truth[k]) <= 1e-4 * scale;
      if (!agrees)
        faults += fmt::format("entry {} is {}, but is read as {} (exactly {})\n", k, truth[k],
                              claims[k]->steering, claims[k]->exact);
    }
    BOOST_TEST(faults.empty(), "\n" << faults << text);
  }

  void expect_known(const std::string& name, double share) const {
    BOOST_TEST_MESSAGE(
        fmt::format("{}: {} programs, {} entries, {} known", name, programs, entries, known));
    BOOST_TEST(static_cast<double>(known) > share * static_cast<double>(entries));
  }
};

std::vector<double> numbers_in(const std::string& line) {
  std::vector<double> numbers;
  std::istringstream words(line);
  for (std::string word; words >> word;) numbers.push_back(std::stod(word));
  return numbers;
}

/// All the programs go into one file, which prints a line for each. `probe` fails if a tool is
/// missing.
void compare_with(const std::string& extension, const std::string& probe,
                  const std::string& command) {
  const Scratch scratch;
  const auto succeeds = [&](const std::string& line) {
    return std::system(fmt::format("cd '{}' && ({}) >printed 2>errors", scratch.path.string(), line)
                           .c_str()) == 0;
  };
  if (!succeeds(probe)) std::exit(77);
  const ProgramGrammar grammar(contents(folder / (extension + ".txt")));
  const unsigned count = setting("IMEXLAB_DIFFERENTIAL_COUNT", 300);
  std::mt19937 random(setting("IMEXLAB_DIFFERENTIAL_SEED", 1));
  std::vector<std::string> programs;
  std::string file = grammar.expand("head", 0, random);
  for (unsigned id = 0; id < count; ++id)
    file += programs.emplace_back(grammar.expand("program", id, random));
  file += grammar.expand("main", 0, random);
  for (unsigned id = 0; id < count; ++id) file += grammar.expand("run", id, random);
  scratch.write("all." + extension, file + grammar.expand("tail", 0, random));
  const bool ran = succeeds(command);
  BOOST_TEST_REQUIRE(ran, contents(scratch.path / "errors").substr(0, 2000));
  std::istringstream printed(contents(scratch.path / "printed"));
  Tally tally;
  for (std::string line; tally.programs < count && std::getline(printed, line);)
    tally.compare(programs[tally.programs], extension, numbers_in(line));
  BOOST_TEST(tally.programs == count);
  tally.expect_known(extension, 0.6);
}

}  // namespace
}  // namespace imexlab::test::differential

BOOST_AUTO_TEST_SUITE(differential_suite)

using namespace imexlab::test::differential;

// Each snippet follows a line "=== extension true values: title".
BOOST_AUTO_TEST_CASE(awkward_snippets_are_right_or_unknown) {
  const std::string others = imexlab::test::contents(folder / "other_snippets.txt");
  const std::string all =
      imexlab::test::contents(folder / "brace_snippets.txt") + others.substr(others.find("\n=== "));
  Tally tally;
  for (auto at = all.find("\n=== "); at != std::string::npos;) {
    const std::size_t body = all.find('\n', at + 1);
    const std::string head = all.substr(at + 5, body - at - 5);
    at = all.find("\n=== ", body);
    const std::size_t space = head.find(' ');
    BOOST_TEST_CONTEXT(head) {
      tally.compare(all.substr(body + 1, at - body), head.substr(0, space),
                    numbers_in(head.substr(space, head.find(':') - space)));
    }
  }
  tally.expect_known("snippets", 0.4);
}

BOOST_AUTO_TEST_CASE(c_agrees_with_gcc) {
  compare_with("c", "gcc --version", "gcc -w -ffp-contract=off all.c -lm && ./a.out");
}

BOOST_AUTO_TEST_CASE(fortran_agrees_with_gfortran) {
  compare_with("f90", "gfortran --version",
               "gfortran -w -ffp-contract=off -ffree-line-length-none all.f90 && ./a.out");
}

BOOST_AUTO_TEST_CASE(python_agrees_with_numpy) {
  compare_with("py", "/usr/bin/python3 -c 'import numpy'", "/usr/bin/python3 all.py");
}

BOOST_AUTO_TEST_SUITE_END()
