# What every target of the project compiles with.
add_library(mg_internal INTERFACE)
target_include_directories(mg_internal INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_include_directories(mg_internal SYSTEM INTERFACE ${FMT_INCLUDE_DIR})
if(FMT_LIBRARY)
  target_link_libraries(mg_internal INTERFACE ${FMT_LIBRARY})
else()
  target_compile_definitions(mg_internal INTERFACE FMT_HEADER_ONLY)
endif()

# Highway includes a kernel's file once for each instruction set, so those files are compiled alone.
# The kernels read and write single lanes of stored vectors, which strict aliasing forbids.
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS engines/vector/*_engine.cpp engines/vector/dispatch.cpp
     measure/occupancy/occupancy_counter.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -fno-strict-aliasing)

# The public library: the game and the theory.
mg_find_sources(sources model/*.cpp engines/*.cpp measure/*.cpp play/*.cpp theory/*.cpp)
add_library(mg STATIC ${sources})
set_target_properties(mg PROPERTIES UNITY_BUILD_MODE GROUP)
add_library(mg::mg ALIAS mg)
set_target_properties(mg PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(mg PUBLIC cxx_std_20)
# A user's rule must round as ours do; see include/mg/floating_point.hpp.
target_compile_options(mg INTERFACE ${floating_point_flags})
target_compile_definitions(mg PUBLIC MG_FP_CONTRACT_OFF)
target_compile_definitions(mg PRIVATE ${highway_targets})
target_include_directories(mg PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                     $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(mg SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_link_libraries(mg PRIVATE $<BUILD_INTERFACE:mg_internal> ${HIGHWAY_LIBRARY} $<$<BOOL:${FMT_LIBRARY}>:${FMT_LIBRARY}>)
if(MG_GAME_ONLY)
  return()
endif()

# One library for each folder, linked with those that it may use.
function(mg_add_folder folder)
  mg_find_sources(sources ${folder}/*.cpp)
  add_library(mg_${folder}_lib STATIC ${sources})
  set_target_properties(mg_${folder}_lib PROPERTIES UNITY_BUILD_MODE GROUP)
  target_link_libraries(mg_${folder}_lib PUBLIC "$<BUILD_INTERFACE:mg_internal;${ARGN}>")
endfunction()

mg_add_folder(job mg Threads::Threads Boost::program_options Iconv::Iconv ${ISAL_LIBRARY})
target_include_directories(mg_job_lib SYSTEM PRIVATE ${ISAL_INCLUDE_DIR})
mg_find_sources(sources base/*.cpp platform/*.cpp)
target_sources(mg_job_lib PRIVATE ${sources})
mg_add_folder(store mg_job_lib Threads::Threads ${HDF5_HL_LIBRARIES} ${HDF5_C_LIBRARIES} ${ISAL_LIBRARY}
              $<$<BOOL:${HDF5_IS_PARALLEL}>:MPI::MPI_CXX>)
target_include_directories(mg_store_lib SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS} ${ISAL_INCLUDE_DIR})
mg_add_folder(analysis mg_store_lib)
mg_add_folder(ensemble mg_store_lib MPI::MPI_CXX)
add_library(mg::ensemble ALIAS mg_ensemble_lib)

# The commit is looked up at every build, not only when CMake runs.
set(version_file ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(mg_version BYPRODUCTS ${version_file} COMMIT VERBATIM
  COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Doutput=${CMAKE_CURRENT_BINARY_DIR} -Dversion=${PROJECT_VERSION}
          "-Dcompiler=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}" -P ${PROJECT_SOURCE_DIR}/tools/cmake/version.cmake)
target_sources(mg_job_lib PRIVATE ${version_file})
set_source_files_properties(${version_file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(mg_job_lib mg_version)

function(mg_add_program name library)
  add_executable(${name} apps/${name}.cpp)
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(${name} PRIVATE ${library})
endfunction()

mg_add_program(mg_ensemble mg_ensemble_lib)
mg_add_program(mg_analyze "mg_analysis_lib;mg_ensemble_lib")
mg_add_program(mg_watchdog mg_job_lib)
add_dependencies(mg_ensemble mg_watchdog)  # the batch scripts and the Python package look for it beside mg_ensemble
mg_add_program(mg_manual mg_store_lib)
set_target_properties(mg_manual PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
