cmake_minimum_required(VERSION 3.25)
project(peanut VERSION 0.2.0 LANGUAGES CXX)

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
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# Installed programs then find libraries in places such as a conda environment.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/unity.cmake)

# Flags for the project's own code, which users of the library do not inherit.
add_library(peanut_internal INTERFACE)
target_include_directories(peanut_internal INTERFACE include src)
target_compile_definitions(peanut_internal INTERFACE PEANUT_VERSION="${PROJECT_VERSION}"
  # Scalable vectors cannot sit in arrays, and the SSE targets lack fused multiply-add.
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_compile_options(peanut_internal INTERFACE -Wall -Wextra -fno-math-errno -fopenmp-simd
  # No value here is a complex infinity, and checking for one slows every product.
  $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>
  # GCC 12 raises these falsely within std::string and std::optional.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>)
# Else GCC copies a struct of vectors by halves, and each load of it then stalls.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mmove-max=256 PEANUT_HAS_WIDE_MOVES)
if(PEANUT_HAS_WIDE_MOVES)
  target_compile_options(peanut_internal INTERFACE -mmove-max=256 -mstore-max=256)
endif()
target_link_libraries(peanut_internal INTERFACE
  Threads::Threads hwy::hwy fmt::fmt nlohmann_json::nlohmann_json ZLIB::ZLIB)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/plot/[^/]*$")
add_library(peanut_objects OBJECT ${library_sources})
target_link_libraries(peanut_objects PRIVATE peanut_internal)

# The shared library offers only the public API, so our own programs link the static one.
add_library(peanut STATIC $<TARGET_OBJECTS:peanut_objects>)
add_library(peanut_shared SHARED $<TARGET_OBJECTS:peanut_objects>)
set_target_properties(peanut PROPERTIES EXPORT_NAME static)
set_target_properties(peanut_shared PROPERTIES EXPORT_NAME shared OUTPUT_NAME peanut
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
foreach(library peanut peanut_shared)
  target_compile_features(${library} PUBLIC cxx_std_20)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE Threads::Threads hwy::hwy fmt::fmt ZLIB::ZLIB)
endforeach()
add_library(peanut::static ALIAS peanut)
add_library(peanut::shared ALIAS peanut_shared)
if(BUILD_SHARED_LIBS)
  add_library(peanut::peanut ALIAS peanut_shared)
else()
  add_library(peanut::peanut ALIAS peanut)
endif()

include(cmake/font.cmake)
file(GLOB plot_sources CONFIGURE_DEPENDS src/plot/*.cpp)
add_library(peanut_plot STATIC ${plot_sources} ${font_source})
target_link_libraries(peanut_plot PUBLIC peanut peanut_internal PRIVATE Freetype::Freetype PNG::PNG)

# The front ends get the same flags, and none of the library's private headers.
add_library(peanut_front_end INTERFACE)
target_link_libraries(peanut_front_end INTERFACE peanut)
foreach(property INTERFACE_COMPILE_DEFINITIONS INTERFACE_COMPILE_OPTIONS)
  set_property(TARGET peanut_front_end PROPERTY ${property} $<TARGET_PROPERTY:peanut_internal,${property}>)
endforeach()

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(peanut_cli ${cli_sources})
set_target_properties(peanut_cli PROPERTIES OUTPUT_NAME peanut)
target_link_libraries(peanut_cli PRIVATE $<LINK_ONLY:peanut_plot> peanut_front_end CLI11::CLI11
  fmt::fmt nlohmann_json::nlohmann_json)
# Of src, the command sees only plot.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/for_cli)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/src/plot ${PROJECT_BINARY_DIR}/for_cli/plot SYMBOLIC)
target_include_directories(peanut_cli PRIVATE ${PROJECT_BINARY_DIR}/for_cli)

foreach(target peanut_objects peanut_plot peanut_cli)
  peanut_join_folders(${target})
endforeach()
# Options, reports and checkpoints take little time to run, and much to optimise. What touches each
# byte of a large file goes with the writers.
set_source_files_properties(src/io/gsd.cpp src/io/text.cpp PROPERTIES UNITY_GROUP write)
peanut_unit_options(peanut_objects io $<$<CONFIG:Release>:-O1>)
peanut_unit_options(peanut_objects api $<$<CONFIG:Release>:-O1>)
peanut_unit_options(peanut_cli cli $<$<CONFIG:Release>:-Og>)

# Fused operations would make seeded packings differ between processors.
peanut_unit_options(peanut_objects packing -ffp-contract=off)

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
