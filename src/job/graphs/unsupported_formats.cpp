// Recognizes the graph formats that are not read, so that the refusal can say how to convert the file.
#include <fmt/format.h>

#include <algorithm>
#include <cstddef>

#include "base/scanning.hpp"
#include "base/text.hpp"
#include "job/graphs/edge_list.hpp"
#include "mg/error.hpp"

namespace mg {
namespace {

using scanning::has;

/// The start of the text in lower case, without white space and lines of # comments.
std::string condensed_start(std::string_view text) {
  constexpr std::size_t length = 4096;
  std::string start;
  while (!text.empty() && start.size() < length) {
    if (const std::string_view line = trim(take_line(text)); !line.starts_with('#'))
      start += lower_case(line.substr(0, length));
  }
  std::erase_if(start, [](char letter) { return letter == ' ' || letter == '\t'; });
  return start;
}

/// `graph name {`, where the brace comes before any row of numbers could.
bool is_dot(std::string_view start) {
  const std::string_view head = start.substr(0, start.find('{'));
  const bool has_keyword = head.starts_with("graph") || head.starts_with("digraph") ||
                           head.starts_with("strict") || (head.starts_with('/') && has(head, "graph"));
  return has_keyword && head.size() < start.size() &&
         (has(start, "--") || has(start, "->") || has(start, ";"));
}

/// `{0: [1, 2], …`, as Python and JSON write it.
bool is_dictionary_of_lists(std::string_view start) {
  const std::size_t colon = start.find_first_not_of("0123456789\"'", 1);
  return start.starts_with('{') && colon > 1 && colon != start.npos && start[colon] == ':';
}

}  // namespace

void refuse_unsupported_format(std::string_view text, const std::string& name) {
  const auto refuse_if = [&](bool is_format, std::string_view format, std::string_view reader,
                             std::string_view arguments) {
    if (!is_format) return;
    const std::string graph =
        fmt::format("nx.convert_node_labels_to_integers({}(\"{}\"{})", reader, name, arguments);
    throw InputError(
        fmt::format("{} is {}, and not an edge list; {}", name, format, conversion_advice(graph)));
  };
  const std::string start = condensed_start(text);
  const bool is_xml = start.starts_with('<');
  refuse_if(is_xml && has(start, "<graphml"), "GraphML", "nx.read_graphml", ")");
  refuse_if(is_xml && has(start, "<gexf"), "GEXF", "nx.read_gexf", ")");
  refuse_if(has(start, "graph[") && (has(start, "node[") || has(start, "edge[")) && !is_dot(start), "GML",
            "nx.read_gml", ", label=\"id\")");
  refuse_if(is_dot(start), "a Graphviz DOT file", "nx.nx_pydot.read_dot", ")");
  refuse_if(start.starts_with('{') && (has(start, "\"nodes\":") || has(start, "\"links\":")),
            "node-link JSON", "nx.node_link_graph(__import__(\"json\").load(open", ")))");
  refuse_if(start.starts_with(">>graph6<<"), "graph6", "nx.read_graph6", ")");
  refuse_if(start.starts_with(">>sparse6<<"), "sparse6", "nx.read_sparse6", ")");
  refuse_if(start.starts_with("leda.graph"), "a LEDA graph", "nx.read_leda", ")");
  if (is_dictionary_of_lists(start)) {
    const std::string graph =
        fmt::format("nx.Graph(__import__(\"ast\").literal_eval(open(\"{}\").read()))", name);
    throw InputError(
        fmt::format("{} is an adjacency list, and not an edge list; {}", name, conversion_advice(graph)));
  }
  // The two writers of networkx start with the program's name and the time.
  std::string_view rest = text;
  if (take_line(rest).starts_with('#') && take_line(rest).starts_with("# GMT ") && has(start, "{")) {
    throw InputError(
        fmt::format("{} is a multi-line adjacency list, and not an edge list; {}", name,
                    conversion_advice(fmt::format("nx.read_multiline_adjlist(\"{}\", nodetype=int)", name))));
  }
}

}  // namespace mg
