cmake_minimum_required(VERSION 3.20...4.0)
project(embed LANGUAGES CXX)

# With -DCALTOL_SOURCE=<a checkout>, caltol is built as part of this project. Otherwise it is found
# where it was installed: see CMAKE_PREFIX_PATH, or caltol_DIR.
if(CALTOL_SOURCE)
  add_subdirectory(${CALTOL_SOURCE} caltol)
else()
  find_package(caltol CONFIG REQUIRED)
endif()

add_executable(embed main.cpp)
target_link_libraries(embed PRIVATE caltol::caltol)

add_executable(models models.cpp)
target_link_libraries(models PRIVATE caltol::caltol)

add_executable(studies studies.cpp)
target_link_libraries(studies PRIVATE caltol::caltol)

add_subdirectory(c)
