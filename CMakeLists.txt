cmake_minimum_required(VERSION 3.25)
project(peanut VERSION 0.1.0 LANGUAGES CXX)

option(PEANUT_TESTS "Build the tests" OFF)
option(PEANUT_BENCHMARKS "Build the benchmark programs" OFF)
option(PEANUT_PYTHON "Build the Python package" OFF)
option(PEANUT_FUZZERS "Build the libFuzzer targets; needs Clang" OFF)

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/unity.cmake)

# Flags for the project's own code, which users of the library do not inherit.
add_library(peanut_internal INTERFACE)
target_include_directories(peanut_internal INTERFACE src)
target_compile_definitions(peanut_internal INTERFACE PEANUT_VERSION="${PROJECT_VERSION}"
  # Scalable vectors cannot sit in arrays, and the SSE targets lack fused multiply-add.
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_compile_options(peanut_internal INTERFACE -Wall -Wextra -fno-math-errno -fopenmp-simd
  # No value here is a complex infinity, and checking for one slows every product.
  $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>
  # GCC 12 raises these falsely within std::string and std::optional.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>)
target_link_libraries(peanut_internal INTERFACE Threads::Threads hwy::hwy fmt::fmt)

file(GLOB_RECURSE solver_sources CONFIGURE_DEPENDS
  src/numerics/*.cpp src/geometry/*.cpp src/fmm/*.cpp src/control/*.cpp src/stokes/*.cpp
  src/baseline/*.cpp src/api/*.cpp src/dynamics/*.cpp)
add_library(peanut STATIC ${solver_sources})
add_library(peanut::peanut ALIAS peanut)
target_compile_features(peanut PUBLIC cxx_std_20)
target_include_directories(peanut PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(peanut PRIVATE Threads::Threads hwy::hwy fmt::fmt
  $<BUILD_INTERFACE:peanut_internal>)
# Fused operations would make seeded packings differ between processors.
set_source_files_properties(
  src/geometry/hard_disks.cpp src/geometry/packing.cpp src/geometry/patterns.cpp
  src/geometry/soft_disks.cpp src/numerics/fire.cpp
  PROPERTIES COMPILE_OPTIONS -ffp-contract=off SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB_RECURSE io_sources CONFIGURE_DEPENDS src/io/*.cpp)
add_library(peanut_io STATIC ${io_sources})
target_include_directories(peanut_io SYSTEM PRIVATE ${STB_INCLUDE_DIR})
target_link_libraries(peanut_io PUBLIC peanut peanut_internal nlohmann_json::nlohmann_json ZLIB::ZLIB)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(peanut_cli ${cli_sources})
set_target_properties(peanut_cli PROPERTIES OUTPUT_NAME peanut)
target_link_libraries(peanut_cli PRIVATE peanut_io CLI11::CLI11)

foreach(target peanut peanut_io peanut_cli)
  peanut_join_folders(${target})
endforeach()

if(PEANUT_PYTHON)
  add_subdirectory(python)
endif()
if(NOT SKBUILD)
  include(cmake/install.cmake)
endif()
if(PEANUT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PEANUT_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
if(PEANUT_BENCHMARKS)
  add_subdirectory(bench)
endif()
