// Reads the graph of --network. docs/reference/input.md states the formats and the rules.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/program.hpp"
#include "mg/model.hpp"

namespace mg {

/// The smallest and the largest N of a grid.
struct AgentRange {
  int fewest, most;
};

struct NetworkFile {
  std::shared_ptr<const LinkList> links;
  std::string summary;  ///< The format, the agents, the links and the lines that were skipped.
};

/// Reads the bytes of a graph's file. `name` is for messages. It warns of every line that may have been meant
/// otherwise. It throws InputError with the line and the cause, also if the cells would read it differently.
NetworkFile parse_network_file(std::string_view bytes, const std::string& name, AgentRange agents,
                               Warnings& warnings);

}  // namespace mg
