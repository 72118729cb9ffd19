// From the entries of a tableau to rational functions, and back to the numbers of a member.
#include <map>
#include <set>

#include "family/algebra/real_roots.hpp"
#include "family/family.hpp"
#include "imexlab/detail/parameters.hpp"
#include "imexlab/detail/require.hpp"

namespace imexlab::detail {
namespace {

std::string place_of(const Tableau& tableau, const Entry& entry) {
  return full_name(tableau.is_pair() ? part_name(tableau, entry.part) : "",
                   entry_name(tableau, entry));
}

/// Constants that use each other share their operations, which are followed once.
class EntryConverter {
 public:
  explicit EntryConverter(const std::vector<std::string>& parameters) : parameters_(parameters) {}

  struct Converted {
    Function value;
    std::vector<Poly> poles{};
  };

  Converted operator()(const Number& x) {
    const Dependence* step = x.data().dependence.get();
    if (step == nullptr) return {Function(x)};
    if (const auto found = known_.find(step); found != known_.end()) return found->second;
    if (step->operation == Dependence::parameter) {
      const auto index = std::find(parameters_.begin(), parameters_.end(), step->name);
      require(index != parameters_.end(), "{} is not among the parameters", step->name);
      return {Function(Poly::variable(static_cast<int>(index - parameters_.begin())))};
    }
    Converted left = (*this)(step->x);
    const Converted right = (*this)(step->y);
    for (const Poly& pole : right.poles) insert_new(left.poles, pole);
    if (step->operation == Dependence::sum) left.value += right.value;
    if (step->operation == Dependence::product) left.value = left.value * right.value;
    if (step->operation == Dependence::quotient) {
      left.value = left.value / right.value;
      for (const PolyPower& factor : factors_of(right.value)) {
        if (factor.power > 0) insert_new(left.poles, factor.base);
      }
    }
    return known_[step] = std::move(left);
  }

 private:
  const std::vector<std::string>& parameters_;
  std::map<const Dependence*, Converted> known_;
};

void note_place(std::vector<std::pair<Poly, std::vector<std::string>>>& factors, const Poly& f,
                const std::string& place) {
  auto known = std::find_if(factors.begin(), factors.end(), [&](auto& x) { return x.first == f; });
  if (known == factors.end()) known = factors.insert(known, {f, {}});
  known->second.push_back(place);
}

/// det A by Gaussian elimination. The first stage is left out if it is explicit.
Function implicit_determinant(Matrix<Function> A) {
  const bool explicit_first = std::all_of(A[0].begin(), A[0].end(), is_zero<Function>);
  Function determinant = 1;
  for (std::size_t k = explicit_first ? 1 : 0; k < A.size(); ++k) {
    const auto pivot =
        std::find_if(A.begin() + k, A.end(), [&](auto& row) { return !is_zero(row[k]); });
    if (pivot == A.end()) return 0;
    std::swap(A[k], *pivot);
    determinant = determinant * A[k][k];
    for (std::size_t i = k + 1; i < A.size(); ++i) add_scaled(A[i], -A[i][k] / A[k][k], A[k]);
  }
  return determinant;
}

}  // namespace

std::vector<Number> constants_in(const Tableau& family) {
  std::vector<Number> constants;
  std::set<const Dependence*> seen;
  for (const Entry& entry : entries(family)) {
    for (std::vector<Number> open{at(family, entry).value}; !open.empty();) {
      const Number x = open.back();
      open.pop_back();
      if (const Dependence* step = x.data().dependence.get()) {
        if (seen.insert(step).second) open.insert(open.end(), {step->x, step->y});
        continue;
      }
      require(x.is_exact() || x.is_zero(),
              "{} holds the number {}…, which is no sum of square roots of fractions; in a family, "
              "make it a parameter or give it in decimals",
              place_of(family, entry), x.decimal(8));
      if (!x.is_zero()) constants.push_back(x);
    }
  }
  return constants;
}

SymbolicTableau symbolic_tableau(const Tableau& family) {
  SymbolicTableau result;
  for (const Method<double>& part : methods_of<double>(family)) {
    const Vector<Function> row(part.b.size());
    result.methods.push_back({Matrix<Function>(part.A.size(), Vector<Function>(part.A.size())), row,
                              Vector<Function>(part.c.size()),
                              Vector<Function>(part.b_embedded.size())});
  }
  EntryConverter convert(family.parameters.free);
  for (const Entry& entry : entries(family)) {
    const std::string place = place_of(family, entry);
    const auto converted = at_place(place, [&] { return convert(at(family, entry).value); });
    entry.in(result.methods[entry.part]) = converted.value;
    for (const Poly& pole : converted.poles) note_place(result.poles, pole, place);
  }
  return result;
}

Equation to_equation(const Poly& f) {
  Equation equation{{1, to_formula(Function(f)).factors}};
  std::vector<int> used;
  for (int v = 0; v < ring().parameters(); ++v) {
    if (f.degree(v) > 0) used.push_back(v);
  }
  if (used.size() != 1) return equation;
  equation.parameter = used[0];
  for (const RealRoot& root : real_roots_of_norms({f}, used[0])) {
    if (vanishes_at(f, RealPoint(used[0] + 1, &root))) equation.zeros.push_back(root.described());
  }
  return equation;
}

FormulaTableau to_formulas(const Method<Function>& method) {
  const auto row_of = [](const Vector<Function>& row) {
    std::vector<RationalFormula> formulas;
    for (const Function& x : row) formulas.push_back(to_formula(x));
    return formulas;
  };
  FormulaTableau result{{}, row_of(method.b)};
  for (const Vector<Function>& row : method.A) result.A.push_back(row_of(row));
  return result;
}

Methods<Number> member_at(const std::vector<FormulaTableau>& parts,
                          const std::vector<Number>& values) {
  const auto row_of = [&](const std::vector<RationalFormula>& row) {
    Vector<Number> numbers;
    for (const RationalFormula& x : row) numbers.push_back(x.at(values));
    return numbers;
  };
  Methods<Number> methods;
  for (const FormulaTableau& part : parts) {
    methods.push_back({{}, row_of(part.b)});
    for (const std::vector<RationalFormula>& row : part.A) methods.back().A.push_back(row_of(row));
  }
  return methods;
}

std::vector<Degeneracy> find_degeneracies(const SymbolicTableau& family, const Tableau& tableau) {
  std::vector<std::pair<Poly, std::vector<std::string>>> diagonal;
  const auto note = [&](const Function& x, const std::string& place) {
    for (const PolyPower& factor : factors_of(x)) {
      if (factor.power > 0) note_place(diagonal, factor.base, place);
    }
  };
  const Matrix<Function> A =
      tableau.is_runge_kutta() ? family.methods.back().A : Matrix<Function>();
  const int part = static_cast<int>(family.methods.size()) - 1;
  for (int i = 0; i < std::ssize(A); ++i)
    note(A[i][i], place_of(tableau, {part, Entry::Kind::A, i, i}));
  if (!is_diagonally_implicit(A))
    note(implicit_determinant(A),
         std::all_of(A[0].begin(), A[0].end(), is_zero<Function>) ? "det Â" : "det A");
  std::vector<Degeneracy> all;
  for (const bool undefined : {true, false}) {
    for (const auto& [factor, places] : undefined ? family.poles : diagonal)
      all.push_back({to_equation(factor), undefined, places});
  }
  return all;
}

}  // namespace imexlab::detail
