// Which calls of a function may be those of the right-hand side, and which loop runs over time.
#include <map>

#include "imexlab/detail/text.hpp"
#include "source/libraries.hpp"
#include "source/steps/steps.hpp"

namespace imexlab::detail::source {
namespace {

using Nodes = std::vector<const Node*>;

struct CallSite {
  Nodes branches, loops;  ///< around it in the function, the outermost first
  std::size_t arguments = 0;
  bool is_statement = false;
  bool repeats = false;  ///< in a loop of a function that it is called through
};

/// The calls in a function, and in those of the file that it calls.
class CallSites {
 public:
  CallSites(const Value& function, Evaluator& evaluator, const Language& language)
      : function_(function), evaluator_(evaluator), language_(language) {
    visit(function.closure != nullptr ? (*function.node)[1] : *function.node, true);
    if (language.round_indices)
      std::erase_if(by_callee, [&](const auto& entry) { return arrays_.contains(entry.first); });
  }

  std::map<std::string, std::vector<CallSite>> by_callee;
  bool has_step_size = false;
  bool has_product = false;

 private:
  /// Whether the arguments could as well be indices.
  static bool has_indices(const Node& call) {
    return std::all_of(call.parts.begin() + 1, call.parts.end(), [](const Node& part) {
      return part.is(Syntax::number) || part.is(Syntax::range) || part.is(Syntax::absent) ||
             (part.is(Syntax::name) && is_one_of(lower(part.text), "i j k l m n ii jj kk end"));
    });
  }

  void note_call(const Node& call, bool is_statement) {
    const Node& callee = call[0];
    const std::string_view name = last_name(callee.text);
    if (call.parts.size() < 2 || call.parts.size() > 24 ||
        (is_built_in(name) && !language_.is(Grammar::fortran)) || has_indices(call) ||
        (language_.is(Grammar::fortran) && is_built_in(lower(name))) ||
        routine_called(name, call.parts.size() - (callee.is(Syntax::member) ? 0 : 1),
                       callee.is(Syntax::member)) != nullptr)
      return;
    by_callee[shown(callee)].push_back(
        {branches_, loops_, call.parts.size() - 1, is_statement, inner_loops_ > 0});
    const Node* definition =
        depth_ < 2 && size_ < 20'000 ? evaluator_.definition_of(callee, function_) : nullptr;
    if (definition == nullptr || definition == function_.node) return;
    ++depth_;
    visit((*definition)[1], true);
    --depth_;
  }

  void visit(const Node& node, bool is_statement) {
    if (node.is(Syntax::type) || (node.is(Syntax::function) && is_statement)) return;
    ++size_;
    if (node.is(Syntax::name) || node.is(Syntax::member))
      has_step_size = has_step_size || names_step_size(node.text);
    if (node.is(Syntax::binary) || node.is(Syntax::assignment))
      has_product = has_product || node.text.ends_with('*') || node.text.ends_with('/');
    if (node.is(Syntax::assignment) && !node[1].is(Syntax::function))
      arrays_.insert(shown(array_in(node[0])));
    if (node.is(Syntax::declaration) && !node[1].parts.empty()) arrays_.insert(node[0].text);
    if (node.is(Syntax::call)) note_call(node, is_statement);
    const bool is_loop = node.is(Syntax::for_each) || node.is(Syntax::repetition);
    Nodes* around = depth_ > 0
                        ? nullptr
                        : (is_loop ? &loops_ : (node.is(Syntax::branch) ? &branches_ : nullptr));
    if (around != nullptr) around->push_back(&node);
    inner_loops_ += is_loop && depth_ > 0 ? 1 : 0;
    const bool has_statements =
        node.is(Syntax::sequence) || node.is(Syntax::block) || node.is(Syntax::branch) || is_loop ||
        (node.is(Syntax::result) && !node.text.empty()) || (is_statement && node.is(Syntax::unary));
    for (const Node& part : node.parts) visit(part, has_statements);
    inner_loops_ -= is_loop && depth_ > 0 ? 1 : 0;
    if (around != nullptr) around->pop_back();
  }

  const Value& function_;
  Evaluator& evaluator_;
  const Language& language_;
  Nodes branches_, loops_;
  std::set<std::string> arrays_;
  int depth_ = 0;
  int inner_loops_ = 0;
  int size_ = 0;
};

bool starts_with(const Nodes& path, const Nodes& start) {
  return start.size() <= path.size() && std::equal(start.begin(), start.end(), path.begin());
}

/// The regions of a function in which to look for a step. A region is a chain of nested branches
/// that leads to a call, with no further call in a branch nested deeper.
std::vector<Nodes> regions_of(const std::vector<CallSite>& sites) {
  std::vector<Nodes> regions;
  for (const CallSite& site : sites) {
    const auto goes_further = [&](const CallSite& other) {
      return other.branches.size() > site.branches.size() &&
             starts_with(other.branches, site.branches);
    };
    if (regions.size() < 24 && std::ranges::none_of(sites, goes_further) &&
        std::ranges::count(regions, site.branches) == 0)
      regions.push_back(site.branches);
  }
  return regions;
}

/// For one region: each loop that may run over time, the innermost first, and then none. The slope
/// is what a call returns, or any one of its arguments.
std::vector<Hypothesis> ways_in(const Nodes& region, const std::set<std::string>& callees,
                                const std::vector<CallSite>& sites, bool one_stage) {
  std::vector<const CallSite*> inside;
  for (const CallSite& site : sites) {
    if (starts_with(region, site.branches)) inside.push_back(&site);
  }
  const auto repeats = [](const CallSite* site) { return !site->loops.empty() || site->repeats; };
  if (inside.size() < 2 && !one_stage && std::ranges::none_of(inside, repeats)) return {};
  Nodes loops{nullptr};
  for (const CallSite* site : inside) {
    for (const Node* loop : site->loops) {
      if (loops.size() < 5 && std::ranges::count(loops, loop) == 0) loops.push_back(loop);
    }
  }
  std::vector<Hypothesis> ways;
  const bool returns = !std::ranges::all_of(inside, &CallSite::is_statement);
  const bool fills =
      std::ranges::any_of(inside, &CallSite::is_statement) || inside[0]->arguments > 2;
  for (auto loop = loops.rbegin(); loop != loops.rend(); ++loop) {
    if (returns) ways.push_back({callees, -1, region, *loop});
    for (int k = std::min<int>(static_cast<int>(inside[0]->arguments), 10); fills && k-- > 0;)
      ways.push_back({callees, k, region, *loop});
  }
  return ways;
}

}  // namespace

std::vector<std::vector<Hypothesis>> hypotheses_for(const Value& function, Evaluator& evaluator,
                                                    const Language& language, bool one_stage) {
  const CallSites calls(function, evaluator, language);
  if (!calls.has_step_size || !calls.has_product) return {};
  std::vector<const std::pair<const std::string, std::vector<CallSite>>*> callees;
  for (const auto& entry : calls.by_callee) {
    if (entry.second.size() <= 400) callees.push_back(&entry);
  }
  std::ranges::stable_sort(callees, std::greater(),
                           [](const auto* entry) { return entry->second.size(); });
  if (callees.size() > 8) callees.resize(8);
  std::vector<std::vector<Hypothesis>> sets;
  std::vector<Nodes> regions;
  for (const auto* entry : callees) {
    const auto& [callee, sites] = *entry;
    // A system may have a function for each component, and they are then called alike.
    std::set<std::string> alike;
    for (const auto* other : callees) {
      if (other->second.size() == sites.size() &&
          other->second[0].is_statement == sites[0].is_statement)
        alike.insert(other->first);
    }
    for (const Nodes& region : regions_of(sites)) {
      std::vector<Hypothesis> ways = ways_in(region, {callee}, sites, one_stage);
      if (alike.size() > 1 && callee == *alike.begin())
        std::ranges::move(ways_in(region, alike, sites, one_stage), std::back_inserter(ways));
      if (ways.empty()) continue;
      const std::size_t k = std::ranges::find(regions, region) - regions.begin();
      if (k == regions.size()) regions.push_back(region), sets.emplace_back();
      std::ranges::move(ways, std::back_inserter(sets[k]));
    }
  }
  return sets;
}

}  // namespace imexlab::detail::source
