#include "common.hpp"

namespace imexlab::tools {
namespace {

const std::vector<std::string> target_names{"json",   "latex",  "sundials", "petsc",
                                            "matlab", "python", "julia"};

ExitStatus run_convert(const Arguments& arguments) {
  detail::require(arguments.has("to"), "--to is required: one of {}",
                  detail::join(target_names, ", "));
  const TableauFormat format = arguments.choice("to", target_names, TableauFormat::json);
  Tableau scheme = load_schemes(arguments)[0];
  const CheckResult result = check(scheme, read_claim(arguments));
  if (!result.faults().empty())
    say(fmt::format("{}: warning: it fails `check`. {}", scheme.id, result.explain()));
  scheme.order = result.tableau.order;
  if (format == TableauFormat::sundials ||
      format == TableauFormat::petsc) {  // which must be told the orders
    scheme.order = scheme.order.value_or(result.order.value);
    if (result.embedded)
      scheme.embedded_order = scheme.embedded_order.value_or(result.embedded->value);
  }
  print(write_tableau(scheme, format));
  return done;
}

}  // namespace

Command convert_command() {
  return {"convert",
          "The tableau in another form",
          scheme_operands(false),
          Options{{"to", "FORM", "The form", target_names}} + claim_options() + scheme_options(),
          {"convert ark324l2sa --to sundials > tables.h", "convert paper.tex --pick 2 --to json"},
          run_convert};
}

}  // namespace imexlab::tools
