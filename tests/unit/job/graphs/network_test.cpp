// Edge lists, and the axes --alpha and --histories.
#include "job/cli/command_line.hpp"
#include "job/job.hpp"
#include "job/graphs/network_file.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

const LinkList graph = {0, 2, 0, 4, 1, 2, 3, 4};

/// The graph must be the one above. Returns the warnings.
std::string warnings_of_edge_list(const std::string& text, int agents = 5) {
  Warnings warnings;
  EXPECT_EQ(*parse_network_file(text, "g", agents, warnings), graph) << text;
  return warnings.empty() ? "" : warnings[0];
}

std::string refusal_of_edge_list(const std::string& text) {
  Warnings warnings;
  return refusal_of([&] { parse_network_file(text, "g", 5, warnings); });
}

TEST(NetworkFiles, AreReadAsProgramsWriteThem) {
  for (const char* text :
       {"0 2\n0 4\n1 2\n3 4\n", "4 3\n2 0\n0 2\n2 1\n0 4\n4 0", "0 2 {}\n0 4 {}\n1 2 {}\n3 4 {}\n",
        "0,2,{'weight': 1.0}\n0,4,{'colour': 'red', 'size': 3}\n1,2,\"{'weight': 1}\"\n3,4,{}\n",
        "0 2 1.0\n0 4 1.0\n1 2 1\n3 4 1\n", "[(0, 2), (0, 4), (1, 2), (3, 4)]",
        "EdgeDataView([(0, 2, {}), (0, 4, {'weight': 1}), (1, 2, {}), (3, 4, {})])",
        "{{0, 2}, {0, 4}, {1, 2}, {3, 4}}", "[[0 2]\n [0 4]\n [1 2]\n [3 4]]",
        "\xef\xbb\xbf"
        "Source;Target\r\n0;2\r\n0;4\r\n;\r\n1;2\r\n3;4\r\n",
        ",source,target\n0,0,2\n1,0,4\n2,1,2\n3,3,4\n",
        ",source,target,weight\n0,0,2,1.0\n1,0,4,1.0\n2,1,2,1.0\n3,3,4,1.0\n",
        "edge ID,source,target\n0,0,2\n1,0,4\n2,1,2\n3,3,4\n",
        "agent,neighbour,weight\n2,0,1\n0,4,1\n1,2,1\n3,4,1\n",
        "# Nodes: 5 Edges: 4\n0\t2\n0\t4\n1\t2\n3\t4\n", ",0,1\n0,0,2\n1,0,4\n2,1,2\n3,3,4\n",
        "0.0e+00 2.0e+00\n0 4\n1 2\n3 4\n"})
    EXPECT_EQ(warnings_of_edge_list(text), "") << text;
}

TEST(NetworkFiles, WarnOfEveryGuess) {
  const std::string from_r = "\"\",\"V1\",\"V2\"\n\"1\",1,3\n\"2\",1,5\n\"3\",2,3\n\"4\",4,5\n";
  EXPECT_TRUE(says(warnings_of_edge_list(from_r), "g:3: there is an agent 5 and none 0"));
  EXPECT_TRUE(says(warnings_of_edge_list("0 2\n0 4\n1 2\n3 4\n", 101), "pass -N 5"));
  EXPECT_TRUE(says(warnings_of_edge_list("O 1\n0 2\n0 4\n1 2\n3 4\n"), "line 1, 'O 1'"));
  EXPECT_TRUE(says(warnings_of_edge_list("0 2 1\n1 2 1\n2 0 1\n3 4 1\n4 0 1\n"), "taken for weights"));
  for (const auto& [text, part] :
       {std::pair("1 2\n3 4\n", "agent 0 has no link"), {"0,1\n0,2\n3,4\n", "header"}}) {
    Warnings warnings;
    parse_network_file(text, "g", 5, warnings);
    EXPECT_TRUE(says(warnings.at(0), part));
  }
}

TEST(NetworkFiles, AreRefusedWithTheLineAndTheCause) {
  for (const auto& [text, part] : {std::pair("0 1\n2 2\n", "g:2: this links an agent with itself"),
                                   {"0 1 1\n0 2 3\n", "g:2: the third number, 3, would be a weight"},
                                   {"0 1 1\n0 2 0.5\n", "g:2: '0.5' is not an agent's number"},
                                   {"0 1 {}\n\n0 2 {'weight': 2.5}\n", "g:3: this link has the weight '2.5'"},
                                   {"0 1\n1 5\n", "g:2: there is no agent 5"},
                                   {"1 2\n1 7\n", "needs -N 7"},
                                   {"0 1\n-1 2\n", "g:2: '-1' is not"},
                                   {"source,target\n,2\n0,4\n", "line 2, ',2'"},
                                   {"source,target\nn/a,2\n0,4\n", "line 2, 'n/a,2'"},
                                   {"0 1\n2\n", "g:2: this row has 1"},
                                   {"0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n", "adjacency matrix"},
                                   {"0,0,2\n1,0,4\n2,1,2\n", "If the first column is an index"},
                                   {"ann bob\nbob cy\n", "has no rows of agents' numbers"},
                                   {"", "has no rows"}})
    EXPECT_TRUE(says(refusal_of_edge_list(text), part));
}

Plan plan_for(const std::vector<std::string>& words) {
  return resolve_job(parse_command_line(ensemble_program(), words).settings).plan;
}

TEST(Axes, AlphaGivesTheNearestOddNumberOfAgents) {
  EXPECT_EQ(cell_names(plan_for({"-s", "2", "-m", "3,6", "--alpha", "0.1,0.3,1,1.001,100"}).cells),
            (std::vector<std::string>{"N1_m3_s2", "N1_m6_s2", "N7_m3_s2", "N9_m3_s2", "N27_m3_s2",
                                      "N63_m6_s2", "N65_m6_s2", "N81_m3_s2", "N213_m6_s2", "N641_m6_s2"}));
  // 7 / 0.07 is just below 100 in floating point.
  EXPECT_EQ(cell_names(plan_for({"-s", "2", "--histories", "7,300", "--alpha", "0.07"}).cells),
            (std::vector<std::string>{"N101_m3_s2_histories7", "N4285_m9_s2_histories300"}));
}

TEST(Axes, AGridOfAlphaExtendsOnlyToOneThatHasAllItsCells) {
  const Plan stored = plan_for({"-s", "2", "-m", "3,4", "--alpha", "1"});
  EXPECT_TRUE(resume_conflicts(stored, plan_for({"-s", "2", "-m", "2:5", "--alpha", "0.5,1"})).empty());
  EXPECT_TRUE(says(resume_conflicts(stored, plan_for({"-s", "2", "-m", "2:5", "--alpha", "0.5,2"})).at(0),
                   "N=9 m=3"));
}

TEST(Axes, OptionsThatClashAreRefusedWithTheReason) {
  const auto refusal = [](const std::vector<std::string>& words) {
    return refusal_of([&] { plan_for(words); });
  };
  EXPECT_TRUE(says(refusal({"--alpha", "1", "-N", "5"}), "takes the place of -N"));
  EXPECT_TRUE(says(refusal({"--alpha", "1e-6", "-m", "20"}), "the limit is"));
  EXPECT_TRUE(says(refusal({"--alpha", "0"}), "too small"));
  EXPECT_TRUE(says(refusal({"--histories", "5", "-m", "3"}), "takes the place of -m"));
  EXPECT_TRUE(says(refusal({"--histories", "5", "--space", "rss"}), "needs --space fss"));
  EXPECT_TRUE(says(refusal({"--sharing", "advice"}), "needs --link-probability or --network"));
  EXPECT_TRUE(says(refusal({"--network", "g", "--link-probability", "0"}), "cannot go with"));
  EXPECT_TRUE(says(refusal({"--game", "evolutionary", "--producers", "3"}), "has no meaning"));
}

}  // namespace
}  // namespace mg::test
