#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <nlohmann/json.hpp>

#include "support.hpp"

namespace imexlab::test {

struct Outcome {
  int status;
  std::string out, err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

/// Runs commands in a scratch folder, with the built program on the path and the checkout in $root.
struct Shell : Scratch {
  Outcome operator()(const std::string& command) const {
    write(".command", "root='" + source_dir.string() + "'\nPATH='" IMEXLAB_BIN_DIR "':$PATH\n" +
                          command + "\n");
    const int status = std::system(
        ("cd '" + path.string() + "' && bash .command >.out 2>.err </dev/null").c_str());
    return {WEXITSTATUS(status), contents(path / ".out"), contents(path / ".err")};
  }

  /// The standard output of a command that must succeed.
  std::string ok(const std::string& command) const {
    const Outcome outcome = (*this)(command);
    BOOST_TEST(outcome.status == 0, command << ": " << outcome.err << outcome.out.substr(0, 1000));
    return outcome.out;
  }
};

/// Exits with the status that ctest counts as skipped.
inline void skip_without(const std::string& program) {
  if (Shell()("command -v " + program).status != 0) std::exit(77);
}

inline std::string validating(const std::string& file, const std::string& schema) {
  return "/usr/bin/jsonschema -i " + file + " \"$root/reports/schema/" + schema + ".json\"";
}

}  // namespace imexlab::test
