find_package(benchmark CONFIG REQUIRED)

add_executable(kernels kernels.cpp)
target_link_libraries(kernels PRIVATE peanut peanut_internal benchmark::benchmark_main)

add_executable(libraries EXCLUDE_FROM_ALL libraries.cpp)
target_link_libraries(libraries PRIVATE peanut peanut_internal benchmark::benchmark_main
  openblas cholmod metis)
