// libFuzzer's entry. Any bytes are read or refused, and so is what the writers make of them. The
// first byte chooses the extension, so that each language's evaluator gets its share.
#include <array>
#include <cstdint>
#include <stdexcept>

#include "imexlab/detail/contents.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array extensions{"",  "c",    "py", "jl", "m",  "f",  "f90", "rs",
                                  "r", "java", "go", "js", "ts", "cs", "cpp"};
  if (size == 0) return 0;
  try {
    const imexlab::detail::Contents contents =
        imexlab::detail::find_schemes({reinterpret_cast<const char*>(data) + 1, size - 1},
                                      extensions.at(data[0] % extensions.size()));
    for (std::size_t k = 0; k < std::min<std::size_t>(contents.schemes.size(), 3); ++k) {
      imexlab::Tableau tableau = contents.schemes[k].read();
      tableau.order = 1;
      if (size % 4 > 0) continue;
      (void)imexlab::parse_tableau(
          write_tableau(tableau, static_cast<imexlab::TableauFormat>(size % 7)));
    }
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
