cmake_minimum_required(VERSION 3.20...4.0)
project(embed_c LANGUAGES C)

# This is a project of its own too, which needs no C++ compiler if caltol is installed.
if(NOT TARGET caltol::c)
  find_package(caltol CONFIG REQUIRED)
endif()

add_executable(embed_c main.c)
target_link_libraries(embed_c PRIVATE caltol::c)
