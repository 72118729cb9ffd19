// Which entries of a pair a search may move.
#pragma once

#include <random>

#include "conditions/method.hpp"
#include "imexlab/detail/design.hpp"

namespace imexlab::detail::design {

struct Unknowns {
  Methods<Real> base;                      ///< has the entries that stay
  std::vector<std::vector<Entry>> places;  ///< of each unknown

  [[nodiscard]] std::size_t size() const { return places.size(); }

  template <class T>
  [[nodiscard]] Methods<T> filled(Methods<T> pair, const Vector<T>& x) const {
    for (std::size_t k = 0; k < places.size(); ++k) {
      for (const Entry& entry : places[k]) entry.in(pair[entry.part]) = x[k];
    }
    return pair;
  }

  [[nodiscard]] Vector<double> values_in(const Methods<double>& pair) const;
};

/// Whether b is the last row of A in the given part. Type II needs that for R to be bounded.
[[nodiscard]] bool ends_on_last_stage(const DesignRequest& request, int part);

/// Whether c̃ = c is imposed.
[[nodiscard]] bool shares_nodes(const DesignRequest& request);

/// Refuses a pattern that contradicts the request.
[[nodiscard]] Unknowns unknowns_of(const DesignRequest& request);

/// Uniform on [0, 1), and the same with every standard library.
[[nodiscard]] double uniform_draw(std::mt19937_64& random);

[[nodiscard]] Vector<double> random_start(const Unknowns& unknowns, const DesignRequest& request,
                                          std::mt19937_64& random);

}  // namespace imexlab::detail::design
