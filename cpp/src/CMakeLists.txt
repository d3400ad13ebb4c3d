file(GLOB caltol_sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER caltol_sources EXCLUDE REGEX "/kernels/kernels\\.cpp$")
add_library(caltol STATIC ${caltol_sources})
add_library(caltol::caltol ALIAS caltol)

function(caltol_compile_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/cpp/src)
  target_compile_definitions(${target} PRIVATE CALTOL_VERSION="${PROJECT_VERSION}")
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
    CXX_EXTENSIONS OFF CXX_SCAN_FOR_MODULES OFF)
  if(NOT MSVC)
    # No fused multiply-add, so that every instruction set gives the same bits; and a host
    # project's -ffast-math must not reach the checks for NaN and infinity.
    target_compile_options(${target} PRIVATE
      -fno-fast-math -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow -Wconversion)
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
  target_compile_options(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
  target_sources(caltol PRIVATE $<TARGET_OBJECTS:${target}>)
  string(TOUPPER ${variant} upper)
  target_compile_definitions(caltol PRIVATE CALTOL_HAS_${upper})
endfunction()

if(MSVC)
  caltol_add_kernels(scalar scalar 1)
else()
  include(CheckCXXSymbolExists)
  check_cxx_symbol_exists(__x86_64__ "" CALTOL_X86_64)
  check_cxx_symbol_exists(__aarch64__ "" CALTOL_ARM64)
  caltol_add_kernels(scalar scalar 1 -fno-tree-vectorize -fno-tree-slp-vectorize)
  if(CALTOL_X86_64)
    caltol_add_kernels(baseline sse2 2)
    caltol_add_kernels(avx2 avx2 4 -mavx2)
    caltol_add_kernels(avx512 avx512 8 -mavx512f -mavx512dq)
  elseif(CALTOL_ARM64)
    caltol_add_kernels(baseline neon 2)
  endif()
endif()

find_package(Threads REQUIRED)
target_link_libraries(caltol PRIVATE Threads::Threads)
if(CALTOL_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
endif()
if(CALTOL_OPENMP AND OpenMP_CXX_FOUND)
  target_link_libraries(caltol PRIVATE OpenMP::OpenMP_CXX)
  set(CALTOL_USES_OPENMP ON PARENT_SCOPE)
else()
  message(STATUS "caltol: building without OpenMP; every call will be serial")
  set(CALTOL_USES_OPENMP OFF PARENT_SCOPE)
endif()
