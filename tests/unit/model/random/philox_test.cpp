#include "model/random/philox.hpp"

#include <gtest/gtest.h>

namespace mg {
namespace {

// The known answers that its authors publish with Random123. released_bits_test.cpp pins the seeds made with
// it.
TEST(Philox, GivesThePublishedKnownAnswers) {
  using Words = std::array<std::uint64_t, 2>;
  EXPECT_EQ(philox2x64({0, 0}, 0), (Words{0xca00a0459843d731, 0x66c24222c9a845b5}));
  EXPECT_EQ(philox2x64({UINT64_MAX, UINT64_MAX}, UINT64_MAX),
            (Words{0x65b021d60cd8310f, 0x4d02f3222f86df20}));
  EXPECT_EQ(philox2x64({0x243f6a8885a308d3, 0x13198a2e03707344}, 0xa4093822299f31d0),
            (Words{0x0a5e742c2997341c, 0xb0f883d38000de5d}));
}

}  // namespace
}  // namespace mg
