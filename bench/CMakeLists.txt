find_package(benchmark CONFIG REQUIRED)

add_executable(kernels kernels.cpp)
target_link_libraries(kernels PRIVATE peanut peanut_internal benchmark::benchmark_main)
