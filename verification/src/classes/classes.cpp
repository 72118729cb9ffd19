#include "classes/classes.hpp"

#include <map>

#include "conditions/runge_kutta.hpp"

namespace imexlab::detail {

MethodClass class_of(const Tableau& tableau) {
  static const std::map<std::string, MethodClass (*)(const Tableau&)> classes{
      {"rosenbrock", rosenbrock_class},
      {"nystrom", nystrom_class},
      {"splitting", splitting_class},
      {"multistep", multistep_class}};
  if (tableau.is_runge_kutta()) return {std::make_shared<TreeSystem>(parts(tableau).size())};
  return classes.at(tableau.method_class)(tableau);
}

}  // namespace imexlab::detail
