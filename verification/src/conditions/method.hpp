// The coefficients of a tableau as plain arrays, in any number type.
#pragma once

#include <algorithm>

#include "conditions/algebra/matrix.hpp"
#include "imexlab/detail/classes.hpp"

namespace imexlab::detail {

template <class T>
struct Method {
  Matrix<T> A;
  Vector<T> b, c{}, b_embedded{};
};

/// One method for each colour, the explicit one first. For another class, each block has the place
/// that its BlockRole gives it, and the other places are empty.
template <class T>
using Methods = std::vector<Method<T>>;

template <class T>
T as(const Number& x) {
  if constexpr (std::is_same_v<T, Real>) {
    return to_real(x);
  } else if constexpr (std::is_same_v<T, double>) {
    return x.value();
  } else {
    return T(x);
  }
}

template <class T>
T as(const Real& x) {
  if constexpr (std::is_same_v<T, Real>) return x;
  if constexpr (std::is_same_v<T, double>) return x.is_zero() ? 0 : to_double(x);
  if constexpr (std::is_same_v<T, Number>) return inexact(x);
}

template <class T>
T as(const Coefficient& a) {
  return as<T>(a.value);
}

template <class T, class From>
Vector<T> as(const Vector<From>& vector) {
  Vector<T> result;
  result.reserve(vector.size());
  for (const From& x : vector) result.push_back(as<T>(x));
  return result;
}

/// From a Butcher or a Method of another type.
template <class T, class From>
Method<T> method_as(const From& method) {
  Method<T> result{{}, as<T>(method.b), as<T>(method.c), as<T>(method.b_embedded)};
  for (const auto& row : method.A) result.A.push_back(as<T>(row));
  return result;
}

template <class T, class From>
Methods<T> methods_as(const Methods<From>& methods) {
  Methods<T> result;
  for (const auto& method : methods) result.push_back(method_as<T>(method));
  return result;
}

template <class T>
Methods<T> methods_of(const Tableau& tableau) {
  Methods<T> methods;
  for (const Butcher* part : parts(tableau)) methods.push_back(method_as<T>(*part));
  if (tableau.is_runge_kutta()) return methods;
  for (const Butcher& part : blocks_in_parts(tableau)) methods.push_back(method_as<T>(part));
  return methods;
}

template <class T>
bool has_embedding(const Methods<T>& methods) {
  return std::ranges::any_of(methods, [](const Method<T>& x) { return !x.b_embedded.empty(); });
}

/// A and b times their common denominator, as whole numbers of a word or two. A product with one of
/// these costs half as much as with a fraction written out to 160 digits.
struct Cleared {
  /// The denominator is 1 if there is none so short.
  explicit Cleared(const Methods<Number>& exact);

  Methods<Real> methods;
  Real denominator = 1;
};

template <class T>
bool is_diagonally_implicit(const Matrix<T>& A) {
  for (std::size_t i = 0; i < A.size(); ++i) {
    for (std::size_t j = i + 1; j < A.size(); ++j) {
      if (!is_zero(A[i][j])) return false;
    }
  }
  return true;
}

/// A and b without the stages on which the result does not depend.
template <class T>
Methods<T> used_stages(Methods<T> methods) {
  const std::size_t s = methods[0].b.size();
  std::vector<bool> used(s);
  const auto visit = [&](const auto& self, const Vector<T>& row) -> void {
    for (std::size_t j = 0; j < s; ++j) {
      if (used[j] || is_zero(row[j])) continue;
      used[j] = true;
      for (const Method<T>& method : methods) self(self, method.A[j]);
    }
  };
  for (const Method<T>& method : methods) visit(visit, method.b);
  const auto drop_unused = [&](auto& items) {
    for (auto j = static_cast<std::ptrdiff_t>(s); j-- > 0;) {
      if (!used[j]) items.erase(items.begin() + j);
    }
  };
  for (Method<T>& method : methods) {
    method = {std::move(method.A), std::move(method.b)};
    drop_unused(method.b);
    drop_unused(method.A);
    for (Vector<T>& row : method.A) drop_unused(row);
  }
  return methods;
}

template <class T>
Method<T> used_stages(Method<T> method) {
  Methods<T> one;
  one.push_back(std::move(method));
  return std::move(used_stages(std::move(one))[0]);
}

/// Numbers the entries of A, b, c and the embedding, part by part, to hold them in one vector.
class Layout {
 public:
  template <class T>
  explicit Layout(const Methods<T>& methods) : stages_(static_cast<int>(methods[0].b.size())) {
    for (const Method<T>& method : methods) {
      for (const std::size_t length : {method.A.size() * method.A.size(), method.b.size(),
                                       method.c.size(), method.b_embedded.size()})
        starts_.push_back(starts_.back() + static_cast<int>(length));
    }
  }

  [[nodiscard]] int size() const { return starts_.back(); }
  [[nodiscard]] int stages() const { return stages_; }
  [[nodiscard]] int parts() const { return static_cast<int>(starts_.size() / std::size(kinds)); }

  /// How many entries that block has.
  [[nodiscard]] int length(int part, Entry::Kind kind) const {
    const std::size_t block = part * std::size(kinds) + static_cast<int>(kind);
    return block + 1 < starts_.size() ? starts_[block + 1] - starts_[block] : 0;
  }

  [[nodiscard]] int index(const Entry& entry) const {
    const int start = starts_[entry.part * std::size(kinds) + static_cast<int>(entry.kind)];
    return start + (entry.kind == Entry::Kind::A ? entry.row * stages_ + entry.column : entry.row);
  }

  [[nodiscard]] Entry entry(int index) const {
    const auto block = static_cast<int>(std::upper_bound(starts_.begin(), starts_.end(), index) -
                                        starts_.begin() - 1);
    const int offset = index - starts_[block];
    const int count = std::size(kinds);
    if (block % count == 0)
      return {block / count, Entry::Kind::A, offset / stages_, offset % stages_};
    return {block / count, kinds[block % count], offset};
  }

 private:
  static constexpr Entry::Kind kinds[]{Entry::Kind::A, Entry::Kind::b, Entry::Kind::c,
                                       Entry::Kind::b_embedded};
  int stages_;
  std::vector<int> starts_{0};
};

}  // namespace imexlab::detail
