#include "engines/vector/simd/aligned_array.hpp"

#include <sys/mman.h>

namespace mg {

void advise_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  // Advise only the huge pages that lie wholly within the block, so that it takes no extra memory.
  if (std::align(huge_page, huge_page, block, bytes))
    madvise(block, bytes - bytes % huge_page, MADV_HUGEPAGE);
#endif
}

}  // namespace mg
