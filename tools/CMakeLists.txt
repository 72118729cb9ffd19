find_package(CLI11 2.1 REQUIRED)

# The commands without their parser, which Python runs too.
imexlab_sources(sources src)
list(REMOVE_ITEM sources src/main.cpp src/mpi_world.cpp)
add_library(imexlab_commands STATIC ${sources})
target_include_directories(imexlab_commands PUBLIC src)
target_link_libraries(imexlab_commands
  PUBLIC imexlab::family_reports imexlab::audit imexlab::design imexlab_internal
  PRIVATE imexlab_mpi_world)
imexlab_unity(imexlab_commands)
imexlab_cold(imexlab_commands)

add_executable(imexlab src/main.cpp)
add_executable(imexlab::imexlab ALIAS imexlab)
target_link_libraries(imexlab PRIVATE imexlab_commands CLI11::CLI11 GMP::gmp)
imexlab_cold(imexlab)

add_library(imexlab_mpi_world STATIC src/mpi_world.cpp)
target_link_libraries(imexlab_mpi_world PRIVATE imexlab::verification imexlab_internal)
imexlab_cold(imexlab_mpi_world)
if(IMEXLAB_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(IMEXLAB_MPI AND MPI_FOUND)
  target_link_libraries(imexlab_mpi_world PRIVATE MPI::MPI_CXX)
  target_compile_definitions(imexlab_mpi_world PRIVATE IMEXLAB_HAS_MPI)
endif()

if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(python)
endif()

if(IMEXLAB_INSTALL)
  add_custom_command(TARGET imexlab POST_BUILD
    COMMAND imexlab manual man > imexlab.1
    COMMAND imexlab manual bash > imexlab.bash
    BYPRODUCTS imexlab.1 imexlab.bash)
endif()

if(NOT IMEXLAB_TESTS)
  return()
endif()

add_executable(imexlab_benchmark bench/benchmark.cpp bench/analysis.cpp)
target_include_directories(imexlab_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(imexlab_benchmark PRIVATE imexlab::design imexlab_internal)
imexlab_cold(imexlab_benchmark)

# The baseline gets the options that the library must do without.
add_library(imexlab_plain_solver STATIC bench/plain_solver.cpp)
target_include_directories(imexlab_plain_solver PRIVATE ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(imexlab_plain_solver PUBLIC imexlab::lib)
target_compile_options(imexlab_plain_solver PRIVATE -O3 -ffast-math)
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native imexlab_has_march_native)
if(imexlab_has_march_native)
  target_compile_options(imexlab_plain_solver PRIVATE -march=native)
endif()
target_link_libraries(imexlab_benchmark PRIVATE imexlab_plain_solver)

find_package(SUNDIALS 6.2 QUIET)
if(SUNDIALS_FOUND)
  add_library(imexlab_arkstep STATIC bench/arkstep.cpp)
  target_include_directories(imexlab_arkstep PUBLIC bench PRIVATE ${PROJECT_SOURCE_DIR}/lib/src)
  target_link_libraries(imexlab_arkstep PUBLIC imexlab::lib SUNDIALS::arkode SUNDIALS::nvecserial)
  target_compile_options(imexlab_arkstep PRIVATE -O3)
  target_compile_definitions(imexlab_arkstep PUBLIC IMEXLAB_HAS_SUNDIALS)
  target_link_libraries(imexlab_benchmark PRIVATE imexlab_arkstep)
endif()

set(left_out main)
if(NOT SUNDIALS_FOUND)
  list(APPEND left_out sundials)
endif()
if(NOT (IMEXLAB_MPI AND MPI_FOUND))
  list(APPEND left_out ranks)
endif()
imexlab_tests(tools
  EXCEPT ${left_out}
  LINK imexlab::verification $<TARGET_NAME_IF_EXISTS:imexlab_arkstep>)
target_compile_definitions(imexlab_tools_tests PRIVATE IMEXLAB_BIN_DIR="$<TARGET_FILE_DIR:imexlab>")
add_dependencies(imexlab_tools_tests imexlab)

# Never built here, but the linters see it. tools/build-page compiles it to WebAssembly.
add_library(imexlab_web_sources OBJECT EXCLUDE_FROM_ALL
  web/src/edits.cpp web/src/mend.cpp web/src/requests.cpp web/src/spelling.cpp)
target_include_directories(imexlab_web_sources
  PRIVATE ${PROJECT_SOURCE_DIR}/tableaux/src ${PROJECT_SOURCE_DIR}/reports/src)
target_link_libraries(imexlab_web_sources PRIVATE imexlab_commands)
imexlab_unity(imexlab_web_sources)

# Built here too, so that the linters see them; tools/test-install builds them as a user does.
add_subdirectory(${PROJECT_SOURCE_DIR}/docs/examples/library examples)
