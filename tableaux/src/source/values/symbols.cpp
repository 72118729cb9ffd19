// Arithmetic in a step. A symbol stands for a whole vector and for any one component of it. What
// is not linear gives a new atom, of which nothing is known.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

Value Evaluator::symbol(Atom atom) {
  const int line = atom.line;
  trace_->atoms.push_back(std::move(atom));
  return symbol({{{static_cast<int>(trace_->atoms.size()) - 1}, scalars_.integer(1), line}}, line);
}

Value Evaluator::symbol(Form form, int line) {
  budget_ -= static_cast<long long>(form.size());
  forms_.push_back(std::move(form));
  Value value = heap_.list(List{.form = static_cast<int>(forms_.size()) - 1});
  value.line = line;
  return value;
}

/// The value as a polynomial in the atoms (see trace.hpp). Nothing if no single polynomial
/// describes it, as for a symbol whose parts have been set one by one.
std::optional<Form> Evaluator::form_of(const Value& value) {
  if (value.is_symbol())
    return value.list->parted ? std::nullopt : std::optional(forms_[value.list->form]);
  if (value.is_array() && !has_content(value)) return Form{};
  if (!value.is_number()) return std::nullopt;
  if (!has_content(value) && !value.scalar->composite) return Form{};
  const Scalar* scalar = value.scalar->composite && value.scalar->operation != Scalar::rounded
                             ? value.scalar
                             : scalars_.stored(value.scalar, "", value.line);
  return scalar != nullptr ? std::optional(Form{{{}, scalar, value.line}}) : std::nullopt;
}

void Evaluator::mark_parted(List* list) {
  for (int depth = 0; list != nullptr && depth < deepest_list; list = list->whole, ++depth)
    heap_.edit(*list).parted = true;
}

/// Changes a symbol in place, so that all its names see it. An array becomes a symbol.
void Evaluator::set_form(List& list, const Value& value, const Node& node) {
  const Value source =
      value.is_array() && has_content(value)
          ? value
          : (value.is_symbol() && value.list->parted ? heap_.copy(value) : Value{});
  const std::optional<Form> form = source.list != nullptr ? Form{} : form_of(value);
  const int place = (form ? symbol(*form, node.line) : symbol({shown(node), node.line})).list->form;
  List& own = heap_.edit(list);
  own.form = source.is_symbol() ? source.list->form : place;
  own.cells.clear();
  own.keys.clear();
  own.open = own.parted = own.matrix = false;
  own.lost = nullptr;
  if (source.list != nullptr) {
    own.parted = true;
    own.cells = heap_.copy(source).list->cells;
    own.keys = source.list->keys;
    for (std::size_t k = own.keys.size(); k < own.cells.size(); ++k)
      own.keys.push_back(fmt::format("[{}]", k + language_->first_index));
  }
  mark_parted(own.whole);
}

/// An entry or a member of a symbol, such as "[2]" or ".x".
Cell* Evaluator::part_of(List& list, const std::string& key) {
  const auto found = std::find(list.keys.begin(), list.keys.end(), key);
  if (found != list.keys.end()) return list.cells[found - list.keys.begin()];
  const Form form = forms_[list.form];
  const bool is_atom =
      form.size() == 1 && form[0].atoms.size() == 1 && form[0].coefficient->value == 1;
  Atom atom = is_atom ? trace_->atoms[form[0].atoms[0]] : Atom{};
  atom.name += key;
  atom.part += key;
  atom.whole = is_atom ? form[0].atoms[0] : -1;
  // Two copies of one symbol have the same parts.
  const auto same = std::find_if(
      trace_->atoms.rbegin(),
      trace_->atoms.rbegin() + std::min<std::ptrdiff_t>(std::ssize(trace_->atoms), 500),
      [&](const Atom& other) {
        return is_atom && other.whole == atom.whole && other.part == atom.part;
      });
  const int known = same != trace_->atoms.rend() && same->whole == atom.whole &&
                            same->part == atom.part && is_atom
                        ? static_cast<int>(trace_->atoms.rend() - same) - 1
                        : -1;
  const Value part =
      form.empty() ? symbol(Form{}, 0)
                   : (known >= 0 ? symbol({{{known}, scalars_.integer(1), atom.line}}, atom.line)
                                 : symbol(atom));
  part.list->whole = &list;
  part.list->born = list.born;
  if (list.keys.size() > 1000) return heap_.cell(symbol(Atom{}));
  list.keys.push_back(key);
  return list.cells.emplace_back(heap_.cell_since(list.born, part));
}

/// The index of a loop over the components is left out, so that k[2][i] and k[i][2] are both k[2].
Evaluator::Index Evaluator::symbolic_index(const Value& value) {
  Index index{Index::Kind::key};
  bool component = value.is_symbol() && value.list->generic;
  for (const Monomial& term : component ? Form{} : form_of(value).value_or(Form{})) {
    if (term.atoms.size() == 1 && trace_->atoms[term.atoms[0]].component &&
        term.coefficient->value == 1) {
      component = true;
    } else if (term.coefficient->value != 0) {
      index.key += fmt::format("{:+g}", term.coefficient->value);
      for (const int atom : term.atoms) index.key += fmt::format(" #{}", atom);
    }
  }
  if (component && index.key.empty()) index.kind = Index::Kind::component;
  index.key = "[" + index.key + "]";
  return index;
}

Value Evaluator::on_symbols(std::string_view operation, const Value& x, const Value& y,
                            const Node& node) {
  const std::optional<Form> p = form_of(x);
  std::optional<Form> q = form_of(y);
  const auto negated = [&](Form form) {
    for (Monomial& term : form) term.coefficient = scalars_.negated(term.coefficient);
    return std::all_of(form.begin(), form.end(),
                       [](const Monomial& term) { return term.coefficient; })
               ? std::optional(form)
               : std::nullopt;
  };
  if (operation == "-" && q) q = negated(*q);
  if (operation == "/" && q) {
    const Scalar* inverse =
        y.is_number() && !q->empty()
            ? scalars_.combined('/', scalars_.integer(1), q->front().coefficient)
            : nullptr;
    q = inverse != nullptr ? std::optional(Form{{{}, inverse, node.line}}) : std::nullopt;
  }
  std::optional<Form> result;
  if (p && operation == "negated") result = negated(*p);
  if (p && q && (operation == "+" || operation == "-")) result = sum_of(*p, *q, scalars_);
  if (p && q && (operation == "*" || operation == "/")) {
    result = product_of(*p, *q, node.line, scalars_);
    // A coefficient is at the line where a slope gets its own factor, not where h multiplies them
    // all.
    const Form& sum = p->size() > 1 ? *p : *q;
    for (std::size_t k = 0;
         result && result->size() == sum.size() && sum.size() > 1 && k < sum.size(); ++k)
      (*result)[k].line = sum[k].line;
  }
  if (result && budget_ > 0) return symbol(std::move(*result), node.line);
  for (const Value* operand : {&x, &y})
    note_outcome(Trace::Outcome::Kind::consumed, target_, *operand, node.line);
  return symbol({target_, node.line});
}

/// The size of a step and the time are symbols, whatever number the file gives them. So is a size
/// that is computed from others, as h = (b − a)/n is.
Value Evaluator::as_given(const std::string& name, const Value& value, int line) {
  if (language_ != &program_.language) return value;
  const bool is_step = names_step_size(name);
  if (value.is_number())
    return is_step || (calls_ == 0 && loops_ == 0 && names_time(name)) ? symbol({name, line})
                                                                       : value;
  const std::optional<Form> form = is_step && value.is_symbol() ? form_of(value) : std::nullopt;
  if (!form || trace_->has_slope(*form)) return value;
  const bool has_step = std::any_of(form->begin(), form->end(), [&](const Monomial& term) {
    return std::any_of(term.atoms.begin(), term.atoms.end(),
                       [&](int atom) { return names_step_size(trace_->atoms[atom].name); });
  });
  if (form->size() == 1 && (has_step || calls_ > 0)) return value;
  if (form->size() == 1 && form->front().atoms.size() == 1 &&
      form->front().coefficient->value == 1) {
    trace_->atoms[form->front().atoms[0]].name = name;
    return value;
  }
  return symbol({name, line});
}

}  // namespace imexlab::detail::source
