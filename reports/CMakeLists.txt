imexlab_sources(sources src)
list(FILTER sources EXCLUDE REGEX "^src/family/")
imexlab_library(reports ${sources})
imexlab_cold(imexlab_reports)
target_compile_definitions(imexlab_reports PRIVATE IMEXLAB_VERSION="${PROJECT_VERSION}")
target_link_libraries(imexlab_reports PUBLIC imexlab::verification imexlab::compare PRIVATE imexlab_internal)

# The report on a family is apart, so that FLINT stays off the link line of imexlab::reports.
imexlab_sources(sources src/family)
imexlab_library(family_reports ${sources})
imexlab_cold(imexlab_family_reports)
target_link_libraries(imexlab_family_reports
  PUBLIC imexlab::reports imexlab::family PRIVATE imexlab_internal)

imexlab_tests(reports LINK imexlab::reports)
