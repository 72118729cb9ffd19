// What the page asks of the program, as JSON each way. page/protocol.d.ts gives the keys.
#include <nlohmann/json.hpp>

#include "common.hpp"
#include "imexlab/detail/catalogue.hpp"
#include "imexlab/detail/embedding.hpp"
#include "imexlab/detail/source_verdict.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "mend.hpp"
#include "report_data.hpp"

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

/// The scheme that the user chose last, if this text has it, and otherwise the first. A chosen
/// scheme that is there but cannot be read is refused, so that another's verdict is not taken for
/// its own.
std::size_t chosen_index(const detail::Contents& contents, const Json& choice) {
  const auto& schemes = contents.schemes;
  const std::string name = choice.value("name", "");
  const std::size_t index = choice.value("number", std::size_t{0}) - 1;
  const bool in_range = index < schemes.size();
  if (in_range && !name.empty() && schemes[index].name == name) return index;
  try {
    if (!name.empty()) return detail::picked_index(contents, name);
  } catch (const std::invalid_argument&) {  // NOLINT(bugprone-empty-catch): the number may still do
  }
  for (const detail::UnreadScheme& unread : contents.unread)
    detail::require(name.empty() || unread.name != name, "{} cannot be read: {}", name,
                    unread.reason);
  // Only a link gives a number with no count. Released links may keep one beside a single scheme.
  detail::require(
      in_range || schemes.size() < 2 || !choice.contains("number") || choice.contains("count"),
      "the link asks for scheme {}, but only {} can be read", index + 1, schemes.size());
  return in_range && choice.value("count", schemes.size()) == schemes.size() ? index : 0;
}

/// Picks a scheme of the text, and lists them all in the reply. Nothing for a built-in scheme.
std::optional<SchemeInText> choose(const Json& request, Arguments& arguments, Json& reply) {
  if (arguments.texts.empty()) return std::nullopt;
  const auto& [name, text] = *arguments.texts.begin();
  const std::string extension = detail::extension_of(name);
  const detail::Contents contents = detail::find_schemes(text, extension);
  for (const detail::FoundScheme& scheme : contents.schemes)
    reply["choices"].push_back({{"name", scheme.name}, {"description", scheme.description}});
  for (const detail::UnreadScheme& scheme : contents.unread)
    reply["unread"].push_back({{"name", scheme.name}, {"reason", scheme.reason}});
  const std::size_t index = chosen_index(contents, request.value("choice", Json::object()));
  if (contents.schemes.size() > 1) {
    arguments.options["pick"] = std::to_string(index + 1);
    reply["pick"] = index + 1;
  }
  return SchemeInText{text, extension, index};
}

Tableau scheme_of(const Arguments& arguments) {
  Tableau scheme = tools::load_families(arguments, arguments.operands).at(0);
  detail::require(
      scheme.parameters.free.empty(),
      "this is a family in {}, and the page leaves families out; give each name a value",
      detail::join(scheme.parameters.free, ", "));
  if (const auto order = arguments.integer("embedded")) {
    const auto embeds = [](const auto& part) { return part && !part->b_embedded.empty(); };
    detail::require(
        !scheme.is_runge_kutta() || embeds(scheme.explicit_part) || embeds(scheme.implicit_part),
        "an embedding of order {} is claimed, but the scheme has no embedded weights", *order);
    scheme.embedded_order = order;
  }
  return scheme;
}

/// For each of the likeliest changes, the mended text or the reason why there is none.
Json fixes_of(const CheckResult& result, const SchemeInText& scheme) {
  Json fixes = Json::array();
  const auto& stored = result.tableau.stored_form;
  if (stored && !stored->cause.empty()) return fixes;  // the fault is known to be no typo
  for (int rank = 1; rank <= 3; ++rank) {
    std::vector<Suspect> suspects;
    std::copy_if(result.suspects.begin(), result.suspects.end(), std::back_inserter(suspects),
                 [&](const Suspect& suspect) { return suspect.rank == rank; });
    if (suspects.empty()) continue;
    try {
      fixes.push_back({{"rank", rank}, {"text", mend(scheme, suspects)}});
    } catch (const std::logic_error& error) {
      fixes.push_back({{"rank", rank}, {"refusal", error.what()}});
    }
  }
  return fixes;
}

/// Drawing the figures can take longer than the check.
std::string html_without_figures(const Report& report) {
  detail::Document document = report.data().document;
  std::erase_if(document.blocks, [](const detail::Block& block) {
    return std::holds_alternative<detail::Figure>(block);
  });
  return detail::write_html_fragment(document);
}

struct Checked {
  std::optional<SchemeInText> scheme;
  CheckResult result;
};

/// "fixes" and "figures" go on from the last "check".
void answer(const Json& request, Json& reply) {
  const std::string action = request.at("action");
  if (action == "decode") {
    const std::vector<unsigned char> bytes = request.at("bytes");
    detail::require(bytes.size() <= detail::max_file_bytes, "the file is above the limit of {} MiB",
                    detail::max_file_bytes >> 20U);
    reply["text"] = detail::decode(std::string(bytes.begin(), bytes.end()));
    return;
  }
  static std::optional<Checked> last;
  if (action == "fixes" || action == "figures") {
    if (!last) detail::refuse("no scheme has been checked");
    if (action == "figures") reply["html"] = detail::html_fragment(Report(last->result));
    if (action == "fixes" && last->scheme) reply["fixes"] = fixes_of(last->result, *last->scheme);
    return;
  }
  Arguments arguments = arguments_of(request, request.at("text"));
  const std::optional<SchemeInText> scheme = choose(request, arguments, reply);
  if (action == "check") {
    last = Checked{
        scheme, detail::audit::check_as_stored(scheme_of(arguments), tools::read_claim(arguments))};
    const Report report(last->result);
    reply["report"] = report.render(ReportFormat::json);
    reply["html"] = html_without_figures(report);
  } else {
    if (arguments.has("embedded")) {
      const Tableau claimed = scheme_of(arguments);
      arguments.operands = {claimed.id};
      arguments.schemes[claimed.id] = claimed;
    }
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
