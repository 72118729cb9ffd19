# imexlab_add_tableau_test(NAME <name> FILE <tableau> [ORDER <p>] [TOL <t>] [PICK <n>] [STRICT])
#
# Adds a ctest that fails, naming the condition and the suspect entry, unless `imexlab check` passes.
# FILE is relative to the calling directory.
function(imexlab_add_tableau_test)
  cmake_parse_arguments(PARSE_ARGV 0 arg "STRICT" "NAME;FILE;ORDER;TOL;PICK" "")
  if(NOT DEFINED arg_NAME OR NOT DEFINED arg_FILE OR DEFINED arg_UNPARSED_ARGUMENTS
     OR DEFINED arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR
      "usage: imexlab_add_tableau_test(NAME name FILE path [ORDER p] [TOL t] [PICK n] [STRICT])")
  endif()
  get_filename_component(path "${arg_FILE}" ABSOLUTE)
  set(options "")
  foreach(key ORDER TOL PICK)
    if(DEFINED arg_${key})
      string(TOLOWER "--${key}" option)
      list(APPEND options ${option} ${arg_${key}})
    endif()
  endforeach()
  if(arg_STRICT)
    list(APPEND options --strict)
  endif()
  add_test(NAME "${arg_NAME}" COMMAND imexlab::imexlab check "${path}" ${options})
endfunction()
