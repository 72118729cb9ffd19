// Random programs from a grammar. In its file, "== name" starts a rule whose alternatives are
// separated by line breaks or " ;; ", and in which \n is a line break. "=== name" starts a rule
// with one alternative of several lines. $name or $name$ is an alternative of that rule, and $id is
// the number of the program. What stands before the first rule is a comment.
#pragma once

#include <map>
#include <random>
#include <string>
#include <vector>

#include "imexlab/detail/text.hpp"

namespace imexlab::test {

class ProgramGrammar {
 public:
  explicit ProgramGrammar(const std::string& text) {
    std::vector<std::string>* rule = nullptr;
    bool verbatim = false;
    for (const std::string_view line : detail::split(text, '\n')) {
      if (line.starts_with("== ") || line.starts_with("=== ")) {
        verbatim = line[2] == '=';
        rule = &rules_[std::string(line.substr(line.find(' ') + 1))];
        rule->resize(verbatim ? 1 : 0);
      } else if (rule != nullptr && verbatim) {
        rule->back().append(line).append("\n");
      } else if (rule != nullptr && !line.empty()) {
        const std::string parted = detail::replace_all(std::string(line), " ;; ", "\t");
        for (const std::string_view choice : detail::split(parted, '\t'))
          rule->push_back(detail::replace_all(std::string(choice), "\\n", "\n"));
      }
    }
  }

  /// The raw output of the engine is the same everywhere, which that of a distribution is not.
  std::string expand(const std::string& name, unsigned id, std::mt19937& random) const {
    if (name == "id") return std::to_string(id);
    const std::vector<std::string>& choices = rules_.at(name);
    const std::string& choice = choices[random() % choices.size()];
    std::string text;
    for (std::size_t at = 0; at < choice.size();) {
      if (choice[at++] != '$') {
        text += choice[at - 1];
        continue;
      }
      const std::size_t end = std::min(
          choice.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789", at), choice.size());
      text += expand(choice.substr(at, end - at), id, random);
      at = end + (end < choice.size() && choice[end] == '$' ? 1 : 0);
    }
    return text;
  }

 private:
  std::map<std::string, std::vector<std::string>> rules_;
};

}  // namespace imexlab::test
