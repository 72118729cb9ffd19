// `check` of a family for people: what holds for all values, what is left, and where that is met.
#include "imexlab/detail/family_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "check_report.hpp"
#include "family/equations.hpp"
#include "family/family_json.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// Such as B₂₁, or B₁₀˒₁ where digits alone would be ambiguous.
std::string entry_symbol(const std::string& letter, std::size_t i, std::size_t j) {
  return letter + lowered_digits(static_cast<int>(i) + 1) + (i > 8 || j > 8 ? "˒" : "") +
         lowered_digits(static_cast<int>(j) + 1);
}

/// The entries that are not zero, in the first so many columns.
void add_entries(Equations& equations, const FormulaTableau& tableau, const std::string& matrix,
                 const std::string& weights, std::size_t columns) {
  for (std::size_t i = 0; i <= tableau.A.size(); ++i) {
    const bool last = i == tableau.A.size();
    for (std::size_t j = 0; j < columns; ++j) {
      const RationalFormula& x = last ? tableau.b[j] : tableau.A[i][j];
      if (x.is_zero()) continue;
      equations.add(
          last ? weights + lowered_digits(static_cast<int>(j) + 1) : entry_symbol(matrix, i, j), x);
    }
  }
}

List family_summary(const FamilyResult& r) {
  const std::string kind = !r.tableau.is_pair() ? fmt::format("{} methods", part_name(r.tableau, 0))
                           : !r.type            ? "pairs"
                           : *r.type == SchemeType::other
                               ? "pairs of neither type"
                               : "pairs of type " + to_string(*r.type) + " for general values";
  const char* accuracy = r.globally_stiffly_accurate.value_or(false)
                             ? ", all globally stiffly accurate"
                         : r.stiffly_accurate && r.tableau.implicit_part ? ", all stiffly accurate"
                                                                         : "";
  List list{{r.tableau.is_runge_kutta()
                 ? fmt::format("A family of {}-stage {}{}.", r.tableau.stages(), kind, accuracy)
                 : fmt::format("Each member is a {} of {}.", form_of(r.tableau).title,
                               size_text(r.tableau))}};
  if (r.embedded)
    list.items.push_back(
        fmt::format("The embedding has at least order {} for all values.", r.embedded->value));
  if (r.tableau.implicit_part && r.stability && r.stability->a_stable) {
    const std::string parameter = FormulaWriter(r.variables, Notation::unicode).variable(0);
    list.items.push_back(fmt::format("A-stable for {}. L-stable for {}.",
                                     describe(*r.stability->a_stable, parameter),
                                     describe(*r.stability->l_stable, parameter)));
  }
  if (r.limit && r.limit->order)
    list.items.push_back(fmt::format(
        "Navier–Stokes limit: order {} for general values. A special member may have another.",
        r.limit->order->value));
  list.items.push_back(fmt::format("For the verdict on a member, add --set {}=VALUE{}.",
                                   r.variables[0], r.variables.size() > 2 ? ",…" : ""));
  for (const std::string& omission : r.omissions)
    list.items.push_back("Not computed: " + omission + ".");
  return list;
}

/// `caption` ends where the order follows.
void add_conditions(Document& document, const FamilyResult& r, const FamilyOrder& order,
                    const std::string& caption) {
  for (int k = 1; k <= order.target; ++k) {
    Equations equations(r.variables);
    for (const FamilyCondition& condition : order.conditions) {
      if (condition.order == k) equations.add(condition);
    }
    equations.write(
        document,
        fmt::format("{} {} needs these{} to vanish", caption, k,
                    order.conditions.empty() || order.conditions[0].order == k ? "" : " too"));
  }
}

void add_solutions(Document& document, const FamilyResult& r, const FamilySolutions& solutions) {
  const bool has_poles = std::any_of(r.degeneracies.begin(), r.degeneracies.end(),
                                     [](const Degeneracy& x) { return x.undefined; });
  for (const Subfamily& subfamily : solutions.subfamilies) {
    Equations equations(r.variables);
    for (const Equation& equation : subfamily.equations) equations.add(equation);
    const int free = subfamily.dimension.value_or(0);
    const std::string size =
        free > 0 ? fmt::format(" with {} free parameter{}", free, free > 1 ? "s" : "") : "";
    equations.write(document, fmt::format("They hold on a family{}, where{}", size,
                                          has_poles ? " no denominator vanishes and" : ""));
  }
  Equations members(r.variables);
  for (const FamilyMember& member : solutions.members) {
    const Stability& s = member.stability;
    const std::string stability =
        r.tableau.implicit_part
            ? fmt::format("{}, R(∞) = {}", stability_name(s),
                          s.l_stable ? "0" : replace_all(brief(s.at_infinity, 4), "-", "−"))
            : fmt::format("stable on the real axis down to −{}", brief(s.real_interval, 4));
    members.add(
        member.values,
        fmt::format("order {}{}{}", member.order, member.exact ? "" : " to rounding",
                    r.tableau.is_runge_kutta() ? ", " + stability
                                               : (member.converges ? "" : ", not zero-stable")));
  }
  members.write(document,
                solutions.subfamilies.empty() ? "The real solutions" : "The other real solutions");
}

void add_degeneracies(Document& document, const FamilyResult& r) {
  for (const bool undefined : {true, false}) {
    Equations equations(r.variables);
    for (const Degeneracy& x : r.degeneracies) {
      if (x.undefined != undefined) continue;
      std::vector<std::string> places = x.places;
      if (places.size() > 4) {
        places.resize(3);
        places.push_back(fmt::format("and {} more", x.places.size() - 3));
      }
      equations.add(x.factor, "in " + join(places, ", "));
    }
    equations.write(
        document,
        undefined ? "A denominator vanishes, and there is no member, where"
                  : "A diagonal entry or a determinant vanishes, which may change the type, where");
  }
}

void add_family_stability(Document& document, const FamilyResult& r,
                          const FamilyStability& stability) {
  Equations equations(r.variables);
  equations.add("R(" + r.variables.back() + ")", stability.function);
  if (stability.at_infinity) equations.add("R(∞)", *stability.at_infinity);
  equations.write(
      document,
      fmt::format("The stability function{}{}", r.tableau.is_pair() ? " of the implicit part" : "",
                  stability.at_infinity ? "" : ", which is unbounded for general values"));
  if (!stability.a_stable) return;
  Equations ends(r.variables);
  for (const ParameterInterval& interval : *stability.a_stable) {
    const bool single = interval.from && interval.to && interval.from->value == interval.to->value;
    if (interval.from) ends.add({*interval.from}, single ? "a single value" : "a lower end");
    if (interval.to && !single) ends.add({*interval.to}, "an upper end");
  }
  const auto is_cut_short = [](const ParameterInterval& x) {
    return (x.from && brief(*x.from).ends_with("…")) || (x.to && brief(*x.to).ends_with("…"));
  };
  if (std::any_of(stability.a_stable->begin(), stability.a_stable->end(), is_cut_short))
    ends.write(document, "The ends of the intervals of A-stability");
}

void add_family_limit(Document& document, const FamilyResult& r, const FamilyLimit& limit) {
  const std::size_t s = limit.full.b.size();
  Equations residuals(r.variables);
  for (std::size_t k = 0; k < limit.type_ii_residuals.size(); ++k)
    residuals.add("r" + lowered_digits(static_cast<int>(k) + 2), limit.type_ii_residuals[k]);
  residuals.write(document,
                  fmt::format("The type II conditions {}; the residuals of ẪÂ⁻¹a = ã by stage, "
                              "with the weights as stage {}",
                              limit.type_ii_hold ? "hold for all values at which they are defined"
                                                 : "fail for general values",
                              s + 1));
  Equations full(r.variables);
  add_entries(full, limit.full, "B", "ω", s);
  full.write(document,
             "B and ω, the matrix and the weights of the viscous terms, without their zeros");
  Equations theorem(r.variables);
  for (std::size_t i = 1; i <= s && !limit.type_ii_hold; ++i) {
    theorem.add(i < s ? entry_symbol("B", i, 0) : "ω₁",
                i < s ? limit.as_in_theorem.A[i][0] : limit.as_in_theorem.b[0]);
  }
  theorem.write(document,
                "Boscarino and Cho simplify the first column by the type II conditions. Their "
                "formula gives instead");
  if (limit.order) add_conditions(document, r, *limit.order, "Limit order");
  Equations curvature(r.variables);
  curvature.add(*r.type == SchemeType::I ? "b\u0303ᵀA⁻¹c\u0303²" : "b\u0303ᵀÂ⁻¹c\u0303²",
                limit.curvature);
  curvature.write(document,
                  "Where the velocity varies, second order in the limit also needs this to be 1");
}

void add_family_uniform_order(Document& document, const FamilyResult& r,
                              const FamilyUniformOrder& uniform) {
  document.add(Paragraph{fmt::format(
      "A member has a uniform order only if |R| ≤ 1 on the negative real axis, R(∞) ≠ 1 and its "
      "stages stay "
      "bounded, and never one above its classical order. Apart from that, the conditions hold for "
      "all values up "
      "to order {} in the whole solution{}. Each is the last entry of an error vector, or the "
      "coefficient "
      "[zᵏ] in its "
      "numerator, with z = Δt/ε.",
      uniform.state.value,
      uniform.slow ? fmt::format(" and {} in the non-stiff variables", uniform.slow->value) : "")});
  add_conditions(document, r, uniform.state, "Uniform order");
  if (uniform.slow)
    add_conditions(document, r, *uniform.slow,
                   "With one order less in the whole solution, the non-stiff variables' order");
  if (!uniform.any_data) return;
  document.add(Paragraph{fmt::format(
      "From any data, a member also needs |R(∞)| < 1 and the conditions of an initial layer, which "
      "hold for all values up to order {}. From a Maxwellian it needs them to one order less, and "
      "from M + εf₁ to two less. {}",
      uniform.any_data->value, layer_notation())});
  add_conditions(document, r, *uniform.any_data, "From any data, uniform order");
  if (const auto& varying = uniform.any_data_varying_rate; varying && varying->target > 2)
    add_conditions(document, r, *varying, "From any data at a varying rate, uniform order");
}

/// As a table if its rows fit a line, and otherwise entry by entry.
void add_family_part(Document& document, const FamilyResult& r, std::size_t part) {
  constexpr std::size_t widest_table = 90;
  const FormulaTableau& tableau = r.parts[part];
  const std::size_t s = tableau.b.size();
  const std::string caption = fmt::format("The {} {}", part_name(r.tableau, static_cast<int>(part)),
                                          r.tableau.is_pair() ? "part" : "method");
  const FormulaWriter write(r.variables, Notation::unicode);
  Table table{caption, {""}, std::vector<std::vector<TableCell>>(s + 1)};
  for (std::size_t i = 0; i <= s; ++i)
    table.rows[i].emplace_back(i < s ? fmt::format("A {}", i + 1) : "b");
  std::size_t width = 0;
  for (std::size_t j = 0; j < s; ++j) {
    table.header.push_back(std::to_string(j + 1));
    std::size_t widest = 0;
    for (std::size_t i = 0; i <= s; ++i) {
      table.rows[i].emplace_back(write(i < s ? tableau.A[i][j] : tableau.b[j]));
      widest = std::max(widest, display_width(table.rows[i].back().text));
    }
    width += widest + 2;
  }
  if (width <= widest_table) return document.add(table);
  const std::string tilde = r.parts.size() == 2 && part == 0 ? "\u0303" : "";
  Equations entries(r.variables);
  add_entries(entries, tableau, "a" + tilde, "b" + tilde, s);
  entries.write(document, caption + ", without its zeros");
}

void add_family_blocks(Document& document, const FamilyResult& r) {
  Equations equations(r.variables);
  for (const Entry& entry : entries(r.tableau)) {
    if (entry.kind != Entry::Kind::A && entry.kind != Entry::Kind::b) continue;
    const FormulaTableau& part = r.parts[entry.part];
    const RationalFormula& x =
        entry.kind == Entry::Kind::A ? part.A[entry.row][entry.column] : part.b[entry.row];
    if (!x.is_zero()) equations.add(entry_name(r.tableau, entry), x);
  }
  equations.write(document, "The method, without its zeros");
}

void add_family(Document& document, const FamilyResult& r, const std::string& figure_key) {
  document.add(family_summary(r));
  add_warnings(document, r.warnings);
  if (!r.tableau.inferences.empty())
    document.add(Paragraph{"Inferred: " + join(r.tableau.inferences, "; ") + "."});

  document.add(Heading{3, "Order"});
  Equations nodes(r.variables);
  for (const FamilyCondition& condition : r.node_conditions) nodes.add(condition);
  nodes.write(document, "The rows sum to the given nodes only where these vanish");
  add_conditions(document, r, r.order, "Order");
  if (r.embedded && r.embedded->value < r.tableau.embedded_order.value_or(1))
    add_conditions(document, r, *r.embedded, "For the embedding, order");
  if (r.solutions) add_solutions(document, r, *r.solutions);
  add_degeneracies(document, r);
  if (!r.notation.empty()) document.add(Paragraph{r.notation});

  if (r.stability) {
    document.add(Heading{3, "Stability"});
    add_family_stability(document, r, *r.stability);
  }
  if (r.tableau.parameters.free.size() == 1) {
    document.add(std::async(std::launch::deferred, [r, figure_key] {
                   Plot plot = family_plot(r);
                   plot.key = figure_key;
                   return plot;
                 }).share());
  }
  if (r.limit) {
    document.add(Heading{3, "Navier–Stokes limit"});
    add_family_limit(document, r, *r.limit);
  }
  if (r.uniform_order) {
    document.add(Heading{3, "Uniform order"});
    add_family_uniform_order(document, r, *r.uniform_order);
  }

  document.add(Heading{3, "The tableau as it was read"});
  for (std::size_t k = 0; k < parts(r.tableau).size(); ++k) add_family_part(document, r, k);
  if (!r.tableau.is_runge_kutta()) add_family_blocks(document, r);
  if (!r.tableau.source.empty()) document.add(Paragraph{"Source: " + r.tableau.source});
}

}  // namespace

Report check_report(const std::vector<SchemeOrFamily>& results, bool details) {
  CheckOptions options;
  Json schemes = Json::array();
  std::vector<CheckSection> sections;
  for (const SchemeOrFamily& result : results) {
    options = std::visit([](const auto& r) { return r.options; }, result);
    if (const auto* family = std::get_if<FamilyResult>(&result)) {
      schemes.push_back(family_json(*family));
      sections.push_back({family->tableau.name, headline(*family),
                          [family](Document& document, const std::string& suffix) {
                            add_family(document, *family, "family" + suffix);
                          }});
    } else {
      schemes.push_back(scheme_json(std::get<CheckResult>(result)));
      sections.push_back(check_section(std::get<CheckResult>(result)));
    }
  }
  Document document = check_document(sections);
  if (!details) document.screen = check_screen(sections);
  return Report(ReportData{"check", check_json(options, schemes), std::move(document)});
}

}  // namespace imexlab::detail
