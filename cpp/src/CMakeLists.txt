file(GLOB caltol_sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER caltol_sources EXCLUDE REGEX "/(kernels/kernels|runtime/team_[a-z]+)\\.cpp$")
add_library(caltol STATIC ${caltol_sources})
add_library(caltol::caltol ALIAS caltol)

# Adds options that are spelled as GCC's. CMake sets MSVC for clang-cl too, which takes a prefix.
function(caltol_gnu_options target)
  set(options ${ARGN})
  if(MSVC)
    list(TRANSFORM options PREPEND /clang:)
  endif()
  target_compile_options(${target} PRIVATE ${options})
endfunction()

function(caltol_compile_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/cpp/src)
  target_compile_definitions(${target} PRIVATE CALTOL_VERSION="${PROJECT_VERSION}")
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
    CXX_EXTENSIONS OFF CXX_SCAN_FOR_MODULES OFF)
  # No fused multiply-add, so that every instruction set gives the same bits; and a host project's
  # fast math must not reach the checks for NaN and infinity.
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
    caltol_gnu_options(${target}
      -fno-fast-math -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow -Wconversion)
  else()
    target_compile_options(${target} PRIVATE /fp:precise)
  endif()
endfunction()

caltol_compile_settings(caltol)
if(NOT DEFINED CMAKE_UNITY_BUILD)  # most of the compile time is the standard headers
  set_target_properties(caltol PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
endif()
target_include_directories(caltol PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)

# The kernels are compiled once for each instruction set, and dispatch.cpp picks one at run time.
function(caltol_add_kernels variant name width)
  set(target caltol_${variant}_kernels)
  add_library(${target} OBJECT kernels/kernels.cpp)
  caltol_compile_settings(${target})
  target_compile_definitions(${target} PRIVATE
    CALTOL_KERNELS=${variant}_kernels CALTOL_KERNELS_NAME="${name}" CALTOL_PACK_WIDTH=${width})
  caltol_gnu_options(${target} ${ARGN})
  set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
  target_sources(caltol PRIVATE $<TARGET_OBJECTS:${target}>)
  string(TOUPPER ${variant} upper)
  target_compile_definitions(caltol PRIVATE CALTOL_HAS_${upper})
endfunction()

if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")  # the kernels are written in GCC's vector extensions
  caltol_add_kernels(scalar scalar 1)
else()
  include(CheckCXXSymbolExists)
  check_cxx_symbol_exists(__x86_64__ "" CALTOL_X86_64)
  check_cxx_symbol_exists(__aarch64__ "" CALTOL_ARM64)
  caltol_add_kernels(scalar scalar 1 -fno-tree-vectorize -fno-tree-slp-vectorize)
  if(CALTOL_X86_64)
    caltol_add_kernels(baseline sse2 2)
    if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
      # GCC may spill a wide register to a stack that it has not aligned there (its bug 54412).
      set(unaligned -Wa,-muse-unaligned-vector-move)
    endif()
    caltol_add_kernels(avx2 avx2 4 -mavx2 ${unaligned})
    caltol_add_kernels(avx512 avx512 8 -mavx512f -mavx512dq ${unaligned})
  elseif(CALTOL_ARM64)
    caltol_add_kernels(baseline neon 2)
  endif()
endif()

# One file has the threads, and only that is compiled with OpenMP.
find_package(Threads REQUIRED)
target_link_libraries(caltol PRIVATE Threads::Threads)
if(CALTOL_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
endif()
set(CALTOL_USES_OPENMP OFF PARENT_SCOPE)
if(NOT CALTOL_OPENMP)
  message(STATUS "caltol: every call will be serial")
  add_library(caltol_team OBJECT runtime/team_none.cpp)
elseif(NOT OpenMP_CXX_FOUND)
  message(STATUS "caltol: there is no OpenMP, so calls will run on standard threads")
  add_library(caltol_team OBJECT runtime/team_standard.cpp)
else()
  add_library(caltol_team OBJECT runtime/team_openmp.cpp)
  target_link_libraries(caltol_team PRIVATE OpenMP::OpenMP_CXX)
  target_link_libraries(caltol PRIVATE $<LINK_ONLY:OpenMP::OpenMP_CXX>)
  set(CALTOL_USES_OPENMP ON PARENT_SCOPE)
endif()
caltol_compile_settings(caltol_team)
target_sources(caltol PRIVATE $<TARGET_OBJECTS:caltol_team>)
