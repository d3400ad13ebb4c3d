add_executable(caltol_tests main.cpp api.cpp applying.cpp arithmetic.cpp checks.cpp constants.cpp
  decisions.cpp embedding.cpp internals.cpp marks.cpp models.cpp sampling.cpp tiles.cpp)
caltol_compile_settings(caltol_tests)
set_target_properties(caltol_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 5)

# These stand for a host program, which may use OpenMP and an allocator of its own.
add_library(caltol_host_tests OBJECT host.cpp allocations.cpp)
caltol_compile_settings(caltol_host_tests)
find_package(Threads REQUIRED)
target_link_libraries(caltol_host_tests PRIVATE caltol::caltol Threads::Threads)
if(CALTOL_USES_OPENMP)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  target_link_libraries(caltol_host_tests PRIVATE OpenMP::OpenMP_CXX)
endif()
target_link_libraries(caltol_tests PRIVATE caltol_host_tests caltol::caltol)
add_test(NAME caltol_tests COMMAND caltol_tests)

# One test of the C interface, in two languages. They stand beside the library, for Windows to find it.
enable_language(C)
configure_file(c_interface.c c_interface.cpp COPYONLY)
add_executable(caltol_c99_test c_interface.c)
add_executable(caltol_cxx17_test ${CMAKE_CURRENT_BINARY_DIR}/c_interface.cpp)
foreach(test caltol_c99_test caltol_cxx17_test)
  target_link_libraries(${test} PRIVATE caltol::c $<$<BOOL:${UNIX}>:m>)
  set_target_properties(${test} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF CXX_STANDARD 17
    CXX_EXTENSIONS OFF RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/cpp/c)
  if(NOT MSVC)
    target_compile_options(${test} PRIVATE -Wall -Wextra -pedantic-errors -fno-exceptions)
  endif()
  add_test(NAME ${test} COMMAND ${test})
endforeach()

# Each public header must compile on its own.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/cpp/include
  ${PROJECT_SOURCE_DIR}/cpp/include/caltol/*.hpp)
add_library(caltol_headers OBJECT)
target_link_libraries(caltol_headers PRIVATE caltol::caltol)
foreach(header IN LISTS headers)
  file(CONFIGURE OUTPUT alone/${header}.cpp CONTENT "#include <${header}>\n")
  target_sources(caltol_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
endforeach()
