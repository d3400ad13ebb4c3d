add_executable(caltol_tabulate EXCLUDE_FROM_ALL tabulate.cpp)
caltol_compile_settings(caltol_tabulate)
target_link_libraries(caltol_tabulate PRIVATE caltol::caltol)
add_custom_target(caltol_table USES_TERMINAL
  COMMAND caltol_tabulate ${PROJECT_SOURCE_DIR}/cpp/src/pivotal/constants_table.inc)
