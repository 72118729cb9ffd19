// Fortran's DATA statement.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

/// Gives each target of a DATA statement as many values off the end of `rest` as it has entries.
/// A target may be a loop, as (a(i), i = 1, 3) is.
bool Evaluator::take_data(const Node& target, Values& rest, bool takes_all) {
  if (!afford(1)) return false;
  if (!target.is(Syntax::list)) {
    const Value shape = evaluate(target);
    const bool sized = shape.is_array() && !shape.list->open;
    const std::size_t count = takes_all && !sized ? rest.size() : entry_count(shape);
    if (count == 0 || count > rest.size() || !afford(count)) return false;
    const Value taken =
        heap_.list(Values(rest.rbegin(), rest.rbegin() + static_cast<std::ptrdiff_t>(count)));
    rest.resize(rest.size() - count);
    assign(target, count == 1 && !shape.is_array() ? taken[0]
                                                   : initialised(heap_.copy(shape), taken, target));
    return true;
  }
  const auto end = target.parts.end();
  const auto loop = std::find_if(target.parts.begin(), end,
                                 [](const Node& part) { return part.is(Syntax::keyword); });
  const auto take_each = [&] {
    return std::all_of(target.parts.begin(), loop, [&](const Node& part) {
      return take_data(part, rest, takes_all && loop == end);
    });
  };
  if (loop == end) return take_each();
  const auto from = evaluate((*loop)[0]).whole();
  const auto to = loop + 2 == end ? evaluate(loop[1]).whole() : std::nullopt;
  bool taken = from && to;
  Cell* counter = declare(loop->text, enter(Frame::Kind::scope, ""));
  for (int k = from.value_or(0); taken && k <= *to; ++k) {
    counter->value = integer(k, target.line);
    taken = afford(1) && take_each();
  }
  leave();
  return taken;
}

void Evaluator::spoil_data(const Node& target, const Value& cause) {
  if (!target.is(Syntax::list)) return assign(array_in(target), cause);
  for (const Node& part : target.parts) {
    if (part.is(Syntax::keyword)) break;
    spoil_data(part, cause);
  }
}

}  // namespace imexlab::detail::source
