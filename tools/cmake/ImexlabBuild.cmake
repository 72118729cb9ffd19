# Options and the helpers that every folder's CMakeLists.txt uses. As a subproject, imexlab adds
# no tests, install rules, warning flags or options.

include(GNUInstallDirs)

if(PROJECT_IS_TOP_LEVEL)
  option(IMEXLAB_TESTS "Build the tests and the benchmark" ON)
  option(IMEXLAB_INSTALL "Generate install and package rules" ON)
  option(IMEXLAB_MPI "Share runs among MPI ranks, if MPI is found" ON)
  option(IMEXLAB_WERROR "Treat warnings as errors" OFF)
  option(IMEXLAB_FUZZER "Build the libFuzzer target (needs clang)" OFF)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  # The hot loops are vectorised by hand, so -O3 would only lengthen the build.
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  add_compile_options(-Wall -Wextra $<$<BOOL:${IMEXLAB_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    add_compile_options(-Wno-restrict)  # GCC 12 warns inside "a" + std::string (GCC bug 105329)
  endif()
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  include(ImexlabPackages)
endif()

# What the sources of every folder compile with. It links no solver, so that a program that only
# checks tableaux needs no FFTW.
add_library(imexlab_internal INTERFACE)
set_target_properties(imexlab_internal PROPERTIES EXPORT_NAME internal)
target_include_directories(imexlab_internal INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>)
if(NOT EMSCRIPTEN)  # for which tools/web finds the headers
  find_package(fmt 9 REQUIRED)
  find_package(GMP REQUIRED)
  find_package(Boost 1.74 CONFIG REQUIRED)
  # Eigen's package takes a version as a demand for that major one.
  find_package(Eigen3 REQUIRED NO_MODULE)
  if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Eigen 3.4 or later is needed, and ${Eigen3_VERSION} was found")
  endif()
  find_package(nlohmann_json 3.11 REQUIRED)
  target_link_libraries(imexlab_internal INTERFACE
    fmt::fmt "$<BUILD_INTERFACE:Boost::headers;Eigen3::Eigen;nlohmann_json::nlohmann_json>")
endif()

if(IMEXLAB_TESTS)
  enable_testing()
  find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS unit_test_framework)
  add_library(imexlab_test_main OBJECT "${PROJECT_SOURCE_DIR}/tools/tests/main.cpp")
  target_link_libraries(imexlab_test_main PUBLIC Boost::unit_test_framework imexlab_internal)
  target_include_directories(imexlab_test_main PUBLIC "${PROJECT_SOURCE_DIR}/tools/tests")
  target_compile_features(imexlab_test_main PUBLIC cxx_std_20)
endif()

# Compiles the sources of each directory as one unit, which halves the time of a clean build. So
# names in anonymous namespaces must be unique within a directory.
function(imexlab_unity target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH directory)
    string(MAKE_C_IDENTIFIER "${directory}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${group}")
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

# For code that takes no noticeable time to run, but long to optimise.
function(imexlab_cold target)
  target_compile_options(${target} PRIVATE -Og)
endfunction()

# Sets `variable` to the sources in and below the given directories of the calling folder.
function(imexlab_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cpp")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# A static library imexlab::<name> whose headers are in the calling folder's include/.
function(imexlab_library name)
  add_library(imexlab_${name} STATIC ${ARGN})
  add_library(imexlab::${name} ALIAS imexlab_${name})
  set_target_properties(imexlab_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(imexlab_${name} PUBLIC cxx_std_20)
  target_include_directories(imexlab_${name}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/src)
  imexlab_unity(imexlab_${name})
endfunction()

# One Boost.Test program for the calling folder. Each tests/<s>.cpp, EXCEPT those named, holds the
# suite <s> and is the ctest <folder>.<s>.
# LONG suites carry the label "long" and run only with `ctest -C Long`.
function(imexlab_tests folder)
  if(NOT IMEXLAB_TESTS)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "EXCEPT;LONG;SOURCES;LINK")
  file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/tests" tests/*.cpp)
  list(TRANSFORM suites REPLACE "[.]cpp$" "")
  list(REMOVE_ITEM suites "" ${arg_EXCEPT})
  set(target imexlab_${folder}_tests)
  add_executable(${target} ${arg_SOURCES})
  target_link_libraries(${target} PRIVATE imexlab_test_main ${arg_LINK})
  target_include_directories(${target} PRIVATE src)
  imexlab_cold(${target})
  target_compile_definitions(${target} PRIVATE IMEXLAB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  foreach(suite IN LISTS suites)
    target_sources(${target} PRIVATE tests/${suite}.cpp)
    set(command ${target} --run_test=${suite}_suite)
    if(suite IN_LIST arg_LONG)
      add_test(NAME ${folder}.${suite} COMMAND ${command} CONFIGURATIONS Long)
      set_tests_properties(${folder}.${suite} PROPERTIES LABELS long TIMEOUT 3600)
    else()
      add_test(NAME ${folder}.${suite} COMMAND ${command})
      set_tests_properties(${folder}.${suite} PROPERTIES SKIP_RETURN_CODE 77)
    endif()
  endforeach()
  imexlab_unity(${target})
endfunction()

# Writes `output`, the rows {"<file name without extension>", "<contents>"} of a C++ table.
function(imexlab_embed output)
  set(rows "")
  foreach(path IN LISTS ARGN)
    cmake_path(GET path STEM stem)
    file(READ "${path}" text)
    string(APPEND rows "{\"${stem}\", R\"imexlab(${text})imexlab\"},\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  file(CONFIGURE OUTPUT "${output}" CONTENT "@rows@" @ONLY)
endfunction()

# Writes `output`, a C++ string that changes with the contents of the given files.
function(imexlab_digest output)
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} "-DFILES=${ARGN}" -DOUTPUT=${output}
            -P ${PROJECT_SOURCE_DIR}/tools/cmake/Digest.cmake
    DEPENDS ${ARGN}
    VERBATIM)
endfunction()
