// Ω tables as the usual languages write them. The texts are in the layouts of pandas, R and NumPy.
#include "job/tables/omega_file.hpp"

#include "unit/support.hpp"

namespace mg::test {
namespace {

const OmegaTable three_agents = {6, 2, 3, 5, 6, 0};

struct Reading {
  OmegaTable table;
  std::string said;  ///< the warnings, or the refusal
};

Reading reading_of(const std::string& bytes, int agents = 3, std::optional<int> strategies = {},
                   int memory = 2) {
  Reading reading;
  Warnings warnings;
  reading.said = refusal_of([&] {
    OmegaFile file = parse_omega_file(bytes, "o");
    remove_labels(file, {agents, memory, strategies}, warnings);
    file.check_against(basic(agents, memory, strategies.value_or(file.columns)));
    reading.table = file.table;
  });
  for (const std::string& warning : warnings) reading.said += warning;
  return reading;
}

TEST(OmegaLayouts, ThatLeaveNoDoubtAreReadQuietly) {
  for (const char* bytes : {
           // pandas
           ",a,b\n0,6,2\n1,3,5\n2,6,0\n",
           ",0,1\n2,6,2\n0,3,5\n1,6,0\n",
           ",a,b\n70,6,2\n4,3,5\n19,6,0\n",
           "\ta\tb\n2\t6\t2\n0\t3\t5\n7\t6\t0\n",
           ",,a,b\n0,5,6,2\n1,4,3,5\n2,3,6,0\n",
           ",a,b\nx,6,2\ny,3,5\nz,6,0\n",
           "    a  b\n4   6  2\n0   3  5\n17  6  0",
           "   0  1\n4  6  2\n0  3  5\n7  6  0\n\n[3 rows x 2 columns]\n",
           "       0  1\nagent      \n4      6  2\n0      3  5\n7      6  0",
           "   strategy 1  strategy 2\n4           6           2\n0           3           5\n7           6   "
           "        0",
           // R
           "\"\",\"V1\",\"V2\"\n\"3\",6,2\n\"1\",3,5\n\"7\",6,0\n",
           "\"V1\" \"V2\"\n\"3\" 6 2\n\"1\" 3 5\n\"7\" 6 0\n",
           "\"3\" 6 2\n\"1\" 3 5\n\"7\" 6 0\n",
           "     [,1] [,2]\n[1,]    6    2\n[2,]    3    5\n[3,]    6    0\n",
           "     [,1]\n[1,]    6\n[2,]    3\n[3,]    6\n     [,2]\n[1,]    2\n[2,]    5\n[3,]    0\n",
           // NumPy, Mathematica, MATLAB
           "[[6 2]\n [3 5]\n [6 0]]\n",
           "[[6. 2.]\n [3.\n  5.]\n [6. 0.]]",
           "array([[6, 2],\n       [3, 5],\n       [6, 0]], dtype=int32)",
           "{6, 2}\n{3, 5}\n{6, 0}",
           "(* Created with the Wolfram Language *)\n{{6, 2}, {3, \n 5}, {6, 0}}\n",
           "omega = [6 2; 3 5; 6 0];",
           "```json\n[[\"6\", \"2\"], [3, 5], [6, 0]]\n```\n",
           // Titles and empty columns that only look like the mark of an index
           "Omega\n6,2\n3,5\n6,0\n",
           "   Title\n6,     2\n3,     5\n6,     0\n",
           "[omega]\n6 2\n3 5\n6 0\n",
           ",a,b\n,6,2\n,3,5\n,6,0\n",
       }) {
    for (const std::optional<int> strategies : {std::optional<int>(), std::optional(2)}) {
      const Reading reading = reading_of(bytes, 3, strategies);
      EXPECT_EQ(reading.table, three_agents) << bytes;
      EXPECT_EQ(reading.said, "") << bytes;
    }
  }
  EXPECT_EQ(reading_of("   0  1  \\\n4  6  2   \n0  3  5   \n\n   2  \n4  1  \n0  7  ", 2).table,
            (OmegaTable{6, 2, 1, 3, 5, 7}));
  EXPECT_EQ(reading_of("[6 3 6]").table, (OmegaTable{6, 3, 6}));
  EXPECT_EQ(reading_of(",0\n2,6\n0,3\n1,6\n").table, (OmegaTable{6, 3, 6}));
}

TEST(OmegaLayouts, AHeaderThatNamesTheStrategiesDecidesTheColumns) {
  for (const char* bytes : {"s1,s2,agent\n6,2,0\n3,5,1\n6,0,2\n", "s10,,s9\n2,,6\n5,,3\n0,,6\n",
                            ",id,Strategy 0,Strategy 1\n0,7,6,2\n1,7,3,5\n2,1,6,0\n",
                            "%%MatrixMarket matrix array integer general\n%\n3 2\n6\n3\n6\n2\n5\n0\n",
                            "[[np.int64(6), np.int64(2)], [3, 5], [6, 0]]"}) {
    EXPECT_EQ(reading_of(bytes).table, three_agents) << bytes;
    EXPECT_EQ(reading_of(bytes).said, "") << bytes;
  }
  const Reading reading = reading_of("agent,s1,s2,score,note\n0,6,2,1,old\n1,3,5,4,\n2,6,0,0,\n");
  EXPECT_EQ(reading.table, three_agents);
  EXPECT_TRUE(says(reading.said, "are ignored: score, note"));
  EXPECT_EQ(reading_of("s1 s2\n0 6\n1 3\n2 6\n").table, (OmegaTable{0, 6, 1, 3, 2, 6}));
}

TEST(OmegaLayouts, AFirstRowThatMayBeAHeaderIsNamed) {
  EXPECT_TRUE(says(reading_of("0,1\n6,2\n3,5\n").said, "o:1: this row is played as an agent"));
  EXPECT_TRUE(says(reading_of("2 2\n6 2\n3 5\n").said, "may be a count"));
  EXPECT_EQ(reading_of("# agents\n0,1\n6,2\n3,5\n").said, "");
}

TEST(OmegaLayouts, AGuessAtLabelsIsReported) {
  for (const auto& [bytes, strategies, said] :
       std::vector<std::tuple<std::string, std::optional<int>, std::string>>{
           {"agent,a,b\n5,6,2\n0,3,5\n3,6,0\n", {}, "o:2: column 1 is taken for an index"},
           {",Unnamed: 0,a,b\n0,5,6,2\n1,0,3,5\n2,3,6,0\n", {}, "column 2 is taken for an index"},
           {",a,b\n0,6,2\n1,3,5\n0,6,0\n", {}, "column 1 is taken for an index"},
           {"V1 V2\n1 6 2\n2 3 5\n3 6 0\n", {}, "column 1 is taken for an index"},
           {"2,6,2\n5,3,5\n40,6,0\n", {}, "column 1 is taken for an index"},
           {"0,6,2\n1,3,5\n2,6,0\n", 2, "column 1 is taken for an index"},
           {"2,6,2\n0,3,5\n1,6,0\n", 2, "if it holds strategies, pass -s 3"},
           {"3 2\n6 2\n3 5\n6 0\n", {}, "o:1: this row is taken for a count"},
           {"x,4\n6,2\n3,5\n6,0\n", {}, "line 1, 'x,4', has a word"},
           {"0,1\n6,2\n3,5\n6,0\n", {}, "o:1: this row is taken for a header"}}) {
    const Reading reading = reading_of(bytes, 3, strategies);
    EXPECT_EQ(reading.table, three_agents) << bytes;
    EXPECT_TRUE(says(reading.said, said)) << bytes;
  }
}

TEST(OmegaLayouts, AColumnThatMayHoldStrategiesIsKept) {
  for (const auto& [bytes, first] :
       std::vector<std::pair<std::string, OmegaTable>>{{"2,6,2\n0,3,5\n1,6,0\n", {2, 0, 1}},
                                                       {"1,6,2\n4,3,5\n7,6,0\n", {1, 4, 7}},
                                                       {"My table\n5 6 2\n0 3 5\n3 6 0\n", {5, 0, 3}}}) {
    const OmegaTable whole = {first[0], 6, 2, first[1], 3, 5, first[2], 6, 0};
    EXPECT_EQ(reading_of(bytes).table, whole);
    EXPECT_TRUE(says(reading_of(bytes).said, "may be an index, but is played as a strategy; pass -s 2"));
    EXPECT_EQ(reading_of(bytes, 3, 3).table, whole);
    EXPECT_EQ(reading_of(bytes, 3, 3).said, "");
  }
  EXPECT_EQ(reading_of(",Omega\n6,2\n3,5\n6,0\n").table, three_agents);
  EXPECT_EQ(reading_of("0,1\n6,2\n3,5\n").table, (OmegaTable{0, 1, 6, 2, 3, 5}));
  EXPECT_TRUE(
      says(reading_of(",a,b\n5,6,2\n0,3,5\n3,6,0\n", 3, 3).said, "is written as an index, but is played"));
}

TEST(OmegaLayouts, ASampleOfAnIndexIsToldFromStrategiesDrawnAtRandom) {
  std::string sampled, drawn;
  for (int row = 0; row < 40; ++row) {
    sampled += std::to_string(row * 37 % 101) + ",1,2\n";
    drawn += std::to_string(row * 3701 % 8191) + ",2,1\n";  // A first row 0,1,2 would look like a header.
  }
  EXPECT_TRUE(says(reading_of(sampled, 40, {}, 12).said, "may be an index"));
  EXPECT_EQ(reading_of(drawn, 40, {}, 12).said, "");
}

TEST(OmegaLayouts, WhatIsNotAWholeTableIsRefused) {
  for (const auto& [bytes, said] : std::vector<std::pair<std::string, std::string>>{
           {"[[6 2]\n [3 5]\n ...\n [6 0]]", "o:3: part of this printed table is left out"},
           {"[[6 ... 2]\n [3 ... 5]\n [6 ... 0]]", "o:1: part of"},
           {"array([[6, 2],\n ...,\n [6, 0]], shape=(900, 2))", "o:2: part of"},
           {"     a  b\n0    6  2\n1    3  5\n..  .. ..\n100  6  0\n\n[101 rows x 2 columns]",
            "o:4: part of"},
           {"   0  ...  29\n0  6  ...   2\n", "part of"},
           {"     [,1] [,2]\n[1,]    6    2\n [ reached getOption(\"max.print\") -- omitted 2 rows ]",
            "o:3: part of"},
           {"{{6, 2}, <<97>>, {6, 0}}", "part of"},
           {"[[6 2]\n [3 5]\n [6 0]", "cut short"},
           {"[[nan, 1], [6, 2], [3, 5], [6, 0]]", "'nan' is not a strategy number"},
           {"6,2\n#N/A,1\n3,5\n6,0\n", "o:2: '#N/A' is not"},
           {"6,2,old\n3,5,old\n6,0,new\n", "a column of text"},
           {"{{6, 2}, {3}, {6, 0}}", "this row has 1"},
           {"{{6,, 2}, {3, 5}, {6, 0}}", "missing"},
           {"[[[6 2]]\n [[3 5]]\n [[6 0]]]", "not in a list of rows"},
           {"  V1 V2\n3  6  1\n1  3  1\n7  6  1\n  V3\n3  2\n1  5\n",
            "o:6: this block of columns has 2 rows"},
           {"  V1 V2\n3  6  1\n1  3  1\n7  6  1\n  V3\n3  2\n1  5\n4  0\n", "o:8: this row's index differs"},
           {"0,6,2\n1,3,5\n2,6,0\n", "pass -s 2 if it is an index, or -s 3"}}) {
    const Reading reading = reading_of(bytes);
    EXPECT_TRUE(reading.table.empty()) << bytes;
    EXPECT_TRUE(says(reading.said, said)) << bytes;
  }
  EXPECT_TRUE(says(reading_of("5,6,2\n0,3,5\n3,6,0\n", 3, 2).said, "rows have 3 numbers, but s = 2"));
}

}  // namespace
}  // namespace mg::test
