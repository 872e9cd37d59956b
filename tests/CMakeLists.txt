function(mg_add_tool name)
  cmake_parse_arguments(PARSE_ARGV 1 tool "" "" "SOURCES;LIBRARIES")
  mg_find_sources(sources ${tool_SOURCES})
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE GROUP RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(${name} PRIVATE .)
  target_compile_definitions(${name} PRIVATE MG_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE mg mg_internal ${tool_LIBRARIES})
endfunction()

if(MG_TESTS)
  set(MG_GTEST_SOURCE "" CACHE PATH "GoogleTest's source, where no library of it suits the target")
  if(MG_GTEST_SOURCE)
    set(BUILD_GMOCK OFF CACHE BOOL "")
    add_subdirectory(${MG_GTEST_SOURCE} googletest EXCLUDE_FROM_ALL SYSTEM)
  else()
    find_package(GTest REQUIRED)
  endif()

  mg_add_tool(game_tests SOURCES unit/model/*.cpp unit/engines/*.cpp unit/measure/*.cpp unit/play/*.cpp unit/theory/*.cpp
              LIBRARIES GTest::gtest_main)
  target_include_directories(game_tests SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
  target_compile_definitions(game_tests PRIVATE ${highway_targets})
  foreach(shard 0 1 2)  # so that ctest can run them side by side
    add_test(NAME game_${shard} COMMAND game_tests --gtest_output=xml:${CMAKE_CURRENT_BINARY_DIR}/reports/game_${shard}.xml)
    set_tests_properties(game_${shard} PROPERTIES ENVIRONMENT "GTEST_TOTAL_SHARDS=3;GTEST_SHARD_INDEX=${shard}")
  endforeach()
  if(NOT MG_GAME_ONLY)
    mg_add_tool(unit_tests SOURCES unit/base/*.cpp unit/platform/*.cpp unit/job/*.cpp
                unit/store/*.cpp unit/analysis/*.cpp unit/ensemble/*.cpp
                LIBRARIES mg_analysis_lib mg_ensemble_lib GTest::gtest_main)
    add_test(NAME unit COMMAND unit_tests --gtest_output=xml:${CMAKE_CURRENT_BINARY_DIR}/reports/unit.xml)
    # The time goes into the libraries, and the optimiser would only slow the build of the tests themselves.
    target_compile_options(unit_tests PRIVATE -O0)
    target_compile_options(game_tests PRIVATE -O1)

    # The system tests run these.
    mg_add_tool(communicator_test SOURCES mpi/communicator_test.cpp LIBRARIES mg_ensemble_lib GTest::gtest)
    mg_add_tool(own_games SOURCES system/own_games.cpp LIBRARIES mg::ensemble)
    mg_add_tool(counting_game SOURCES system/counting_game.cpp LIBRARIES mg::ensemble)
    add_library(faults MODULE system/faults.cpp system/process_faults.cpp)
    target_link_libraries(faults PRIVATE ${CMAKE_DL_LIBS})
  endif()
endif()

# The gallery is built as a user's game would be: against the public headers alone.
if((MG_TESTS OR MG_BENCHMARKS) AND NOT MG_GAME_ONLY)
  add_custom_target(gallery)
  file(GLOB games CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/example/games/*.cpp)
  foreach(source IN LISTS games)
    cmake_path(GET source STEM game)
    add_executable(gallery_${game} ${source})
    set_target_properties(gallery_${game} PROPERTIES OUTPUT_NAME ${game} UNITY_BUILD OFF
                                                     RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/games)
    target_link_libraries(gallery_${game} PRIVATE mg::ensemble)
    add_dependencies(gallery gallery_${game})
  endforeach()
endif()

if(MG_FUZZ)
  mg_add_tool(fuzz_parsers SOURCES fuzz/fuzz_parsers.cpp LIBRARIES mg_job_lib -fsanitize=fuzzer)
endif()

if(MG_BENCHMARKS)
  find_package(benchmark REQUIRED)
  mg_add_tool(kernel_benchmarks SOURCES benchmarks/kernels.cpp LIBRARIES mg_analysis_lib benchmark::benchmark_main)
  mg_add_tool(own_game_benchmark SOURCES benchmarks/own_games.cpp LIBRARIES mg::ensemble)
  mg_add_tool(dealing_benchmark SOURCES benchmarks/dealing/*.cpp LIBRARIES mg_ensemble_lib)
endif()
