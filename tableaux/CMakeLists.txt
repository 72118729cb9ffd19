file(GLOB catalogue CONFIGURE_DEPENDS catalogue/*.json)
imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/catalogue.inc ${catalogue})

imexlab_library(tableaux
  src/catalogue.cpp
  src/encoding.cpp
  src/expression.cpp
  src/files.cpp
  src/json_input.cpp
  src/number.cpp
  src/number_text.cpp
  src/read/arrays.cpp
  src/read/assemble.cpp
  src/read/cells.cpp
  src/read/code.cpp
  src/read/constants.cpp
  src/read/grid.cpp
  src/read/json.cpp
  src/read/latex.cpp
  src/read/latex_math.cpp
  src/read/layout.cpp
  src/read/parse.cpp
  src/read/statements.cpp
  src/tableau.cpp
  src/text.cpp
  src/write/c.cpp
  src/write/latex.cpp
  src/write/script.cpp
  src/write/writers.cpp)
target_include_directories(imexlab_tableaux PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(imexlab_tableaux PRIVATE GMP::gmp imexlab_internal)

imexlab_tests(tableaux
  SUITES numbers readers round_trip
  LINK imexlab::tableaux GMP::gmp)

if(IMEXLAB_FUZZER)
  add_executable(imexlab_fuzz_readers tests/fuzz_readers.cpp)
  target_link_libraries(imexlab_fuzz_readers PRIVATE imexlab::tableaux -fsanitize=fuzzer)
endif()
