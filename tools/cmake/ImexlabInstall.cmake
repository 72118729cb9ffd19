include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/imexlab)

install(TARGETS imexlab imexlab_internal imexlab_tableaux imexlab_check EXPORT imexlabCheck)
install(TARGETS imexlab_lib imexlab_verification imexlab_compare imexlab_reports EXPORT imexlabSolvers)
install(TARGETS imexlab_family EXPORT imexlabFamily)
install(EXPORT imexlabFamily NAMESPACE imexlab:: DESTINATION ${package_dir})
install(EXPORT imexlabCheck NAMESPACE imexlab:: DESTINATION ${package_dir})
install(EXPORT imexlabSolvers NAMESPACE imexlab:: DESTINATION ${package_dir})
install(DIRECTORY lib/include/ tableaux/include/ verification/include/ reports/include/
        TYPE INCLUDE PATTERN detail EXCLUDE)

configure_package_config_file(tools/cmake/imexlabConfig.cmake.in package/imexlabConfig.cmake
                              INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(package/imexlabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/imexlabConfig.cmake
              ${PROJECT_BINARY_DIR}/package/imexlabConfigVersion.cmake
              tools/cmake/FindFFTW3.cmake tools/cmake/FindFLINT.cmake tools/cmake/FindGMP.cmake
              tools/cmake/ImexlabTableauTest.cmake
        DESTINATION ${package_dir})

install(FILES ${PROJECT_BINARY_DIR}/tools/imexlab.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/tools/imexlab.bash RENAME imexlab
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY reports/schema DESTINATION ${CMAKE_INSTALL_DATADIR}/imexlab)
install(DIRECTORY docs/ TYPE DOC)
install(FILES CITATION.cff TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The imexlab maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Proves order conditions in exact arithmetic, finds typos in tableaux, and
measures convergence on the BGK and ES-BGK equations across the Knudsen number.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What the static libraries need; the program runs without them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfftw3-dev, libflint-dev, libfmt-dev, libgmp-dev, libhwy-dev, libmuparser-dev")
include(CPack)
