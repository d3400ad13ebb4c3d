find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB bindings CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_core NO_EXTRAS
  ${bindings})
caltol_compile_settings(_core)
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 4)
target_link_libraries(_core PRIVATE caltol::caltol)
install(TARGETS _core LIBRARY DESTINATION caltol)
