#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/program.hpp"
#include "mg/model.hpp"

namespace mg {

/// Reads the bytes of an edge list for a game of this many agents. `name` is for messages. It warns of every
/// guess, and throws InputError with the line and the cause.
std::shared_ptr<const LinkList> parse_network_file(std::string_view bytes, const std::string& name,
                                                   int agents, Warnings& warnings);

}  // namespace mg
