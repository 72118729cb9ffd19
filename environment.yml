# What builds imexlab, from conda-forge: micromamba create -f environment.yml
# tools/test-conda shows the options for clang with libc++.
name: imexlab
channels:
  - conda-forge
dependencies:
  - clangxx=22
  - libcxx-devel=22
  - lld=22
  - cmake
  - ninja
  - cli11
  - eigen
  - fftw
  - fmt
  - gmp
  - libboost-devel
  - libflint
  - libhwy
  - muparser
  - nlohmann_json
