// Numbers, tableaux and `identify`.
#include "bindings.hpp"
#include "imexlab/detail/catalogue.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/parameters.hpp"
#include "imexlab/identify.hpp"

namespace imexlab::python {
namespace {

/// A number's text, its nearest double, and whether the text is exact.
using NumberFields = std::tuple<std::string, double, bool>;

NumberFields fields_of(const Number& x) { return {x.text(), x.value(), x.is_exact()}; }

std::vector<NumberFields> row_fields(const std::vector<Coefficient>& row) {
  std::vector<NumberFields> fields;
  for (const Coefficient& a : row) fields.push_back(fields_of(a.value));
  return fields;
}

/// The rows of A, and then b, c and the embedded weights. None if there is no such part.
std::vector<std::vector<NumberFields>> rows_of(const Tableau& scheme, bool implicit) {
  detail::require_member(scheme);
  const std::optional<Butcher>& part = implicit ? scheme.implicit_part : scheme.explicit_part;
  std::vector<std::vector<NumberFields>> rows;
  if (!part) return rows;
  const auto add = [&](const std::vector<Coefficient>& row) { rows.push_back(row_fields(row)); };
  for (const std::vector<Coefficient>& row : part->A) add(row);
  add(part->b);
  const std::vector<Number> sums = detail::row_sums(*part);
  add(part->c.empty() ? std::vector<Coefficient>(sums.begin(), sums.end()) : part->c);
  add(part->b_embedded);
  return rows;
}

/// The scheme's coefficient blocks, each as its name, whether it is a matrix, and its rows.
auto blocks_of(const Tableau& scheme) {
  detail::require_member(scheme);
  std::vector<std::tuple<std::string, bool, std::vector<std::vector<NumberFields>>>> blocks;
  for (const CoefficientBlock& block : scheme.blocks) {
    std::vector<std::vector<NumberFields>> rows;
    for (const std::vector<Coefficient>& row : block.rows) rows.push_back(row_fields(row));
    blocks.emplace_back(block.name, detail::form_of(scheme).find(block.name)->is_matrix(),
                        std::move(rows));
  }
  return blocks;
}

}  // namespace

void bind_schemes(nb::module_& module) {
  module.def("evaluate", [](const std::string& text) { return fields_of(Number::parse(text)); });

  nb::class_<Tableau>(module, "Scheme")
      .def_rw("id", &Tableau::id)
      .def_rw("name", &Tableau::name)
      .def_ro("source", &Tableau::source)
      .def_ro("order", &Tableau::order)
      .def_prop_ro("stages", &Tableau::stages)
      .def_prop_ro("is_pair", &Tableau::is_pair)
      .def_prop_ro("parameters", [](const Tableau& scheme) { return scheme.parameters.free; })
      .def_ro("method_class", &Tableau::method_class)
      .def("blocks", blocks_of)
      .def("explicit_rows", [](const Tableau& scheme) { return rows_of(scheme, false); })
      .def("implicit_rows", [](const Tableau& scheme) { return rows_of(scheme, true); })
      .def("json",
           [](const Tableau& scheme) { return write_tableau(scheme, TableauFormat::json); });

  module.def("is_built_in",
             [](const std::string& name) { return detail::find_built_in(name).has_value(); });
  module.def(
      "load",
      [](const tools::Arguments& arguments) {
        return tools::load_families(arguments, arguments.operands).at(0);
      },
      WithoutGil());

  const nb::exception<NotRungeKutta> refusal(module, "NotRungeKutta", PyExc_ValueError);
  module.def("identify", [](const ExplicitStep& step, int size, bool autonomous) {
    return identify(step, {size, autonomous});
  });
  module.def("identify_pair", [](const ImexStep& step, int size, bool autonomous) {
    return identify(step, {size, autonomous});
  });
}

}  // namespace imexlab::python
