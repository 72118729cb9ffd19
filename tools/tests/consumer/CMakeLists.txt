# A user's project that fetches imexlab, for tools/test-install.
cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

include(FetchContent)
FetchContent_Declare(imexlab GIT_REPOSITORY ${IMEXLAB_URL} GIT_TAG main)
FetchContent_MakeAvailable(imexlab)

enable_testing()
add_executable(step_solver ${imexlab_SOURCE_DIR}/docs/examples/library/step_solver.cpp)
target_link_libraries(step_solver PRIVATE imexlab::verification)
add_test(NAME step_solver COMMAND step_solver)
imexlab_add_tableau_test(NAME tableau FILE ${imexlab_SOURCE_DIR}/docs/examples/library/ars-222.txt ORDER 2)
