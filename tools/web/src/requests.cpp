// What the page asks of the program, as JSON each way. page/protocol.d.ts gives the keys.
#include <nlohmann/json.hpp>

#include "common.hpp"
#include "imexlab/detail/catalogue.hpp"
#include "imexlab/detail/embedding.hpp"
#include "imexlab/detail/source_verdict.hpp"
#include "mend.hpp"

namespace imexlab::web {
namespace {

using Json = nlohmann::json;
using tools::Arguments;

/// The text stands for a file of the given name, unless it names a built-in scheme.
Arguments arguments_of(const Json& request, const std::string& text) {
  Arguments arguments;
  arguments.options = request.value("options", arguments.options);
  const std::string_view line = detail::trim(text);
  const bool may_be_name = line.size() < 80 && !detail::contains(line, "\n");
  if (auto scheme = may_be_name ? detail::find_built_in(line) : std::nullopt) {
    arguments.operands = {scheme->id};
    arguments.schemes[scheme->id] = *scheme;
  } else {
    arguments.operands = {request.value("name", "pasted")};
    arguments.texts[arguments.operands[0]] = text;
  }
  return arguments;
}

Tableau scheme_of(const Arguments& arguments) {
  return tools::load_families(arguments, arguments.operands).at(0);
}

CheckResult checked(const Arguments& arguments) {
  const Tableau scheme = scheme_of(arguments);
  detail::require(
      scheme.parameters.free.empty(),
      "this is a family in {}, and the page leaves families out; give each name a value, "
      "or use `imexlab check` or the Python package",
      detail::join(scheme.parameters.free, ", "));
  return detail::audit::check_as_stored(scheme, tools::read_claim(arguments));
}

/// The names of the schemes in the text. Where there are several, the first is picked by default.
Json choices(Arguments& arguments) {
  Json names = Json::array();
  for (const auto& [name, text] : arguments.texts) {
    const detail::Contents contents = detail::find_schemes(text, detail::extension_of(name));
    for (const detail::FoundScheme& scheme : contents.schemes)
      names.push_back(scheme.name.empty() ? scheme.description : scheme.name);
    if (names.size() > 1) arguments.options.try_emplace("pick", "1");
  }
  return names;
}

void answer(const Json& request, Json& reply) {
  const std::string action = request.at("action");
  if (action == "decode") {
    const std::vector<unsigned char> bytes = request.at("bytes");
    detail::require(bytes.size() <= detail::max_file_bytes, "the file is above the limit of {} MiB",
                    detail::max_file_bytes >> 20U);
    reply["text"] = detail::decode(std::string(bytes.begin(), bytes.end()));
    return;
  }
  const std::string text = request.at("text");
  Arguments arguments = arguments_of(request, text);
  if (action == "check") {
    reply["choices"] = choices(arguments);
    const Report report(checked(arguments));
    reply["report"] = report.render(ReportFormat::json);
    reply["html"] = detail::html_fragment(report);
  } else if (action == "mend") {
    const auto read = [&](const std::string& edited) {
      return scheme_of(arguments_of(request, edited));
    };
    const Mended mended = mend(text, read, checked(arguments).suspects, request.at("rank"));
    reply.update({{"text", mended.text}, {"inPlace", mended.in_place}});
  } else {
    tools::Transcript transcript;
    const tools::Recording recording(transcript);
    const tools::Command command =
        action == "polish" ? tools::polish_command() : tools::convert_command();
    if (command.run(arguments) != tools::done) detail::refuse("{}", transcript.messages.back());
    reply.update({{"text", transcript.output}, {"messages", transcript.messages}});
  }
}

}  // namespace
}  // namespace imexlab::web

/// The reply lasts until the next call.
extern "C" const char* imexlab_answer(const char* request) {
  using imexlab::web::Json;
  Json reply = Json::object();
  try {
    imexlab::web::answer(Json::parse(request), reply);
  } catch (const std::exception& error) {
    reply["error"] = error.what();
  }
  static std::string text;
  text = reply.dump(-1, ' ', false, Json::error_handler_t::replace);
  return text.c_str();
}
