set(PEANUT_FUZZ_SECONDS 120 CACHE STRING "How long each fuzzer runs")

# Only the readers are built, since instrumenting the solver would add nothing.
set(readers text rows read table delimited dump xyz checkpoint)
list(TRANSFORM readers REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/src/io/\\1.cpp")
add_library(readers STATIC ${readers})
target_include_directories(readers PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(readers PUBLIC peanut_internal nlohmann_json::nlohmann_json)

peanut_join_folders(readers)

add_custom_target(fuzz)
foreach(format delimited dump xyz checkpoint)
  add_executable(fuzz_${format} reader.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE PEANUT_FORMAT="${format}")
  target_link_libraries(fuzz_${format} PRIVATE readers -fsanitize=fuzzer)
  add_custom_target(run_${format}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${format}
    COMMAND fuzz_${format} -max_total_time=${PEANUT_FUZZ_SECONDS} -timeout=5 -verbosity=0
      -print_final_stats=1 ${format} ${CMAKE_CURRENT_SOURCE_DIR}/seeds)
  add_dependencies(fuzz run_${format})
endforeach()
