// What this build is. The definitions are in a file that tools/cmake/version.cmake writes.
#pragma once

namespace mg {

extern const char* const release_version;  ///< such as "1.1.0"
extern const char* const program_version;  ///< the same, with "+" and the commit where that is known
extern const char* const program_commit;   ///< or "unknown"
extern const char* const program_compiler;

}  // namespace mg
