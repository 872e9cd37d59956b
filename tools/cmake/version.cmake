# Run as a script at every build. Writes version.cpp and COMMIT into the folder `output`, but only if they would change.
# Takes -Dsource, -Doutput, -Dversion and -Dcompiler.
cmake_minimum_required(VERSION 3.25)
set(commit "$ENV{MG_COMMIT}")  # for a packager, who builds from a copy without its history
if(commit STREQUAL "" AND EXISTS ${source}/.git)
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=* WORKING_DIRECTORY ${source}
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
file(CONFIGURE OUTPUT ${output}/COMMIT CONTENT "@commit@\n" @ONLY)
if(commit STREQUAL "")
  set(commit unknown)
  set(full_version ${version})
else()
  set(full_version ${version}+${commit})
endif()
file(CONFIGURE OUTPUT ${output}/version.cpp @ONLY CONTENT [[
#include "base/version.hpp"

const char* const mg::release_version = "@version@";
const char* const mg::program_version = "@full_version@";
const char* const mg::program_commit = "@commit@";
const char* const mg::program_compiler = "@compiler@";
]])
