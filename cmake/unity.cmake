# Compiles each folder of a target as one unit, since parsing headers is most of the build. The
# folders within plane, stokes and paper count as those.
# Highway includes a kernel's file once per instruction set, so a folder's kernels are another unit.
function(peanut_join_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(path ${source} ABSOLUTE)
    get_filename_component(folder ${path} DIRECTORY)
    get_filename_component(group ${folder} NAME)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${path})
    if(name MATCHES "^src/(plane|stokes|paper)/")
      set(group ${CMAKE_MATCH_1})
    endif()
    file(STRINGS ${path} per_instruction_set REGEX "foreach_target")
    if(per_instruction_set)
      set_source_files_properties(${source} PROPERTIES HEADER_FILE_ONLY ON SKIP_UNITY_BUILD_INCLUSION ON)
      string(APPEND kernels_${group} "#include \"${path}\"\n")
      list(APPEND kernel_groups ${group})
    else()
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES kernel_groups)
  foreach(group ${kernel_groups})
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/kernels/${group}.cpp)
    # Each kernel names itself for Highway, so the unit names itself again after them.
    set(naming "#undef HWY_TARGET_INCLUDE\n#define HWY_TARGET_INCLUDE \"${unit}\"\n")
    file(CONFIGURE OUTPUT ${unit} CONTENT "${naming}#include <hwy/foreach_target.h>\n${kernels_${group}}${naming}")
    target_sources(${target} PRIVATE ${unit})
  endforeach()
endfunction()

# Adds compiler options to one such unit.
function(peanut_unit_options target group)
  set_source_files_properties(
    ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${group}_cxx.cxx
    PROPERTIES COMPILE_OPTIONS "${ARGN}")
endfunction()
