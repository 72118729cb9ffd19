#include "source/libraries.hpp"

#include <algorithm>
#include <map>

#include "imexlab/detail/json_input.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

struct Libraries {
  std::vector<StepForm> forms;
  std::map<std::string, std::vector<std::string>, std::less<>> signatures;
  std::vector<std::pair<std::string, Node>> routines;
};

std::vector<std::string> texts_of(const JsonValue& list) {
  std::vector<std::string> texts;
  for (const JsonValue& item : list.items) texts.push_back(item.text);
  return texts;
}

const Libraries& libraries() {
  static const Libraries all = [] {
    constexpr std::pair<const char*, const char*> files[]{
#include "libraries.inc"
    };
    const JsonValue data = parse_json(files[0].second);
    Libraries read;
    const JsonValue& forms = *data.find("forms");
    for (std::size_t k = 0; k < forms.keys.size(); ++k) {
      const JsonValue& form = forms.items[k];
      read.forms.push_back({forms.keys[k], form.find("title")->text, texts_of(*form.find("arrays")),
                            form.find("matrices") != nullptr ? 2 : 1,
                            parse_notation(join(texts_of(*form.find("step")), "\n"))});
    }
    const JsonValue& signatures = *data.find("signatures");
    for (std::size_t k = 0; k < signatures.keys.size(); ++k) {
      const auto roles = split(signatures.items[k].text, ' ');
      read.signatures[signatures.keys[k]].assign(roles.begin(), roles.end());
    }
    for (const JsonValue& routine : data.find("routines")->items) {
      const std::vector<std::string> parts = texts_of(routine);
      read.routines.emplace_back(parts[0],
                                 parse_notation("def routine(" + parts[1] + "): " + parts[2])[0]);
    }
    return read;
  }();
  return all;
}

}  // namespace

const std::vector<StepForm>& step_forms() { return libraries().forms; }

const StepForm& step_form(std::string_view name) {
  std::vector<std::string> names;
  for (const StepForm& form : step_forms()) names.push_back(form.name);
  return step_forms()[choose(name, names)];
}

const std::vector<std::string>& signature_of(std::string_view function) {
  static const std::vector<std::string> none;
  const auto found = libraries().signatures.find(function);
  return found != libraries().signatures.end() ? found->second : none;
}

const Node* routine_called(std::string_view function, std::size_t arguments, bool is_method) {
  const std::string name = (is_method ? "." : "") + std::string(function);
  for (const auto& [names, routine] : libraries().routines) {
    if (is_one_of(name, names) && routine[0].parts.size() == arguments) return &routine;
  }
  return nullptr;
}

Node parse_notation(const std::string& text) {
  const std::string plain = plain_operators(text);
  Tokens tokens = tokenize(plain, python_notation());
  for (Token& token : tokens) token.line = notation_line;
  return parse(tokens, python_notation());
}

}  // namespace imexlab::detail::source
