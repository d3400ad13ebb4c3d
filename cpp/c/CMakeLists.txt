# The C interface. The C++ library is inside it, so it asks nothing of its users' language or ABI.
add_library(caltol_c SHARED arguments.cpp interface.cpp)
add_library(caltol::c ALIAS caltol_c)
caltol_compile_settings(caltol_c)
target_compile_definitions(caltol_c PRIVATE CALTOL_BUILDING_C)
target_link_libraries(caltol_c PRIVATE caltol::caltol)
target_include_directories(caltol_c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)
set_target_properties(caltol_c PROPERTIES EXPORT_NAME c INTERFACE_COMPILE_FEATURES "")
if(NOT CALTOL_INSTALL)  # a host project then builds it only if it links it
  set_target_properties(caltol_c PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

# Hidden visibility alone would still export the standard library's templates.
if(APPLE)
  target_link_options(caltol_c PRIVATE "LINKER:-exported_symbol,_caltol_*")
elseif(NOT WIN32)
  target_link_options(caltol_c PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
endif()
