// `check` for people: the verdict and its summary, then the detail.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "check_report.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/stability_regions.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "report_data.hpp"

namespace imexlab {
namespace detail {
namespace {

/// Larger matrices are left to the JSON report.
constexpr int most_stages_shown = 12;

constexpr std::size_t most_suspects_on_screen = 4;

void add_uniform_orders(Document& document, const UniformOrder& order) {
  Table table{"Uniform order of the whole solution, by initial data",
              {"Collision rate", "Settled", "M + εf₁", "Maxwellian M", "Any data"}};
  for (const auto& [rate, from] :
       {std::pair{"constant", order.constant_rate}, {"varying", order.varying_rate}}) {
    table.rows.push_back({rate, std::to_string(order.state), std::to_string(from.chapman_enskog),
                          std::to_string(from.maxwellian),
                          from.any_data ? std::to_string(*from.any_data) : "none"});
  }
  document.add(table);
  document.add(Paragraph{
      "Settled data has no initial layer. The Maxwellian M is local equilibrium, which leaves a "
      "layer of size ε. M + εf₁ adds the Chapman–Enskog term, and leaves one of size ε²."});
  if (order.constant_rate.any_data > 1) {
    document.add(
        Paragraph{"The order from any data needs an explicit term that is linear in the stiff "
                  "variables, with constant coefficients, as transport is."});
  }
}

/// With `likeliest_only`, all those of rank 1, and the next ones while there is room.
void add_suspects(Document& document, const CheckResult& r, bool likeliest_only) {
  const auto& source = r.tableau.stored_form;
  if (r.suspects.empty() && !r.passed() &&
      (!source || (source->faults.empty() && source->cause.empty())))
    document.add(Paragraph{"No change of one or two entries, and no swap or shift, mends it."});
  // Where the cause is known, such as integer division, a changed entry would only hide it.
  if (r.suspects.empty() || (source && !source->cause.empty())) return;
  Table table{"Changes that mend it, each checked, the likeliest first",
              {"Rank", "Entry", "Written", "Suggested", "Order then", "Why that value"}};
  List lines;
  for (const Suspect& s : r.suspects) {
    if (likeliest_only && s.rank > 1 && table.rows.size() >= most_suspects_on_screen) break;
    table.rows.push_back({std::to_string(s.rank) + (s.tied ? ", tied" : ""),
                          full_name(s.part, s.entry) + (s.origin ? ", " + s.origin->name : ""),
                          s.written, s.suggestion.written, std::to_string(s.order), s.basis});
    if (s.rank > 1 || !s.origin) continue;
    const std::string line = fmt::format("Line {}: {}", s.origin->line, trim(s.origin->text));
    if (std::find(lines.items.begin(), lines.items.end(), line) == lines.items.end())
      lines.items.push_back(line);
  }
  document.add(table);
  if (!lines.items.empty()) document.add(lines);
}

void add_orders(Document& document, const CheckResult& r) {
  const std::string rule = r.options.tolerance ? "at the tolerance " + brief(r.tolerance, 2)
                                               : "within the rounding of the entries";
  Table table{"Order, " + (r.options.strict ? "accepting only exact zeros" : rule),
              {"Of", "Order", "Holds", "Conditions", "Largest residual", "Leading error norm"}};
  const auto add = [&](const std::string& name, const std::optional<OrderResult>& order) {
    if (!order) return;
    table.rows.push_back({name, std::to_string(order->value),
                          order->value > 0 ? exactness(*order) : "",
                          std::to_string(order->conditions), brief(order->max_residual, 2),
                          order->error_norm ? brief(*order->error_norm, 4) : ""});
  };
  add(r.tableau.is_pair() ? "the pair" : "the method", r.order);
  add("its embedding", r.embedded);
  add("its dense output", r.dense);
  for (const PartResult& part : r.parts) {
    if (!r.tableau.is_pair()) break;
    add(part.part + " part", part.order);
    add("its embedding", part.embedded);
  }
  document.add(table);
  const auto add_failures = [&](const char* what, const std::optional<OrderResult>& order,
                                const std::optional<int>& claimed, bool suspect) {
    if (!order || order->failed.empty()) return;
    const bool fails = suspect || order->value < std::max(claimed.value_or(1), 1);
    if (!fails && what != std::string_view("it")) return;
    document.add(
        fails ? failure_table(fmt::format("Conditions that {} fails", what), *order, 12)
              : failure_table(fmt::format("Leading error terms, which would vanish at order {}",
                                          order->value + 1),
                              *order, 3, "Term"));
  };
  add_failures("it", r.order, r.claim_met_by ? std::nullopt : r.tableau.order,
               !r.suspects.empty() && r.suspects[0].order > r.order.value);
  add_failures("the embedding", r.embedded, r.tableau.embedded_order, false);
  add_failures("the dense output", r.dense, r.tableau.dense_order, false);
  if (!r.notation.empty()) document.add(Paragraph{r.notation});
}

Table part_table(const CheckResult& r) {
  Table table{"Each part on its own",
              {""},
              {{"Stability"},
               {"R(∞)"},
               {"Unstable on the negative real axis"},
               {"Real stability interval"},
               {"Imaginary stability interval"},
               {"Stage order"},
               {"SSP coefficient"}}};
  for (const PartResult& part : r.parts) {
    const Stability& s = part.stability;
    table.header.push_back(part.part);
    const std::array cells{
        stability_name(s),
        brief(s.at_infinity, 4),
        s.unstable_real_intervals.empty() ? "nowhere" : describe(s.unstable_real_intervals),
        brief(s.real_interval, 5),
        brief(s.imaginary_interval, 5),
        std::to_string(part.stage_order),
        brief(part.ssp_coefficient, 5)};
    for (std::size_t k = 0; k < cells.size(); ++k) table.rows[k].emplace_back(cells[k]);
  }
  return table;
}

std::vector<TableCell> number_row(const std::string& label, const std::vector<Number>& numbers) {
  std::vector<TableCell> row{label};
  for (const Number& x : numbers)
    row.emplace_back(x.text().size() <= 13 ? x.text() : brief(x.value(), 6));
  return row;
}

Table numbered_table(std::string caption, std::string corner, int first, int last) {
  Table table{std::move(caption), {std::move(corner)}};
  for (int k = first; k <= last; ++k) table.header.push_back(std::to_string(k));
  return table;
}

void add_limit(Document& document, const CheckResult& r, const LimitScheme& limit) {
  const int s = r.tableau.stages();
  if (s > most_stages_shown)
    return document.add(Paragraph{"The type II conditions, B and ω are in the JSON report."});
  if (const auto& conditions = r.type_ii_conditions) {
    Table table = numbered_table(fmt::format("The type II conditions {}; residuals of ẪÂ⁻¹a = ã",
                                             conditions->hold ? "hold" : "do not hold"),
                                 "Stage", 2, s);
    table.header.emplace_back("weights");
    std::vector<Number> residuals = conditions->stage_residuals;
    residuals.push_back(conditions->weight_residual);
    table.rows = {number_row("Residual", residuals)};
    document.add(table);
  }
  const bool same =
      limit.full.B == limit.as_in_theorem.B && limit.full.omega == limit.as_in_theorem.omega;
  std::string explanation =
      "B and ω are the matrix and the weights with which a step applies the viscous terms as ε → "
      "0.";
  if (!same) {
    explanation +=
        " Boscarino and Cho (arXiv:2411.09504) simplify their first column by the type II "
        "conditions. This pair misses those, so their formula gives the last column instead.";
  }
  document.add(Paragraph{explanation});
  Table table = numbered_table("B and ω", "", 1, s);
  if (!same) table.header.emplace_back("1, simplified");
  for (int i = 0; i <= s; ++i) {
    std::vector<Number> row = i < s ? limit.full.B[i] : limit.full.omega;
    if (!same) row.push_back(i < s ? limit.as_in_theorem.B[i][0] : limit.as_in_theorem.omega[0]);
    table.rows.push_back(number_row(i < s ? fmt::format("B {}", i + 1) : "ω", row));
  }
  document.add(table);
}

void add_scheme(Document& document, const CheckResult& r, const std::string& suffix) {
  add_summary(document, r);
  add_suspects(document, r, false);
  add_tableau(document, r);
  add_orders(document, r);
  if (r.tableau.is_runge_kutta()) {
    document.add(part_table(r));
    document.add(std::async(std::launch::deferred, [r, suffix] {
                   Plot plot = stability_regions(r);
                   plot.key += suffix;
                   return plot;
                 }).share());
  }
  if (const List stiff{stiff_properties(r)}; !stiff.items.empty()) {
    document.add(Heading{3, "On stiff problems"});
    document.add(stiff);
  }
  if (r.uniform_order) add_uniform_orders(document, *r.uniform_order);
  if (r.monotonicity && !r.monotonicity->corners.empty()) {
    Plot plot = monotonicity_plot(*r.monotonicity);
    plot.key += suffix;
    document.add(figure(std::move(plot)));
  }
  if (r.limit) add_limit(document, r, *r.limit);
  if (!r.tableau.source.empty()) document.add(Paragraph{"Source: " + r.tableau.source});
}

std::string title_of(const CheckSection& section) {
  return section.name.empty() ? "Unnamed scheme" : section.name;
}

Document schemes_document(const std::vector<CheckResult>& results) {
  std::vector<CheckSection> sections;
  std::transform(results.begin(), results.end(), std::back_inserter(sections), check_section);
  return check_document(sections);
}

}  // namespace

Paragraph verdict(const Headline& line) {
  return {line.text,
          std::array{Tone::good, Tone::doubtful, Tone::bad}[static_cast<std::size_t>(line.level)]};
}

Table failure_table(const std::string& caption, const OrderResult& order, std::size_t most,
                    const char* column) {
  const std::size_t shown = std::min(order.failed.size(), most);
  Table table{fmt::format("{} ({} of {})", caption, shown, order.failed_count), {"Order", column}};
  for (std::size_t k = 0; k < shown; ++k)
    table.rows.push_back({std::to_string(order.failed[k].order), describe(order.failed[k])});
  return table;
}

CheckSection check_section(const CheckResult& result) {
  return {result.tableau.name, headline(result),
          [&result](Document& document, const std::string& suffix) {
            add_scheme(document, result, suffix);
          },
          [&result](Document& document) {
            add_summary(document, result);
            add_suspects(document, result, true);
            document.add(Paragraph{advice(result)});
          }};
}

Document check_document(const std::vector<CheckSection>& sections) {
  const bool single = sections.size() == 1;
  Document document{single ? title_of(sections[0])
                           : fmt::format("Check of {} schemes", sections.size())};
  if (!single) {
    Table overview{"", {"Scheme", "Verdict"}};
    for (std::size_t k = 0; k < sections.size(); ++k) {
      const Paragraph line = verdict(sections[k].verdict);
      overview.rows.push_back(
          {{title_of(sections[k]), Tone::plain, fmt::format("scheme-{}", k + 1)},
           {line.text, line.tone}});
    }
    document.add(overview);
  }
  for (std::size_t k = 0; k < sections.size(); ++k) {
    if (!single) document.add(Heading{2, title_of(sections[k]), fmt::format("scheme-{}", k + 1)});
    document.add(verdict(sections[k].verdict));
    sections[k].add_details(document, single ? "" : fmt::format("-{}", k + 1));
  }
  return document;
}

std::vector<Block> check_screen(std::vector<CheckSection> sections) {
  bool shortened = false;
  for (CheckSection& section : sections) {
    if (!section.add_screen) continue;
    section.add_details = [add = section.add_screen](Document& document, const std::string&) {
      add(document);
    };
    shortened = true;
  }
  if (!shortened) return {};
  Document screen = check_document(sections);
  screen.add(
      Paragraph{"Add --details for the tableau as it was read, and all the figures behind this."});
  return std::move(screen.blocks);
}

std::string size_text(const Tableau& tableau) {
  const bool has_steps = tableau.method_class == "multistep";
  const int count = tableau.stages() - (has_steps ? 1 : 0);
  return fmt::format("{} {}{}", count, has_steps ? "step" : "stage", count == 1 ? "" : "s");
}

std::string stability_name(const Stability& s) {
  if (s.a_stable) return s.l_stable ? "L-stable" : "A-stable";
  return "not A-stable";
}

}  // namespace detail

Report::Report(const CheckResult& result) : Report(std::vector{result}) {}

Report::Report(const std::vector<CheckResult>& results)
    : Report(detail::ReportData{"check", detail::check_json(results),
                                detail::schemes_document(results)}) {}

}  // namespace imexlab
