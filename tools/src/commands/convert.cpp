#include "common.hpp"
#include "imexlab/detail/export.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::tools {
namespace {

const std::vector<std::string> target_names{"json",   "latex",  "sundials", "petsc",
                                            "matlab", "python", "julia"};

ExitStatus run_convert(const Arguments& arguments) {
  detail::require(arguments.has("to"), "--to is required: one of {}",
                  detail::join(target_names, ", "));
  const TableauFormat format = arguments.choice("to", target_names, TableauFormat::json);
  Tableau scheme = load_schemes(arguments)[0];
  if (const auto digits = arguments.integer("digits"))
    scheme = detail::at_place("--digits", [&] { return detail::with_digits(scheme, *digits); });
  const CheckResult result = check(scheme, read_claim(arguments));
  scheme.order = result.tableau.order;
  if (format == TableauFormat::sundials ||
      format == TableauFormat::petsc) {  // which must be told the orders
    scheme.order = scheme.order.value_or(result.order.value);
    if (result.embedded)
      scheme.embedded_order = scheme.embedded_order.value_or(result.embedded->value);
  }
  const std::string text =
      detail::at_place(scheme.id, [&] { return write_tableau(scheme, format); });
  for (const std::string& warning : detail::export_warnings(result, format))
    warn(warning, scheme.id);
  print(text);
  return done;
}

}  // namespace

Command convert_command() {
  return {"convert",
          "The tableau in another form",
          scheme_operands(false),
          Options{{"to", "FORM", "The form", target_names},
                  {"digits", "N", "Round to N significant digits (default: keep them all)"}} +
              claim_options() + scheme_options(),
          {"convert ark324l2sa --to sundials > tables.h", "convert paper.tex --pick 2 --to json",
           "convert ark436l2sa --to latex --digits 6"},
          run_convert};
}

}  // namespace imexlab::tools
