include(CMakePackageConfigHelpers)

set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/peanut)
install(TARGETS peanut EXPORT peanut-targets)
install(TARGETS peanut_cli)
install(DIRECTORY include/peanut TYPE INCLUDE)
install(EXPORT peanut-targets NAMESPACE peanut:: DESTINATION ${package_directory})
write_basic_package_version_file(peanut-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/peanut-config.cmake ${PROJECT_BINARY_DIR}/peanut-config-version.cmake
  DESTINATION ${package_directory})
