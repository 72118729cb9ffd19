// Reading source code: its syntax, its values, and the schemes in its arrays, its steps and its
// description.
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/draft.hpp"
#include "source/described.hpp"
#include "source/exact_tableau.hpp"
#include "source/steps/steps.hpp"

namespace imexlab::detail {
namespace source {
namespace {

constexpr std::size_t most_configurations = 8;

bool has_any(std::string_view text, std::string_view list) {
  return std::ranges::any_of(split(list, '|'),
                             [&](std::string_view word) { return contains(text, word); });
}

bool speaks_of_tableaux(std::string_view lower_case) {
  return has_any(
      lower_case,
      "runge|kutta|butcher|tableau|imex|dirk|stiffly|radau|lobatto|rk4|rk3|rk2|_rk|rk_|ssprk");
}

/// For one choice of the macros that the file does not define.
std::shared_ptr<File> read_program(std::string_view text, const Language& language,
                                   const ReadOptions& options, Configuration& configuration) {
  auto file = std::make_shared<File>();
  file->text = text;
  file->lines = split(file->text, '\n');
  Program& program = file->program;
  program.language = language;
  program.parameters = ParameterValues(options.parameters);
  const std::string plain = plain_operators(text);
  program.tree = parse(tokenize(plain, language, program.parameters, &configuration), language);

  Evaluator evaluator(program, text.size());
  const std::string words = lower(text.substr(0, 1U << 19U));
  const Setting setting{
      program,
      evaluator,
      speaks_of_tableaux(words),
      has_any(
          words,
          "low storage|low-storage|lowstorage|low_storage|williamson|2n form|2n-|lsrk|register"),
      has_any(words, "stochastic|wiener|brownian|noise"),
      language.guessed && !options.search && !has_language_cue(text),
      options.search,
      has_any(words,
              "multistep|multi-step|bashforth|moulton|adams method|bdf|backward differentiation"),
      has_any(words, "symplectic|splitting method|operator splitting|splitting scheme")};
  StepSearch steps(program, evaluator);
  DescribedSchemes described(options.described, setting);
  Evaluator::Observers observers{
      .on_function = [&](const Value& function) { steps.examine(function); }};
  if (!options.described.empty())
    observers.on_scope_end = [&](const Frame& frame) { described.evaluate_in(frame); };
  evaluator.run(std::move(observers));
  file->schemes = schemes_in_arrays(setting);
  steps.merge_into(file->schemes);
  described.merge_into(file->schemes, configuration.assumed.empty());
  steps.mark_unchecked(file->schemes);
  account_for_leftovers(file->schemes, setting);
  // The other classes come last, so that the numbers of Runge–Kutta methods do not depend on them.
  std::stable_partition(file->schemes.begin(), file->schemes.end(),
                        [](const Scheme& scheme) { return scheme.parts[0].form == nullptr; });
  std::ranges::stable_sort(configuration.taken, {}, &Configuration::Taken::line);
  for (Scheme& scheme : file->schemes) {
    std::vector<std::string>& inferences = scheme.parts[0].inferences;
    // Notes the four #if branches taken nearest to the scheme, if possible two on either side.
    const auto& taken = configuration.taken;
    const auto next =
        std::ranges::lower_bound(taken, scheme.parts[0].line, {}, &Configuration::Taken::line) -
        taken.begin();
    const auto end = std::min(std::max<std::ptrdiff_t>(next + 2, 4), std::ssize(taken));
    for (auto k = std::max<std::ptrdiff_t>(end - 4, 0); k < end; ++k)
      inferences.push_back(taken[k].sentence);
  }
  return file;
}

void add_scheme(Contents& contents, const std::shared_ptr<const File>& file, const Scheme& scheme) {
  const Method& first = scheme.parts[0];
  const std::string name = printable(scheme.name);
  const Skeleton skeleton{first.group->path,
                          first.gathered || !first.stored.empty() ? "" : first.name, first.is_step};
  if (!first.failure.empty()) {
    const std::string reason = first.failure.starts_with("line ")
                                   ? first.failure
                                   : fmt::format("line {}: {}", first.line, first.failure);
    if (contents.unread.empty() || contents.unread.back().reason != reason)
      contents.unread.push_back({name, first.line, reason, skeleton});
    return;
  }
  const std::string kind =
      first.form != nullptr
          ? std::string("a ") + first.form->title
          : fmt::format("{} with {} stages",
                        scheme.parts.size() == 2
                            ? "a pair"
                            : (first.is_explicit() ? "an explicit method" : "an implicit method"),
                        std::max(first.stages(), scheme.parts.back().stages()));
  contents.schemes.push_back({name, scheme.aliases, first.line,
                              fmt::format("{} at line {}", kind, first.line),
                              [file, &scheme] { return exact_tableau(file, scheme); }, skeleton,
                              scheme.described != nullptr ? scheme.described->place : ""});
}

}  // namespace
}  // namespace source

Contents read_source(std::string_view text, const source::Language& language,
                     const ReadOptions& options) {
  using namespace source;
  Configuration plain;
  const std::shared_ptr<File> file = read_program(text, language, options, plain);
  Contents contents;
  std::vector<const Scheme*> known;
  for (const Scheme& scheme : file->schemes)
    add_scheme(contents, file, scheme), known.push_back(&scheme);
  // A branch of #if that a compiler's option would open may hold other schemes, or other values.
  if (options.search && known.empty() && !speaks_of_tableaux(lower(text))) return contents;
  std::vector<std::shared_ptr<File>> files;
  const std::size_t affordable = std::min(most_configurations, max_file_bytes / (text.size() + 1));
  for (std::size_t k = 0; k < std::min(plain.others.size(), affordable); ++k) {
    Configuration other{{plain.others[k]}};
    for (Scheme& scheme :
         files.emplace_back(read_program(text, language, options, other))->schemes) {
      const auto is_same = [&](const Scheme* seen) {
        const Method& x = seen->parts[0];
        const Method& y = scheme.parts[0];
        return (x.line == y.line || seen->name == scheme.name) &&
               (y.failure.empty() ? x.failure.empty() &&
                                        std::ranges::equal(seen->parts, scheme.parts, same_method)
                                  : !x.failure.empty());
      };
      if (std::ranges::any_of(known, is_same)) continue;
      if (std::ranges::count(known, scheme.name, &Scheme::name) > 0)
        scheme.name += fmt::format("{}with {}", scheme.name.empty() ? "" : " ", plain.others[k]);
      scheme.parts[0].assumptions.push_back(
          fmt::format("the file can be compiled with {} alone", quote(plain.others[k])));
      add_scheme(contents, files.back(), scheme);
      known.push_back(&scheme);
    }
  }
  if (plain.others.size() > affordable && !known.empty())
    contents.unread.push_back(
        {"", 0,
         fmt::format("only {} of the {} branches of #if that hold numbers were followed",
                     affordable, plain.others.size())});
  return contents;
}

}  // namespace imexlab::detail
