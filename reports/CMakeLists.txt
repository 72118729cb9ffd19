imexlab_library(reports
  src/baseline.cpp
  src/check_json.cpp
  src/check_report.cpp
  src/compare_report.cpp
  src/converge_report.cpp
  src/csv_writer.cpp
  src/document.cpp
  src/findings_report.cpp
  src/html_writer.cpp
  src/markdown_writer.cpp
  src/report.cpp
  src/scale.cpp
  src/study_json.cpp
  src/svg_writer.cpp
  src/text_writer.cpp)
imexlab_cold(imexlab_reports)
target_compile_definitions(imexlab_reports PRIVATE IMEXLAB_VERSION="${PROJECT_VERSION}")
target_link_libraries(imexlab_reports PUBLIC imexlab::verification PRIVATE imexlab_internal)


imexlab_tests(reports
  SUITES writers
  LINK imexlab::reports)
