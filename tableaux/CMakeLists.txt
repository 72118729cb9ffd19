file(GLOB pairs CONFIGURE_DEPENDS catalogue/*.json)
imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/catalogue.inc ${pairs})
file(GLOB methods CONFIGURE_DEPENDS catalogue/single/*.json)
imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/single_methods.inc ${methods})
file(GLOB others CONFIGURE_DEPENDS catalogue/other/*.json)
imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/other_methods.inc ${others})
imexlab_embed(${CMAKE_CURRENT_BINARY_DIR}/libraries.inc ${CMAKE_CURRENT_SOURCE_DIR}/data/libraries.json)

imexlab_sources(sources src)
imexlab_library(tableaux ${sources})
target_include_directories(imexlab_tableaux PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(imexlab_tableaux PRIVATE GMP::gmp imexlab_internal)

imexlab_tests(tableaux EXCEPT fuzz_readers LINK imexlab::tableaux GMP::gmp)

if(IMEXLAB_FUZZER)
  add_executable(imexlab_fuzz_readers tests/fuzz_readers.cpp)
  target_link_libraries(imexlab_fuzz_readers PRIVATE imexlab::tableaux -fsanitize=fuzzer)
endif()
