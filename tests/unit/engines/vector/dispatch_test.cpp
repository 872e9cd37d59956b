#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(InstructionSets, HaveTheDocumentedNames) {
  std::vector<std::string> expected;
#if defined(__aarch64__)
  expected = {"neon"};
#elif defined(HWY_COMPILE_ONLY_STATIC) && defined(__AVX2__)  // as tools/check builds for the sanitizers
  expected = {"avx2"};
#elif defined(__x86_64__)
  if (__builtin_cpu_supports("avx512bw")) expected.emplace_back("avx512");
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("aes")) expected.emplace_back("avx2");
  if (__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("aes")) expected.emplace_back("sse4");
#endif
  expected.emplace_back("portable");
  EXPECT_EQ(available_simd(), expected);
}

}  // namespace
}  // namespace mg::test
