# The analysis of tableaux is a target of its own, so that its users link no solver.
imexlab_library(check
  src/check/check.cpp
  src/check/limit.cpp
  src/check/order.cpp
  src/check/polish.cpp
  src/check/polynomial.cpp
  src/check/regions.cpp
  src/check/ssp.cpp
  src/check/stability.cpp
  src/check/suggestion.cpp
  src/check/trees.cpp
  src/check/typos.cpp
  src/check/wording.cpp)
target_link_libraries(imexlab_check PUBLIC imexlab::tableaux PRIVATE GMP::gmp imexlab_internal)

find_package(muparser REQUIRED)
find_package(Threads REQUIRED)

imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/published.inc
  ${CMAKE_CURRENT_SOURCE_DIR}/data/table1.csv ${CMAKE_CURRENT_SOURCE_DIR}/data/table2.csv)

# Saved runs are keyed by a digest of the sources that compute them.
file(GLOB_RECURSE numerics ${PROJECT_SOURCE_DIR}/lib/src/* ${PROJECT_SOURCE_DIR}/lib/include/*)
list(APPEND numerics ${CMAKE_CURRENT_SOURCE_DIR}/src/study/runs.cpp)
add_custom_command(OUTPUT numerics.inc
  COMMAND ${CMAKE_COMMAND} "-DFILES=${numerics}" -DOUTPUT=numerics.inc
          -P ${PROJECT_SOURCE_DIR}/tools/cmake/Digest.cmake
  DEPENDS ${numerics}
  VERBATIM)

imexlab_library(verification
  numerics.inc
  src/paper/experiments.cpp
  src/paper/lax.cpp
  src/paper/navier_stokes.cpp
  src/paper/published.cpp
  src/paper/riemann.cpp
  src/paper/table1.cpp
  src/paper/table2.cpp
  src/paper/theorems.cpp
  src/study/case.cpp
  src/study/compare.cpp
  src/study/converge.cpp
  src/study/diagnosis.cpp
  src/study/executor.cpp
  src/study/formula.cpp
  src/study/richardson.cpp
  src/study/runs.cpp
  src/study/solve.cpp
  src/study/store.cpp)
imexlab_cold(imexlab_verification)
target_include_directories(imexlab_verification PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(imexlab_verification
  PUBLIC imexlab::check imexlab::lib
  PRIVATE imexlab_internal muparser::muparser OpenMP::OpenMP_CXX Threads::Threads)

imexlab_tests(verification
  SUITES cases executor order paper repair stability studies
  LONG full_paper
  LINK imexlab::verification)
