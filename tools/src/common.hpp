// The options that several commands share, each beside the code that reads it.
#pragma once

#include "command.hpp"
#include "console.hpp"
#include "imexlab/detail/contents.hpp"
#include "output.hpp"

namespace imexlab::tools {

[[nodiscard]] Operands scheme_operands(bool several);
[[nodiscard]] std::string read_description(const Arguments& arguments);
[[nodiscard]] Options scheme_options();
[[nodiscard]] detail::Pick read_pick(const Arguments& arguments);

[[nodiscard]] Option set_option();
[[nodiscard]] Parameters read_parameters(const Arguments& arguments);

/// The operands, as --pick, --set and --parameters make them. Some may be families.
[[nodiscard]] std::vector<Tableau> load_families(const Arguments& arguments,
                                                 const std::vector<std::string>& operands);

/// Refuse a family. The readers' inferences and warnings go to standard error.
[[nodiscard]] std::vector<Tableau> load_schemes(const Arguments& arguments);
[[nodiscard]] Tableau load_scheme(const Arguments& arguments, const std::string& operand);

/// The point of --monotonic, if that is given.
[[nodiscard]] std::optional<std::array<double, 2>> read_monotonic(const Arguments& arguments);

[[nodiscard]] Options claim_options();
[[nodiscard]] CheckOptions read_claim(const Arguments& arguments);

}  // namespace imexlab::tools
