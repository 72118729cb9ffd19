#include <fmt/format.h>

#include <array>

#include "document.hpp"

namespace imexlab::detail {
namespace {

/// Every rule names the report's own class, so that it can stand inside a notebook or a web page.
constexpr const char* report_style = R"css(
.imexlab { --ink: #1b1f24; --paper: #fff; --rule: #d5d9de; --good: #00684a; --doubtful: #8a5a00;
           --bad: #b13c00; font: 16px/1.5 system-ui, sans-serif; color: var(--ink);
           background: var(--paper); max-width: 70rem; padding: 0 1rem; overflow-wrap: break-word; }
@media (prefers-color-scheme: dark) {
  .imexlab { --ink: #e2e6ea; --paper: #14171b; --rule: #3a4048; --good: #4fd1a5; --doubtful: #f0c050;
             --bad: #ff9466; }
}
body.imexlab { margin: 2rem auto; }
div.imexlab { display: flow-root; }
div.imexlab > h1:first-child { font-size: 1.3rem; font-weight: 600; margin: 0.3rem 0; }
.imexlab h2 { margin-top: 2.5rem; border-bottom: 1px solid var(--rule); }
.imexlab .table { margin: 1.2rem 0; }
/* A table that goes on beyond its frame shows a scroll bar, and a shadow on that side. */
.imexlab .frame { overflow-x: auto; background: linear-gradient(var(--paper) 0 0) right / 2.5rem 100% local no-repeat,
                  linear-gradient(to left, #8a919bcc, transparent) right / 2.5rem 100% no-repeat; }
.imexlab .frame::-webkit-scrollbar { height: 8px; background: var(--rule); }
.imexlab .frame::-webkit-scrollbar-thumb { background: #8a919b; border-radius: 4px; }
.imexlab .table .matrix :is(th, td) { text-align: right; white-space: nowrap; padding: 0.2rem 0.5rem; }
.imexlab .matrix tr > :first-child { position: sticky; left: 0; background: var(--paper); font-weight: 600; }
.imexlab .table table { border-collapse: collapse; font-size: 0.9rem; table-layout: auto; margin: 0;
                        color: inherit; font-variant-numeric: tabular-nums; }
.imexlab .table tbody tr:nth-child(n) { background: none; }
.imexlab .caption { font-weight: 600; margin: 0 0 0.3rem; }
.imexlab .table :is(th, td) { padding: 0.2rem 0.7rem; border-bottom: 1px solid var(--rule);
                              text-align: left; vertical-align: top; }
.imexlab .table .number { text-align: right; white-space: nowrap; }
.imexlab .good { color: var(--good); font-weight: 600; }
.imexlab .doubtful { color: var(--doubtful); font-weight: 600; }
.imexlab .bad { color: var(--bad); font-weight: 600; }
.imexlab figure { margin: 1.5rem 0; }
.imexlab :is(.panels, .legend) { display: flex; flex-wrap: wrap; }
.imexlab .panels > svg { width: 360px; max-width: 100%; height: auto; }
.imexlab .panels > svg:only-child { width: 480px; }
.imexlab .legend { gap: 0 1.2rem; font-size: 0.9rem; margin: 0.3rem 0; }
.imexlab .legend svg { margin-right: 0.4rem; }
)css";

const char* class_of(Tone tone) {
  return std::array{"plain", "good", "doubtful", "bad"}.at(static_cast<std::size_t>(tone));
}

std::string table_html(const Table& table) {
  std::string html = "<div class=\"table\">";
  if (!table.caption.empty())
    html += "<p class=\"caption\">" + escape_markup(table.caption) + "</p>";
  html += table.is_matrix ? R"(<div class="frame matrix">)" : R"(<div class="frame">)";
  html += "<table>\n<tr>";
  std::vector<const char*> alignment;
  for (std::size_t j = 0; j < table.header.size(); ++j) {
    alignment.push_back(table.is_numeric(j) ? " class=\"number\"" : "");
    html += fmt::format("<th{}>{}</th>", alignment[j], escape_markup(table.header[j]));
  }
  for (const auto& row : table.rows) {
    html += "</tr>\n<tr>";
    for (std::size_t j = 0; j < row.size(); ++j) {
      std::string text = escape_markup(row[j].text);
      if (!row[j].link.empty()) text = fmt::format("<a href=\"#{}\">{}</a>", row[j].link, text);
      if (row[j].tone != Tone::plain)
        text = fmt::format("<span class=\"{}\">{}</span>", class_of(row[j].tone), text);
      html += fmt::format("<td{}>{}</td>", alignment[j], text);
    }
  }
  return html + "</tr>\n</table></div></div>\n";
}

std::string body_html(const Document& document) {
  std::string html = "<h1>" + escape_markup(document.title) + "</h1>\n";
  const Overloaded write{
      [](const Heading& heading) {
        const std::string id = heading.anchor.empty() ? "" : " id=\"" + heading.anchor + "\"";
        return fmt::format("<h{0}{1}>{2}</h{0}>\n", heading.level, id, escape_markup(heading.text));
      },
      [](const Paragraph& paragraph) {
        return fmt::format("<p class=\"{}\">{}</p>\n", class_of(paragraph.tone),
                           escape_markup(paragraph.text));
      },
      [](const List& list) {
        std::string items;
        for (const std::string& item : list.items)
          items += "<li>" + escape_markup(item) + "</li>\n";
        return items.empty() ? items : "<ul>\n" + items + "</ul>\n";
      },
      [](const Table& table) { return table_html(table); },
      [](const Figure& figure) {
        return fmt::format("<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n",
                           write_html_panels(figure.get()), escape_markup(figure.get().caption));
      }};
  for (const Block& block : document.blocks) html += std::visit(write, block);
  return html;
}

}  // namespace

std::string write_html(const Document& document) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<meta name=\"color-scheme\" content=\"light dark\">\n"
      "<title>{}</title>\n<style>{}</style>\n</head>\n<body "
      "class=\"imexlab\">\n{}</body>\n</html>\n",
      escape_markup(document.title), report_style, body_html(document));
}

std::string write_html_fragment(const Document& document) {
  return fmt::format(
      "<style>{}</style>\n<div class=\"imexlab tex2jax_ignore mathjax_ignore\">\n{}</div>\n",
      report_style, body_html(document));
}

}  // namespace imexlab::detail
