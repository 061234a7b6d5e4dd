find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)

# The small tests are quick enough to run under the sanitizers as well.
file(GLOB small_sources CONFIGURE_DEPENDS
  numerics/*.cpp geometry/*.cpp fmm/*.cpp control/*.cpp stokes/*.cpp laplace/*.cpp io/*.cpp plot/*.cpp)
add_executable(small_tests ${small_sources}
  api/closed_form_test.cpp api/field_report_test.cpp api/threads_test.cpp
  dynamics/complementarity_test.cpp dynamics/stepper_test.cpp)
target_link_libraries(small_tests PRIVATE peanut_plot GTest::gtest_main rapidcheck)
add_executable(large_tests api/invariant_test.cpp api/periodic_test.cpp api/hard_packing_test.cpp
  api/honesty_test.cpp dynamics/dynamics_test.cpp dynamics/contact_test.cpp)
target_link_libraries(large_tests PRIVATE peanut peanut_internal GTest::gtest_main)
foreach(tests small_tests large_tests)
  target_include_directories(${tests} PRIVATE .)
  set_target_properties(${tests} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  add_test(NAME ${tests} COMMAND ${tests} --gtest_brief=1)
endforeach()

set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
add_test(NAME install COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
add_test(NAME downstream COMMAND ${CMAKE_CTEST_COMMAND}
  --build-and-test ${PROJECT_SOURCE_DIR}/examples/cpp ${CMAKE_CURRENT_BINARY_DIR}/downstream
  --build-generator ${CMAKE_GENERATOR} --build-options -DCMAKE_PREFIX_PATH=${prefix}
  --test-command squeeze)
set_tests_properties(install PROPERTIES FIXTURES_SETUP installed)
set_tests_properties(downstream PROPERTIES FIXTURES_REQUIRED installed
  PASS_REGULAR_EXPRESSION "force 9587\\.")
add_test(NAME released_cpp COMMAND ${CMAKE_CTEST_COMMAND}
  --build-and-test ${CMAKE_CURRENT_SOURCE_DIR}/released/cpp ${CMAKE_CURRENT_BINARY_DIR}/released
  --build-generator ${CMAKE_GENERATOR} --build-options -DCMAKE_PREFIX_PATH=${prefix}
  --test-command program)
set_tests_properties(released_cpp PROPERTIES FIXTURES_REQUIRED installed)
add_test(NAME released_1688a43 COMMAND ${CMAKE_CTEST_COMMAND} --build-and-test
  ${CMAKE_CURRENT_SOURCE_DIR}/released/1688a43/cpp ${CMAKE_CURRENT_BINARY_DIR}/released_1688a43
  --build-generator ${CMAKE_GENERATOR} --build-noclean --build-options -DCMAKE_PREFIX_PATH=${prefix}
  --test-command ${CMAKE_CTEST_COMMAND} --output-on-failure)
set_tests_properties(released_1688a43 PROPERTIES FIXTURES_REQUIRED installed)
# The same program, and the public files API, through the shared library.
add_executable(released_shared released/cpp/program.cpp)
add_executable(files_test api/files_test.cpp)
target_link_libraries(released_shared PRIVATE peanut::shared)
target_link_libraries(files_test PRIVATE peanut::shared GTest::gtest_main)
add_test(NAME released_shared COMMAND released_shared)
add_test(NAME files_test COMMAND files_test)

file(GLOB sweep_sources CONFIGURE_DEPENDS sweep/*.cpp)
add_executable(sweep ${sweep_sources})
target_include_directories(sweep PRIVATE .)
target_compile_definitions(sweep PRIVATE
  PEANUT_KNOWN_MISSES="${CMAKE_CURRENT_SOURCE_DIR}/sweep/known_misses.txt")
target_link_libraries(sweep PRIVATE peanut peanut_internal CLI11::CLI11)
add_test(NAME command_tour
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/command_tour.sh $<TARGET_FILE:peanut_cli>)

# The oracle runs in the Python that the package is built for.
if(PEANUT_PYTHON)
  set(oracle --oracle
    "OPENBLAS_NUM_THREADS=1 '${Python_EXECUTABLE}' '${CMAKE_CURRENT_SOURCE_DIR}/oracle/oracle.py'")
endif()
function(add_sweep name count first family)
  add_test(NAME sweep_${name} COMMAND sweep ${count} ${first} ${family} ${oracle} ${ARGN})
endfunction()
add_sweep(plain 120 0 plain)
add_sweep(walls 40 0 walls)
add_sweep(conduction 60 0 conduction)
add_sweep(bodies 80 0 bodies)
add_sweep(container 20 0 container)
add_sweep(typed 150 0 typed)

# Cases that were once wrong. Each must converge, or reach the digits in known_misses.txt.
function(pin family seed fault)
  add_sweep(${fault} 1 ${seed} ${family} ${ARGN})
endfunction()
pin(plain 396 flow_of_a_high_level)
pin(plain 465 ten_digits_of_a_pair)
pin(plain 681 slip_through_a_narrow_gap)
pin(plain 1099 noise_of_a_function_in_a_pocket)
pin(plain 1659 loads_that_cancel_at_the_foci)
pin(plain 1801 loads_that_cancel_across_a_cell)
pin(plain 1949 one_draw_of_noise)
pin(plain 1974 rounding_of_a_pairs_shape)
pin(plain 2642 pocket_without_the_network)
pin(plain 3058 flow_in_a_pocket_under_pressure)
pin(plain 3617 two_levels_with_the_same_terms)
pin(bodies 335 rounding_of_a_bodys_net_load)
pin(bodies 390 pocket_within_a_body)
pin(container 75 slow_mode_behind_a_residual)
pin(container 116 flow_in_a_thin_ring)
pin(container 119 thin_ring_with_a_distant_twin)
pin(container 10147 level_that_needs_exact_products)
pin(container 20145 force_behind_a_wider_ring --tol 1e-5)
pin(container 20570 high_modes_along_a_ring --tol 1e-5)
pin(typed 363 slow_disk_in_a_fast_channel)
pin(typed 852 too_few_nodes_on_a_segment)
