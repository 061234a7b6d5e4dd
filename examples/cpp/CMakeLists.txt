cmake_minimum_required(VERSION 3.25)
project(squeeze LANGUAGES CXX)

find_package(peanut REQUIRED)
add_executable(squeeze squeeze.cpp)
target_link_libraries(squeeze PRIVATE peanut::peanut)
