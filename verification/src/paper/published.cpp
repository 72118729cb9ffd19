#include "paper/published.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

constexpr std::array<std::string_view, 2> printed_tables[]{
#include "published.inc"
};

int count(const std::vector<ComparedCell>& cells, std::string_view verdict) {
  return static_cast<int>(std::count_if(cells.begin(), cells.end(), [&](const ComparedCell& cell) {
    return cell.verdict() == verdict;
  }));
}

}  // namespace

std::string ComparedCell::verdict() const {
  if (!row.error) return "unstable";
  const double ratio = *row.error / published;
  if (std::abs(ratio - 1) <= 0.1) return "agrees";
  return ratio >= 0.5 && ratio <= 2 ? "near" : "differs";
}

std::vector<ComparedCell> beside_published(const std::string& table, const StudyResult& result) {
  std::map<std::tuple<std::string, double, int>, std::pair<double, std::optional<double>>> printed;
  for (const auto& [name, text] : printed_tables) {
    for (const std::string_view line : split(name == table ? text : "", '\n')) {
      const auto cells = split(line, ',');  // scheme, eps, coarse, fine, error, order
      if (cells.size() != 6 || cells[0] == "scheme" || line.starts_with('#')) continue;
      printed[{std::string(cells[0]), parse_number(cells[1]), parse_integer(cells[2])}] = {
          parse_number(cells[4]),
          cells[5].empty() ? std::nullopt : std::optional(parse_number(cells[5]))};
    }
  }
  std::vector<ComparedCell> compared;
  for (const Measurement& one : result.measurements) {
    for (const ErrorSeries& series : one[result.quantity].series) {
      for (const ConvergenceRow& row : series.rows) {
        const auto found = printed.find({one.scheme, series.eps, row.coarse});
        if (found == printed.end()) continue;
        compared.push_back(
            {one.scheme, one.title, series.eps, row, found->second.first, found->second.second});
      }
    }
  }
  return compared;
}

Dataset cell_dataset(std::string key, std::string caption, const std::vector<ComparedCell>& cells) {
  using enum Column::Kind;
  Dataset dataset{std::move(key),
                  std::move(caption),
                  {{"scheme", "Scheme", heading},
                   {"eps", "ε"},
                   {"coarse", "Coarse"},
                   {"fine", "Fine"},
                   {"error", "Error", error},
                   {"order", "Order", order},
                   {"published", "Printed", error},
                   {"published_order", "Order", order},
                   {"verdict", "Verdict"},
                   {"status", "Status"},
                   {"reason", "Reason", note}}};
  for (const ComparedCell& cell : cells) {
    const ConvergenceRow& row = cell.row;
    dataset.rows.push_back(
        {cell.scheme, cell.eps, row.coarse, row.fine, value_of(row.error), value_of(row.order),
         cell.published, value_of(cell.published_order), cell.verdict(), to_string(row.status),
         row.reason.empty()
             ? Value()
             : fmt::format("Unstable for ε = {}: {}.", brief(cell.eps), row.reason)});
  }
  return dataset;
}

std::string tally(const std::vector<ComparedCell>& cells) {
  std::string text = fmt::format("{} of {} cells agree", count(cells, "agrees"), cells.size());
  for (const auto& [verdict, words] :
       {std::pair{"near", "near"}, {"differs", "further off"}, {"unstable", "unstable"}}) {
    if (const int n = count(cells, verdict))
      text += fmt::format(", {} {} {}", n, n == 1 ? "is" : "are", words);
  }
  return text;
}

Claim table_claim(const std::string& table, const std::vector<ComparedCell>& cells) {
  const int agreeing = count(cells, "agrees");
  const int total = static_cast<int>(cells.size());
  return {table + " follows from its stated settings.",
          verdict_of(2 * agreeing < total ? 0 : agreeing, total), tally(cells) + "."};
}

Plot cell_plot(std::string key, const std::vector<ComparedCell>& cells) {
  Plot plot{std::move(key),
            "Relative L1 error in ρ. Lines are ours, and points are the printed values.",
            {},
            "computed here",
            "printed in the paper"};
  for (auto first = cells.begin(); first != cells.end();) {
    const auto last = std::find_if(first, cells.end(), [&](const ComparedCell& c) {
      return c.scheme != first->scheme || c.eps != first->eps;
    });
    if (plot.panels.empty() || plot.panels.back().title != first->title) {
      plot.panels.push_back(
          {first->title,
           {"nodes in x of the coarser grid", true},
           {"relative L1 error in ρ", true},
           {reference_slope(first->row.coarse,
                            3 * std::max(first->published, first->row.error.value_or(0)),
                            (last - 1)->row.coarse, -3)}});
    }
    Curve ours{"ε = " + power_of_ten(first->eps)};
    Curve printed{ours.label, {}, {}, Curve::Kind::points};
    for (; first != last; ++first) {
      ours.x.push_back(first->row.coarse);
      ours.y.push_back(first->row.error.value_or(NAN));
      printed.y.push_back(first->published);
    }
    plot.panels.back().x.ticks = printed.x = ours.x;
    plot.panels.back().curves.insert(plot.panels.back().curves.end(), {ours, printed});
  }
  return plot;
}

double least_order(const std::vector<ComparedCell>& cells, const std::string& scheme, double eps) {
  double least = NAN;
  for (const ComparedCell& cell : cells) {
    if (cell.scheme == scheme && (eps < 0 || cell.eps == eps))
      least = std::fmin(least, cell.row.order.value_or(NAN));
  }
  return least;
}

}  // namespace imexlab::detail
