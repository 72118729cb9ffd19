// Arrays that belong together by their names. They have one stem, such as "rkn" in rkn_A and rkn_b,
// and the rest of each name tells its role.
#pragma once

#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {

/// The roles, by the words of their names run together.
constexpr std::string_view position_weights = "b bposition bpos bq by bx";
constexpr std::string_view velocity_weights = "bp bprime bvelocity bvel bv bdot bd bdash bbar";
constexpr std::string_view embedded_weights =
    "bhat bembed bembedded bemb bstar mhat membedded bpositionhat bhatposition";
constexpr std::string_view error_weights = "btilde e err berr berror error";
constexpr std::string_view embedded_velocities =
    "bphat bhatp bhatprime bprimehat bvelocityembedded bvelocityhat bhatvelocity bdothat";
constexpr std::string_view velocity_errors = "bptilde bpe bperr ep";
constexpr std::string_view explicit_betas =
    "betaexplicit betaexp betaex betatilde betastar betahat betabar explicit";
constexpr std::string_view implicit_betas = "betaimplicit betaimp betaim implicit";
constexpr std::string_view rosenbrock_words = "ros rosw rosenbrock rodas";
constexpr std::string_view other_roles =
    "a abar ap aprime avelocity alpha gamma c d m beta ahat drift kick order q embeddedorder";

/// The arrays of one stem.
struct Kin {
  const Group& group;
  const Setting& setting;
  const std::vector<Array>& all;  ///< of the group
  Words stem;
  std::vector<std::pair<std::string, const Array*>> members{};

  [[nodiscard]] const Array* find(std::string_view roles, int rank) const {
    for (const std::string_view role : split(roles, ' ')) {
      // An array goes before the numbered variables that it is made from.
      for (const bool gathered : {false, true}) {
        for (const auto& [own, array] : members) {
          if (own == role && array->rank == rank && !array->is_unknown() &&
              array->gathered == gathered)
            return array;
        }
      }
    }
    return nullptr;
  }

  /// Whether a word of `list` occurs in the stem, or in the group's context, title or name.
  [[nodiscard]] bool says(std::string_view list) const {
    return Name{.words =
                    words_of(join({group.context, group.title, group.name, join(stem, " ")}, " "))}
        .has(list);
  }
};

[[nodiscard]] std::vector<Kin> kin_in(const std::vector<Array>& arrays, const Group& group,
                                      const Setting& setting);

}  // namespace imexlab::detail::source
