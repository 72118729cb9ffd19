cmake_minimum_required(VERSION 3.25)
project(imexlab_examples CXX)

if(NOT TARGET imexlab::check)
  find_package(imexlab 1.0 REQUIRED)
  find_package(imexlab REQUIRED COMPONENTS family)
endif()
find_package(Boost CONFIG REQUIRED COMPONENTS unit_test_framework)
enable_testing()

add_executable(check_arrays check_arrays.cpp)
target_link_libraries(check_arrays PRIVATE imexlab::check Boost::unit_test_framework)

add_executable(check_family check_family.cpp)
target_link_libraries(check_family PRIVATE imexlab::family)

add_executable(own_solver own_solver.cpp)
target_link_libraries(own_solver PRIVATE imexlab::reports)

add_executable(step_solver step_solver.cpp)
target_link_libraries(step_solver PRIVATE imexlab::verification)

foreach(example check_arrays check_family own_solver step_solver)
  add_test(NAME example.${example} COMMAND ${example})
endforeach()

add_executable(probed_solver probed_solver.cpp)
target_link_libraries(probed_solver PRIVATE Boost::headers)
imexlab_add_probe_test(NAME example.probe TARGET probed_solver ORDER 4 EXPECT rk4)

imexlab_add_tableau_test(NAME example.tableau FILE ars-222.txt ORDER 2 STRICT)
imexlab_add_tableau_test(NAME example.source FILE check_arrays.cpp ORDER 2 ALL)
