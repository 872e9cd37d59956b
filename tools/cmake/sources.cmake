# Finds a target's sources, and groups them for a unity build, which compiles each group as one unit.

# Sets `result` to the files that match the patterns, in subfolders too. By default each folder is a group, so that a
# change rebuilds only its own folder. With MG_UNITY_BY_LIBRARY each library is one, which reads the headers less often.
function(mg_find_sources result)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  foreach(source IN LISTS sources)
    cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE relative)
    cmake_path(GET relative PARENT_PATH folder)
    if(folder MATCHES "^unit/[^/]+")
      set(folder ${CMAKE_MATCH_0})  # the tests' subfolders are too small to stand alone
    elseif(MG_UNITY_BY_LIBRARY)
      set(folder all)
    endif()
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()
