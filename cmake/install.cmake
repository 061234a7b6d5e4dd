include(CMakePackageConfigHelpers)

set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/peanut)
install(TARGETS peanut EXPORT peanut-static)
install(TARGETS peanut_shared EXPORT peanut-shared)
install(TARGETS peanut_cli)
install(DIRECTORY include/peanut TYPE INCLUDE)
foreach(kind static shared)
  install(EXPORT peanut-${kind} NAMESPACE peanut:: DESTINATION ${package_directory})
endforeach()
configure_file(cmake/peanut-config.cmake.in peanut-config.cmake @ONLY)
write_basic_package_version_file(peanut-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/peanut-config.cmake
  ${PROJECT_BINARY_DIR}/peanut-config-version.cmake DESTINATION ${package_directory})
