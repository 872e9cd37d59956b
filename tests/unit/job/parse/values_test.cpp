#include "job/parse/values.hpp"

#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(Values, ListsAreReadAsPeopleWriteThem) {
  for (const char* text :
       {"2,3,4", "2, 3, 4", "[2, 3, 4]", "2..4", "2:4", "2 3 4", "4,2:3,3", "2 : 4", "(2,3,4,)"})
    EXPECT_EQ(parse_list(text, true), (std::vector<double>{2, 3, 4})) << text;
  EXPECT_EQ(parse_list("-4:0:2", false), (std::vector<double>{-4, -2, 0}));
}

TEST(Values, DecimalRangesAreTidyAndHitTheirEnd) {
  EXPECT_EQ(parse_list("0:0.3:0.1", false), (std::vector{0.0, 0.1, 0.2, 0.3}));
  EXPECT_EQ(parse_list("0.55:0.7:0.05", false), (std::vector{0.55, 0.6, 0.65, 0.7}));
}

TEST(Values, CountsAreExact) {
  for (const char* text : {"10000", "1e4", "10_000", "1E+4", "10000.0"})
    EXPECT_EQ(parse_count(text, 1, 100'000), 10'000U) << text;
  EXPECT_EQ(parse_count("18446744073709551615", 0, UINT64_MAX), UINT64_MAX);
}

TEST(Values, RefusalsNameTheCause) {
  for (const auto& bad :
       std::vector<std::pair<std::string, std::string>>{{"10,000", "ambiguous"},
                                                        {"10.000", "ambiguous"},
                                                        {"nan", "not a finite"},
                                                        {"-1", "too small"},
                                                        {"0", "too small"},
                                                        {"1e30", "too large"},
                                                        {"2.5", "not a whole"},
                                                        {"99999999999999999999", "too large"},
                                                        {"1:5", "not a single"},
                                                        {"", "lacks a value"},
                                                        {"0x10", "not a finite"}}) {
    EXPECT_TRUE(says(refusal_of([&] { parse_count(bad.first, 1, 100'000); }), bad.second));
  }
  for (const auto& bad : std::vector<std::pair<std::string, std::string>>{{"5:2", "backward"},
                                                                          {"1:5:0", "step above zero"},
                                                                          {"0:0.5", "needs a step"},
                                                                          {"1:1e9", "limit"},
                                                                          {"1,,2", "lacks a value"},
                                                                          {"0,05", "ambiguous"},
                                                                          {"inf", "finite"}}) {
    EXPECT_TRUE(says(refusal_of([&] { parse_list(bad.first, false); }), bad.second));
  }
}

TEST(Values, TimesAreSlurms) {
  EXPECT_EQ(parse_duration("90"), 90);
  EXPECT_EQ(parse_duration("1:30"), 90);
  EXPECT_EQ(parse_duration("1:00:30"), 3630);
  EXPECT_EQ(parse_duration("2-3"), 183'600);
  EXPECT_EQ(parse_duration("1-0:10"), 87'000);
  EXPECT_EQ(parse_duration("1-01:00:05"), 90'005);
  EXPECT_TRUE(says(refusal_of([] { parse_duration("soon"); }), "not a time"));
}

}  // namespace
}  // namespace mg::test
