// Copies of a job's input files at the end of its job file, so that a stored job needs no other file:
//
//   [network "ring.txt"]
//   | 0 1
//   | 1 2
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "mg/model.hpp"

namespace mg {

/// The content of each file, by its option and its name.
using EmbeddedFiles = std::map<std::pair<std::string, std::string>, std::string>;

/// The job text, followed by the Ω table, the graph and the parameter files of its cells, if they have any.
std::string with_embedded_files(const std::string& job_text, std::span<const Model> cells);

/// The job text as it was before with_embedded_files().
std::string_view without_embedded_files(std::string_view job_text);

/// Appends what a line that starts with `|` stands for. Throws InputError.
void append_embedded_line(std::string_view line, std::string& content);

}  // namespace mg
