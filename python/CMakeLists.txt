find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

if(SKBUILD_SABI_COMPONENT)
  set(abi STABLE_ABI)
endif()
file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(_core ${abi} NB_SUPPRESS_WARNINGS ${bindings})
target_link_libraries(_core PRIVATE peanut_front_end)
# The library's symbols are for the shared library to offer.
target_link_options(_core PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
peanut_join_folders(_core)

# The stub is made from the module itself, so it cannot drift.
set(package ${CMAKE_CURRENT_BINARY_DIR}/peanut)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
add_custom_command(TARGET _core POST_BUILD WORKING_DIRECTORY ${package}
  COMMAND ${Python_EXECUTABLE} -m nanobind.stubgen -q -i . -m _core -o _core.pyi)

if(SKBUILD)
  install(TARGETS _core peanut_cli LIBRARY DESTINATION peanut RUNTIME DESTINATION peanut)
  install(FILES ${package}/_core.pyi DESTINATION peanut)
else()
  # An importable package in the build folder, for the tests and for mypy.
  file(MAKE_DIRECTORY ${package})
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/peanut ${package}/peanut SYMBOLIC)
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/peanut peanut/*.py)
  foreach(module ${modules})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/peanut/${module} ${package}/${module} SYMBOLIC)
  endforeach()
endif()
