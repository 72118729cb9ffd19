#include "imexlab/tableau.hpp"

#include <cmath>
#include <utility>

#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/parameters.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab {

Coefficient::Coefficient(Number exact) : value(std::move(exact)), written(value.text()) {}

Coefficient::Coefficient(double number) : Coefficient(fmt::format("{}", number).c_str()) {}

Coefficient::Coefficient(const char* expression) : Coefficient(detail::evaluate(expression)) {}

int Tableau::stages() const {
  if (!blocks.empty())
    return blocks[0].rows.empty() ? 0 : static_cast<int>(blocks[0].rows[0].size());
  const auto all = detail::parts(*this);
  return all.empty() ? 0 : static_cast<int>(all.front()->A.size());
}

namespace detail {
namespace {

void validate_shape(const Butcher& method, const char* part, std::size_t stages) {
  require(method.A.size() == stages, "the explicit part has {} stages and the implicit part {}",
          stages, method.A.size());
  for (std::size_t i = 0; i < stages; ++i) {
    require(method.A[i].size() == stages, "{} A: row {} has {} entries, but A has {} rows", part,
            i + 1, method.A[i].size(), stages);
  }
  const auto check = [&](const char* name, const std::vector<Coefficient>& vector) {
    require(vector.size() == stages, "{} {} has {} entries, but A has {} rows", part, name,
            vector.size(), stages);
  };
  check("b", method.b);
  if (!method.c.empty()) check("c", method.c);
  if (!method.b_embedded.empty()) check("b_embedded", method.b_embedded);
  if (method.b_dense.empty()) return;
  require(method.b_dense.size() == stages, "{} b_dense has {} rows, but A has {}", part,
          method.b_dense.size(), stages);
  const std::size_t degree = method.b_dense[0].size();
  require(degree >= 1 && degree <= max_dense_degree,
          "{} b_dense: the degree {} is outside the limits of 1 to {}", part, degree,
          max_dense_degree);
  for (std::size_t i = 0; i < stages; ++i) {
    require(method.b_dense[i].size() == degree,
            "{} b_dense: row {} has {} entries, but the first has {}", part, i + 1,
            method.b_dense[i].size(), degree);
    for (const Coefficient& a : method.b_dense[i]) {
      require(std::abs(a.value.value()) <= max_coefficient,
              "{} b_dense: row {} has an entry above the limit of {:g} in size", part, i + 1,
              max_coefficient);
    }
  }
}

}  // namespace

std::vector<const Butcher*> parts(const Tableau& tableau) {
  std::vector<const Butcher*> all;
  if (tableau.explicit_part) all.push_back(&*tableau.explicit_part);
  if (tableau.implicit_part) all.push_back(&*tableau.implicit_part);
  return all;
}

const char* part_name(const Tableau& tableau, int part) {
  if (!tableau.is_runge_kutta()) return "";
  return part == 0 && tableau.explicit_part ? "explicit" : "implicit";
}

std::string Entry::name() const {
  if (kind == Kind::A) return fmt::format("a[{},{}]", row + 1, column + 1);
  if (kind == Kind::b_embedded) return fmt::format("b_embedded[{}]", row + 1);
  return fmt::format("{}[{}]", kind == Kind::b ? 'b' : 'c', row + 1);
}

int max_order(const Tableau& tableau) {
  return tableau.is_runge_kutta() ? max_order(tableau.is_pair()) : form_of(tableau).highest_order;
}

std::string entry_name(const Tableau& tableau, const Entry& entry) {
  if (tableau.is_runge_kutta()) return entry.name();
  const BlockRole& role = role_of(tableau, entry);
  return role.is_matrix() ? fmt::format("{}[{},{}]", role.name, entry.row + 1, entry.column + 1)
                          : fmt::format("{}[{}]", role.name, entry.row + 1);
}

std::string full_name(std::string_view part, std::string_view entry) {
  return fmt::format("{}{}{}", part, part.empty() ? "" : " ", entry);
}

std::vector<Entry> entries(const Tableau& tableau) {
  std::vector<Entry> all;
  const int s = tableau.stages();
  all.reserve(static_cast<std::size_t>(tableau.is_pair() ? 2 : 1) * s * (s + 3));
  int part = 0;
  for (const Butcher* method : parts(tableau)) {
    for (int k = 0; k < s * s; ++k) all.push_back({part, Entry::Kind::A, k / s, k % s});
    for (const auto& [kind, vector] : {std::pair{Entry::Kind::b, &method->b},
                                       {Entry::Kind::c, &method->c},
                                       {Entry::Kind::b_embedded, &method->b_embedded}}) {
      for (int i = 0; i < std::ssize(*vector); ++i) all.push_back({part, kind, i});
    }
    ++part;
  }
  for (const CoefficientBlock& block : tableau.blocks) {
    const BlockRole& role = *form_of(tableau).find(block.name);
    for (int k = 0; k < (role.is_matrix() ? s * s : s); ++k)
      all.push_back(
          {role.part, role.kind, role.is_matrix() ? k / s : k, role.is_matrix() ? k % s : 0});
  }
  return all;
}

const Coefficient& at(const Tableau& tableau, const Entry& entry) {
  if (!tableau.is_runge_kutta()) {
    const BlockRole& role = role_of(tableau, entry);
    const auto& rows = find_block(tableau, role.name)->rows;
    return role.is_matrix() ? rows[entry.row][entry.column] : rows[0][entry.row];
  }
  const bool is_explicit = entry.part == 0 && tableau.explicit_part;
  return entry.in((is_explicit ? tableau.explicit_part : tableau.implicit_part).value());
}

Coefficient& at(Tableau& tableau, const Entry& entry) {
  return const_cast<Coefficient&>(at(std::as_const(tableau), entry));
}

bool is_lower_triangular(const Butcher& method, int offset) {
  for (std::size_t i = 0; i < method.A.size(); ++i) {
    for (std::size_t j = i + offset; j < method.A[i].size(); ++j) {
      if (!method.A[i][j].value.is_zero()) return false;
    }
  }
  return true;
}

std::vector<Number> row_sums(const Butcher& method) {
  std::vector<Number> sums(method.A.size());
  for (std::size_t i = 0; i < sums.size(); ++i) {
    for (const Coefficient& a : method.A[i]) sums[i] += a.value;
  }
  return sums;
}

void require_stages(std::size_t stages) {
  require(stages <= max_stages, "{} stages are above the limit of {}", stages, max_stages);
}

void require_member(const Tableau& tableau) {
  const std::vector<std::string>& free = tableau.parameters.free;
  if (!free.empty()) {
    refuse("this is a family, in which {} {} free; choose a member with --set {}=VALUE",
           join(free, ", "), free.size() > 1 ? "are" : "is", join(free, "=VALUE,"));
  }
}

void validate(const Tableau& tableau) {
  require_member(tableau);
  validate_family(tableau);
}

void validate_family(const Tableau& tableau) {
  require(!tableau.is_runge_kutta() || tableau.blocks.empty(),
          "the method has blocks, but no class");
  if (!tableau.is_runge_kutta()) validate_blocks(tableau);
  require(tableau.stages() > 0, "the tableau has no stages");
  require_stages(tableau.stages());
  int part = 0;
  for (const Butcher* method : parts(tableau)) {
    validate_shape(*method, part_name(tableau, part++), tableau.stages());
  }
  for (const Entry& entry : entries(tableau)) {
    const Coefficient& a = at(tableau, entry);
    if (a.value.is_zero()) continue;
    if (!(std::abs(a.value.value()) <= max_coefficient)) {
      refuse("{} is above the limit of {:g} in size",
             full_name(part_name(tableau, entry.part), entry_name(tableau, entry)),
             max_coefficient);
    }
    const bool above = entry.kind == Entry::Kind::A && entry.column >= entry.row;
    if (above && entry.part == 0 && tableau.explicit_part) {
      refuse("explicit {} is not zero: an explicit part has entries below its diagonal only",
             entry.name());
    }
  }
  const int highest = max_order(tableau);
  for (const auto& order : {tableau.order, tableau.embedded_order, tableau.dense_order}) {
    require(order.value_or(0) >= 0 && order.value_or(0) <= highest,
            "the claimed order {} is outside the limits of 0 to {} for {}", order.value_or(0),
            highest,
            tableau.is_pair() ? "a pair"
                              : (tableau.is_runge_kutta() ? "a single method" : "its class"));
  }
}

}  // namespace detail
}  // namespace imexlab
