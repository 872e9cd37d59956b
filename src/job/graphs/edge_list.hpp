// The links of a graph as its file gives them, before the agents are numbered for a game of N agents. Each
// format has a reader that fills an EdgeList.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/program.hpp"

namespace mg {

struct EdgeList {
  struct Link {
    std::int32_t first, second;
    int line;
  };

  std::string name;  ///< The file's name, for messages.
  std::string format = "edge list";
  std::vector<Link> links = {};
  std::optional<int> first_agent = {};           ///< 0 or 1, if the file says how it numbers the agents.
  std::optional<std::int32_t> agent_count = {};  ///< If the file says how many there are.
  bool first_link_may_be_count = false;          ///< Whether it equals the numbers of agents and of links.
  bool has_attributes = false;                   ///< Whether networkx wrote a dictionary after each link.
  std::vector<int> skipped_lines = {};           ///< Titles, headers and counts; not comments or empty lines.
  std::vector<std::string> ignored_columns = {};
  Warnings warnings = {};

  /// Throws InputError unless both fields are agents' numbers.
  void add_link(std::string_view first, std::string_view second, int line);
  /// Throws InputError unless the field is a whole number from 0 up. `meaning` says what it should be.
  std::int32_t whole_number(std::string_view field, int line, std::string_view meaning) const;
  /// Throws InputError unless the weight is 1, since any other might have been meant to change the game.
  void require_unit_weight(std::string_view weight, int line, std::string_view remedy) const;

  void warn(int line, const std::string& text);
  [[noreturn]] void refuse(int line, const std::string& cause) const;
};

/// Throws InputError if the text is GML, DOT, GraphML, GEXF, JSON or another format that is not read.
void refuse_unsupported_format(std::string_view text, const std::string& name);

/// Reads Pajek, Matrix Market, KONECT and DIMACS files. Returns false if the text declares none of these.
bool read_declared_format(std::string_view text, EdgeList& list);

/// Reads a table with a row for each link, under an optional header.
void read_plain_edge_list(std::string_view text, EdgeList& list);

/// "convert it in Python with: …", where `graph` is the networkx call that reads the file.
std::string conversion_advice(const std::string& graph);

/// The same for an adjacency list.
std::string adjacency_list_advice(const std::string& name);

}  // namespace mg
