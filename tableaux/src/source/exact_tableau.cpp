#include "source/exact_tableau.hpp"

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/description.hpp"
#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "read/draft.hpp"

namespace imexlab::detail::source {
namespace {

using Coefficients = std::vector<Coefficient>;

/// x + y·z, with the first-order bound on what the rounding of each makes of it.
Coefficient plus_product(const Coefficient& x, const Coefficient& y, const Coefficient& z) {
  if (y.value.is_zero() || z.value.is_zero()) return x;
  if (x.value.is_zero() && y.written == "1") return z;
  Coefficient result(shortened(x.value + y.value * z.value, 4000));
  result.uncertainty = x.uncertainty + y.uncertainty * std::abs(z.value.value()) +
                       z.uncertainty * std::abs(y.value.value());
  return result;
}

/// Turns error weights into embedded ones, which keep their places in the file.
void subtract_from(const Coefficients& weights, Coefficients& errors) {
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const auto origin = errors[i].origin;
    errors[i] = plus_product(weights[i], -1, errors[i]);
    errors[i].origin = origin;
  }
}

template <class Sentence>
void add_new(std::vector<Sentence>& sentences, const std::vector<Sentence>& more) {
  for (const Sentence& sentence : more) {
    if (std::ranges::count(sentences, sentence) == 0) sentences.push_back(sentence);
  }
}

class TableauBuilder {
 public:
  TableauBuilder(const File& file, const Scheme& scheme)
      : exact(file.program.parameters), file_(file), scheme_(scheme) {}

  Tableau build() {
    Tableau tableau{.warnings = scheme_.warnings};
    faults.clear();
    scheme_.parts[0].form != nullptr ? add_blocks(scheme_.parts[0], tableau) : add_parts(tableau);
    for (const std::set<std::string>* doubts : {&exact.doubts, &exact.truncations})
      tableau.warnings.insert(
          tableau.warnings.begin(), doubts->begin(),
          std::next(doubts->begin(), std::min<std::ptrdiff_t>(std::ssize(*doubts), 3)));
    tableau.inferences.insert(tableau.inferences.end(), exact.remarks.begin(), exact.remarks.end());
    settle_claims(tableau);
    exact.parameters.describe(tableau);
    return tableau;
  }

  Coefficient coefficient(const Term& term) {
    if (!term.is_written()) return {};
    const std::string name = entry_name(term, file_.program.language);
    if (term.source == replaced) return replacement;
    const int line = term.source->line;
    Coefficient value = at_place(fmt::format("line {}: {}", line, printable(name)),
                                 [&] { return exact.of(*term.source->scalar); });
    if (line <= std::ssize(file_.lines))
      value.origin = std::make_shared<Origin>(
          Origin{printable(name), line, printable(trim(file_.lines[line - 1]).substr(0, 400))});
    return value;
  }

  ExactValues exact;
  const Value* replaced = nullptr;
  Coefficient replacement;
  std::vector<CodeFault> faults;

 private:
  void add_blocks(const Method& method, Tableau& tableau) {
    tableau.method_class = method.form->method_class;
    for (const auto& [name, rows] : method.blocks) {
      CoefficientBlock block{name, {}};
      for (const Terms& row : rows) block.rows.push_back(vector_of(row));
      if (method.difference_blocks.contains(name))
        subtract_from(find_block(tableau, name.substr(0, name.rfind('_')))->rows[0], block.rows[0]);
      tableau.blocks.push_back(std::move(block));
    }
    describe(method, false, tableau);
  }

  void add_parts(Tableau& tableau) {
    const bool second_is_explicit =
        scheme_.parts.size() == 2 &&
        (!scheme_.parts[0].is_explicit() ||
         (scheme_.parts[1].is_explicit() && scheme_.parts[1].hints.has(explicit_words)));
    for (const Method& method : scheme_.parts) {
      Butcher butcher = butcher_of(method, tableau.warnings);
      const bool is_explicit = scheme_.parts.size() == 1
                                   ? is_lower_triangular(butcher, 0)
                                   : second_is_explicit == (&method != scheme_.parts.data());
      (is_explicit ? tableau.explicit_part : tableau.implicit_part) = std::move(butcher);
      describe(method, is_explicit, tableau);
    }
    const Method& explicit_part = scheme_.parts[second_is_explicit ? 1 : 0];
    if (tableau.is_pair())
      match_parts(tableau, explicit_part, scheme_.parts[second_is_explicit ? 0 : 1]);
    complete_parts(tableau, !second_is_explicit, explicit_part.line);
  }

  Coefficients vector_of(const Terms& terms) {
    Coefficients values;
    for (const Term& term : terms) values.push_back(coefficient(term));
    return values;
  }

  Butcher butcher_of(const Method& method, std::vector<std::string>& warnings) {
    Butcher butcher{{}, vector_of(method.b), vector_of(method.c), vector_of(method.embedding)};
    for (const Terms& row : method.A) butcher.A.push_back(vector_of(row));
    for (const Terms& row : method.dense) butcher.b_dense.push_back(vector_of(row));
    if (method.differences) subtract_from(butcher.b, butcher.b_embedded);
    for (std::size_t i = 0; i < butcher.b.size(); ++i) {
      if (method.c.empty() || method.c[i].source != nullptr) continue;
      for (const Coefficient& a : butcher.A[i]) butcher.c[i] = plus_product(butcher.c[i], 1, a);
      butcher.c[i].origin = nullptr;
    }
    add_new(faults, method.faults);
    check_constants(method, butcher, warnings);
    return butcher;
  }

  /// Reports a weight of the old state yₙ that is not 1. It is not in the tableau, so no order
  /// condition would notice. Such a method has order 0; multiplying b by the result's weight of yₙ
  /// gives the tableau order 0 too.
  void check_constants(const Method& method, Butcher& butcher, std::vector<std::string>& warnings) {
    for (std::size_t i = 0; i < method.constants.size(); ++i) {
      const Term& term = method.constants[i];
      if (term.source != nullptr && term.source->scalar->varies) continue;
      const Coefficient weight = coefficient(term);
      if (std::abs((weight.value - 1).value()) <= std::clamp(20 * weight.uncertainty, 1e-9, 1e-3))
        continue;
      const bool last = i + 1 == method.constants.size();
      add_new(faults, {{std::min(term.is_written() ? term.source->line : method.line,
                                 static_cast<int>(file_.lines.size())),
                        fmt::format("{} has the old state with a weight of {:.10g} instead of 1, "
                                    "so the method does not keep a constant",
                                    last ? "the result" : fmt::format("stage {}", i + 1),
                                    weight.value.value())}});
      const Coefficient factor = coefficient(method.constants.back());
      if (std::abs(sum(method.b) - 1) > 1e-5 || factor.value == 1) return;
      for (Coefficient& b : butcher.b) b = plus_product({}, factor, b);
      warnings.emplace_back(
          "the method has no Butcher tableau; the weights shown include the factor by which a step "
          "multiplies a constant");
      return;
    }
  }

  static void describe(const Method& method, bool is_explicit, Tableau& tableau) {
    add_new(tableau.inferences, method.assumptions);
    add_new(tableau.inferences, method.inferences);
    add_new(tableau.warnings, method.warnings);
    if (method.is_step)
      tableau.inferences.push_back(
          fmt::format("the tableau is what the step at line {} carries out", method.line));
    if (method.form == nullptr &&
        method.hints.has(is_explicit ? "implicit impl im" : "explicit expl ex") &&
        !method.hints.has(is_explicit ? explicit_words : implicit_words) &&
        method.is_explicit() == is_explicit) {
      tableau.warnings.push_back(
          fmt::format("the table at line {} is {} by its structure, whatever its label says",
                      method.line, is_explicit ? "explicit" : "implicit"));
    }
    if (method.order)
      tableau.order = std::min(*method.order, tableau.order.value_or(*method.order));
    if (method.embedded_order && (!method.embedding.empty() || method.form != nullptr))
      tableau.embedded_order =
          std::min(*method.embedded_order, tableau.embedded_order.value_or(*method.embedded_order));
  }

  /// Where a library leaves something out of one part, it takes it from the other.
  static void match_parts(Tableau& tableau, const Method& explicit_part,
                          const Method& implicit_part) {
    Butcher& first = *tableau.explicit_part;
    Butcher& second = *tableau.implicit_part;
    const std::size_t s = std::max(first.b.size(), second.b.size());
    for (Butcher* part : {&first, &second}) {
      if (!explicit_part.open || !implicit_part.open || part->b.size() == s) continue;
      part->A.resize(s);
      for (auto& row : part->A) row.resize(s);
      for (auto* vector : {&part->b, &part->c, &part->b_embedded})
        vector->resize(vector->empty() ? 0 : s);
      part->b_dense.clear();
    }
    if (!explicit_part.group->has_signature) return;
    if (explicit_part.implied) {
      first.b = second.b;
      tableau.inferences.emplace_back(
          "the explicit part has the weights of the implicit one, as in TSARKIMEXRegister");
    }
    if (first.b_embedded.empty()) first.b_embedded = second.b_embedded;
  }

  void settle_claims(Tableau& tableau) const {
    for (std::optional<int>* order : {&tableau.order, &tableau.embedded_order}) {
      if (order->value_or(0) <= max_order(tableau) || scheme_.described != nullptr) continue;
      tableau.warnings.push_back(
          fmt::format("the claimed order {} is above the limit, and is not checked", **order));
      order->reset();
    }
    if (scheme_.described != nullptr) {
      const JsonValue& keys = scheme_.described->keys;
      if (const JsonValue* source = keys.find("source")) tableau.source = source->scalar();
      if (const JsonValue* order = keys.find("dense_order"))
        tableau.dense_order = parse_integer(order->scalar());
    } else if (tableau.order) {
      tableau.inferences.push_back(fmt::format("the code claims order {}", *tableau.order));
    }
  }

  const File& file_;
  const Scheme& scheme_;
};

/// Adds the entries that the file stores in place of Butcher's, and returns their terms.
Terms add_stored_entries(StoredForm& form, const Scheme& scheme, TableauBuilder& builder) {
  Terms sources;
  for (const Method& method : scheme.parts) {
    const auto add = [&](const Terms& terms, StoredForm::Affects affects) {
      for (const Term& term : terms) {
        const Coefficient value = builder.coefficient(term);
        if (!value.origin || std::ranges::count(sources, term.source, &Term::source) > 0) continue;
        const std::string place = term.place2 > 0 ? fmt::format("[{},{}]", term.place, term.place2)
                                                  : fmt::format("[{}]", term.place);
        const std::string name =
            term.binding != nullptr
                ? printable(term.binding->name) + (term.place > 0 ? place : "")
                : (term.source->scalar->text.empty() ? "coefficient" : value.origin->name);
        form.entries.push_back(
            {method.form != nullptr ? "" : (method.is_explicit() ? "explicit" : "implicit"), name,
             value, affects});
        sources.push_back(term);
      }
    };
    add(method.stored, StoredForm::Affects::method);
    if (method.differences && !method.is_step)
      add(method.embedding, StoredForm::Affects::embedding);
    for (const auto& [name, rows] : method.blocks) {
      if (method.difference_blocks.contains(name)) add(rows[0], StoredForm::Affects::embedding);
    }
    for (const Terms& row : method.dense) add(row, StoredForm::Affects::dense_output);
  }
  return sources;
}

}  // namespace

Tableau exact_tableau(const std::shared_ptr<const File>& file, const Scheme& scheme) {
  const auto builder = std::make_shared<TableauBuilder>(*file, scheme);
  Tableau tableau = builder->build();
  StoredForm form{
      .truncations = {builder->exact.truncations.begin(), builder->exact.truncations.end()},
      .faults = builder->faults,
      .single_precision = builder->exact.single_precision,
      .unread_step = scheme.unread_step,
      .is_step = scheme.parts[0].is_step};
  for (const Method& method : scheme.parts) {
    add_new(form.assumptions, method.assumptions);
    add_new(form.reservations, method.reservations);
  }
  const auto rebuilt = [file](TableauBuilder other) {
    Tableau result = other.build();
    result.stored_form = std::make_shared<StoredForm>(StoredForm{.faults = other.faults});
    return result;
  };
  form.with = [rebuilt, builder, sources = add_stored_entries(form, scheme, *builder)](
                  std::size_t k, const Coefficient& value) {
    TableauBuilder other = *builder;
    const Value* source = sources.at(k).source;
    if (source->scalar->operation == Scalar::stored) other.exact.replace(*source->scalar, value);
    other.replaced = source;
    other.replacement = value;
    return rebuilt(std::move(other));
  };
  form.with_remainders = [rebuilt, builder] {
    TableauBuilder other = *builder;
    other.exact.keep_remainders();
    return rebuilt(std::move(other));
  };
  tableau.stored_form = std::make_shared<StoredForm>(std::move(form));
  return tableau;
}

}  // namespace imexlab::detail::source
