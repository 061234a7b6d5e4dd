find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)

# The small tests are quick enough to run under the sanitizers as well.
add_executable(small_tests numerics_test.cpp geometry_test.cpp stokes_test.cpp pair_test.cpp
  fmm_test.cpp io_test.cpp solver/closed_form_test.cpp)
target_link_libraries(small_tests PRIVATE peanut_io GTest::gtest_main rapidcheck)
add_executable(large_tests solver/invariant_test.cpp solver/periodic_test.cpp dynamics_test.cpp)
target_link_libraries(large_tests PRIVATE peanut_io GTest::gtest_main)
foreach(tests small_tests large_tests)
  target_include_directories(${tests} PRIVATE .)
  peanut_join_folders(${tests})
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
