find_package(hwy 1.0 REQUIRED)
find_package(FFTW3 REQUIRED)

imexlab_library(lib
  src/boltzmann.cpp
  src/collision.cpp
  src/euler_riemann.cpp
  src/fourier.cpp
  src/maxwell_collisions.cpp
  src/navier_stokes.cpp
  src/problem.cpp
  src/scalar_stepper.cpp
  src/solver.cpp
  src/system.cpp
  src/tuned/row_kernels.cpp
  src/tuned/row_operators.cpp
  src/tuned/schedule.cpp
  src/tuned/tuned_stepper.cpp
  src/velocity_grid.cpp)
# Highway includes this file once for each instruction set.
set_source_files_properties(src/tuned/row_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Without a build type, as in many projects that fetch this one, the kernel would be unusably slow.
target_compile_options(imexlab_lib PRIVATE $<$<CONFIG:>:-O2>)
target_link_libraries(imexlab_lib PRIVATE fmt::fmt hwy::hwy FFTW3::fftw3 OpenMP::OpenMP_CXX)

imexlab_tests(lib
  SUITES design_order invariants kernels references
  LINK imexlab::lib)
