find_package(hwy 1.0 REQUIRED)
find_package(FFTW3 REQUIRED)
find_package(Threads REQUIRED)

imexlab_sources(sources src)
imexlab_library(lib ${sources})
# Highway includes this file once for each instruction set.
set_source_files_properties(src/tuned/tile_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Without a build type, as in many projects that fetch this one, the kernel would be unusably slow.
# -O3 unrolls the loops over a tile's nodes, which gains a tenth with one velocity dimension.
target_compile_options(imexlab_lib PRIVATE $<$<CONFIG:,Release>:-O3>)
# For `#pragma omp simd`, which needs no OpenMP runtime.
target_compile_options(imexlab_lib PRIVATE -fopenmp-simd)
target_link_libraries(imexlab_lib PRIVATE fmt::fmt hwy::hwy FFTW3::fftw3 Threads::Threads ${CMAKE_DL_LIBS})

imexlab_tests(lib LINK imexlab::lib)

# Highway dispatches differently when it compiles one target, as it does on some platforms.
if(IMEXLAB_TESTS)
  add_executable(imexlab_one_target_tests tests/kernels.cpp src/tuned/tile_kernels.cpp)
  target_include_directories(imexlab_one_target_tests PRIVATE src)
  target_compile_definitions(imexlab_one_target_tests PRIVATE HWY_COMPILE_ONLY_STATIC)
  target_link_libraries(imexlab_one_target_tests PRIVATE imexlab_test_main imexlab::lib hwy::hwy)
  imexlab_cold(imexlab_one_target_tests)
  add_test(NAME lib.one_target COMMAND imexlab_one_target_tests --run_test=*/every_vector_target*)
endif()
