set(PEANUT_FUZZ_SECONDS 120 CACHE STRING "How long each fuzzer runs")

# Only the readers are built, since instrumenting the solver would add nothing.
set(shared io/bytes io/checkpoint io/files io/gsd io/gzip io/paths io/table io/text io/type_shape
  io/vtk_series runtime/interrupt)
list(TRANSFORM shared REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/src/\\1.cpp")
file(GLOB readers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/io/read/*.cpp)
add_library(readers STATIC ${shared} ${readers})
target_link_libraries(readers PUBLIC peanut_internal)
# Some of these files also hold code that writes, which would need the rest of the library.
target_compile_options(readers PRIVATE -ffunction-sections)
target_link_options(readers INTERFACE LINKER:--gc-sections)

peanut_join_folders(readers)

add_custom_target(fuzz)
foreach(format delimited dump data xyz gsd vtk series gzip checkpoint)
  add_executable(fuzz_${format} reader.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE PEANUT_FORMAT="${format}")
  target_link_libraries(fuzz_${format} PRIVATE readers -fsanitize=fuzzer)
  add_custom_target(run_${format}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${format}
    COMMAND fuzz_${format} -max_total_time=${PEANUT_FUZZ_SECONDS} -timeout=5 -verbosity=0
      -print_final_stats=1 ${format} ${CMAKE_CURRENT_SOURCE_DIR}/seeds
      ${PROJECT_SOURCE_DIR}/tests/files)
  add_dependencies(fuzz run_${format})
endforeach()
