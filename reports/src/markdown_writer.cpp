#include <fmt/format.h>

#include "document.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// Only what could act as markup where it stands is escaped, so that the source stays readable.
std::string escaped(const std::string& raw) {
  const std::string text = " " + std::string(trim(printable(raw))) + " ";
  const std::size_t first = text.find_first_not_of(" 0123456789");
  std::string result;
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    const char c = text[i];
    const char next = text[i + 1];
    const bool opens_block =
        i == first && (i == 1 ? contains("-+", text.substr(i, 1)) && !is_digit(next)
                              : (c == '.' || c == ')') && next == ' ');
    const bool marks = contains("\\`*|~$#", text.substr(i, 1)) ||
                       (c == '_' && !(is_word(text[i - 1]) && is_word(next))) ||
                       (c == '(' && text[i - 1] == ']') ||
                       (c == '[' && (i == 1 || text[i - 1] == '!')) || (c == ':' && next == '/');
    if (c == '<' || c == '>' || c == '&') {
      result += escape_markup(std::string(1, c));
    } else {
      result.append(opens_block || marks ? "\\" : "").push_back(c);
    }
  }
  return result;
}

std::string table_markdown(const Table& table) {
  std::string header = "|";
  std::string rule = "|";
  for (std::size_t j = 0; j < table.header.size(); ++j) {
    header += " " + escaped(table.header[j]) + " |";
    rule += table.is_numeric(j) ? "--:|" : "---|";
  }
  std::string text =
      (table.caption.empty() ? "" : escaped(table.caption) + ":\n\n") + header + "\n" + rule + "\n";
  for (const auto& row : table.rows) {
    text += "|";
    for (const TableCell& cell : row) {
      const std::string shown = cell.link.empty()
                                    ? escaped(cell.text)
                                    : fmt::format("[{}](#{})", escaped(cell.text), cell.link);
      text += cell.tone == Tone::bad ? " **" + shown + "** |" : " " + shown + " |";
    }
    text += "\n";
  }
  return text;
}

}  // namespace

std::string write_markdown(const Document& document, bool figure_files) {
  std::vector<std::string> parts{"# " + escaped(document.title) + "\n"};
  const Overloaded write{
      [&](const Heading& heading) {
        if (heading.of_figures && !figure_files) return std::string();
        const std::string anchor =
            heading.anchor.empty() ? "" : fmt::format("<a id=\"{}\"></a>\n\n", heading.anchor);
        return fmt::format("{}{} {}\n", anchor, std::string(heading.level, '#'),
                           escaped(heading.text));
      },
      [](const Paragraph& paragraph) {
        return fmt::format("{0}{1}{0}\n", paragraph.tone == Tone::plain ? "" : "**",
                           escaped(paragraph.text));
      },
      [](const List& list) {
        std::string text;
        for (const std::string& item : list.items) text += "- " + escaped(item) + "\n";
        return text;
      },
      [](const Table& table) { return table_markdown(table); },
      [&](const Figure& figure) -> std::string {
        if (!figure_files) return "";
        return fmt::format("![{0}]({0}.svg)\n\n{1} ([data]({0}.csv))\n", figure.get().key,
                           escaped(figure.get().caption));
      }};
  for (const Block& block : document.blocks) parts.push_back(std::visit(write, block));
  std::erase(parts, "");
  return join(parts, "\n");
}

}  // namespace imexlab::detail
