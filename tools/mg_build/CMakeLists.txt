# mg_build, once for the build tree and once for the installed prefix, with its man page and bash completion.

# The two -fno flags let the compiler vectorise loops with branches and square roots. They change no result.
set(compile_flags -std=c++20 -O3 -DNDEBUG -Wall ${warning_exceptions} -fno-trapping-math -fno-math-errno
                  -DMG_FP_CONTRACT_OFF ${sanitizer_flags})

separate_arguments(link_flags UNIX_COMMAND "${CMAKE_EXE_LINKER_FLAGS} ${MPI_CXX_LINK_FLAGS}")
list(APPEND link_flags ${HIGHWAY_LIBRARY} ${FMT_LIBRARY} ${ensemble_dependencies})
# On a cluster the libraries come from modules, which may not be loaded when the game runs.
set(folders ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
foreach(library IN LISTS HIGHWAY_LIBRARY FMT_LIBRARY ensemble_dependencies)
  cmake_path(GET library PARENT_PATH folder)
  if(IS_ABSOLUTE "${library}" AND NOT folder IN_LIST folders)
    list(APPEND folders ${folder})
    list(APPEND link_flags -Wl,-rpath,${folder})
  endif()
endforeach()

set(MG_GAME_COMPILER ${CMAKE_CXX_COMPILER} CACHE STRING "The compiler that mg_build calls")
set(compiler ${MG_GAME_COMPILER})

# The script finds the headers and the libraries from its own folder, so a prefix can be moved.
function(mg_write_build_script output bin_folder include_folder library_folder commit_file)
  file(RELATIVE_PATH include_from_bin ${bin_folder} ${include_folder})
  file(RELATIVE_PATH library_from_bin ${bin_folder} ${library_folder})
  file(RELATIVE_PATH commit_from_bin ${bin_folder} ${commit_file})
  configure_file(mg_build.in ${output} @ONLY)
endfunction()

file(REAL_PATH ${PROJECT_BINARY_DIR} build_tree)
file(REAL_PATH ${PROJECT_SOURCE_DIR} source_tree)
mg_write_build_script(${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/mg_build ${build_tree}/bin ${source_tree}/include
                      ${build_tree}/src ${build_tree}/src/COMMIT)
mg_write_build_script(mg_build ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR} ${CMAKE_INSTALL_FULL_LIBDIR}
                      ${CMAKE_INSTALL_FULL_DATADIR}/mg_ensemble/COMMIT)
install(FILES ${PROJECT_BINARY_DIR}/src/COMMIT DESTINATION ${CMAKE_INSTALL_DATADIR}/mg_ensemble)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/mg_build TYPE BIN)
install(FILES mg_build.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.sh RENAME mg_build DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
