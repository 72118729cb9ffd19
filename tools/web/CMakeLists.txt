# The readers, `check`, `polish` and `convert` as WebAssembly. tools/build-page configures this.

# The system's include folder is that of another C library, so only these parts of it are shown.
set(headers ${CMAKE_CURRENT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${headers})
foreach(header boost/version.hpp Eigen/Core fmt/core.h nlohmann/json.hpp)
  cmake_path(GET header PARENT_PATH folder)
  find_path(IMEXLAB_${folder}_INCLUDE_DIR ${header} REQUIRED NO_CMAKE_FIND_ROOT_PATH
            PATHS /usr/include /usr/local/include /opt/homebrew/include PATH_SUFFIXES eigen3)
  file(CREATE_LINK ${IMEXLAB_${folder}_INCLUDE_DIR}/${folder} ${headers}/${folder} SYMBOLIC)
endforeach()
include_directories(SYSTEM include ${headers})
add_compile_definitions(BOOST_DISABLE_THREADS)
add_compile_options(-Oz -fwasm-exceptions "SHELL:-include ${CMAKE_CURRENT_SOURCE_DIR}/src/missing_library.hpp")

set(root ${PROJECT_SOURCE_DIR})
add_library(GMP::gmp INTERFACE IMPORTED GLOBAL)
add_subdirectory(${root}/tableaux tableaux)
set_source_files_properties(${root}/tableaux/src/backend.cpp TARGET_DIRECTORY imexlab_tableaux
  PROPERTIES HEADER_FILE_ONLY ON)
include_directories(${root}/verification/include)

imexlab_sources(sources ${root}/verification/src/conditions ${root}/verification/src/classes
  ${root}/verification/src/check)
add_library(imexlab_web_check STATIC ${sources}
  ${root}/verification/src/audit/source_verdict.cpp ${root}/verification/src/audit/stored_suspects.cpp
  ${root}/verification/src/study/plot.cpp)
target_compile_options(imexlab_web_check PRIVATE -O2)
target_include_directories(imexlab_web_check PRIVATE ${root}/verification/src)
target_link_libraries(imexlab_web_check PUBLIC imexlab::tableaux imexlab_internal)
imexlab_unity(imexlab_web_check)

# Of the reports, not the folders that only the program needs.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp ${root}/reports/src/*.cpp)
foreach(source command common console commands/convert commands/polish)
  list(APPEND sources ${root}/tools/src/${source}.cpp)
endforeach()
# The time goes into `check` and the long numbers. The rest is compiled for size, which is also quicker.
set_source_files_properties(src/numbers.cpp PROPERTIES COMPILE_OPTIONS -O2 INCLUDE_DIRECTORIES ${root}/tableaux/src)
add_executable(imexlab_web src/numbers.cpp ${sources})
imexlab_unity(imexlab_web)
target_compile_definitions(imexlab_web PRIVATE IMEXLAB_VERSION="${PROJECT_VERSION}")
target_include_directories(imexlab_web PRIVATE ${root}/reports/include ${root}/reports/src ${root}/tools/src
  ${root}/tableaux/src)
target_link_libraries(imexlab_web PRIVATE imexlab_web_check)
# Linking at -O1 leaves out wasm-opt, which takes a minute and gains little.
target_link_options(imexlab_web PRIVATE -O1 -fwasm-exceptions --no-entry LINKER:--strip-all
  -sMODULARIZE -sEXPORT_NAME=createProgram -sENVIRONMENT=worker -sFILESYSTEM=0 -sDYNAMIC_EXECUTION=0
  -sASSERTIONS=0 -sALLOW_MEMORY_GROWTH -sTOTAL_STACK=8MB -sINITIAL_MEMORY=32MB
  -sEXPORTED_FUNCTIONS=_imexlab_answer,_malloc,_free)

file(GLOB page CONFIGURE_DEPENDS page/*)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/imexlab.html
  COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/assemble.js $<TARGET_FILE:imexlab_web> ${PROJECT_VERSION}
          ${PROJECT_BINARY_DIR}/imexlab.html
  DEPENDS imexlab_web assemble.js ${page} ${root}/docs/examples/mistyped.tex)
add_custom_target(imexlab_page ALL DEPENDS ${PROJECT_BINARY_DIR}/imexlab.html)
