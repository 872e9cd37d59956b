// Graph files as programs and people write them.
#include <string>
#include <utility>

#include "job/graphs/network_file.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

const LinkList graph = {0, 2, 0, 4, 1, 2, 3, 4};

/// The graph must be `expected`. Returns the warnings.
std::string warnings_of_edge_list(const std::string& text, int agents = 5, const LinkList& expected = graph) {
  Warnings warnings;
  std::string all = refusal_of([&] {
    EXPECT_EQ(*parse_network_file(text, "g", {agents, agents}, warnings).links, expected) << text;
  });
  EXPECT_EQ(all, "") << text;
  for (const std::string& warning : warnings) all += warning + "\n";
  return all;
}

std::string refusal_of_edge_list(const std::string& text, AgentRange agents = {5, 5}) {
  Warnings warnings;
  return refusal_of([&] { parse_network_file(text, "g", agents, warnings); });
}

TEST(NetworkFiles, AreReadAsProgramsWriteThem) {
  for (const char* text :
       {"0 2\n0 4\n1 2\n3 4\n",
        "4 3\n2 0\n0 2\n2 1\n0 4\n4 0",
        "0 2 {}\n0 4 {}\n1 2 {}\n3 4 {}\n",
        "0,2,{'weight': 1.0}\n0,4,{'colour': 'red', 'size': 3}\n1,2,\"{'weight': 1}\"\n3,4,{}\n",
        "0 2 {'weight': np.float64(1.0)}\n0 4 {}\n1 2 {}\n3 4 {}\n",
        "0 2 1.0\n0 4 1.0\n1 2 1\n3 4 1\n",
        "[(0, 2), (0, 4), (1, 2), (3, 4)]",
        "[(np.int64(0), np.int64(2)), (0, 4), (1, 2), (3, 4)]",
        "EdgeDataView([(0, 2, {}), (0, 4, {'weight': 1}), (1, 2, {}), (3, 4, {})])",
        "{{0, 2}, {0, 4}, {1, 2}, {3, 4}}",
        "[[0 2]\n [0 4]\n [1 2]\n [3 4]]",
        "\xef\xbb\xbf"
        "Source;Target\r\n0;2\r\n0;4\r\n;\r\n1;2\r\n3;4\r\n",
        ",source,target\n0,0,2\n1,0,4\n2,1,2\n3,3,4\n",
        ",source,target,weight\n0,0,2,1.0\n1,0,4,1.0\n2,1,2,1.0\n3,3,4,1.0\n",
        "edge ID,source,target\n0,0,2\n1,0,4\n2,1,2\n3,3,4\n",
        "agent,neighbour,weight\n2,0,1\n0,4,1\n1,2,1\n3,4,1\n",
        "# Nodes: 5 Edges: 4\n0\t2\n0\t4\n1\t2\n3\t4\n",
        ",0,1\n0,0,2\n1,0,4\n2,1,2\n3,3,4\n",
        "\t0\t1\n7\t0\t2\n1\t0\t4\n2\t1\t2\n3\t3\t4\n",
        "   0  1\n7  0  2\n1  0  4\n2  1  2\n3  3  4\n",
        "   source  target\n7       0       2\n1       0       4\n2       1       2\n3       3       4\n",
        "     [,1] [,2]\n[1,]    0    2\n[2,]    0    4\n[3,]    1    2\n[4,]    3    4\n",
        "\"V1\" \"V2\"\n\"7\" 0 2\n\"2\" 0 4\n\"3\" 1 2\n\"4\" 3 4\n",
        ",a,b\nw,0,2\nx,0,4\ny,1,2\nz,3,4\n",
        "Links from agent to agent\n0 2\n0 4\n1 2\n3 4\n",
        "Network edge list\n0 2 1\n0 4 1\n1 2 1\n3 4 1\n",
        "(0, 2)\n(0, 4)\n|\n(1, 2)\n(3, 4)\n",
        "      0  1\nedge      \n0     0  2\n1     0  4\n2     1  2\n3     3  4\n",
        "a,b,kind\n0,2,x\n0,4,y\n1,2,\n3,4,z\n",
        "% made in Octave\n0 2\n0 4\n1 2\n3 4\n",
        "# numbered from 1\n1 3\n1 5\n2 3\n4 5\n",
        "0.0e+00 2.0e+00\n0 4\n1 2\n3 4\n"})
    EXPECT_EQ(warnings_of_edge_list(text), "") << text;
}

TEST(NetworkFiles, HaveTheirColumnsDecidedByTheHeader) {
  for (const char* text :
       {"source,target,note\n0,2,\"old; weak, too\"\n0,4,\n1,2\n3,4,it's new\n",
        "source target note\n0 2 an old bridge\n0 4\n1 2\n3 4 new\n",
        "Source\tTarget\tType\tId\tLabel\tWeight\n0\t2\tUndirected\t0\t\t1\n0\t4\tUndirected\t1\t\t1\n"
        "1\t2\tUndirected\t2\tx\t1\n3\t4\tUndirected\t3\t\t1.0\n",
        "time,to,from\n3,2,0\n1,4,0\n1,2,1\n2,4,3\n", "# time u v\n3 2 0\n1 4 0\n1 2 1\n2 4 3\n",
        "weight,caller,callee\n1,0,2\n1,0,4\n1,1,2\n1,3,4\n", "a,b,label\n0,2,x\n0,4,\n1,2,y\n3,4,z\n",
        "Friends\n\n,,node_1,node_2\n,,0,2\n,,0,4\n,,1,2\n,,3,4\n",
        "source,target\n0,2,1\n0,4,1\n1,2,1\n3,4,1\n"})
    EXPECT_EQ(warnings_of_edge_list(text), "") << text;
}

TEST(NetworkFiles, ThatDeclareTheirFormatAreReadByItsRules) {
  for (const char* text :
       {"*Vertices 5\n1 \"ann lee\" 0.1 0.2\n2 \"bob\"\n*Arcs\n3 1 1.0 c Blue\n*Edges\n1 5\n2 3\n4 5\n",
        "% Pajek\n*Network friends\n*vertices 5\n*edgeslist\n1 3 5\n2 3\n4 5\n",
        "*Vertices 5\n*Matrix\n0 0 1 0 1\n0 0 1 0 0\n1 1 0 0 0\n0 0 0 0 1\n1 0 0 1 0\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n5 5 4\n3 1\n5 1\n3 2\n5 4\n",
        "%%MatrixMarket matrix coordinate real general\n5 5 5\n3 1 1e0\n5 1 1\n3 2 1\n5 4 1\n1 2 0\n",
        "% sym unweighted\n% 4 5 5\n1 3\n1 5\n2 3\n4 5\n",
        "% asym positive\n1 3 2 99\n1 5 1 99\n2 3 1 99\n4 5 1 99\n",
        "c DIMACS\np edge 5 4\ne 1 3\ne 1 5\ne 2 3\ne 4 5\n"})
    EXPECT_EQ(warnings_of_edge_list(text), "") << text;
  EXPECT_EQ(warnings_of_edge_list("*Vertices 6\n*Edges\n1 3\n1 5\n2 3\n4 5\n", 6), "");
  EXPECT_EQ(warnings_of_edge_list("% sym unweighted\n2 3\n", 3, {1, 2}), "");
}

TEST(NetworkFiles, WarnOfEveryGuess) {
  for (const auto& [text, part] :
       {std::pair("\"\",\"V1\",\"V2\"\n\"1\",1,3\n\"2\",1,5\n\"3\",2,3\n\"4\",4,5\n",
                  "g:3: there is an agent 5 and none 0"),
        {"e1 0 2\ne2 0 4\ne3 1 2\ne4 3 4\n", "taken for the names of the links"},
        {"which,a,b\ne1,0,2\ne2,0,4\ne3,1,2\ne4,3,4\n", "the column 'which' is ignored"},
        {"O 1\n0 2\n0 4\n1 2\n3 4\n", "line 1, 'O 1'"},
        {"0 2 1\n1 2 1\n2 0 1\n3 4 1\n4 0 1\n", "taken for weights"},
        {"5 4\n0 2\n0 4\n1 2\n3 4\n", "g:1: '5 4' is taken for a count"},
        {"5\n4\n0 2\n0 4\n1 2\n3 4\n", "g:2: line 2, '4', is taken for a count"},
        {"5 5 4\n0 2\n0 4\n1 2\n3 4\n", "'5 5 4', is taken for a count"},
        {"5 4\n0 2 1\n0 4 1\n1 2 1\n3 4 1\n", "'5 4', is taken for a count"},
        {"5,4\nsource,target\n0,2\n0,4\n1,2\n3,4\n", "line 1, '5,4'"},
        {"0,1,2\n0,2,1\n0,4,1\n1,2,1\n3,4,1\n", "header of column numbers"},
        {"ann bob\nbob cy\n0 2\n0 4\n1 2\n3 4\n", "line 1, 'ann bob'"},
        {"i,j,linked\n0,2,1\n0,4,1\n1,2,1\n3,4,1\n", "the column 'linked' is ignored"},
        {"source target\n1 0 2\n2 0 4\n3 1 2\n4 3 4\n", "taken for an index"},
        {"0 2\n2 2\n0 4\n1 2\n3 3\n3 4\n", "2 self-links are dropped (lines 2, 5)"}})
    EXPECT_TRUE(says(warnings_of_edge_list(text), part));
  EXPECT_TRUE(says(warnings_of_edge_list("0 2\n0 4\n1 2\n3 4\n", 101), "pass -N 5"));
  EXPECT_TRUE(says(warnings_of_edge_list("*Vertices 5\n*Edges\n1 3\n1 5\n2 3\n4 5\n", 101), "pass -N 5"));
  EXPECT_TRUE(says(warnings_of_edge_list("1 2\n3 4\n", 5, {1, 2, 3, 4}), "agent 0 has no link"));
  EXPECT_TRUE(says(warnings_of_edge_list("4 2\n0 2\n0 3\n", 5, {0, 2, 0, 3, 2, 4}), "may be a count"));
  for (const char* text : {"0,1\n3,4\n", "0\t1\n3\t4\n", "\"0\";\"1\"\n3;4\n", "0 1\n3 4\n"})
    EXPECT_TRUE(says(warnings_of_edge_list(text, 5, {0, 1, 3, 4}), "header"));
  EXPECT_EQ(warnings_of_edge_list("# links\n0 1\n3 4\n", 5, {0, 1, 3, 4}), "");
}

TEST(NetworkFiles, AreSummarized) {
  Warnings warnings;
  EXPECT_EQ(
      parse_network_file("Friends\nsource,target,note\n0,2,x\n2,0,\n1,3,\n", "g", {4, 4}, warnings).summary,
      "edge list with 4 agents numbered from 0 and 2 undirected links; 1 repeated link merged; "
      "ignored columns: note; lines 1, 2 skipped");
}

TEST(NetworkFiles, AreRefusedWithTheLineAndTheCause) {
  for (const auto& [text, part] :
       {std::pair("2 2\n", "g:1: the graph has only self-links"),
        {"0 1 1\n0 2 3\n", "g:2: the third entry, '3', would be a weight"},
        {"0 1 1\n0 2 0.5\n", "g:2: the third entry, '0.5'"},
        {"0 2 bridge\n0 3\n1 3\n", "g:2: this row has 2 entries, but line 1 has 3"},
        {"0 1 {}\n\n0 2 {'weight': 2.5}\n", "g:3: this link has the weight '2.5'"},
        {"agent,friend,weight\n0,1,2\n1,2,3\n2,3,1\n", "g:2: this link has the weight '2'"},
        {"source,target,weight\nann,0,1\nbob,2,1\n", "g:2: 'ann' is not an agent's number"},
        {"a,b,c\nann,0,1\nbob,2,1\n", "g:2: 'ann' is not"},
        {"ann 0 1\nbob 2 1\n", "has no rows of agents' numbers"},
        {"0 1\n1 5\n", "g:2: there is no agent 5"},
        {"1 2\n1 7\n", "needs -N 7"},
        {"0 1\n-1 2\n", "g:2: '-1' is not"},
        {"source,target\n,2\n0,4\n", "g:2: this row lacks one of its two agents"},
        {"source,target\nn/a,2\n0,4\n", "g:2: 'n/a' is not"},
        {"0 1\n2\n", "g:2: this row has 1"},
        {"0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n", "adjacency matrix"},
        {"0 1 1\n1 0 0\n1 0 0\n", "adjacency matrix"},
        {"0,0,2\n1,0,4\n2,1,2\n", "If the first column is an index"},
        {"ann bob\nbob cy\n", "has no rows of agents' numbers"},
        {"*Vertices 5\n*Edges\n0 1\n", "g:3: there is no agent 0"},
        {"*Vertices 3\n*Edges\n1 4\n", "among the 3 that this Pajek file declares"},
        {"*Vertices 9\n*Edges\n1 6\n", "needs -N 9"},
        {"*Vertices 5\n*Edges\n1 2 0.5\n", "g:3: this link has the weight '0.5'"},
        {"%%MatrixMarket matrix coordinate pattern general\n5 5 2\n1 2\n", "cut short"},
        {"%%MatrixMarket matrix coordinate pattern general\n5 3 1\n1 2\n", "not square"},
        {"% bip unweighted\n1 2\n", "bipartite"},
        {"\x1f\x8b\x08", "gzip file that is damaged"},
        {"\x93NUMPY", ".npy"},
        {"", "has no rows"}})
    EXPECT_TRUE(says(refusal_of_edge_list(text), part));
}

TEST(NetworkFiles, InOtherFormatsAreRefusedByName) {
  for (const auto& [text, part] :
       {std::pair("Creator \"igraph\"\ngraph\n[\n node\n [\n  id 0\n ]\n]\n", "is GML"),
        {"strict graph G {\n0 -- 1;\n}\n", "DOT"},
        {"/* by igraph */\ngraph {\n graph [size=1]; node [shape=box];\n 0 -- 1\n}\n", "DOT"},
        {"<?xml version='1.0'?>\n<graphml xmlns=\"x\">\n", "GraphML"},
        {"<?xml version='1.0'?>\n<gexf version=\"1.2\">\n", "GEXF"},
        {"{\"directed\": false, \"nodes\": [{\"id\": 0}], \"links\": []}", "node-link JSON"},
        {"0 1 2\n1 3\n2\n3\n", "adjacency list"},
        {"0 1 3\n1 0 2\n2 1 3\n3 0 2\n", "adjacency list"},
        {"0: 1\n1: 2\n", "adjacency list"},
        {"{0: [1, 2], 1: [0]}", "adjacency list"}}) {
    EXPECT_TRUE(says(refusal_of_edge_list(text), part));
    EXPECT_TRUE(says(refusal_of_edge_list(text), "import networkx as nx; nx.write_edgelist("));
  }
}

TEST(NetworkFiles, AreNeverReadByTheOtherCellsOfTheGrid) {
  EXPECT_TRUE(says(refusal_of_edge_list("1 2\n2 3\n3 1\n", {3, 4}), "numbered from 1"));
  EXPECT_TRUE(says(refusal_of_edge_list("4 3\n0 2\n0 3\n1 3\n", {4, 5}), "if it is a count"));
  EXPECT_EQ(refusal_of_edge_list("# numbered from 1\n1 2\n2 3\n3 1\n", {3, 4}), "");
}

}  // namespace
}  // namespace mg::test
