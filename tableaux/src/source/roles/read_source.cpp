// The four steps of reading source code, and the exact tableau of each scheme that they find.
#include <algorithm>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "read/draft.hpp"
#include "source/roles/schemes.hpp"

namespace imexlab::detail {
namespace source {
namespace {

/// All that the schemes of a file point into.
struct File {
  std::string text;
  std::vector<std::string_view> lines;
  Program program;
  std::vector<Scheme> schemes;
};

Setting setting_of(std::string_view text, const Language& language, bool search) {
  const std::string words = lower(text.substr(0, 1U << 19U));
  const auto has_any = [&](std::string_view list) {
    const auto all = split(list, '|');
    return std::any_of(all.begin(), all.end(),
                       [&](std::string_view word) { return contains(words, word); });
  };
  return {
      language,
      has_any("runge|butcher|tableau|imex|dirk|stiffly|radau|lobatto|rk4|rk3|rk2|_rk|rk_|ssprk"),
      has_any("low storage|low-storage|lowstorage|low_storage|williamson|2n form|2n-|lsrk"),
      has_any("stochastic|wiener|brownian|noise"),
      language.guessed && !search && !has_language_cue(text),
      search};
}

/// Turns the terms of a scheme into coefficients, of which one may be replaced.
class Builder {
 public:
  Builder(const File& file, const Scheme& scheme)
      : file_(file), scheme_(scheme), exact_(file.program.parameters) {}

  Tableau build(const Value* replaced = nullptr, const Coefficient& replacement = {}) {
    Tableau tableau{.warnings = scheme_.warnings};
    const bool second_is_explicit =
        scheme_.parts.size() == 2 &&
        (!scheme_.parts[0].is_explicit() ||
         (scheme_.parts[1].is_explicit() && scheme_.parts[1].hints.has(explicit_words)));
    for (const Method& method : scheme_.parts) {
      Butcher butcher = to_butcher(method, [&](const Term& term) {
        return term.source == replaced && replaced != nullptr ? replacement : coefficient(term);
      });
      const bool is_explicit = scheme_.parts.size() == 1
                                   ? is_lower_triangular(butcher, 0)
                                   : second_is_explicit == (&method != scheme_.parts.data());
      (is_explicit ? tableau.explicit_part : tableau.implicit_part) = std::move(butcher);
      describe(method, is_explicit, tableau);
    }
    const Method& explicit_part = scheme_.parts[second_is_explicit ? 1 : 0];
    if (tableau.is_pair())
      match_parts(tableau, explicit_part.open && scheme_.parts[second_is_explicit ? 0 : 1].open);
    complete_parts(tableau, !second_is_explicit, explicit_part.line);
    tableau.warnings.insert(
        tableau.warnings.begin(), exact_.doubts.begin(),
        std::next(exact_.doubts.begin(), std::min<std::size_t>(exact_.doubts.size(), 3)));
    tableau.inferences.insert(tableau.inferences.end(), exact_.remarks.begin(),
                              exact_.remarks.end());
    settle_claims(tableau);
    exact_.parameters.describe(tableau);
    return tableau;
  }

  Coefficient coefficient(const Term& term) {
    if (!term.is_written()) return {};
    const std::string name = entry_name(term, file_.program.language);
    if (!term.is_known()) refuse("{} is not a literal: {}", quote(name), cause_of(*term.source));
    const int line = term.source->line;
    Coefficient value = at_place(fmt::format("line {}: {}", line, printable(name)),
                                 [&] { return exact_.of(*term.source->scalar); });
    const std::string_view text =
        line <= std::ssize(file_.lines) ? trim(file_.lines[line - 1]) : "";
    value.origin =
        std::make_shared<Origin>(Origin{printable(name), line, printable(text.substr(0, 400))});
    return value;
  }

 private:
  static void describe(const Method& method, bool is_explicit, Tableau& tableau) {
    for (const std::string& inference : method.inferences) {
      if (std::count(tableau.inferences.begin(), tableau.inferences.end(), inference) == 0)
        tableau.inferences.push_back(inference);
    }
    tableau.warnings.insert(tableau.warnings.end(), method.warnings.begin(), method.warnings.end());
    if (method.hints.has(is_explicit ? "implicit impl im" : "explicit expl ex") &&
        !method.hints.has(is_explicit ? explicit_words : implicit_words) &&
        method.is_explicit() == is_explicit) {
      tableau.warnings.push_back(
          fmt::format("the table at line {} is {} by its structure, whatever its label says",
                      method.line, is_explicit ? "explicit" : "implicit"));
    }
    if (method.order)
      tableau.order = std::min(*method.order, tableau.order.value_or(*method.order));
    if (method.embedded_order && !method.embedding.empty())
      tableau.embedded_order =
          std::min(*method.embedded_order, tableau.embedded_order.value_or(*method.embedded_order));
  }

  /// Where a library leaves something out of one part, it takes it from the other.
  void match_parts(Tableau& tableau, bool open) const {
    Butcher& first = *tableau.explicit_part;
    Butcher& second = *tableau.implicit_part;
    const std::size_t s = std::max(first.b.size(), second.b.size());
    for (Butcher* part : {&first, &second}) {
      if (!open || part->b.size() == s) continue;
      part->A.resize(s);
      for (auto& row : part->A) row.resize(s);
      for (auto* vector : {&part->b, &part->c, &part->b_embedded})
        vector->resize(vector->empty() ? 0 : s);
      part->b_dense.clear();
    }
    const auto is_implied = [](const Method& method) {
      return method.implied && method.is_explicit() && method.group->has_signature;
    };
    if (const auto implied = std::find_if(scheme_.parts.begin(), scheme_.parts.end(), is_implied);
        implied != scheme_.parts.end()) {
      first.b = second.b;
      std::erase_if(tableau.inferences, [&](const std::string& line) {
        return line.starts_with(quote(implied->name) + " has no weights");
      });
      tableau.inferences.emplace_back(
          "the explicit part has the weights of the implicit one, as in TSARKIMEXRegister");
    }
    if (scheme_.parts[0].group->has_signature && first.b_embedded.empty())
      first.b_embedded = second.b_embedded;
  }

  static void settle_claims(Tableau& tableau) {
    for (std::optional<int>* order : {&tableau.order, &tableau.embedded_order}) {
      if (order->value_or(0) <= max_order(tableau.is_pair())) continue;
      tableau.warnings.push_back(
          fmt::format("the claimed order {} is above the limit, and is not checked", **order));
      order->reset();
    }
    if (tableau.order)
      tableau.inferences.push_back(fmt::format("the code claims order {}", *tableau.order));
  }

  const File& file_;
  const Scheme& scheme_;
  ExactValues exact_;
};

/// The entries that the file stores in place of Butcher's.
std::shared_ptr<const StoredForm> stored_form(const std::shared_ptr<const File>& file,
                                              const Scheme& scheme,
                                              const std::shared_ptr<Builder>& builder) {
  auto form = std::make_shared<StoredForm>();
  std::vector<const Value*> sources;
  for (const Method& method : scheme.parts) {
    const auto add = [&](const Rows& rows, StoredForm::Affects affects) {
      for (const Terms& row : rows) {
        for (const Term& term : row) {
          if (!term.is_written() || std::count(sources.begin(), sources.end(), term.source) > 0)
            continue;
          const std::string& name = term.binding->name;
          const std::string place = term.place2 > 0
                                        ? fmt::format("[{},{}]", term.place, term.place2)
                                        : fmt::format("[{}]", term.place);
          form->entries.push_back({method.is_explicit() ? "explicit" : "implicit",
                                   printable(name) + (term.place > 0 ? place : ""),
                                   builder->coefficient(term), affects});
          sources.push_back(term.source);
        }
      }
    };
    if (method.form != Method::Form::butcher) {
      // A row of α that sums to 1 has no single slip.
      Rows suspicious = method.A;
      std::erase_if(suspicious, [&](const Terms& row) {
        return method.form == Method::Form::shu_osher && std::abs(sum(row) - 1) < 1e-9;
      });
      for (const Rows& rows : {suspicious, method.beta, Rows{method.b}})
        add(rows, StoredForm::Affects::method);
    }
    if (method.differences) add({method.embedding}, StoredForm::Affects::embedding);
    add(method.dense, StoredForm::Affects::dense_output);
  }
  form->with = [file, builder, sources](std::size_t k, const Coefficient& value) {
    return Builder(*builder).build(sources.at(k), value);
  };
  return sources.empty() ? nullptr : form;
}

Tableau exact_tableau(const std::shared_ptr<const File>& file, const Scheme& scheme) {
  const auto builder = std::make_shared<Builder>(*file, scheme);
  Tableau tableau = builder->build();
  if (const Method& method = scheme.parts[0]; !method.inconsistency.empty()) {
    Number total;
    for (const Coefficient& weight : parts(tableau)[0]->b) total += weight.value;
    require(std::abs(total.value() - 1) > 1e-5, "line {}: {}", method.line, method.inconsistency);
    tableau.warnings.push_back(method.inconsistency);
  }
  tableau.stored_form = stored_form(file, scheme, builder);
  return tableau;
}

}  // namespace
}  // namespace source

Contents read_source(std::string_view text, const source::Language& language, bool search,
                     const Parameters& parameters) {
  using namespace source;
  const auto file = std::make_shared<File>();
  file->text = text;
  file->lines = split(file->text, '\n');
  Program& program = file->program;
  program.language = language;
  program.parameters = ParameterValues(parameters);
  const std::string plain = plain_operators(text);
  program.tree = parse(tokenize(plain, language, program.parameters), language);
  evaluate_program(program, text.size(), belongs_to_a_tableau);
  file->schemes = find_program_schemes(program, setting_of(text, program.language, search));

  Contents contents;
  for (const Scheme& scheme : file->schemes) {
    const Method& first = scheme.parts[0];
    const std::string name = printable(scheme.name);
    if (!first.failure.empty()) {
      contents.unread.push_back({name, first.line,
                                 first.failure.starts_with("line ")
                                     ? first.failure
                                     : fmt::format("line {}: {}", first.line, first.failure)});
      continue;
    }
    const char* kind = scheme.parts.size() == 2
                           ? "a pair"
                           : (first.is_explicit() ? "an explicit method" : "an implicit method");
    contents.schemes.push_back(
        {name, scheme.aliases, first.line,
         fmt::format("{} with {} stages at line {}", kind,
                     std::max(first.stages(), scheme.parts.back().stages()), first.line),
         [file, &scheme] { return exact_tableau(file, scheme); }});
  }
  return contents;
}

}  // namespace imexlab::detail
