# Installs the library, its headers and its CMake package; in a wheel, inside the Python package.
if(SKBUILD)
  set(caltol_libdir caltol/lib)
  set(caltol_dlldir caltol/lib)
  set(caltol_includedir caltol/include)
else()
  include(GNUInstallDirs)
  set(caltol_libdir ${CMAKE_INSTALL_LIBDIR})
  set(caltol_dlldir ${CMAKE_INSTALL_BINDIR})
  set(caltol_includedir ${CMAKE_INSTALL_INCLUDEDIR})
endif()
set(caltol_cmakedir ${caltol_libdir}/cmake/caltol)

install(TARGETS caltol caltol_c EXPORT caltolTargets
  ARCHIVE DESTINATION ${caltol_libdir} LIBRARY DESTINATION ${caltol_libdir}
  RUNTIME DESTINATION ${caltol_dlldir} INCLUDES DESTINATION ${caltol_includedir})
install(DIRECTORY cpp/include/caltol DESTINATION ${caltol_includedir})
install(EXPORT caltolTargets NAMESPACE caltol:: DESTINATION ${caltol_cmakedir})

include(CMakePackageConfigHelpers)
configure_package_config_file(cpp/cmake/caltolConfig.cmake.in caltolConfig.cmake
  INSTALL_DESTINATION ${caltol_cmakedir})
write_basic_package_version_file(caltolConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/caltolConfig.cmake ${PROJECT_BINARY_DIR}/caltolConfigVersion.cmake
  DESTINATION ${caltol_cmakedir})
