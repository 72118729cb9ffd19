# The analysis of tableaux is a target of its own, so that its users link no solver.
file(GLOB probes CONFIGURE_DEPENDS data/probes/*.txt)
imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/probes.inc ${probes})
imexlab_sources(sources src/conditions src/classes src/check src/identify src/probe)
imexlab_library(check ${sources})
target_include_directories(imexlab_check PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(imexlab_check PUBLIC imexlab::tableaux PRIVATE GMP::gmp imexlab_internal)

# The audit of source code, which only the front ends link.
imexlab_sources(sources src/audit)
imexlab_library(audit ${sources})
target_link_libraries(imexlab_audit PUBLIC imexlab::check PRIVATE GMP::gmp imexlab_internal)

# The analysis of families is apart too, so that FLINT stays off the link line of imexlab::check.
find_package(FLINT REQUIRED)
imexlab_sources(sources src/family)
imexlab_library(family ${sources})
imexlab_cold(imexlab_family)
target_link_libraries(imexlab_family PUBLIC imexlab::check PRIVATE FLINT::flint GMP::gmp imexlab_internal)

find_package(muparser REQUIRED)

imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/published.inc
  ${CMAKE_CURRENT_SOURCE_DIR}/data/table1.csv ${CMAKE_CURRENT_SOURCE_DIR}/data/table2.csv)

file(GLOB problems CONFIGURE_DEPENDS data/problems/*.json)
imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/problems.inc ${problems})

file(GLOB cases CONFIGURE_DEPENDS data/cases/*.json)
imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/cases.inc ${cases})

# Saved runs are keyed by a digest of the sources that compute them.
file(GLOB_RECURSE numerics ${PROJECT_SOURCE_DIR}/lib/src/* ${PROJECT_SOURCE_DIR}/lib/include/*)
foreach(source kinetic/history kinetic/runs subjects/formula_syntax subjects/number_table subjects/ode_subject
               subjects/ode_system)
  list(APPEND numerics ${CMAKE_CURRENT_SOURCE_DIR}/src/study/${source}.cpp)
endforeach()
imexlab_digest(numerics.inc ${numerics})

imexlab_sources(sources src/paper src/study)
imexlab_library(verification numerics.inc ${sources})
imexlab_cold(imexlab_verification)
# An ODE study spends its time in these.
set_source_files_properties(src/study/subjects/formula.cpp src/study/subjects/ode_system.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O2)
target_include_directories(imexlab_verification PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(imexlab_verification
  PUBLIC imexlab::check imexlab::lib
  PRIVATE imexlab_internal muparser::muparser)

# The ranking of schemes. It is installed since imexlab::reports needs it, but has no public header.
imexlab_sources(sources src/compare)
imexlab_library(compare ${sources})
imexlab_cold(imexlab_compare)
target_link_libraries(imexlab_compare PUBLIC imexlab::verification PRIVATE imexlab_internal)

# The search for new pairs, which only the program and the tests link.
imexlab_sources(sources src/design)
file(GLOB_RECURSE search src/design/* src/check/* src/conditions/*)
imexlab_digest(search.inc ${search})
imexlab_library(design search.inc ${sources})
target_include_directories(imexlab_design PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(imexlab_design PUBLIC imexlab::verification PRIVATE GMP::gmp imexlab_internal)

imexlab_tests(verification LONG full_paper LINK imexlab::audit imexlab::compare imexlab::design imexlab::family GMP::gmp)
