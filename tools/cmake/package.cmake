# cmake --install, find_package(mg) and the Debian package.
include(CMakePackageConfigHelpers)

# On a cluster the libraries come from modules, which may not be loaded when the programs run.
set_target_properties(mg_ensemble mg_analyze mg_watchdog PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS mg_ensemble mg_analyze mg_watchdog)
install(DIRECTORY jobs DESTINATION ${CMAKE_INSTALL_DATADIR}/mg_ensemble
        PATTERN *.sbatch PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/mg_ensemble)
install(FILES README.md CITATION.cff DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/mg_ensemble)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/mg)
# mg::ensemble names the very libraries that it was built with, so that a user's project need not look for them.
get_target_property(boost_library Boost::program_options LOCATION)
if(NOT Iconv_IS_BUILT_IN)
  set(iconv_library ${Iconv_LIBRARIES})
endif()
set(ensemble_dependencies ${boost_library} ${iconv_library} ${HDF5_HL_LIBRARIES} ${HDF5_C_LIBRARIES} ${ISAL_LIBRARY}
                          ${MPI_CXX_LIBRARIES} -pthread)  # mg_build links these too
# The C library's own parts go by name, since their paths may lie in a compiler's sysroot that is not installed.
list(TRANSFORM ensemble_dependencies REPLACE "^/.*/lib(m|dl|pthread|rt)\\.(so|a)$" "-l\\1")
target_link_libraries(mg_ensemble_lib INTERFACE "$<INSTALL_INTERFACE:mg::store;mg::job;mg::mg;${ensemble_dependencies}>")
target_link_options(mg_ensemble_lib INTERFACE "$<INSTALL_INTERFACE:SHELL:${MPI_CXX_LINK_FLAGS}>")
foreach(folder job store ensemble)
  set_target_properties(mg_${folder}_lib PROPERTIES EXPORT_NAME ${folder} OUTPUT_NAME mg_${folder})
endforeach()
install(TARGETS mg mg_job_lib mg_store_lib mg_ensemble_lib EXPORT mg)
install(DIRECTORY include/mg TYPE INCLUDE)
install(EXPORT mg NAMESPACE mg:: FILE mgConfig.cmake DESTINATION ${config_dir})
write_basic_package_version_file(mgConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/mgConfigVersion.cmake DESTINATION ${config_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME mg-ensemble)
set(CPACK_PACKAGE_CONTACT "The mg_ensemble project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Plays ensembles of Minority Games and tests the Crowd-Anticrowd theory on them.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
if(MG_PLOT)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3 (>= 3.10), python3-h5py, python3-matplotlib (>= 3.6), python3-numpy, python3-scipy")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libfmt-dev, libhwy-dev, libopenmpi-dev, libhdf5-dev, libisal-dev, libboost-program-options-dev")  # to link the libraries
include(CPack)
