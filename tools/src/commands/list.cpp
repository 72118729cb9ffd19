#include <algorithm>

#include "common.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/stability_regions.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::tools {
namespace {

const std::vector<std::string> listed_types{"I", "II", "ARS", "other"};

std::vector<std::string> listed_classes() {
  std::vector<std::string> names = detail::method_classes();
  names.emplace_back("all");
  return names;
}

/// A flag, or an option that sets the least value of a figure.
struct Filter {
  Option option;
  double (*figure)(const CheckResult&);
};

OrdersThroughLayer through_layer(const CheckResult& r) {
  return r.uniform_order ? r.uniform_order->constant_rate : OrdersThroughLayer{-1, -1};
}

const std::vector<Filter> filters{
    {{"order", "P", "Only schemes of at least this order"},
     [](const CheckResult& r) -> double { return r.order.value; }},
    {{"uniform-order", "Q",
      "Only pairs of at least this order for all ε, from data with no initial layer"},
     [](const CheckResult& r) -> double { return r.uniform_order ? r.uniform_order->state : -1; }},
    {{"slow-order", "Q", "The same in the non-stiff variables (ρ, u and T) alone"},
     [](const CheckResult& r) -> double { return r.uniform_order ? r.uniform_order->slow : -1; }},
    {{"chapman-enskog-order", "Q", "As --uniform-order, from the Chapman–Enskog data M + εf₁"},
     [](const CheckResult& r) -> double { return through_layer(r).chapman_enskog; }},
    {{"maxwellian-order", "Q", "The same from a Maxwellian"},
     [](const CheckResult& r) -> double { return through_layer(r).maxwellian; }},
    {{"any-data-order", "Q", "The same from any data"},
     [](const CheckResult& r) -> double { return through_layer(r).any_data.value_or(-1); }},
    {{"limit-order", "Q", "Only pairs of at least this order in the Navier–Stokes limit"},
     [](const CheckResult& r) -> double { return r.limit ? r.limit->order : -1; }},
    {{"imaginary-limit", "Y", "Only pairs whose least imaginary limit over z ≤ 0 is at least this"},
     [](const CheckResult& r) {
       return r.joint_stability ? r.joint_stability->least_imaginary_limit : -1;
     }},
    {{"stiff-limit", "Y", "The same at z = −∞ alone"},
     [](const CheckResult& r) {
       return r.joint_stability ? r.joint_stability->stiff_imaginary_limit : -1;
     }},
    {{"gsa", "", "Only globally stiffly accurate pairs"},
     [](const CheckResult& r) -> double { return r.globally_stiffly_accurate.value_or(false); }},
    {{"a-stable", "", "Only A-stable schemes"},
     [](const CheckResult& r) -> double { return detail::is_a_stable(r); }},
    {{"l-stable", "", "Only L-stable schemes"},
     [](const CheckResult& r) -> double { return r.stability().l_stable; }},
    {{"embedded", "", "Only schemes with an embedding"},
     [](const CheckResult& r) -> double { return r.embedded.has_value(); }}};

ExitStatus run_list(const Arguments& arguments) {
  const std::size_t choices = arguments.options.count("pairs") + arguments.options.count("single") +
                              arguments.options.count("of-class");
  detail::require(choices <= 1, "--pairs, --single and --of-class exclude each other");
  detail::require(
      !arguments.has("varying-rate") || arguments.has("any-data-order") ||
          arguments.has("maxwellian-order") || arguments.has("chapman-enskog-order"),
      "--varying-rate needs --any-data-order, --maxwellian-order or --chapman-enskog-order");
  const Output output(arguments);
  const SchemeType type = arguments.choice("type", listed_types, SchemeType::other);
  std::vector<CheckResult> results;
  const auto add = [&](const std::vector<Tableau>& schemes) {
    for (const Tableau& scheme : schemes) results.push_back(check(scheme));
  };
  if (choices == 0 || arguments.has("pairs")) add(catalogue());
  if (choices == 0 || arguments.has("single")) add(single_methods());
  if (arguments.has("of-class")) {
    const std::string wanted =
        listed_classes().at(arguments.choice("of-class", listed_classes(), 0));
    for (const Tableau& scheme : other_methods()) {
      if (wanted == "all" || scheme.method_class == wanted) results.push_back(check(scheme));
    }
  }
  std::erase_if(results,
                [&](const CheckResult& r) { return arguments.has("type") && r.type != type; });
  for (const Filter& filter : filters) {
    if (!arguments.has(filter.option.name)) continue;
    const double least = filter.option.value.empty() ? 1 : *arguments.number(filter.option.name);
    std::erase_if(results, [&](CheckResult r) {
      if (arguments.has("varying-rate") && r.uniform_order)
        r.uniform_order->constant_rate = r.uniform_order->varying_rate;
      return filter.figure(r) < least;
    });
  }
  if (const auto point = read_monotonic(arguments)) {
    std::erase_if(results, [&](const CheckResult& r) {
      return !detail::is_monotonic_at(r, (*point)[0], (*point)[1]);
    });
  }
  return output.deliver(detail::list_report(results));
}

}  // namespace

Command list_command() {
  Options options{{"pairs", "", "Only IMEX pairs"},
                  {"single", "", "Only single methods"},
                  {"of-class", "CLASS", "The methods of another class, in place of Runge–Kutta's",
                   listed_classes()},
                  {"type", "TYPE", "Only pairs of this type", listed_types}};
  for (const Filter& filter : filters) options.push_back(filter.option);
  options.push_back({"varying-rate", "",
                     "The orders from each kind of data must hold at a varying collision rate"});
  options.push_back(
      {"monotonic", "R1,R2",
       "Only pairs whose region of absolute monotonicity holds this point; 0,0 for any region"});
  return {"list",
          "The built-in schemes, a row each",
          {},
          options + output_options(),
          {"list", "list --uniform-order 2 --gsa --l-stable", "list --single --format json",
           "list --of-class all"},
          run_list};
}

}  // namespace imexlab::tools
