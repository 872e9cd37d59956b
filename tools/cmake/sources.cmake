# Sets `result` to the files that match the patterns, in subfolders too. A unity build compiles each folder as one
# unit, so that a change rebuilds only its own folder.
function(mg_find_sources result)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  foreach(source IN LISTS sources)
    cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE relative)
    cmake_path(GET relative PARENT_PATH folder)
    string(REGEX REPLACE "^(unit/[^/]+)/.*" "\\1" folder "${folder}")  # the tests' subfolders are too small to stand alone
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()
