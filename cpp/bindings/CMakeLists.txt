find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB bindings CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_core NO_EXTRAS
  ${bindings})
caltol_compile_settings(_core)
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 5)
if(NOT MSVC)  # only the loops over cells and labels gain from what makes pybind11 slow to compile
  target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O1>)
  set_source_files_properties(cells.cpp grouping.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()
target_link_libraries(_core PRIVATE caltol::caltol)
install(TARGETS _core LIBRARY DESTINATION caltol)
