add_executable(caltol_tests main.cpp api.cpp applying.cpp arithmetic.cpp checks.cpp decisions.cpp internals.cpp
  marks.cpp models.cpp sampling.cpp tiles.cpp)
caltol_compile_settings(caltol_tests)
set_target_properties(caltol_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 5)

# These stand for a host program, which may use OpenMP itself.
add_library(caltol_host_tests OBJECT host.cpp)
caltol_compile_settings(caltol_host_tests)
find_package(Threads REQUIRED)
target_link_libraries(caltol_host_tests PRIVATE caltol::caltol Threads::Threads)
if(CALTOL_USES_OPENMP)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  target_link_libraries(caltol_host_tests PRIVATE OpenMP::OpenMP_CXX)
endif()
target_link_libraries(caltol_tests PRIVATE caltol_host_tests caltol::caltol)
add_test(NAME caltol_tests COMMAND caltol_tests)

# Each public header must compile on its own.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/cpp/include
  ${PROJECT_SOURCE_DIR}/cpp/include/caltol/*.hpp)
add_library(caltol_headers OBJECT)
target_link_libraries(caltol_headers PRIVATE caltol::caltol)
foreach(header IN LISTS headers)
  file(CONFIGURE OUTPUT alone/${header}.cpp CONTENT "#include <${header}>\n")
  target_sources(caltol_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
endforeach()
