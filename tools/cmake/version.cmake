# Writes `output`, but only if it would change. Takes -Dsource, -Doutput, -Dversion and -Dcompiler.
set(commit "")
if(EXISTS ${source}/.git)
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=* WORKING_DIRECTORY ${source}
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include "base/version.hpp"

const char* const mg::program_version = "@version@";
const char* const mg::program_commit = "@commit@";
const char* const mg::program_compiler = "@compiler@";
]])
