// The orders that a file claims for a method and for its embedding.
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

constexpr std::string_view low_words =
    "low lower lo embedded embedding embed emb adaptive estimator est error err hat bhat bt "
    "secondary";

constexpr std::string_view high_words = "high higher hi main b solution primary";

/// Whether the weights are the member of lower order, where a file claims a high and a low one.
/// Nothing if it does not show.
std::optional<bool> weights_are_lower(const Reading& reading, const Surroundings& around,
                                      bool either_way) {
  if (reading.weights == nullptr || reading.differences) return false;
  const List* list = reading.weights->binding->value.list;
  const Name name{.words = reading.weights->rank == 2 && list != nullptr && !list->keys.empty()
                               ? words_of(list->keys[0])
                               : reading.weights->hints.words};
  if (name.has("low lower high higher")) return name.has("low lower");
  if (reading.weights->rank == 2 && lower(last_name(reading.weights->name)) == "bcoefficients")
    return true;  // as in Tudat
  const auto is_claim = [](const Neighbour& number) {
    return number.own.is(Letter::order) && number.own.has("low lower high higher");
  };
  if (!either_way && std::ranges::none_of(around.numbers, is_claim)) return false;
  const int own = quadrature_order(reading.b, reading.A);
  const int other = quadrature_order(reading.embedding, reading.A);
  return own == other ? std::nullopt : std::optional(own < other);
}

}  // namespace

void attach_claims(Reading& reading, const Surroundings& around, bool one_estimate) {
  std::optional<int> plain;
  std::optional<int> high;
  std::optional<int> low;
  bool either_way = false;
  for (const Neighbour& number : around.numbers) {
    const std::string word = lower(last_name(number.array->name));
    const bool is_member = word.size() < number.array->name.size();
    const auto whole = number.array->entries()[0].source->whole();
    const Name rest{.words = without(without(parse_name(last_name(number.array->name)).words,
                                             around.matrix.hints.words),
                                     {"accuracy", "convergence"})};
    const bool is_order =
        number.own.is(Letter::order) && (number.distance % foreign_name < 10 || !number.borrowed);
    if (whole < 1 || number.distance >= (is_order && !rest.words.empty() ? 2 : 1) * foreign_name)
      continue;
    // SUNDIALS has q for the method and p for the embedding. Others have them the other way round.
    either_way = either_way || (is_member && is_one_of(word, "p q") &&
                                !number.array->name.ends_with("->" + word));
    if ((is_order && rest.words.empty()) || (word == "q" && is_member) ||
        (word == "o" && around.group.is_call))
      plain = whole;
    if (is_order && rest.words.size() == 1 && rest.has(high_words)) high = whole;
    if ((is_order && rest.words.size() <= 2 && rest.has(low_words)) || (word == "p" && is_member))
      low = whole;
  }
  if (either_way && plain && low)
    std::tie(low, high) = std::pair(std::min(plain, low), std::max(plain, low));
  // If the weights are not called b and only one order is claimed, that order may belong to the
  // other weights of the embedded pair. The quadrature orders of the two decide.
  if (plain && !low && reading.weights != nullptr && !reading.weights->hints.is(Letter::b) &&
      !reading.differences && !reading.embedding.empty() && !around.group.has_signature &&
      quadrature_order(reading.b, reading.A) + 1 == plain &&
      quadrature_order(reading.embedding, reading.A) >= plain) {
    reading.order = *plain - 1;
    reading.embedded_order = plain;
    return;
  }
  if (high && low && !reading.embedding.empty()) {
    const std::optional<bool> reversed = weights_are_lower(reading, around, either_way);
    if (reversed.value_or(false)) std::swap(high, low);
    if (!reversed) high = low = std::min(high, low);
    plain.reset();
  }
  if (either_way && low && reading.embedding.empty()) plain = low;
  if (plain || high) reading.order = plain ? plain : high;
  // The embedded order is not taken if there are several error estimates, as the claim may be for
  // another one. Nor is it if the file gives error weights for an embedding of higher order than
  // the method: their sign then matters, and is not known.
  if (low && reading.order && one_estimate && !(reading.differences && low > reading.order))
    reading.embedded_order = low;
}

}  // namespace imexlab::detail::source
