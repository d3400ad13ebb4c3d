# Stops with a plain message where the compiler or its standard library lacks parts of C++20.
function(caltol_check_compiler)
  include(CheckCXXSourceCompiles)
  set(CMAKE_CXX_STANDARD 20)
  set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # Clang is often installed without its scanner
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  check_cxx_source_compiles([[
    #include <algorithm>
    #include <bit>
    #include <numbers>
    #include <span>
    double least(std::span<double> values) {
      std::ranges::sort(values);
      values[0] = std::bit_cast<double>(1ULL) * std::numbers::pi;
      return *std::ranges::upper_bound(values, std::ranges::min(values));
    }]] CALTOL_HAS_CXX20)
  if(NOT CALTOL_HAS_CXX20)
    unset(CALTOL_HAS_CXX20 CACHE)
    message(FATAL_ERROR
      "caltol needs C++20 with its ranges algorithms, which ${CMAKE_CXX_COMPILER_ID} "
      "${CMAKE_CXX_COMPILER_VERSION} with this standard library lacks. Use GCC 11 or later, "
      "Clang 14 or later with libstdc++ 11 or later, or Clang 16 or later with libc++.")
  endif()
endfunction()

caltol_check_compiler()
