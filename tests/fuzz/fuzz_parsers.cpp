#include "fuzz/parse_anything.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  mg::test::parse_anything({bytes, size});
  return 0;
}
