#include <fmt/format.h>

#include "imexlab/detail/files.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "report_data.hpp"

namespace imexlab {
namespace detail {

std::string error_text(std::optional<double> error) {
  return error ? fmt::format("{:.4e}", *error) : "";
}
std::string order_text(std::optional<double> order) {
  return order ? fmt::format("{:.2f}", *order) : "";
}

std::string value_text(const Value& value) {
  return std::visit(
      Overloaded{[](std::monostate) { return std::string(); },
                 [](bool yes) { return std::string(yes ? "yes" : "no"); },
                 [](int n) { return std::to_string(n); }, [](double x) { return brief(x, 6); },
                 [](const std::string& text) { return text; },
                 [](const auto& list) {
                   std::vector<std::string> items;
                   items.reserve(list.size());
                   for (const auto item : list) items.push_back(value_text(item));
                   return join(items, ", ");
                 }},
      value);
}

void add_warnings(Document& document, const std::vector<std::string>& warnings) {
  List list;
  for (const std::string& warning : warnings)
    list.items.push_back("Warning: " + warning + (warning.ends_with('.') ? "" : "."));
  document.add(list);
}

void add_settings(Document& document, const Settings& settings) {
  std::vector<std::string> items;
  for (const auto& [name, value] : settings) {
    if (const std::string text = value_text(value); !text.empty())
      items.push_back(fmt::format("{} {}", name, text));
  }
  document.add(Paragraph{"Settings: " + join(items, "; ") + "."});
}

}  // namespace detail

Report::Report(detail::ReportData data)
    : data_(std::make_shared<const detail::ReportData>(std::move(data))) {}

std::string Report::render(ReportFormat format) const {
  switch (format) {
    case ReportFormat::json:
      return data_->json;
    case ReportFormat::markdown:
      return write_markdown(data_->document, false);
    case ReportFormat::html:
      return write_html(data_->document);
    case ReportFormat::latex:
      return write_latex(data_->document);
    default:
      return write_text(data_->document);
  }
}

void Report::write(const std::filesystem::path& folder) const {
  const auto& [command, json, document] = *data_;
  detail::require_writable(folder);
  detail::write_file(folder / (command + ".json"), json);
  for (const detail::Block& block : document.blocks) {
    const auto* figure = std::get_if<detail::Figure>(&block);
    if (figure == nullptr) continue;
    detail::write_file(folder / (figure->get().key + ".svg"), write_svg(figure->get()));
    detail::write_file(folder / (figure->get().key + ".csv"), write_csv(figure->get()));
  }
  detail::write_file(folder / (command + ".md"), write_markdown(document, true));
  detail::write_file(folder / (command + ".html"), write_html(document));
}

std::string version() { return IMEXLAB_VERSION; }

}  // namespace imexlab
