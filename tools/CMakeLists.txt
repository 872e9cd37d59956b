# The batch scripts' library, mg_plot, the man pages and the bash completions.
configure_file(${PROJECT_SOURCE_DIR}/jobs/slurm/mg_slurm.sh ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/mg_slurm.sh COPYONLY)
install(PROGRAMS ${PROJECT_SOURCE_DIR}/jobs/slurm/mg_slurm.sh TYPE BIN)

function(mg_has_plot_modules result python)
  execute_process(COMMAND ${python} -B -c "import mg_ensemble.plot.output" RESULT_VARIABLE failed
                  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/python OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

set(manual ${PROJECT_BINARY_DIR}/manual)
file(MAKE_DIRECTORY ${manual})
set(programs mg_ensemble mg_analyze)
add_custom_command(OUTPUT ${manual}/mg_ensemble.1 ${manual}/mg_analyze.1 COMMAND mg_manual ${manual} DEPENDS mg_manual)

if(MG_PLOT)
  find_program(MG_PYTHON python3 VALIDATOR mg_has_plot_modules DOC "A Python with h5py and matplotlib")

  # The launcher finds the package from its own place, so a prefix can be moved.
  set(python_from_bin ../python)
  configure_file(mg_plot.in ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/mg_plot @ONLY)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/python SYMBOLIC)
  file(RELATIVE_PATH python_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/mg_ensemble/python)
  configure_file(mg_plot.in mg_plot @ONLY)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/mg_plot TYPE BIN)
  install(DIRECTORY python/ DESTINATION ${CMAKE_INSTALL_DATADIR}/mg_ensemble/python
          FILES_MATCHING PATTERN *.py PATTERN py.typed PATTERN pyproject.toml REGEX "/(__pycache__|build|.*egg-info|\\..*)$" EXCLUDE)
  install(FILES ${PROJECT_BINARY_DIR}/src/COMMIT DESTINATION ${CMAKE_INSTALL_DATADIR}/mg_ensemble/python/mg_ensemble)

  if(MG_PYTHON)
    list(APPEND programs mg_plot)
    add_custom_command(OUTPUT ${manual}/mg_plot.1 COMMAND ${MG_PYTHON} -B -m mg_ensemble.plot.manual ${manual}
                       WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/python
                       DEPENDS python/mg_ensemble/plot/options.py python/mg_ensemble/plot/catalog.py)
  else()
    message(STATUS "No Python with h5py and matplotlib: mg_plot will look again when it is run, and has no man page")
  endif()
endif()

list(TRANSFORM programs PREPEND ${manual}/ OUTPUT_VARIABLE completions)
list(TRANSFORM completions APPEND .1 OUTPUT_VARIABLE pages)
add_custom_target(mg_pages ALL DEPENDS ${pages})
install(FILES ${pages} mg_watchdog.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${completions} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
