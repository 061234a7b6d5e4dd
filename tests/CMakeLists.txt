find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)

# The small tests are quick enough to run under the sanitizers as well.
file(GLOB small_sources CONFIGURE_DEPENDS
  numerics/*.cpp geometry/*.cpp fmm/*.cpp control/*.cpp stokes/*.cpp io/*.cpp plot/*.cpp)
add_executable(small_tests ${small_sources} api/closed_form_test.cpp)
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
# The same program, and the public files API, through the shared library.
add_executable(released_shared released/cpp/program.cpp)
add_executable(files_test api/files_test.cpp)
target_link_libraries(released_shared PRIVATE peanut::shared)
target_link_libraries(files_test PRIVATE peanut::shared GTest::gtest_main)
add_test(NAME released_shared COMMAND released_shared)
add_test(NAME files_test COMMAND files_test)

add_executable(sweep sweep/cases.cpp sweep/conduction_errors.cpp sweep/errors.cpp sweep/main.cpp)
target_include_directories(sweep PRIVATE .)
target_link_libraries(sweep PRIVATE peanut peanut_internal)
peanut_join_folders(sweep)
add_test(NAME sweep COMMAND sweep 300)
foreach(family walls conduction bodies)
  add_test(NAME sweep_${family} COMMAND sweep 120 0 ${family})
endforeach()
# The flow of a solve that has climbed high, ten digits of a pair, a slip through a very narrow gap,
# loads that cancel at the foci and across a cell, the rounding of a pair's shape, the flow in a
# pocket under great pressure, and two levels with the same terms.
foreach(seed 396 465 681 1659 1801 1974 3058 3617)
  add_test(NAME sweep_${seed} COMMAND sweep 1 ${seed})
endforeach()
# Without the network this pocket's pressure is never found, and the solve must say so.
add_test(NAME sweep_2642 COMMAND sweep 1 2642)
set_tests_properties(sweep_2642 PROPERTIES PASS_REGULAR_EXPRESSION "1 cases: 0 wrong")
