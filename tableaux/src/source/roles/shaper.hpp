// Lays the arrays of a cast out as a square matrix with its weights.
#pragma once

#include "imexlab/detail/require.hpp"
#include "source/roles/method.hpp"

namespace imexlab::detail::source {

class Shaper {
 public:
  Shaper(const Cast& cast, const Group& group, const Setting& setting)
      : cast_(cast), matrix_(*cast.matrix), setting_(setting), A_(method_.A), b_(method_.b) {
    method_.name = matrix_.name;
    method_.hints = matrix_.hints;
    method_.line = matrix_.line;
    method_.group = &group;
    method_.binding = matrix_.binding;
    method_.open = matrix_.open;
    method_.gathered = matrix_.gathered;
  }

  std::optional<Method> run();

 private:
  void infer(const std::string& what) { method_.inferences.push_back(title() + " " + what); }
  [[nodiscard]] std::string title() const {
    return matrix_.name.empty() ? fmt::format("the matrix at line {}", matrix_.line)
                                : quote(matrix_.name);
  }
  bool fail(const std::string& why) {
    if (method_.failure.empty()) method_.failure = why;
    return false;
  }

  // shapes.cpp
  std::optional<Method> faulty();
  std::optional<Method> not_literal();
  [[nodiscard]] bool is_declared() const;
  [[nodiscard]] bool is_credible() const;
  [[nodiscard]] bool any_below() const;

  // packing.cpp
  bool unpack();
  void add_diagonal();
  bool take_second_row();
  void take_node_column();
  [[nodiscard]] bool lacks_first_stage() const;

  // weights.cpp
  bool take_weights(const Array& weights);
  bool take_frame(std::size_t s);
  bool find_weights();
  [[nodiscard]] bool ends_as_weights() const;

  // squaring.cpp
  void add_first_row();
  [[nodiscard]] bool are_weights(const Terms& row, std::size_t count) const;
  void shift_by_nodes();
  void make_square();

  const Cast& cast_;
  const Array& matrix_;
  const Setting& setting_;
  Method method_;
  Rows& A_;
  Terms& b_;
  bool has_diagonal_ = false;
};

}  // namespace imexlab::detail::source
