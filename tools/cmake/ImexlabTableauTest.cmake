# imexlab_add_tableau_test(NAME <name> FILE <tableau> [ORDER <p>] [TOL <t>] [PICK <n or name>] [STRICT]
#                          [ALL [COMPLETE]])
#
# Adds a ctest that fails, naming the condition and the suspect entry, unless `imexlab check` passes.
# FILE is relative to the calling directory. With ALL it may be a source file or a folder, and every
# scheme in it must pass. With COMPLETE, a scheme that cannot be read fails the test too.
function(imexlab_add_tableau_test)
  cmake_parse_arguments(PARSE_ARGV 0 arg "STRICT;ALL;COMPLETE" "NAME;FILE;ORDER;TOL;PICK" "")
  if(NOT DEFINED arg_NAME OR NOT DEFINED arg_FILE OR DEFINED arg_UNPARSED_ARGUMENTS
     OR DEFINED arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR
      "usage: imexlab_add_tableau_test(NAME name FILE path [ORDER p] [TOL t] [PICK n] [STRICT] "
      "[ALL [COMPLETE]])")
  endif()
  get_filename_component(path "${arg_FILE}" ABSOLUTE)
  set(options "")
  foreach(key ORDER TOL PICK)
    if(DEFINED arg_${key})
      string(TOLOWER "--${key}" option)
      list(APPEND options ${option} ${arg_${key}})
    endif()
  endforeach()
  foreach(key STRICT ALL COMPLETE)
    if(arg_${key})
      string(TOLOWER "--${key}" option)
      list(APPEND options ${option})
    endif()
  endforeach()
  add_test(NAME "${arg_NAME}" COMMAND imexlab::imexlab check "${path}" ${options})
endfunction()

# imexlab_add_probe_test(NAME <name> TARGET <program> ORDER <p> [IMEX] [FORTRAN] [EXPECT <scheme>]
#                        [OPTIONS <option of imexlab probe>...])
#
# Gives the program "imexlab_probe.h", or with FORTRAN the module imexlab_probe, and adds a ctest that
# fails unless the step that it prints has the order. Call it in the directory that has the program.
function(imexlab_add_probe_test)
  cmake_parse_arguments(PARSE_ARGV 0 arg "IMEX;FORTRAN" "NAME;TARGET;ORDER;EXPECT" "OPTIONS")
  if(NOT DEFINED arg_NAME OR NOT DEFINED arg_TARGET OR NOT DEFINED arg_ORDER
     OR DEFINED arg_UNPARSED_ARGUMENTS OR DEFINED arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR
      "usage: imexlab_add_probe_test(NAME name TARGET program ORDER p [IMEX] [FORTRAN] "
      "[EXPECT scheme] [OPTIONS option...])")
  endif()
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${arg_TARGET}_probe")
  set(problem --order ${arg_ORDER})
  if(arg_IMEX)
    list(APPEND problem --imex)
  endif()
  set(language c)
  set(file "${folder}/imexlab_probe.h")
  if(arg_FORTRAN)
    set(language fortran)
    set(file "${folder}/imexlab_probe.f90")
    set_target_properties(${arg_TARGET} PROPERTIES Fortran_MODULE_DIRECTORY "${folder}")
  endif()
  file(MAKE_DIRECTORY "${folder}")
  add_custom_command(OUTPUT "${file}"
    COMMAND imexlab::imexlab probe --to ${language} ${problem} > "${file}.part"
    COMMAND ${CMAKE_COMMAND} -E rename "${file}.part" "${file}"
    DEPENDS imexlab::imexlab
    VERBATIM)
  target_sources(${arg_TARGET} PRIVATE "${file}")
  target_include_directories(${arg_TARGET} SYSTEM PRIVATE "${folder}")
  if(DEFINED arg_EXPECT)
    if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${arg_EXPECT}")
      get_filename_component(arg_EXPECT "${arg_EXPECT}" ABSOLUTE)
    endif()
    list(APPEND arg_OPTIONS --expect "${arg_EXPECT}")
  endif()
  add_test(NAME "${arg_NAME}"
    COMMAND imexlab::imexlab probe --command "'$<TARGET_FILE:${arg_TARGET}>'" ${problem} ${arg_OPTIONS})
endfunction()
