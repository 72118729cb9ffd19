#include "imexlab/detail/classes.hpp"

#include <algorithm>

#include "imexlab/detail/json_input.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {

std::span<const MethodForm> method_forms() {
  using enum Entry::Kind;
  static const std::vector<MethodForm> forms{
      {"rosenbrock",
       "Rosenbrock method",
       10,
       {{"Gamma", "\\Gamma", 1, A, true, 1},
        {"A", "A", 0, A, true, 0},
        {"b", "b", 0, b},
        {"b_embedded", "\\hat{b}", 0, b_embedded, false},
        {"c", "c", 0, c, false},
        {"d", "d", 1, c, false}}},
      {"rosenbrock",
       "Rosenbrock method in the transformed form",
       10,
       {{"C", "C", 1, A, true, 0},
        {"a", "a", 0, A, true, 0},
        {"gamma", "\\gamma", 2, b},
        {"m", "m", 0, b},
        {"m_embedded", "\\hat{m}", 0, b_embedded, false},
        {"c", "c", 0, c, false},
        {"d", "d", 1, c, false}}},
      {"nystrom",
       "Runge–Kutta–Nyström method",
       14,
       {{"A", "A", 0, A},
        {"c", "c", 2, b},
        {"b", "b", 0, b},
        {"b_velocity", "b'", 1, b},
        {"b_embedded", "\\hat{b}", 0, b_embedded, false},
        {"b_velocity_embedded", "\\hat{b}'", 1, b_embedded, false}}},
      {"splitting", "splitting method", 12, {{"a", "a", 0, b}, {"b", "b", 1, b}}},
      {"splitting", "composition of Strang steps", 12, {{"gamma", "\\gamma", 0, b}}},
      {"multistep",
       "linear multistep method",
       20,
       {{"alpha", "\\alpha", 0, b},
        {"explicit", "\\tilde{\\beta}", 1, b, false},
        {"implicit", "\\beta", 2, b, false}}}};
  return forms;
}

const BlockRole* MethodForm::find(std::string_view name) const {
  const auto role = std::ranges::find(blocks, name, &BlockRole::name);
  return role == blocks.end() ? nullptr : &*role;
}

std::vector<std::string> method_classes() {
  std::vector<std::string> names;
  for (const MethodForm& form : method_forms()) {
    if (names.empty() || names.back() != form.method_class) names.emplace_back(form.method_class);
  }
  return names;
}

const MethodForm& form_with(const std::string& method_class,
                            const std::vector<std::string>& blocks) {
  const MethodForm* first = nullptr;
  for (const MethodForm& form : method_forms()) {
    if (form.method_class != method_class) continue;
    if (std::ranges::count(blocks, form.blocks[0].name) > 0) return form;
    if (first == nullptr) first = &form;
  }
  if (first == nullptr)
    refuse("the class {} is not one that imexlab knows; besides Runge–Kutta methods, those are {}",
           quote(method_class), join(method_classes(), ", "));
  return *first;
}

const MethodForm& form_of(const Tableau& tableau) {
  std::vector<std::string> names;
  for (const CoefficientBlock& block : tableau.blocks) names.push_back(block.name);
  return form_with(tableau.method_class, names);
}

const JsonValue* block_in(const JsonValue& object, const MethodForm& form, const BlockRole& role) {
  const auto is_alike = [&](const BlockRole& other) { return fold(other.name) == fold(role.name); };
  if (std::ranges::count_if(form.blocks, is_alike) == 1) return object.find(role.name);
  const auto key = std::ranges::find(object.keys, role.name);
  return key == object.keys.end() ? nullptr : &object.items[key - object.keys.begin()];
}

const CoefficientBlock* find_block(const Tableau& tableau, std::string_view name) {
  const auto block = std::ranges::find(tableau.blocks, name, &CoefficientBlock::name);
  return block == tableau.blocks.end() ? nullptr : &*block;
}

const BlockRole& role_of(const Tableau& tableau, const Entry& entry) {
  return *std::ranges::find_if(form_of(tableau).blocks, [&](const BlockRole& role) {
    return role.part == entry.part && role.kind == entry.kind;
  });
}

std::vector<Butcher> blocks_in_parts(const Tableau& tableau) {
  std::vector<Butcher> all;
  for (const BlockRole& role : form_of(tableau).blocks) {
    all.resize(std::max<std::size_t>(all.size(), role.part + 1));
    const CoefficientBlock* block = find_block(tableau, role.name);
    if (block == nullptr) continue;
    Butcher& part = all[role.part];
    if (role.is_matrix()) part.A = block->rows;
    if (role.kind == Entry::Kind::b) part.b = block->rows[0];
    if (role.kind == Entry::Kind::c) part.c = block->rows[0];
    if (role.kind == Entry::Kind::b_embedded) part.b_embedded = block->rows[0];
  }
  return all;
}

namespace {

/// Each of its conditions takes a product with C for each stage.
constexpr int max_transformed_stages = 24;

void validate_block(const CoefficientBlock& block, const BlockRole& role,
                    const CoefficientBlock& first) {
  const std::size_t s = first.rows[0].size();
  require(block.rows.size() == (role.is_matrix() ? s : 1), "{} has {} rows, but it takes {}",
          block.name, block.rows.size(), role.is_matrix() ? s : 1);
  for (std::size_t i = 0; i < block.rows.size(); ++i) {
    require(block.rows[i].size() == s, "{}{} has {} entries, but {} has {}", block.name,
            role.is_matrix() ? fmt::format(": row {}", i + 1) : "", block.rows[i].size(),
            first.name, s);
    for (std::size_t j = i + role.diagonals; j < s; ++j)
      require(block.rows[i][j].value.is_zero(), "{0}[{1},{2}] is not zero, but {0} has entries {3}",
              block.name, i + 1, j + 1,
              role.diagonals == 0 ? "below its diagonal only" : "up to its diagonal only");
  }
}

/// Then Σjαⱼ is +Σβⱼ, and a zero-stable method has its larger α last.
bool has_oldest_level_first(const Tableau& tableau) {
  const std::vector<Butcher> blocks = blocks_in_parts(tableau);
  const std::vector<Coefficient>& alpha = blocks[0].b;
  const double total = row_sums({{blocks[blocks[2].b.empty() ? 1 : 2].b}, {}})[0].value();
  double moment = 0;
  for (std::size_t j = 0; j < alpha.size(); ++j)
    moment += static_cast<double>(j) * alpha[j].value.value();
  return std::abs(moment - total) < 1e-6 * std::abs(total) &&
         std::abs(alpha.back().value.value()) > std::abs(alpha[0].value.value());
}

}  // namespace

void validate_blocks(const Tableau& tableau) {
  const MethodForm& form = form_of(tableau);
  require(parts(tableau).empty() && !tableau.dense_order,
          "a {} has blocks, and no Runge–Kutta parts or dense output", form.title);
  for (const CoefficientBlock& block : tableau.blocks) {
    require(form.find(block.name) != nullptr, "a {} has no block {}", form.title,
            quote(block.name));
    require(find_block(tableau, block.name) == &block, "{} is given twice", block.name);
    require(!block.rows.empty() && !block.rows[0].empty(), "{} is empty", block.name);
  }
  for (const BlockRole& role : form.blocks)
    require(!role.is_required || find_block(tableau, role.name) != nullptr,
            "{} is missing, which a {} needs", role.name, form.title);
  const CoefficientBlock& weights =
      *find_block(tableau, role_of(tableau, {0, Entry::Kind::b}).name);
  for (const CoefficientBlock& block : tableau.blocks)
    validate_block(block, *form.find(block.name), weights);
  if (find_block(tableau, "C") != nullptr) {
    require(tableau.stages() <= max_transformed_stages,
            "{} stages are above the limit of {} in the transformed form", tableau.stages(),
            max_transformed_stages);
    const auto is_zero = [](const Coefficient& a) { return a.value.is_zero(); };
    require(std::ranges::none_of(find_block(tableau, "gamma")->rows[0], is_zero),
            "gamma is 0, but the transformed form divides by it");
  }
  if (tableau.method_class != "multistep") return;
  const CoefficientBlock* explicit_weights = find_block(tableau, "explicit");
  require(tableau.blocks.size() > 1, "a multistep method needs explicit, implicit or both");
  require(
      weights.rows[0].size() > 1 && !weights.rows[0][0].value.is_zero(),
      "alpha needs two levels or more, and its first entry, of the newest level, must not be 0");
  require(
      !has_oldest_level_first(tableau),
      "the weights seem to be listed from the oldest level to the newest; list the newest first");
  require(explicit_weights == nullptr || explicit_weights->rows[0][0].value.is_zero(),
          "explicit[1] is not zero, but it belongs to the newest level");
}

void require_runge_kutta(const Tableau& tableau, std::string_view what) {
  if (!tableau.is_runge_kutta())
    refuse("{} is a {}, and {} takes Runge–Kutta methods only",
           tableau.name.empty() ? "this" : quote(tableau.name), form_of(tableau).title, what);
}

}  // namespace imexlab::detail
