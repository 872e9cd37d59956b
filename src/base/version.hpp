#pragma once

namespace mg {

// Defined in a file that the build writes.
extern const char* const program_version;
extern const char* const program_commit;
extern const char* const program_compiler;

}  // namespace mg
