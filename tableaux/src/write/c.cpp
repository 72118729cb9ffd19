// C for SUNDIALS ARKODE and for PETSc TS.
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "write/writers.hpp"

namespace imexlab::detail {
namespace {

/// A constant expression whose value is the nearest double.
std::string c_entry(const Coefficient& a) {
  const auto plain = literal(a);
  if (plain && !plain->denominator.empty() && fits_double(*plain)) {
    return fmt::format("{}.0 / {}.0", plain->numerator, plain->denominator);
  }
  const std::string digits =
      plain && plain->denominator.empty() ? plain->numerator : nearest_double(a.value);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

std::string vector(const char* type, const std::string& name,
                   const std::vector<Coefficient>& values) {
  if (values.empty()) return "";
  return fmt::format("  {} {}[{}] = {{{}}};\n", type, name, values.size(), spelt(values, c_entry));
}

int required_order(const Tableau& tableau, const char* library) {
  require(tableau.order.has_value(), "{} needs the order of the scheme, and none is claimed",
          library);
  return tableau.order.value_or(0);
}

}  // namespace

std::string write_sundials(const Tableau& tableau) {
  std::string text =
      description(tableau, "//") +
      "#include <stdio.h>  // which the next header needs\n\n#include <arkode/arkode_butcher.h>\n";
  const int s = tableau.stages();
  int index = 0;
  for (const Butcher* method : parts(tableau)) {
    const std::string part = part_name(tableau, index++);
    const bool embedded = !method->b_embedded.empty();
    text += fmt::format("\nstatic inline ARKodeButcherTable imexlab_{}_table(void) {{\n", part);
    text += fmt::format("  sunrealtype A_{}[{}] = {{\n{}}};\n", part, s * s,
                        spelt_rows(*method, c_entry, "      ", "", ",\n"));
    text += vector("sunrealtype", "b_" + part, method->b) +
            vector("sunrealtype", "c_" + part, nodes(*method)) +
            vector("sunrealtype", "d_" + part, method->b_embedded);
    text += fmt::format(
        "  return ARKodeButcherTable_Create({1}, {2}, {3}, c_{0}, A_{0}, b_{0}, {4});\n}}\n", part,
        s, required_order(tableau, "SUNDIALS"), embedded ? tableau.embedded_order.value_or(0) : 0,
        embedded ? "d_" + part : "NULL");
  }
  return text;
}

std::string write_petsc(const Tableau& tableau) {
  require(tableau.is_pair(), "PETSc's TSARKIMEXRegister needs a pair, and this is a single method");
  std::string text = description(tableau, "//") +
                     "#include <petscts.h>\n\n// PETSc marks the implicit part with t.\n"
                     "static inline PetscErrorCode imexlab_register(void) {\n";
  std::vector<std::string> embeddings;
  const auto all = parts(tableau);
  for (const auto& [method, t] :
       {std::pair<const Butcher*, std::string>{all[1], "t"}, {all[0], ""}}) {
    text += fmt::format("  const PetscReal A{0}[{1}][{1}] = {{\n{2}}};\n", t, tableau.stages(),
                        spelt_rows(*method, c_entry, "      {", "}", ",\n"));
    text += vector("const PetscReal", "b" + t, method->b) +
            vector("const PetscReal", "c" + t, nodes(*method)) +
            vector("const PetscReal", "bembed" + t, method->b_embedded);
    embeddings.push_back(method->b_embedded.empty() ? "NULL" : "bembed" + t);
  }
  const std::string type = fold(tableau.name).substr(0, 60);
  return text +
         fmt::format(
             "  return TSARKIMEXRegister(\"{}\", {}, {}, &At[0][0], bt, ct, &A[0][0], b, c,\n"
             "                           {}, 0, NULL, NULL);\n}}\n",
             type.empty() ? "imexlab" : type, required_order(tableau, "PETSc"), tableau.stages(),
             join(embeddings, ", "));
}

}  // namespace imexlab::detail
