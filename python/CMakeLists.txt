find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS bindings/module.cpp bindings/files.cpp bindings/motion.cpp)
target_link_libraries(_core PRIVATE peanut_io)
peanut_join_folders(_core)

if(SKBUILD)
  # The wheel carries every library that a bare system may lack.
  set_target_properties(_core peanut_cli PROPERTIES INSTALL_RPATH "$ORIGIN/libs")
  install(TARGETS _core peanut_cli RUNTIME_DEPENDENCY_SET carried
    LIBRARY DESTINATION peanut RUNTIME DESTINATION peanut)
  install(RUNTIME_DEPENDENCY_SET carried DESTINATION peanut/libs
    PRE_INCLUDE_REGEXES "libhwy" "libfmt" PRE_EXCLUDE_REGEXES ".*")
else()
  # An importable package in the build folder, for the tests.
  set(package ${CMAKE_CURRENT_BINARY_DIR}/peanut)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/peanut peanut/*.py)
  foreach(module ${modules})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/peanut/${module} ${package}/${module} SYMBOLIC)
  endforeach()
endif()
