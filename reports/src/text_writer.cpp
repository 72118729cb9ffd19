#include <algorithm>
#include <numeric>

#include "document.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t page_width = 100;

std::vector<std::string> wrapped(const std::string& text, std::size_t width) {
  const std::string safe = printable(text);
  std::vector<std::string> lines(1);
  for (const std::string_view word : split(safe, ' ')) {
    if (!lines.back().empty() && display_width(lines.back()) + 1 + display_width(word) > width)
      lines.emplace_back();
    lines.back().append(lines.back().empty() ? "" : " ").append(word);
  }
  return lines;
}

std::string underlined(const std::string& text, char mark) {
  const std::string safe = printable(text);
  return safe + "\n" + std::string(std::min(display_width(safe), page_width), mark) + "\n";
}

/// Columns of prose are narrowed, down to a readable width, until the table fits the page.
std::vector<std::size_t> column_widths(const std::vector<std::vector<TableCell>>& rows) {
  std::vector<std::size_t> widths(rows[0].size());
  std::vector<std::size_t> least(widths.size(), 28);
  for (const auto& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) {
      widths[j] = std::max(widths[j], display_width(printable(row[j].text)));
      for (const std::string& word : wrapped(row[j].text, 1))
        least[j] = std::max(least[j], display_width(word));
    }
  }
  for (std::size_t total = std::accumulate(widths.begin(), widths.end(), 2 * widths.size());
       total > page_width; --total) {
    std::size_t widest = 0;
    const auto room = [&](std::size_t j) { return widths[j] > least[j] ? widths[j] : 0; };
    for (std::size_t j = 1; j < widths.size(); ++j) widest = room(j) > room(widest) ? j : widest;
    if (room(widest) == 0) break;
    --widths[widest];
  }
  return widths;
}

std::string table_text(const Table& table) {
  std::vector<std::vector<TableCell>> rows{{table.header.begin(), table.header.end()}};
  rows.insert(rows.end(), table.rows.begin(), table.rows.end());
  const std::vector<std::size_t> widths = column_widths(rows);
  auto& rule = *rows.emplace(rows.begin() + 1);
  std::vector<bool> numeric;
  for (std::size_t j = 0; j < widths.size(); ++j) {
    rule.emplace_back(std::string(widths[j], '-'));
    numeric.push_back(table.is_numeric(j));
  }
  std::string text =
      table.caption.empty() ? "" : join(wrapped(table.caption + ":", page_width), "\n") + "\n";
  for (const auto& row : rows) {
    std::vector<std::vector<std::string>> cells;
    std::size_t height = 1;
    for (std::size_t j = 0; j < row.size(); ++j)
      height = std::max(height, cells.emplace_back(wrapped(row[j].text, widths[j])).size());
    for (std::size_t k = 0; k < height; ++k) {
      std::string line;
      for (std::size_t j = 0; j < row.size(); ++j) {
        const std::string piece = k < cells[j].size() ? cells[j][k] : "";
        const std::string padding(widths[j] - display_width(piece), ' ');
        line.append("  ").append(numeric[j] ? padding + piece : piece + padding);
      }
      text += line.erase(line.find_last_not_of(' ') + 1) + "\n";
    }
  }
  return text;
}

}  // namespace

std::string write_text(const Document& document) {
  std::vector<std::string> parts{underlined(document.title, '=')};
  const Overloaded write{[](const Heading& heading) {
                           if (heading.of_figures) return std::string();
                           return underlined(heading.text, heading.level == 2 ? '=' : '-');
                         },
                         [](const Paragraph& paragraph) {
                           return join(wrapped(paragraph.text, page_width), "\n") + "\n";
                         },
                         [](const List& list) {
                           std::string text;
                           for (const std::string& item : list.items)
                             text += "- " + join(wrapped(item, page_width - 2), "\n  ") + "\n";
                           return text;
                         },
                         [](const Table& table) {
                           std::vector<std::string> pieces;
                           for (const Table& piece : table.pieces())
                             pieces.push_back(table_text(piece));
                           return join(pieces, "\n");
                         },
                         [](const Figure&) { return std::string(); }};
  for (const Block& block : document.screen.empty() ? document.blocks : document.screen)
    parts.push_back(std::visit(write, block));
  std::erase(parts, "");
  return join(parts, "\n");
}

}  // namespace imexlab::detail
