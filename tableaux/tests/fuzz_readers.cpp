// libFuzzer's entry. Any bytes are read or refused, and so is what the writers make of them.
#include <cstdint>
#include <stdexcept>

#include "imexlab/tableau.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    imexlab::Tableau tableau = imexlab::parse_tableau({reinterpret_cast<const char*>(data), size});
    tableau.order = 1;
    (void)imexlab::parse_tableau(
        write_tableau(tableau, static_cast<imexlab::TableauFormat>(size % 7)));
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
