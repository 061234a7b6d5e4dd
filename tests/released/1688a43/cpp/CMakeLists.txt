cmake_minimum_required(VERSION 3.25)
project(program LANGUAGES CXX)

find_package(peanut 0.2 REQUIRED)

# Compiled once, and linked to each library.
add_library(compiled OBJECT program.cpp)
target_link_libraries(compiled PRIVATE peanut::peanut)
enable_testing()
foreach(kind static shared)
  add_executable(program_${kind} $<TARGET_OBJECTS:compiled>)
  target_link_libraries(program_${kind} PRIVATE peanut::${kind})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${kind})
  add_test(NAME ${kind} COMMAND program_${kind} WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/${kind})
endforeach()

# Built by its own test, so that a failure leaves the others to run.
add_library(frame OBJECT EXCLUDE_FROM_ALL frame.cpp)
target_link_libraries(frame PRIVATE peanut::peanut)
add_test(NAME frame COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target frame)
