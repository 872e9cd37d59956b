// Tunes glibc's allocator. With another C library these functions do nothing.
#pragma once

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace mg {

/// Each run frees what the next one needs. Returning that to the kernel would cost page faults every time.
inline void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

/// Lets one thread reuse what another has freed. It slows threads that allocate at the same time.
inline void use_single_malloc_arena() {
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace mg
