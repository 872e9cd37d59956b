#include "job/parse/step_count.hpp"

#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(StepCount, ReadsEveryWayToWriteASum) {
  for (const char* text : {"10000+200P", "200P+10000", "1e+4 + 2e2 p", "10_000+200*P"})
    EXPECT_EQ(parse_step_count(text, 1).in(basic(11, 3, 2)), 11'600) << text;
  EXPECT_EQ(parse_step_count("P", 1).text(), "1P");
  EXPECT_EQ(parse_step_count("0P", 0).text(), "0");
  for (const char* text : {"0P", "P2", "2P+3P", "100-2P", "2.5P", "-2P", "5+P+5", "2P+", "2PP", "1e12P"})
    EXPECT_THROW(parse_step_count(text, 1), InputError) << text;
}

}  // namespace
}  // namespace mg::test
